"""What NumPy asks of a ufunc. Each layout must give the bits of one call for each element."""

from __future__ import annotations

import functools
import itertools
import pickle
import sys
import threading
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from samples import NAMES, sample

import keplergen
from keplergen import kepler, sin_cos_true

# More than two blocks, and no multiple of a vector's width.
COUNT = 531
each_ufunc = pytest.mark.parametrize("ufunc", [getattr(keplergen, n) for n in NAMES], ids=NAMES)


def one_by_one(ufunc: Any, *inputs: Any) -> np.ndarray:
    arrays = np.broadcast_arrays(*inputs)
    results = np.array([ufunc(*point) for point in zip(*(array.flat for array in arrays))])
    return results.T.reshape((ufunc.nout,) * (ufunc.nout > 1) + arrays[0].shape)


@each_ufunc
def test_every_layout_gives_the_same_bits(ufunc: Any) -> None:
    for types in ufunc.types:
        inputs = sample(ufunc.__name__, COUNT).astype(types[0])
        wanted = one_by_one(ufunc, *inputs)
        assert np.isfinite(wanted).all()
        assert_array_equal(ufunc(*inputs), wanted)
        assert_array_equal(ufunc(*np.asfortranarray(inputs)[:, ::-1]), wanted[..., ::-1])
        for scalars in ({0}, {1}, range(1, ufunc.nin), range(ufunc.nin)):
            mixed = [
                np.broadcast_to(x[0], COUNT) if i in scalars else x for i, x in enumerate(inputs)
            ]
            assert_array_equal(ufunc(*mixed), ufunc(*np.array(mixed)))
        table = np.zeros((COUNT, ufunc.nout + 1), types[0])
        ufunc(*inputs, out=tuple(table.T[1:]))
        assert_array_equal(table.T[1:].squeeze(), wanted)
        assert not table[:, 0].any()


@each_ufunc
def test_a_result_may_replace_any_input(ufunc: Any) -> None:
    wanted = np.reshape(ufunc(*sample(ufunc.__name__, COUNT)), (ufunc.nout, COUNT))
    for place, result in itertools.product(range(ufunc.nin), {0, ufunc.nout - 1}):
        inputs = sample(ufunc.__name__, COUNT)
        out = tuple(inputs[place] if i == result else None for i in range(ufunc.nout))
        assert_array_equal(np.reshape(ufunc(*inputs, out=out), wanted.shape), wanted)


@each_ufunc
def test_bad_input_gives_nan_and_no_warning(ufunc: Any) -> None:
    good = sample(ufunc.__name__, 40)
    eccentricity = 3 if ufunc is keplergen.radial_velocity else 1
    faults = [*itertools.product(range(ufunc.nin), [np.nan, np.inf]), (eccentricity, -1.5)]
    for place, bad in faults:
        inputs = good.copy()
        inputs[place, ::3] = bad
        with np.errstate(all="raise"):
            is_nan = np.isnan(np.reshape(ufunc(*inputs), (ufunc.nout, -1)))
        assert (is_nan == (np.arange(40) % 3 == 0)).all(), (place, bad)


@each_ufunc
def test_a_ufunc_is_named_documented_and_pickled(ufunc: Any) -> None:
    assert f"\n{ufunc.__name__}(" in ufunc.__doc__
    assert pickle.loads(pickle.dumps(ufunc)) is ufunc
    assert np.size(ufunc(*np.empty((ufunc.nin, 0)))) == 0


def test_extreme_input_raises_no_warning() -> None:
    m, e = [0, 5e-324, 1e-300, np.pi, 1e18, 1e300], [0, 1e-300, 0.5, 1]
    with np.errstate(all="raise"):
        assert np.isfinite(kepler.outer(m, e)).all()
        assert np.isfinite([kepler(*point) for point in itertools.product(m, e)]).all()
        assert np.isfinite(keplergen.hyperbolic.outer(m, [1 + 1e-15, 1e300])).all()
        with pytest.raises(FloatingPointError):
            np.log(kepler(0.0, 1.0))


