"""Satellites by the analytical theory of a zonal field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._options import read, warned


@lru_cache(maxsize=16)
def derived(
    options: tuple[tuple[str, str], ...] = (), limits: tuple[tuple[str, int], ...] = ()
) -> tuple[_native.Model, list[str]]:
    return _native.model(list(options), dict(limits))


def floats(values: ArrayLike, name: str) -> NDArray[np.float64]:
    array = np.asarray(values)
    # NumPy would take a date or a duration as a count of its own unit.
    if array.dtype.kind not in "fiu":
        raise TypeError(f"`{name}` takes real numbers, in km and s, not {array.dtype}")
    return np.require(array, np.float64, ["C", "A"])


def propagate(
    state: ArrayLike,
    t: ArrayLike,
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
    other model is derived at its first use and interpreted, which is far slower.

    Parameters
    ----------
    state
        The osculating x, y, z, vx, vy, vz at t = 0, along the last axis. z is the planet's axis.
    t
        The times, in any order and shape.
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

    Examples
    --------
    >>> propagate([7000, 1000, 2000, -1.5, 6, 4.5], [0, 86400])[1, :3].round(3)
    array([-414.404, 6672.363, 5110.647])
    """
    states, times = floats(state, "state"), floats(t, "t")
    if states.shape[-1:] != (6,):
        wanted = "its last axis must hold x, y, z, vx, vy, vz"
        raise _native.Error(f"bad `state`: {wanted}, but its shape is {states.shape}")
    keywords: dict[str, object] = {"theory": theory, "order": order, "zonal": zonal, "j": j}
    keywords |= {"planet": planet, "mu": mu, "radius": radius}
    keywords |= {"max_terms": max_terms, "max_work": max_work}
    options, limits = read("propagate", keywords, keywords)
    model, notes = derived(tuple(options), tuple(limits.items())) if options else (None, [])

    starts = states.reshape(-1, 6)
    out = np.empty((len(starts), times.size, 6))
    _native.propagate(model, starts, times.ravel(), out)

    # An orbit is lost at every time or none, unless the time itself is at fault.
    for row in np.flatnonzero(np.isnan(out[:, :1, 0]))[:1]:
        fault = (model or derived()[0]).fault(starts[row].tolist())
        notes = [*notes, f"orbit {row} is NaN: {fault}"] if fault else notes
    return warned((out.reshape((*states.shape[:-1], *times.shape, 6)), notes))
