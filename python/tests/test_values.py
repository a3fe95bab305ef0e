"""Each ufunc against its definition, in 60 digits by mpmath."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
import pytest
from samples import NAMES, sample

import keplergen

mp.mp.dps = 60
EPS = np.finfo(float).eps


def root(equation: Callable[[Any], Any], given: Any) -> Any:
    """Bisects an increasing function, and polishes the root."""
    low, high = mp.mpf(-abs(given) * 2 - 9), mp.mpf(abs(given) * 2 + 9)
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if equation(middle) < given else (low, middle)
    return mp.findroot(lambda x: equation(x) - given, (low, high), verify=False)


def kepler(m: Any, e: Any) -> Any:
    return root(lambda x: x - e * mp.sin(x), m)


def hyperbolic(m: Any, e: Any) -> Any:
    return root(lambda x: e * mp.sinh(x) - x, m)


def gke(m: Any, e: Any, eps: Any) -> Any:
    def mean(x: Any) -> Any:
        extra = 2 * (e**2 + 2) * x - 8 * e * mp.sin(x) + e**2 * mp.sin(2 * x)
        return x - e * mp.sin(x) + eps / (1 - e**2) ** 3 * extra

    return root(mean, m)


def equinoctial(longitude: Any, k: Any, h: Any) -> Any:
    return root(lambda x: x - k * mp.sin(x) + h * mp.cos(x), longitude)


def difference(change: Any, c0: Any, s0: Any) -> Any:
    return root(lambda x: x - c0 * mp.sin(x) + s0 * (1 - mp.cos(x)), change)


def true_anomaly(solve: Callable[..., Any]) -> Callable[..., Any]:
    def anomaly(m: Any, e: Any, *others: Any) -> Any:
        x = solve(m, e, *others)
        if e > 1:
            return 2 * mp.atan(mp.sqrt((e + 1) / (e - 1)) * mp.tanh(x / 2))
        beta = e / (1 + mp.sqrt(1 - e * e))
        return x + 2 * mp.atan(beta * mp.sin(x) / (1 - beta * mp.cos(x)))

    return anomaly


def conic(tau: Any, e: Any) -> Any:
    return true_anomaly(kepler if e < 1 else hyperbolic)(tau * abs(1 - e) ** 1.5, e)


def conic_state(tau: Any, e: Any) -> list[Any]:
    f = conic(tau, e)
    r, momentum = (1 + e) / (1 + e * mp.cos(f)), mp.sqrt(1 + e)
    return [r * mp.cos(f), r * mp.sin(f), -mp.sin(f) / momentum, (e + mp.cos(f)) / momentum]


def radial_velocity(t: Any, period: Any, t_peri: Any, e: Any, omega: Any, k: Any) -> Any:
    f = true_anomaly(kepler)(2 * mp.pi * mp.frac((t - t_peri) / period), e)
    return k * (mp.cos(f + omega) + e * mp.cos(omega))


def gradient(function: Callable[..., Any], point: list[Any]) -> list[Any]:
    step, here = mp.mpf(10) ** -25, function(*point)
    moved = ([x + step * (i == place) for i, x in enumerate(point)] for place in range(len(point)))
    return [(function(*there) - here) / step for there in moved]


def expected(name: str, point: list[Any]) -> list[Any]:
    if name in globals() and name != "conic_state":
        return [globals()[name](*point)]
    if name.startswith("conic"):
        return conic_state(*point)[: getattr(keplergen, name).nout]
    family, _, companion = (
        name if name.split("_")[0] in globals() else f"kepler_{name}"
    ).partition("_")
    solve = globals()[family]
    x, e, true = solve(*point), point[1], true_anomaly(solve)
    return {
        "sin_cos": lambda: [x, mp.sin(x), mp.cos(x)],
        "sinh_cosh": lambda: [x, mp.sinh(x), mp.cosh(x)],
        "polar": lambda: [x, true(*point), e * mp.cosh(x) - 1 if e > 1 else 1 - e * mp.cos(x)],
        "derivatives": lambda: [x, *gradient(solve, point)],
        "sin_cos_true": lambda: [mp.sin(true(*point)), mp.cos(true(*point))],
        "true_derivatives": lambda: [
            mp.sin(true(*point)),
            mp.cos(true(*point)),
            *gradient(true, point),
        ],
    }[companion]()


@pytest.mark.parametrize("name", NAMES)
def test_results_are_those_of_the_definition(name: str) -> None:
    ufunc = getattr(keplergen, name)
    for types in ufunc.types:
        inputs = sample(name, 4).astype(types[0])
        found = np.reshape(ufunc(*inputs), (ufunc.nout, -1))
        assert found.dtype == types[0]
        wanted = [expected(name, [mp.mpf(float(x)) for x in point]) for point in inputs.T]
        tolerance = 100 * np.finfo(types[0]).eps
        np.testing.assert_allclose(found.T, np.array(wanted, float), tolerance, tolerance)


def test_digits_are_kept_near_the_parabola() -> None:
    random = np.random.default_rng(1)
    m, e = 10 ** random.uniform(-12, 0, 40), 1 - 10 ** random.uniform(-12, -2, 40)
    found = zip(m, e, keplergen.kepler(m, e), *keplergen.sin_cos_true(m, e))
    for mean, eccentricity, anomaly, sin, cos in found:
        point = mp.mpf(mean), mp.mpf(eccentricity)
        assert abs(anomaly - kepler(*point)) <= 2 * np.spacing(anomaly)
        assert abs(mp.mpc(cos, sin) - mp.expj(true_anomaly(kepler)(*point))) <= 8 * EPS


def test_the_phase_keeps_its_digits_at_julian_dates() -> None:
    # Over three million periods, after which a rounded mean anomaly is off by 1e-9.
    times, orbit = 2460000.5 + np.linspace(0, 3, 20), (0.7365474, 0.3, 0.6, 1.1, 50.0)
    wanted = [radial_velocity(*map(mp.mpf, (t, *orbit))) for t in times]
    found = keplergen.radial_velocity(times, *orbit)
    np.testing.assert_allclose(found, np.array(wanted, float), rtol=0, atol=50 * 50 * EPS)
