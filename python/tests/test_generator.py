"""Exact series against classical results, and the conversion of arguments and refusals."""

from __future__ import annotations

import _thread
import ctypes
import pickle
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from math import factorial
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy import Rational, cos, pi, sin

import keplergen
from keplergen import Error, KeplergenWarning, Term, emit, expand, series, taylor

M, E, e, eps, x, y = sympy.symbols("M E e eps x y")


def test_terms_are_those_of_the_bessel_series() -> None:
    found = series("kepler", order={"e": 9})
    assert found.terms[0] == Term(Fraction(1), {"M": 1}, "cos", {})
    assert len(found.terms) == 1 + 25
    for term in found.terms[1:]:
        n, power = term.angles["M"], term.powers["e"]
        k = (power - n) // 2
        bessel = Fraction(n, 2) ** power * (-1) ** k / (factorial(k) * factorial(n + k))
        assert (term.coefficient, term.trig) == (2 * bessel / n, "sin")
    assert (found.parameters, found.angles, found.orders) == (("e",), ("M",), {"e": 9})


def test_the_equation_of_the_centre() -> None:
    found = series("kepler", 2, of="f - M", method="lagrange")
    assert sympy.sympify(found) == 2 * e * sin(M) + Rational(5, 4) * e**2 * sin(2 * M)


def test_sympy_has_the_slope_in_its_angle() -> None:
    found = series("gke", order={"e": 5, "eps": 2})
    value = found.to_sympy().subs({M: 500, e: Rational(1, 200), eps: Rational(1, 10**5)})
    assert found.slope != "1"
    assert float(value) == pytest.approx(keplergen.gke(500, 0.005, 1e-5), rel=0, abs=3e-13)


def test_names_are_not_taken_for_those_of_sympy_or_python() -> None:
    names = ["E", "I", "S", "gamma", "lambda", "x0"]
    assert expand("*".join(names)).to_sympy() == sympy.Mul(*sympy.symbols(names))
    assert expand("x/y^2").to_sympy() == x / y**2


def test_sympy_and_files_serve_as_input(tmp_path: Path) -> None:
    wanted = series("kepler", 3)
    assert series(sympy.Eq(M, E - e * sin(E)), 3).terms == wanted.terms
    (tmp_path / "a b.json").write_text(wanted.to_json())
    assert expand(tmp_path / "a b.json").terms == wanted.terms
    assert expand(cos(x) ** 2 / 3).to_sympy() == Rational(1, 6) + cos(2 * x) / 6


def test_operations_apply_in_the_order_written() -> None:
    assert expand("x^3", differentiate="x", multiply="x").to_sympy() == 3 * x**3
    assert expand("x^3", multiply="x", differentiate=["x", "x"]).to_sympy() == 12 * x**2
    for pairs in ({"x": "y"}, [("x", "y")], "x:y"):
        assert expand("y*cos(x)", bracket="y^2", pairs=pairs).to_sympy() == -2 * y**2 * sin(x)


def test_a_series_satisfies_its_equation() -> None:
    root = series("kepler", {"e": 5})
    assert expand("E - e*sin(E)", {"e": 5}, substitute={"E": root}).to_sympy() == M


def test_integers_of_any_length_cross_over() -> None:
    found = expand("x/7^6000")
    assert found.terms[0].coefficient == Fraction(1, 7**6000)
    assert (found.to_sympy() * 7**6000 - x).is_zero


def test_a_result_prints_and_pickles() -> None:
    found = series("kepler", 1)
    assert " ".join(str(found).split()) == "E = M + e*sin(M)"
    assert re.fullmatch(r"\$\$\n\\begin\{aligned}.*\\sin.*\n\$\$", found._repr_latex_(), re.S)
    assert pickle.loads(pickle.dumps(found)) in {found}
    assert found != series("kepler", 2)


def test_taylor_has_tommasinis_coefficients() -> None:
    found = taylor("kepler", {"e": Fraction(1, 2), "E": pi / 2}, 5)
    assert found.coefficient(e=3, M=1) == Fraction(61, 48)
    assert found.coefficient(e=0) == Decimal("1.5707963267948966192313216916398")
    assert found.center["e"] == Fraction(1, 2)
    linear = taylor("kepler", "e=1/2,E=pi/2", 1).to_sympy()
    assert linear.expand() == M + e
    with pytest.raises(Error, match="past the degree"):
        found.coefficient(e=6)
    with pytest.raises(Error, match="give powers of e, M"):
        found.coefficient(E=1)


def test_taylor_about_any_point() -> None:
    found = taylor("kepler", {"e": 0.3, "M": np.float64(1)}, 6)
    assert isinstance(found.coefficient(M=1), Decimal)
    value = float(found.to_sympy().subs({e: 0.301, M: 1.002}))
    assert value == pytest.approx(keplergen.kepler(1.002, 0.301), rel=1e-15)


def test_taylor_leaves_a_parameter_as_a_symbol() -> None:
    found = taylor("kepler", {"M": 0}, 3)
    assert found.coefficient(M=2) == 0
    assert sympy.cancel(found.to_sympy() - (M / (1 - e) - e * M**3 / (6 * (1 - e) ** 4))) == 0


def test_emitted_c_solves_the_equation(tmp_path: Path) -> None:
    source = emit("series", "kepler", tolerance=1e-12, domain={"e": (0, 0.1)}, language="c")
    (tmp_path / "kepler.h").write_text(source)
    (tmp_path / "use.c").write_text(
        '#include "kepler.h"\ndouble solve(double m, double e) { return keplergen_eval(m, e); }\n'
    )
    subprocess.run(
        ["cc", "-shared", "-fPIC", "use.c", "-o", "use.so", "-lm"], cwd=tmp_path, check=True
    )
    shape = ctypes.CFUNCTYPE(*[ctypes.c_double] * 3)
    solve = shape(("solve", ctypes.CDLL(str(tmp_path / "use.so"))))
    assert solve(2, 0.1) == pytest.approx(keplergen.kepler(2, 0.1), rel=0, abs=1e-12)


