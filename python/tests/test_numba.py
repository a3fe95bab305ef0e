"""The ufuncs in numba's compiled code."""

import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import keplergen


def test_compiled_calls_give_the_same_bits() -> None:
    def calls(m: float) -> tuple:
        return (
            keplergen.kepler(m, 0.9),
            keplergen.hyperbolic(m, 2),
            keplergen.gke_derivatives(m, np.float32(0.5), 1e-4),
            keplergen.radial_velocity(m, 3.5, 0.1, 0.4, 1.0, 20),
        )

    assert numba.njit(calls)(1.25) == calls(1.25)


def test_a_wrong_call_is_refused() -> None:
    with pytest.raises(numba.TypingError):
        numba.njit(lambda m: keplergen.kepler(m))(1.0)


def test_a_cached_function_works_in_another_process(tmp_path: Path) -> None:
    script = tmp_path / "cached.py"
    script.write_text(
        "import keplergen, numba\n"
        "@numba.njit(cache=True)\n"
        "def solve(m): return keplergen.sin_cos_true(m, 0.5)\n"
        "print(solve(1.0) == keplergen.sin_cos_true(1.0, 0.5), len(solve.stats.cache_hits))\n"
    )
    printed = [subprocess.check_output([sys.executable, script], text=True) for _ in range(2)]
    assert printed == ["True 0\n", "True 1\n"]
