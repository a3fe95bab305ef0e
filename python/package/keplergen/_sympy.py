"""The generator's text as SymPy expressions. SymPy is imported only when one is asked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

# A number, or a name with the bracket that makes it a function's.
WORD = re.compile(r"(\d[\d.]*(?:e[-+]?\d+)?)|([A-Za-z_]\w*)(\(?)")


def load() -> Any:
    try:
        import sympy
    except ImportError as missing:
        raise ImportError("to_sympy() needs SymPy; run `pip install sympy`") from missing
    return sympy


def expression(printed: str) -> Any:
    """An expression as the generator prints it.

    SymPy would take `E`, `I` or `gamma` for its own, and cannot read `lambda`. So each word is
    given its meaning here, and SymPy reads only the operators between them.
    """
    sympy = load()
    meanings: dict[str, Any] = {}

    def meaning(number: str | None, name: str, is_call: bool) -> Any:
        if number:
            # `int` refuses text of some thousand digits, and `Decimal` does not.
            is_whole = number.isdigit()
            return sympy.Integer(int(Decimal(number))) if is_whole else sympy.Float(number)
        if is_call:
            # SymPy's own is complex for a negative number.
            return (lambda x: sympy.real_root(x, 3)) if name == "cbrt" else getattr(sympy, name)
        return sympy.pi if name == "pi" else sympy.Symbol(name)

    def stand_in(word: re.Match[str]) -> str:
        key = f"x{len(meanings)}"
        meanings[key] = meaning(word[1], word[2], bool(word[3]))
        return key + (word[3] or "")

    printed = printed.replace(r"\[CapitalPi]", "Pi")
    source = WORD.sub(stand_in, printed).replace("^", "**")
    return sympy.parse_expr(source, meanings, transformations=(), global_dict={})


def total(terms: Iterable[Mapping[str, Any]], symbols: Mapping[str, Any]) -> Any:
    """The sum of a JSON document's terms, with these values for its symbols."""
    sympy = load()

    def product(term: Mapping[str, Any]) -> Any:
        powers = (symbols[name] ** power for name, power in term["powers"].items())
        angle = sympy.Add(*(times * symbols[name] for name, times in term["angles"].items()))
        wave = getattr(sympy, term["trig"])(angle)
        return sympy.Mul(expression(term["coefficient"]), *powers, wave)

    return sympy.Add(*map(product, terms))
