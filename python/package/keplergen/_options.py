"""Keyword arguments as the command line's text, and the warnings that come back."""

from __future__ import annotations

import difflib
import numbers
import os
import warnings
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

import numpy as np

from . import _native
from ._results import Series
from ._units import ANGLE, KM, MU, NUMBER, has_unit, is_sequence, plain

T = TypeVar("T")

LIMITS = ("max_terms", "max_work", "max_source_bytes")
# What a quantity is converted to. In any other option it must be a pure number.
UNITS = {"mu": MU, "radius": KM, "at": ANGLE, "domain": ANGLE, "tolerance": ANGLE}


class KeplergenWarning(UserWarning):
    """A result is right as documented, but perhaps not what was expected."""


def keyword(option: str) -> str:
    return "unknown" if option == "for" else option.replace("-", "_")


# Each keyword's option. Only `series` and `expand` have `group`.
OPTIONS = {keyword(name): name for name, _, _ in _native.OPTIONS} | {"group": "group"}
EMIT = OPTIONS.keys() - {"group"}
OPERATIONS = {keyword(name) for name, _, is_operation in _native.OPTIONS if is_operation}
REPEATED = {keyword(name) for name, repeats, _ in _native.OPTIONS if repeats}


def without_unit(value: Any, name: str) -> Any:
    if is_sequence(value) or not has_unit(value):
        return value
    return np.asanyarray(plain(value, UNITS.get(name, NUMBER), name))[()]


def text(value: object, name: str) -> str:
    """One value as it would be typed. `name` is the argument that it came in."""
    value = without_unit(value, name)
    if isinstance(value, str):
        return value
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, Series):
        return value.to_json()
    if isinstance(value, os.PathLike):
        return "@" + os.fsdecode(value)
    if type(value).__module__.startswith("sympy."):
        formula: Any = value
        is_equation = getattr(formula, "is_Equality", False)
        return f"{formula.lhs} = {formula.rhs}" if is_equation else str(formula)
    if isinstance(value, (numbers.Real, Decimal)):
        return str(value)
    raise TypeError(f"`{name}` takes text or a number here, not {type(value).__name__}")


def is_list(value: object) -> bool:
    return is_sequence(value) or (isinstance(value, np.ndarray) and value.ndim > 0)


def entry(name: str, symbol: object, value: Any) -> str:
    """One item of a dict, or a pair of `pairs`."""
    value = without_unit(value, name)
    if name == "domain" and is_list(value):
        if len(value) != 2:
            raise _native.Error(f"bad `domain`: the range of `{symbol}` must be (low, high)")
        value = "..".join(text(end, name) for end in value)
    return f"{text(symbol, name)}{':' if name == 'pairs' else '='}{text(value, name)}"


def values(name: str, value: Any) -> list[str]:
    """What follows each use of an option."""
    value = without_unit(value, name)
    if isinstance(value, Mapping):
        return [",".join(entry(name, *item) for item in value.items())] if value else []
    if name == "pairs" and is_list(value):
        return [":".join(text(x, name) for x in p) if is_list(p) else text(p, name) for p in value]
    if name in REPEATED and is_list(value):
        return [typed for item in value for typed in values(name, item)]
    if is_list(value):
        return [",".join(text(item, name) for item in value)]
    if name == "float" and isinstance(value, (type, np.dtype)):
        return [np.dtype(value).name.replace("float", "f")]
    return [text(value, name)]


def limit(name: str, value: Any) -> int:
    if not (isinstance(value, numbers.Real) and float(value) >= 0):
        raise _native.Error(f"bad `{name}`: it must be a number that is not negative")
    return int(min(float(value), 2**64 - 1))


def read(
    function: str, keywords: Mapping[str, object], known: Collection[str]
) -> tuple[list[tuple[str, str]], dict[str, int]]:
    """The options in the order given, and the limits. None stands for the default."""
    options, limits = [], {}
    for name, value in keywords.items():
        if name not in known and name not in LIMITS:
            near = difflib.get_close_matches(name, [*known, *LIMITS], 1)
            remedy = "".join(f"; did you mean {other!r}?" for other in near)
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}{remedy}")
        if value is None:
            continue
        if name in LIMITS:
            limits[name] = limit(name, value)
        else:
            options += [(OPTIONS[name], typed) for typed in values(name, value)]
    return options, limits


def warned(outcome: tuple[T, Iterable[str]]) -> T:
    """The result, once its warnings are issued at the line that called the package."""
    result, messages = outcome
    for message in dict.fromkeys(messages):
        warnings.warn(message, KeplergenWarning, stacklevel=3)
    return result
