"""Times the Python package beside other solvers that NumPy users can install, and prints Markdown.

Every round times each call once, so that a busy spell slows them all alike; the least CPU time
stands. The exit status is 1 if a speed target is missed.
"""

import importlib.machinery
import importlib.util
import math
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

import driver
import kepler
import numpy as np
from driver import print_heading, print_row
from exoplanet_core.numpy import ops as exoplanet
from keplertools.fun import eccanom_orvara
from picture import Bar, draw
from solvers import heyoka_solver

import keplergen

SIZES = [1, 100, 10_000, 1_000_000]
# The period, time of periapsis, e, omega and k.
ORBIT = (12.3, 2_460_001.7, 0.5, 1.1, 25.0)
SOLVERS = ["heyoka", "kepler.py", "exoplanet-core", "keplertools", "radvel `kepler_array`"]
# Our call, the peers whose best it is set against, the size, and the least ratio.
TARGETS = [
    ("`kepler`", ["kepler.py"], 1, 1),
    ("`kepler`", SOLVERS, 100, 5),
    ("`kepler`", ["heyoka"], 10_000, 10),
    ("`kepler`", ["heyoka"], 1_000_000, 10),
    ("`sin_cos_true`", ["exoplanet-core"], 10_000, 8),
    ("`sin_cos_true`", ["exoplanet-core"], 1_000_000, 8),
    ("`radial_velocity`", ["radvel `rv_drive_array`"], 10_000, 20),
]
PICTURED_SIZE = 10_000
# For each result, our call and then the peers'.
PICTURED = {
    "Eccentric anomaly": [
        "`kepler`",
        "keplertools",
        "heyoka",
        "kepler.py",
        "radvel `kepler_array`",
    ],
    "sin f and cos f": ["`sin_cos_true`", "exoplanet-core"],
    "Radial velocity": ["`radial_velocity`", "radvel `rv_drive_array`"],
}


def radvel_core() -> ModuleType:
    """radvel's compiled solver alone. Its package imports samplers and notebooks."""
    folders = importlib.util.find_spec("radvel").submodule_search_locations
    spec = importlib.machinery.PathFinder.find_spec("_kepler", folders)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def calls(size: int, heyoka: Callable[..., np.ndarray]) -> dict[str, Callable[[], object]]:
    """Each call on the same points. All allocate their results."""
    random, radvel = np.random.default_rng(size), radvel_core()
    rows = random.uniform(0, [[2 * math.pi], [0.99]], (2, size))
    m, e = rows
    t = 2_460_000 + random.uniform(0, 1000, size)
    return {
        "`kepler`": partial(keplergen.kepler, m, e),
        "`kepler`, one e": partial(keplergen.kepler, m, 0.5),
        "`kepler`, float32": partial(keplergen.kepler, m.astype("f4"), e.astype("f4")),
        "heyoka": partial(heyoka, rows),
        "kepler.py": partial(kepler.solve, m, e),
        "keplertools": partial(eccanom_orvara, m, 0.5),
        "radvel `kepler_array`": partial(radvel.kepler_array, m, 0.5),
        "`sin_cos_true`": partial(keplergen.sin_cos_true, m, e),
        "exoplanet-core": partial(exoplanet.kepler, m, e),
        "`radial_velocity`": partial(keplergen.radial_velocity, t, *ORBIT),
        "radvel `rv_drive_array`": partial(radvel.rv_drive_array, t, *ORBIT),
    }


def check(cases: dict[str, Callable[[], object]]) -> None:
    """Fails unless the two sides of a ratio compute the same thing."""
    for ours, theirs in [
        ("`kepler`", "heyoka"),
        ("`kepler`", "kepler.py"),
        ("`kepler`, one e", "radvel `kepler_array`"),
        ("`sin_cos_true`", "exoplanet-core"),
        ("`radial_velocity`", "radvel `rv_drive_array`"),
    ]:
        np.testing.assert_allclose(np.ravel(cases[ours]()), np.ravel(cases[theirs]()), atol=1e-4)


def measure(cases: dict[str, Callable[[], object]], size: int, rounds: int) -> dict[str, float]:
    """The least nanoseconds a point of each call."""
    # A timing is short enough to fit between two interruptions.
    repeats = max(1, 10_000 // (size + 50))
    least = dict.fromkeys(cases, math.inf)
    for _ in range(rounds):
        for name, call in cases.items():
            seconds = min(timeit.repeat(call, timer=time.process_time, number=repeats, repeat=2))
            least[name] = min(least[name], seconds * 1e9 / (repeats * size))
    return least


def bars(names: list[str], times: dict[str, float]) -> list[Bar]:
    ours, *peers = names
    theirs = [Bar(peer.split()[0], times[peer], is_ours=False) for peer in peers]
    return [Bar("keplergen", times[ours], is_ours=True), *sorted(theirs, key=lambda bar: bar.value)]


def main() -> int:
    parser = driver.parser(__doc__)
    parser.add_argument("--rounds", type=driver.positive, default=100, help="a tenth at 1e6 points")
    parser.add_argument("--picture", type=Path, help="also draw the times in this SVG or PNG file")
    arguments = parser.parse_args()
    rounds = arguments.rounds
    heyoka = heyoka_solver()
    check(calls(1000, heyoka))
    times = {
        size: measure(calls(size, heyoka), size, rounds if size < 10**6 else math.ceil(rounds / 10))
        for size in SIZES
    }

    print(f"{driver.describe_machine()}, NumPy {np.__version__}")
    print_heading("ns a point", *(f"{size:,}" for size in SIZES))
    for name in times[1]:
        print_row(name, *(f"{times[size][name]:.{1 if size > 1 else 0}f}" for size in SIZES))

    if arguments.picture:
        groups = {name: bars(names, times[PICTURED_SIZE]) for name, names in PICTURED.items()}
        title = f"Nanoseconds a point from NumPy: {PICTURED_SIZE:,} points, one core"
        draw(groups, title, driver.describe_machine(), arguments.picture)

    print_heading("Call", "Points", "Peer", "Times as fast", "Target")
    missed = False
    for ours, peers, size, target in TARGETS:
        best = min(peers, key=times[size].__getitem__)
        ratio = times[size][best] / times[size][ours]
        missed |= ratio < target
        print_row(
            ours, f"{size:,}", best, f"{ratio:.1f}", f"{target}{', missed' * (ratio < target)}"
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
