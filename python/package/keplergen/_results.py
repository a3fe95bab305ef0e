"""Exact results, read from the generator's JSON."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar, Union

from . import _sympy
from ._native import Error

# Exact; right to 32 digits; or an expression in the parameters that stayed symbols.
Value = Union[Fraction, Decimal, str]
C = TypeVar("C", bound=Value)


def fraction(text: str) -> Fraction:
    # `int` refuses text of some thousand digits, and `Decimal` does not.
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))


def value(text: str) -> Value:
    if re.fullmatch(r"-?\d+(/\d+)?", text):
        return fraction(text)
    return Decimal(text) if re.fullmatch(r"-?[\d.]+(e[-+]?\d+)?", text) else text


@dataclass(frozen=True)
class Term(Generic[C]):
    """A coefficient, times the symbols to their `powers`, times `trig` of a sum of `angles`.

    `angles` has each one's multiplier. A term with none is a cosine, and so has the factor 1.
    """

    coefficient: C
    powers: dict[str, int]
    trig: Literal["sin", "cos"]
    angles: dict[str, int]


class Printed:
    """What prints as the command line does, and as LaTeX in a notebook."""

    def __init__(self, text: str, latex: str, document: str) -> None:
        self._text, self._latex, self._json = text, latex, document

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    def to_latex(self) -> str:
        """The formula for a display, with amsmath."""
        return self._latex

    def to_json(self) -> str:
        """What `--format json` prints."""
        return self._json

    def __repr__(self) -> str:
        return self._text

    def _repr_latex_(self) -> str:
        return f"$$\n{self._latex}\n$$"

    def __eq__(self, other: object) -> bool:
        return self._json == other._json if isinstance(other, Printed) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._json)


class Series(Printed):
    """An exact Poisson series, as `series` and `expand` give it. `expand` and `emit` take one."""

    @cached_property
    def terms(self) -> tuple[Term[Fraction], ...]:
        """The terms, by rising powers."""
        return tuple(
            Term(fraction(term["coefficient"]), term["powers"], term["trig"], term["angles"])
            for term in self._fields["terms"]
        )

    @property
    def parameters(self) -> tuple[str, ...]:
        """The symbols that are not angles."""
        return tuple(self._fields["parameters"])

    @property
    def angles(self) -> tuple[str, ...]:
        """The symbols that may stand inside sines and cosines."""
        return tuple(self._fields["angles"])

    @property
    def orders(self) -> dict[str, int]:
        """The highest power kept of each small parameter."""
        return dict(self._fields["orders"])

    @property
    def slope(self) -> str:
        """What the equation was divided by. The angle of `terms` is the given one over this."""
        return str(self._fields.get("slope", "1"))

    def to_sympy(self) -> Any:
        """The series in plain SymPy symbols. Its angle is the given one, whatever the slope."""
        symbols = {name: _sympy.expression(name) for name in self.parameters}
        slope = _sympy.expression(self.slope)
        symbols |= {name: _sympy.expression(name) / slope for name in self.angles}
        return _sympy.total(self._fields["terms"], symbols)

    _sympy_ = to_sympy


class Taylor(Printed):
    """A Taylor polynomial in the offsets from `center`, as `taylor` gives it.

    A number is a `Fraction` where it is known to be rational, and otherwise a `Decimal` of 32 right
    digits. One that depends on a parameter without a value is text.
    """

    @property
    def center(self) -> dict[str, Value]:
        """The base point: the parameters that have a value, the given angle, and the unknown."""
        return {name: value(text) for name, text in self._fields["center"].items()}

    @property
    def degree(self) -> int:
        """The highest total degree."""
        return int(self._fields["degree"])

    @cached_property
    def terms(self) -> tuple[Term[Value], ...]:
        """The terms that are neither constant nor zero, by rising degree."""
        return tuple(
            Term(value(term["coefficient"]), term["powers"], "cos", {})
            for term in self._fields["terms"]
        )

    def coefficient(self, /, **powers: int) -> Value:
        """The coefficient of the offsets to these powers, as in `coefficient(e=3, M=1)`."""
        *offsets, unknown = self.center
        for name, power in powers.items():
            if name not in offsets or power < 0:
                raise Error(f"no term has {name}^{power}; give powers of {', '.join(offsets)}")
        if sum(powers.values()) > self.degree:
            raise Error(f"that term is past the degree of {self.degree}; raise `degree`")
        wanted = {name: power for name, power in powers.items() if power}
        found = (term.coefficient for term in self.terms if term.powers == wanted)
        return next(found, Fraction(0)) if wanted else self.center[unknown]

    def to_sympy(self) -> Any:
        """The polynomial in plain SymPy symbols. The base point keeps any closed form."""
        forms = self._fields["center"] | self._fields.get("closed_forms", {})
        center = {name: _sympy.expression(form) for name, form in forms.items()}
        _, constant = center.popitem()
        offsets = {name: _sympy.expression(name) - base for name, base in center.items()}
        return constant + _sympy.total(self._fields["terms"], offsets)

    _sympy_ = to_sympy
