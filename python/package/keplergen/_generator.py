"""The generator's commands as functions."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, Protocol, Union

from . import _native
from ._options import EMIT, OPERATIONS, read, text, warned
from ._results import Series, Taylor


class Symbolic(Protocol):
    """An expression or an equation of SymPy."""

    @property
    def free_symbols(self) -> Any: ...


Formula = Union[str, "os.PathLike[str]", Symbolic]
Orders = Union[int, str, Mapping[str, int]]
Number = Union[int, float, Fraction, Decimal, str, Symbolic]
Grouping = Literal["harmonic", "order"]


def series(
    equation: Formula,
    order: Orders | None = None,
    *,
    total: int | None = None,
    of: Formula | None = None,
    secular: Literal["rescale", "expand"] = "rescale",
    method: Literal["lie", "lagrange"] = "lie",
    unknown: str | None = None,
    given: str | None = None,
    group: Grouping = "harmonic",
    max_terms: float | None = None,
    max_work: float | None = None,
) -> Series:
    """Inverts an equation as an exact series in its small parameters.

    Parameters
    ----------
    equation
        A preset such as "kepler" or "gke", any "left = right", a SymPy `Eq`, or a `Path`.
    order
        The highest power kept of each small parameter, as {"e": 6}, or one total order.
    total
        A further cap on the sum of their powers.
    of
        A function of the solution to expand in its place. Kepler's equation knows r and f.
    secular
        "rescale" divides the equation by its slope; "expand" leaves powers of the given angle.
    method
        Both give the same series; "lagrange" is quicker at high orders.
    unknown, given
        The symbols, where the equation leaves them unclear.
    group
        What the terms on one line of text or LaTeX share.
    max_terms, max_work
        Limits to use in place of the defaults.

    Raises
    ------
    Error
        If the request is malformed, has no series, or is past a limit.

    Examples
    --------
    >>> series("kepler", order={"e": 2}).to_sympy()
    M + e**2*sin(2*M)/2 + e*sin(M)
    """
    # Only `emit` takes a list of functions.
    of = None if of is None else text(of, "of")
    keywords = {"order": order, "total": total, "of": of, "secular": secular, "method": method}
    keywords |= {"unknown": unknown, "given": given, "group": group}
    options = read("series", {**keywords, "max_terms": max_terms, "max_work": max_work}, keywords)
    return Series(*warned(_native.series(text(equation, "equation"), *options)))


def expand(
    expression: Formula | Series,
    order: Orders | None = None,
    *,
    total: int | None = None,
    angles: str | Sequence[str] | None = None,
    group: Grouping = "harmonic",
    **operations: Any,
) -> Series:
    """Expands an expression as an exact Poisson series, and operates on it.

    Parameters
    ----------
    expression
        Text, a SymPy expression, a `Series`, or a `Path` that holds text or a series' JSON.
    order, total, group
        As for `series`.
    angles
        By default, the symbols without an order inside sines and cosines.
    **operations
        `differentiate`, `integrate`, `average`, `multiply`, `substitute` (a dict), `coefficient`,
        `factor`, and `bracket` with `pairs` (a dict from coordinates to momenta). They apply in the
        order written, and a list repeats one. `max_terms` and `max_work` are as for `series`.

    Raises
    ------
    Error
        If the request is malformed, has no series, or is past a limit.

    Examples
    --------
    >>> print(expand("1/(1 - e*cos(E))", order={"e": 4}, average="E"))
    1 + 1/2*e^2 + 3/8*e^4
    """
    keywords = {"order": order, "total": total, "angles": angles, "group": group}
    options = read("expand", {**keywords, **operations}, {*keywords, *OPERATIONS})
    return Series(*warned(_native.expand(text(expression, "expression"), *options)))


def taylor(
    equation: Formula,
    at: str | Mapping[str, Number],
    degree: int,
    *,
    unknown: str | None = None,
    given: str | None = None,
    max_terms: float | None = None,
    max_work: float | None = None,
) -> Taylor:
    """The Taylor polynomial of an equation's solution about a point.

    Parameters
    ----------
    equation, unknown, given, max_terms, max_work
        As for `series`.
    at
        The unknown or the given angle, and each parameter that is not to stay a symbol. A float
        stands for the decimal that it prints as, and text may be an expression, such as "pi/2".
    degree
        The highest total degree.

    Raises
    ------
    Error
        If the request is malformed or past a limit, or the point is singular.

    Examples
    --------
    >>> taylor("kepler", at={"e": 0.5, "E": "pi/2"}, degree=5).coefficient(e=3, M=1)
    Fraction(61, 48)
    """
    keywords = {"at": at, "degree": degree, "unknown": unknown, "given": given}
    options = read("taylor", {**keywords, "max_terms": max_terms, "max_work": max_work}, keywords)
    return Taylor(*warned(_native.taylor(text(equation, "equation"), *options)))


def emit(kind: str, *subjects: Formula | Series, verify: bool = False, **options: Any) -> str:
    """The source of an evaluator with no dependencies, in Rust or C.

    Parameters
    ----------
    kind
        "series", "solver", "spline", "taylor", "expression", "propagator" or "dispatch".
    *subjects
        The equation, or the expressions or series of an "expression". The last two kinds take none.
    verify
        Whether to compile the source and check it against high precision. That needs a compiler.
    **options
        Those of `keplergen emit KIND --help`, with `_` for `-` and `unknown` for `--for`. A list of
        name=value is a dict, a range is a pair, a flag is True, and a list repeats an option.

    Raises
    ------
    Error
        If the request is malformed, past a limit or out of reach, or the check fails.

    Examples
    --------
    >>> source = emit("series", "kepler", tolerance=1e-12, domain={"e": (0, 0.25)}, language="c")
    >>> "double keplergen_eval(double m, double e)" in source
    True
    """
    typed = [text(subject, "subjects") for subject in subjects]
    return warned(
        _native.emit(text(kind, "kind"), typed, bool(verify), *read("emit", options, EMIT))
    )