@pytest.mark.parametrize("shift", [-300, -1, 1, 300])
@pytest.mark.parametrize("step", [1, 2, -1])
def test_an_output_may_overlap_an_input(shift: int, step: int) -> None:
    memory = sample("kepler", 5 * COUNT)[0]
    m, out = (memory[start::step][:COUNT] for start in (COUNT * 2, COUNT * 2 + shift))
    wanted = kepler(m.copy(), 0.4)
    assert_array_equal(kepler(m, 0.4, out=out), wanted)


def test_a_parameter_may_be_an_element_of_the_output() -> None:
    values = sample("kepler", COUNT)[1]
    wanted = kepler(values, values[3])
    assert_array_equal(kepler(values, values[3, ...], out=values), wanted)


def test_two_results_may_share_an_array() -> None:
    m, e = sample("kepler", COUNT)
    out = np.empty(COUNT)
    sin_cos_true(m, e, out=(out, out))
    assert any((out == result).all() for result in sin_cos_true(m, e))


def test_broadcasting_masks_and_odd_memory() -> None:
    m, e = sample("kepler", 30)
    assert_array_equal(kepler(m[:, None], e), one_by_one(kepler, m[:, None], e))
    assert_array_equal(kepler(m, e[:, None]), kepler.outer(m, e).T)
    wanted = kepler(m, e)
    assert_array_equal(kepler(m, e, out=np.zeros(30), where=m > 0), wanted * (m > 0))
    assert_array_equal(kepler(np.ma.masked_less(m, 0), e).mask, m < 0)
    packed = np.zeros(30, [("flag", "u1"), ("m", "f8")])
    packed["m"] = m
    assert_array_equal(kepler(packed["m"], e.astype(">f8"), out=packed["m"]), wanted)


def test_types_follow_numpy() -> None:
    single = np.ones(3, np.float32)
    assert kepler(single, 0.5).dtype == np.float32
    assert keplergen.hyperbolic(single, single + 1).dtype == np.float64
    for m, e in [(1.0, 0.5), (1, 0), (1, 0.5), ([1, 2], 0.5), (single, np.full(3, 0.5))]:
        assert kepler(m, e).dtype == np.float64
    with pytest.raises(TypeError):
        kepler(1j, 0.5)


def test_reductions_are_right_or_refused() -> None:
    values = sample("kepler", 3 * COUNT)[1].reshape(3, COUNT) / 100
    for axis in (0, 1):
        steps = list(itertools.accumulate(np.moveaxis(values, axis, 0), kepler))
        assert_array_equal(kepler.reduce(values, axis), steps[-1])
        assert_array_equal(kepler.accumulate(values, axis), np.stack(steps, axis))
    row = values[0]
    wanted = [functools.reduce(kepler, part) for part in (row[:300], row[300:])]
    assert_array_equal(kepler.reduceat(row, [0, 300]), wanted)
    assert kepler.reduce(np.broadcast_to(0.5, 3), initial=1) == kepler.reduce([1, 0.5, 0.5, 0.5])
    twice = np.ones(2)
    kepler.at(twice, [0, 0], 0.5)
    assert_array_equal(twice, [kepler(kepler(1.0, 0.5), 0.5), 1])
    with pytest.raises(ValueError, match="not reorderable"):
        kepler.reduce(values, axis=None)
    with pytest.raises(ValueError, match="single value"):
        sin_cos_true.reduce(row)


def test_the_gil_is_released() -> None:
    m, out = np.ones(200_000), np.zeros(200_000)
    interval = sys.getswitchinterval()
    # Now this thread runs again only when the other gives way.
    sys.setswitchinterval(100)
    try:
        seen = threading.Event()

        def work() -> None:
            for _ in itertools.takewhile(lambda _: not seen.is_set(), range(200)):
                kepler(m, 0.5, out=out)

        worker = threading.Thread(target=work)
        worker.start()
        was_working = worker.is_alive()
        seen.set()
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert was_working
