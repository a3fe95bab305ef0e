"""`propagate` against a numerical integration, and its shapes and refusals."""

from __future__ import annotations

import _thread
import threading

import numpy as np
import pytest
from numpy.polynomial import Legendre
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import solve_ivp

from keplergen import Error, KeplergenWarning, propagate

STATE = np.array([7000, 1000, 2000, -1.5, 6, 4.5])
EARTH = {
    "mu": 398600.4418,
    "radius": 6378.137,
    "j": [1.082626836196e-3, -2.53265649e-6, -1.61962159e-6, -2.27296083e-7, 5.40681239e-7],
}


def integrated(times: list[float], mu: float, radius: float, j: list[float]) -> np.ndarray:
    def potential(position: np.ndarray) -> np.ndarray:
        r = np.sqrt((position**2).sum(axis=-1))
        zonals = (
            x * (radius / r) ** n * Legendre.basis(n)(position[:, 2] / r)
            for n, x in enumerate(j, 2)
        )
        return mu / r * (1 - sum(zonals))

    def rate(_: float, state: np.ndarray) -> np.ndarray:
        # The gradient, by a complex step.
        return np.r_[state[3:], potential(state[:3] + 1e-20j * np.eye(3)).imag * 1e20]

    return solve_ivp(rate, (0, times[-1]), STATE, "DOP853", times, rtol=1e-11, atol=1e-11).y.T


def test_the_earths_kernel_follows_an_integration() -> None:
    times = [0, 60, 3600, 9000]
    assert_allclose(propagate(STATE, times), integrated(times, **EARTH), rtol=0, atol=5e-4)


def test_another_field_follows_an_integration() -> None:
    field, times = {"mu": 4.1e5, "radius": 6000, "j": [5e-4]}, [0, 60, 3600]
    assert_allclose(propagate(STATE, times, **field), integrated(times, **field), rtol=0, atol=1e-4)


def test_each_state_goes_to_each_time() -> None:
    states = np.asfortranarray(STATE * np.linspace(1, 1.05, 6).reshape(2, 3, 1))
    times = np.arange(-600, 1800, 300)[::-1].reshape(4, 2)
    found = propagate(states, times)
    assert found.shape == (2, 3, 4, 2, 6)
    for orbit, time in [((0, 0), (0, 0)), ((1, 2), (3, 0)), ((0, 1), (2, 1))]:
        assert_array_equal(found[orbit][time], propagate(states[orbit], times[time]))
    assert propagate(STATE, 60).shape == (6,)
    assert propagate(STATE, []).shape == (0, 6)
    assert propagate(np.empty((0, 6)), [1, 2]).shape == (0, 2, 6)


@pytest.mark.parametrize("model", [{}, {"zonal": 2, "order": 1}])
def test_a_lost_orbit_is_nan_with_a_reason(model: dict) -> None:
    with pytest.warns(KeplergenWarning, match="orbit 1 is NaN: .*metres"):
        found = propagate([STATE, 1000 * STATE, STATE], [0, 60], **model)
    assert np.isnan(found[1]).all()
    assert np.isfinite(found[::2]).all()
    assert np.isnan(propagate(STATE, [np.nan, 0], **model)).sum(axis=1).tolist() == [6, 0]


def test_refusals() -> None:
    with pytest.raises(Error, match=r"its shape is \(6, 2\)"):
        propagate(np.ones((6, 2)), [0])
    with pytest.raises(Error, match="zonal=10"):
        propagate(STATE, [0], zonal=11)
    with pytest.raises(TypeError, match="real numbers"):
        propagate(STATE, [1j])


def test_ctrl_c_stops_it() -> None:
    states, times = np.tile(STATE, (100_000, 1)), np.zeros(100)
    threading.Timer(0.1, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        propagate(states, times, zonal=2, order=1)
