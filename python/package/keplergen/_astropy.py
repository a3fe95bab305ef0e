"""Tells astropy how to convert its quantities for each ufunc, once the user has imported it."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from . import _native
from ._units import ANGLE, NUMBER

HELPERS = "astropy.units.quantity_helper"


def converter(ufunc: Any, place: int, unit: Any, wanted: tuple[Any, ...]) -> Callable[[Any], Any]:
    for target in wanted:
        if unit.is_equivalent(target):
            return lambda value: unit.to(target, value)
    remedy = " or ".join(f"a quantity in {own}" if own != "" else "a pure number" for own in wanted)
    raise TypeError(
        f"argument {place + 1} of `{ufunc.__name__}` cannot be in {unit}; give {remedy}"
    )


def convert(ufunc: Any, *units: Any) -> tuple[list[Any], Any]:
    """How each argument is converted, and the results' units. None is a plain number."""
    result = None if ufunc.nout == 1 else (None,) * ufunc.nout
    wanted: list[tuple[Any, ...]] = [NUMBER] * ufunc.nin
    if ufunc is _native.radial_velocity:
        if len({unit is None for unit in units[:3]}) > 1:
            raise TypeError("give `t`, `period` and `t_peri` each a unit, or none of them")
        # In the unit of t, a Julian date keeps its digits.
        result = units[5]
        wanted = [(units[0],)] * 3 + [NUMBER, ANGLE, (result,)]
    elif not ufunc.__name__.startswith("conic"):
        wanted[0] = ANGLE
    return [
        None if unit is None else converter(ufunc, place, unit, wanted[place])
        for place, unit in enumerate(units)
    ], result


def teach(helpers: ModuleType) -> None:
    # Without this table astropy refuses the ufuncs, which is safe.
    table = getattr(helpers, "UFUNC_HELPERS", {})
    for name in _native.__all__:
        table[getattr(_native, name)] = convert


class Watcher:
    """A finder that leaves every import as it is, and calls `teach` after that of the helpers."""

    is_searching = False

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name != HELPERS or self.is_searching:
            return None
        self.is_searching = True
        try:
            spec: Any = importlib.util.find_spec(name)
        finally:
            self.is_searching = False
        if spec is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_teach(module: ModuleType) -> None:
            execute(module)
            if module.__name__ == HELPERS:
                teach(module)

        spec.loader.exec_module = execute_and_teach
        return spec  # type: ignore[no-any-return]


def register() -> None:
    if HELPERS in sys.modules:
        teach(sys.modules[HELPERS])
    else:
        sys.meta_path.insert(0, Watcher())
