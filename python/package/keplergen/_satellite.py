"""Satellites by the analytical theory of a zonal field."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._options import read, warned
from ._units import SECONDS, plain, plain_states

# So many orbits are asked for their warnings.
ASKED = 16
# The model that answers for the kernel, since an orbit's warnings do not depend on the theory.
QUICKEST = (("order", "1"), ("zonal", "2"))


@lru_cache(maxsize=16)
def derived(
    options: tuple[tuple[str, str], ...] = (), limits: tuple[tuple[str, int], ...] = ()
) -> tuple[_native.Model, list[str]]:
    return _native.model(list(options), dict(limits))


def floats(values: Any, name: str) -> NDArray[np.float64]:
    """The numbers of an array, masked or not."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"`{name}` takes real numbers, in km and s, not {array.dtype}")
    return np.require(array, np.float64, ["C", "A"])


def remarks(
    model: _native.Model | None, starts: NDArray[np.float64], is_lost: NDArray[np.bool_]
) -> list[str]:
    """Why the first lost orbit is lost, and the first warnings of any other. NaN is passed over."""
    notes = []
    for row in np.flatnonzero(is_lost)[:1]:
        fault = (model or derived()[0]).fault(starts[row].tolist())
        notes += [f"orbit {row} is NaN: {fault}"] if fault else []
    # To ask costs more than to propagate. A slip is in every orbit, or else puts one far out.
    rows = np.arange(len(starts))
    if len(rows) > ASKED:
        nearness = -np.abs(starts[:, :3]).sum(axis=1)
        rows = np.sort(np.argpartition(np.where(is_lost, np.nan, nearness), ASKED)[:ASKED])
    for row in rows:
        if found := (model or derived(QUICKEST)[0]).warnings(starts[row].tolist()):
            return notes + [f"orbit {row}: {warning}" for warning in found]
    return notes


def propagate(
    state: ArrayLike,
    t: ArrayLike | timedelta | Sequence[timedelta],
    *,
    theory: Literal["zonal", "gke"] | None = None,
    order: int | None = None,
    zonal: int | None = None,
    planet: Literal["earth", "mars"] | None = None,
    mu: float | None = None,
    radius: float | None = None,
    j: Sequence[float] | None = None,
    max_terms: float | None = None,
    max_work: float | None = None,
) -> NDArray[np.float64]:
    """The position and velocity of satellites at the times `t`, in km and s.

    With no keyword, a compiled kernel has the second-order theory of the Earth through J6. Any
    other model is derived at its first use and interpreted, which is slower.

    Parameters
    ----------
    state
        The osculating x, y, z, vx, vy, vz at t = 0, along the last axis. z is the planet's axis.
        With units, it is a pair of quantities: `(position, velocity)`.
    t
        The times, in any order and shape. Quantities and durations are converted.
    theory, order, zonal
        The theory, its order in J2 from 1 to 3, and the highest harmonic from 2 to 10.
    planet, mu, radius, j
        Whose constants to take, and any to put in their place; `j` is J2, J3 and so on.
    max_terms, max_work
        As for `series`.

    Returns
    -------
    ndarray
        Each orbit at each time, with the shape `state.shape[:-1] + t.shape + (6,)`. An orbit that
        is unbound or meets the planet is NaN, and a `KeplergenWarning` says why for the first.
        If an argument has a mask, so has the result.

    Examples
    --------
    >>> propagate([7000, 1000, 2000, -1.5, 6, 4.5], [0, 86400])[1, :3].round(3)
    array([-414.404, 6672.363, 5110.647])
    """
    given_states, given_times = plain_states(state), plain(t, SECONDS, "t")
    states, times = floats(given_states, "state"), floats(given_times, "t")
    if states.shape[-1:] != (6,):
        wanted = "its last axis must hold x, y, z, vx, vy, vz"
        raise _native.Error(f"bad `state`: {wanted}, but its shape is {states.shape}")
    keywords: dict[str, object] = {"theory": theory, "order": order, "zonal": zonal, "j": j}
    keywords |= {"planet": planet, "mu": mu, "radius": radius}
    keywords |= {"max_terms": max_terms, "max_work": max_work}
    options, limits = read("propagate", keywords, keywords)
    model, notes = derived(tuple(options), tuple(limits.items())) if options else (None, [])

    starts = states.reshape(-1, 6)
    is_masked = np.asarray(np.ma.getmaskarray(given_states).reshape(-1, 6).any(axis=1))
    if is_masked.any():
        starts = np.where(is_masked[:, None], np.nan, starts)
    out = np.empty((len(starts), times.size, 6))
    _native.propagate(model, starts, times.ravel(), out)

    # An orbit is lost at every time or none, unless the time itself is at fault.
    soonest = np.argmin(np.fmin(np.abs(times.ravel()), np.inf), keepdims=True) if times.size else []
    is_lost = np.isnan(out[:, soonest, 0]).any(axis=1) & ~is_masked
    notes = notes + remarks(model, starts, is_lost)

    if np.ma.isMaskedArray(given_states) or np.ma.isMaskedArray(given_times):
        out[is_masked] = out[:, np.ma.getmaskarray(given_times).ravel()] = np.nan
        mask = is_masked[:, None, None] | np.ma.getmaskarray(given_times).reshape(-1, 1)
        out = np.ma.masked_array(out, mask.repeat(6, axis=2))
    return warned((out.reshape((*states.shape[:-1], *times.shape, 6)), notes))
