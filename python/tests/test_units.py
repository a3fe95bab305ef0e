"""Quantities, durations and masks are converted or refused, and never taken as bare numbers."""

from __future__ import annotations

import datetime
import subprocess
import sys
from typing import Any

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Column, MaskedColumn
from astropy.time import Time, TimeDelta
from astropy.utils.masked import Masked
from numpy.testing import assert_allclose, assert_array_equal
from samples import NAMES

import keplergen
from keplergen import KeplergenWarning, emit, kepler, propagate, radial_velocity, taylor

STATE = np.array([7000, 1000, 2000, -1.5, 6, 4.5])
POSITION, VELOCITY = STATE[:3] * 1000 * u.m, STATE[3:] * 3600 * u.km / u.h
QUICK = {"zonal": 2, "order": 1}


class Hours:
    """As much of a quantity of Pint's as is needed. NumPy would take it for its magnitude."""

    def __init__(self, magnitude: float, units: str = "h") -> None:
        self.magnitude, self.units = magnitude, units

    def to(self, unit: str) -> Hours:
        return Hours(self.magnitude * {"s": 3600}[unit], unit)

    def __float__(self) -> float:
        return self.magnitude


@pytest.mark.parametrize(
    "day",
    [
        1 * u.day,
        [24] * u.h,
        [[1 * u.day], [86400]],
        Column([1.0], unit="d"),
        TimeDelta(1, format="jd"),
        np.timedelta64(1, "D"),
        np.array([1440], "m8[m]"),
        [datetime.timedelta(days=1)],
        Hours(24),
    ],
    ids=lambda day: type(day).__name__,
)
def test_a_duration_is_converted(day: Any) -> None:
    found = propagate(STATE, day)
    assert type(found) is np.ndarray
    assert_array_equal(found.reshape(-1, 6)[0], propagate(STATE, 86400))


def test_states_and_constants_are_converted() -> None:
    wanted, six = propagate(STATE, 600), [*POSITION, *VELOCITY]
    for state in [(POSITION, VELOCITY), six, [six, STATE], [(POSITION, VELOCITY)] * 2]:
        assert_allclose(propagate(state, 600).reshape(-1, 6)[-1], wanted, rtol=1e-12)
    assert_allclose(
        propagate(STATE, 600, mu=4e14 * u.m**3 / u.s**2, radius=6e6 * u.m, j=[1e-3], **QUICK),
        propagate(STATE, 600, mu=4e5, radius=6000, j=[1e-3], **QUICK),
        rtol=1e-12,
    )


def test_options_take_angles_and_pure_numbers() -> None:
    center = taylor("kepler", at={"e": 50 * u.percent, "E": 90 * u.deg}, degree=1).center
    assert [float(center[name]) for name in "eE"] == [0.5, np.pi / 2]
    for angles in [(0 * u.deg, 180 * u.deg), [0, 180] * u.deg, Column([0, 180], unit="deg")]:
        assert f"M=0..{np.pi}" in emit("series", "kepler", order=1, domain={"M": angles})


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: propagate(STATE, 1 * u.km), "from km; give a number of s"),
        (lambda: propagate(STATE, np.timedelta64(1, "M")), "give it in days"),
        (lambda: propagate(STATE, np.datetime64("2026-01-01")), "subtract the epoch"),
        (lambda: propagate(STATE, [datetime.datetime(2026, 1, 1)]), "subtract the epoch"),
        (lambda: propagate(STATE, Time(2461000.5, format="jd")), "subtract the epoch"),
        (lambda: propagate(STATE * u.km, 0), "position, velocity"),
        (lambda: propagate((VELOCITY, POSITION), 0), "give a number of km"),
        (lambda: propagate(STATE, 0, j=[1e-3] * u.deg), "give a pure number"),
        (lambda: taylor("kepler", {"e": 0, "M": np.timedelta64(1, "D")}, 1), "a number of rad"),
        (lambda: emit("series", "kepler", order=1, domain={"M": (0, 1 * u.s)}), "a number of rad"),
        (lambda: kepler(1 * u.day, 0.5), "give a quantity in rad"),
        (lambda: kepler(1, 0.5 * u.deg), "give a pure number"),
        (lambda: keplergen.conic(30 * u.deg, 0.5), "give a pure number"),
        (lambda: radial_velocity(1, 2 * u.day, 0, 0.1, 0, 1), "each a unit"),
    ],
)
def test_what_cannot_be_converted_is_refused_with_advice(call: Any, advice: str) -> None:
    with pytest.raises(TypeError, match=advice):
        call()


def test_ufuncs_convert_quantities() -> None:
    for ufunc in (getattr(keplergen, name) for name in NAMES if name != "radial_velocity"):
        first = 100 * u.percent if "conic" in ufunc.__name__ else np.degrees(1) * u.deg
        rest = [1.5 if "hyperbolic" in ufunc.__name__ else 0.5, 1e-3][: ufunc.nin - 1]
        assert_allclose(ufunc(first, *rest), ufunc(1, *rest), rtol=1e-13)
    # A circular orbit, a quarter of a period on: k cos(90° + ω).
    speed = radial_velocity(3 * u.day, 96 * u.h, 48 * u.h, 0, 30 * u.deg, 8 * u.m / u.s)
    assert speed.to_value("m/s") == pytest.approx(-4)


def test_astropy_is_not_imported_and_may_come_later() -> None:
    program = """
import sys, keplergen
assert "astropy" not in sys.modules
import astropy.units as u
assert abs(keplergen.kepler(180 * u.deg, 0.5) - 3.141592653589793) < 1e-15"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    "times",
    [
        np.ma.masked_array([5, 60], [True, False]),
        np.ma.masked_array(np.array([5, 1], "m8[m]"), [True, False]),
        MaskedColumn([5.0, 1.0], mask=[True, False], unit="min"),
        Masked([5, 1] * u.min, [True, False]),
        [np.ma.masked, 60],
    ],
    ids=lambda times: type(times).__name__,
)
def test_masked_times_stay_masked(times: Any) -> None:
    found = propagate(STATE, times)
    assert found.mask.tolist() == [[True] * 6, [False] * 6]
    assert_array_equal(found.data, [[np.nan] * 6, propagate(STATE, 60)])


def test_a_masked_coordinate_masks_its_orbit_with_no_warning() -> None:
    states = np.ma.masked_equal([STATE * [0, 1, 1, 1, 1, 1], STATE], 0)
    assert propagate(states, [0, 60]).mask.sum(axis=(1, 2)).tolist() == [12, 0]


def test_every_result_of_a_ufunc_keeps_the_masks() -> None:
    m, e = np.ma.masked_less([-1, 1, 1], 0), np.ma.masked_less([0.5, 0.5, -1], 0)
    assert [x.mask.tolist() for x in keplergen.kepler_polar(m, e)] == [[True, False, True]] * 3


@pytest.mark.parametrize("model", [{}, QUICK])
def test_an_orbit_in_metres_is_warned_of(model: dict) -> None:
    remote = [7e6, 0, 0, 0, np.sqrt(398600.4418 / 7e6), 0]
    with pytest.warns(KeplergenWarning, match="orbit 70: .*metres"):
        propagate([*[STATE] * 70, remote, STATE], 0, **model)


def test_a_model_warns_at_each_use() -> None:
    for _ in range(2):
        with pytest.warns(KeplergenWarning, match="metres"):
            propagate(np.empty((0, 6)), 0, mu=3.986e14, **QUICK)