@pytest.mark.parametrize(
    ("subjects", "options", "words"),
    [
        (
            ["series", "kepler"],
            {"order": {"e": 2}, "of": ["r", "f"], "float": np.float32, "no_std": True},
            "--order e=2 --of r --of f --float f32 --no-std",
        ),
        (
            ["expression", "x*cos(a)", "x*sin(a)"],
            {"inputs": ["x", "a"], "domain": {"x": np.array([-1, 0.5])}, "no_std": False},
            "--inputs x,a --domain x=-1..0.5",
        ),
        (
            ["series", "y = x + a*x^2"],
            {"unknown": "x", "order": 2, "domain": "a=0..0.1,y=0..1", "tolerance": None},
            "--for x --order 2 --domain a=0..0.1,y=0..1",
        ),
    ],
)
def test_emit_writes_what_the_command_does(subjects: list[str], options: dict, words: str) -> None:
    command = [sys.executable, "-m", "keplergen", "emit", *subjects, *words.split()]
    assert emit(*subjects, **options) == subprocess.check_output(command, text=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: series("kepler"), 'as in order={"e": '),
        (lambda: series("keplr", 2), "did you mean `kepler`"),
        (lambda: series("kepler", {"e": -1}), "bad `order`"),
        (lambda: series("kepler", 2, secular="no"), "bad `secular`"),
        (lambda: series("y = a*b", 2), "name it with `unknown`"),
        (lambda: series("kepler", 30, max_terms=10), "`max_terms`"),
        (lambda: series("kepler", 2, max_work=-1), "bad `max_work`"),
        (lambda: series("M = E + " + "(" * 9999, 2), "limit"),
        (lambda: series(Path("no such file"), 2), "no such file"),
        (lambda: expand("x", bracket="y"), "`bracket` needs `pairs`"),
        (lambda: taylor("kepler", {"e": 1, "E": 0}, 2), "dM/dE"),
        (lambda: taylor("kepler", {"e": 0, "E": 0}, 999), "lower `degree`"),
        (lambda: emit("spline", "kepler"), 'tolerance=1e-12, domain={"e": (0, 0.9)}'),
        (lambda: emit("splin", "kepler"), "did you mean `spline`"),
        (lambda: emit("solver"), "takes one equation"),
        (lambda: emit("dispatch", "kepler"), "keyword arguments alone"),
        (lambda: emit("dispatch", verify=True), "no results of its own"),
        (lambda: emit("series", "kepler", order=2, domain={"e": (0, 1, 2)}), "(low, high)"),
        (lambda: emit("series", "kepler", order=2, max_source_bytes=9), "`max_source_bytes`"),
    ],
)
def test_a_refusal_names_python_arguments(call: Callable[[], object], message: str) -> None:
    with pytest.raises(Error, match=re.escape(message)) as refusal:
        call()
    assert "--" not in str(refusal.value)


def test_the_text_of_the_caller_is_never_reworded() -> None:
    text = "sqrt(1--degree*cos(a))"
    for call in (lambda: expand(text), lambda: emit("expression", text)):
        with pytest.raises(Error, match=re.escape(text)) as refusal:
            call()
        assert "an order with `order`" in str(refusal.value)


def test_a_warning_names_python_arguments() -> None:
    with pytest.warns(KeplergenWarning, match="give it a range in `domain`"):
        emit("series", "gke", order=2, of="cos(E)", float="f32")


def test_a_wrong_keyword_or_type_is_a_type_error() -> None:
    with pytest.raises(TypeError, match="did you mean 'tolerance'"):
        emit("series", "kepler", tolerence=1e-9)
    with pytest.raises(TypeError, match="`equation` takes text"):
        series(None, 2)
    with pytest.raises(TypeError, match="`of` takes text"):
        series("kepler", 2, of=["r", "f"])
    with pytest.raises(TypeError, match="`order` takes text or a number here, not complex"):
        series("kepler", {"e": 1j})


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(KeplergenWarning, match="n\\*t") as caught:
        series("n*t = E - e*sin(E)", 1)
    assert [warning.filename for warning in caught] == [__file__]


def test_sympy_is_optional() -> None:
    script = "import sys, keplergen; sys.modules['sympy'] = None; keplergen.expand('x').to_sympy()"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stderr.endswith("ImportError: to_sympy() needs SymPy; run `pip install sympy`\n")


@pytest.mark.parametrize(
    "call",
    [
        lambda: series("kepler", 200, max_work=1e15, max_terms=1e9),
        lambda: taylor("kepler", {"e": 0.3, "M": 1}, 150, max_work=1e15, max_terms=1e9),
    ],
)
def test_ctrl_c_stops_the_work(call: Callable[[], object], capfd: pytest.CaptureFixture) -> None:
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        call()

    def is_idle() -> bool:
        before = time.process_time()
        time.sleep(0.2)
        return time.process_time() - before < 0.002

    assert any(is_idle() for _ in range(100))
    assert capfd.readouterr().err == ""
    assert len(series("kepler", 1).terms) == 2


def test_an_option_makes_a_symbol_of_the_name_pi() -> None:
    pi, m = sympy.symbols("Pi M")
    assert series("M = E - Pi sin E", {"Pi": 1}).to_sympy() == m + pi * sympy.sin(m)
    assert taylor("M = E - Π sin E", {"E": 0}, 1).to_sympy() == m / (1 - pi)
