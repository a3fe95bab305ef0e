"""Times every kind of evaluator beside heyoka and rust-kepler-solver, and prints Markdown.

Every round times each case once, so that a busy spell slows them all alike; the least time stands.
The exit status is 1 if a speed target is missed.
"""

import math
import os
import subprocess
import sys
import timeit
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import driver
import numpy as np
from driver import PATHS, print_heading, print_row
from solvers import Harness, heyoka_solver

TURN = (0, 2 * math.pi)
DISC = (TURN, (-0.7, 0.7), (-0.7, 0.7))
# The ranges of M, e and eps, or of what stands in their places.
WORKLOADS = {
    "elliptic": (TURN, (0, 0.99), (0, 2.7e-4)),
    "hyperbolic": ((0, 100), (1.01, 10), (0, 0)),
    "earth": (TURN, (0, 0.8), (-6e-4, 3e-4)),
    "equinoctial": DISC,
    "difference": DISC,
    "conics": (TURN, (0, 2), (0, 0)),
    "circular": (TURN, (0, 0.01), (-6e-4, 3e-4)),
    "spline": (TURN, (0, 0.9), (0, 0)),
    "patch": ((1, 1.2), (0.4, 0.6), (0, 0)),
}
# Where heyoka's function is not `kepE`. Where it has none, its elliptic time stands beside ours.
PEERS = {"equinoctial": "kepF", "difference": "kepDE", "hyperbolic": None, "conics": None}
# A label, the harness's case without its path, and the workload.
ROWS = [
    ("kepler `solve_slice`", "kepler/slice", "elliptic"),
    ("kepler `Fixed::solve_slice`", "kepler/fixed", "elliptic"),
    ("kepler `solve`", "kepler/scalar", "elliptic"),
    ("kepler `solve_sin_cos_slice`", "kepler/sin_cos", "elliptic"),
    ("kepler `solve_derivatives_slice`", "kepler/derivatives", "elliptic"),
    ("kepler `solve_polar_slice`", "kepler/polar", "elliptic"),
    ("kepler `solve_sin_cos_true_slice`", "kepler/sin_cos_true", "elliptic"),
    ("kepler f32 `solve_slice`", "kepler_f32/slice", "elliptic"),
    ("hyperbolic `solve_slice`", "hyperbolic/slice", "hyperbolic"),
    ("hyperbolic `Fixed::solve_slice`", "hyperbolic/fixed", "hyperbolic"),
    ("hyperbolic `solve`", "hyperbolic/scalar", "hyperbolic"),
    ("gke `solve_slice`", "gke/slice", "elliptic"),
    ("gke `Fixed::solve_slice`", "gke/fixed", "elliptic"),
    ("gke `solve`", "gke/scalar", "elliptic"),
    ("gke with `--domain`, `solve_slice`", "gke_earth/slice", "earth"),
    ("gke with `--domain`, `Fixed::solve_slice`", "gke_earth/fixed", "earth"),
    ("equinoctial `solve_slice`", "equinoctial/slice", "equinoctial"),
    ("difference `solve_slice`", "difference/slice", "difference"),
    ("conic `solve_slice`", "conic/slice", "conics"),
    ("conic `solve_position_slice`", "conic/position", "conics"),
    ("radial-velocity `Fixed::solve_slice`", "velocity/fixed", "elliptic"),
    ("series kepler `--order e=7`", "order7/slice", "circular"),
    ("series kepler `--tolerance 1e-15`", "tolerance/slice", "circular"),
    ("series gke `--order e=6,eps=3`", "gke_series/slice", "circular"),
    ("taylor kepler `--degree 5`", "taylor/slice", "patch"),
    ("spline kepler `--tolerance 1e-12`", "spline/slice", "spline"),
    ("rust-kepler-solver, ellipse", "peer_ellipse/scalar", "elliptic"),
    ("rust-kepler-solver, hyperbola", "peer_hyperbola/scalar", "hyperbolic"),
]
# The first case must be this many times as fast as the second, each on its best path.
TARGETS = [
    ("kepler/slice", 5, "heyoka/elliptic"),
    ("hyperbolic/slice", 2, "heyoka/elliptic"),
    ("gke/slice", 2, "heyoka/elliptic"),
    ("gke_earth/slice", 6, "heyoka/earth"),
    ("equinoctial/slice", 5, "heyoka/equinoctial"),
    ("difference/slice", 5, "heyoka/difference"),
    ("kepler/scalar", 1, "heyoka/elliptic"),
    ("kepler/fixed", 1, "kepler/slice"),
    ("hyperbolic/fixed", 1, "hyperbolic/slice"),
    ("gke/fixed", 1, "gke/slice"),
    ("kepler/scalar", 1, "peer_ellipse/scalar"),
    ("order7/slice", 8, "heyoka/circular"),
    ("tolerance/slice", 1, "order7/slice"),
]
EXPANSION = "taylor kepler --at e=1/2,E=pi/2 --degree 30"


def least_seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=3))


def measure(harness: Harness, rounds: int, count: int) -> dict[str, dict[str, float]]:
    """Nanoseconds a point, by case and then by path."""
    peers = {name: heyoka_solver(name) for name in ("kepE", "kepF", "kepDE")}
    random = np.random.default_rng(1)
    points = {
        name: np.array([random.uniform(*span, count) for span in spans])
        for name, spans in WORKLOADS.items()
    }
    times = defaultdict(dict)

    def note(case: str, path: str, seconds: float) -> None:
        times[case][path] = min(times[case].get(path, math.inf), seconds / count * 1e9)

    for _ in range(rounds):
        for workload, columns in points.items():
            harness.load(columns)
            if name := PEERS.get(workload, "kepE"):
                rows = columns[:2] if name == "kepE" else columns
                work = partial(peers[name], rows, outputs=np.empty((1, count)))
                note(f"heyoka/{workload}", "native", least_seconds(work))
            for case in (case for _, case, own in ROWS if own == workload):
                for path in harness.paths(case):
                    note(case, path, harness.seconds(case, path))
    return times


def main() -> int:
    parser = driver.parser(__doc__)
    parser.add_argument("--rounds", type=driver.positive, default=60)
    parser.add_argument("--points", type=driver.positive, default=4096)
    arguments = parser.parse_args()
    program, count = driver.timer("harness"), arguments.points
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    times = measure(Harness(program), arguments.rounds, count)
    # Paths were timed in order of preference, and the first is the one that users get.
    default = {case: next(iter(by_path.values())) for case, by_path in times.items()}

    print(f"{driver.describe_machine()}; ns a point, {count} points, one thread")
    print_heading("Evaluator", "Points", "AVX-512", "AVX2", "Portable", "heyoka", "Times heyoka")
    for label, case, workload in ROWS:
        peer = default.get(f"heyoka/{workload}", default["heyoka/elliptic"])
        cells = [f"{times[case][path]:.2f}" if path in times[case] else "" for path in PATHS]
        print_row(label, workload, *cells, f"{peer:.1f}", f"{peer / default[case]:.1f}")

    print_heading("Case", "Against", "Times as fast", "Target", "Met")
    ratios = [(case, other, default[other] / default[case], goal) for case, goal, other in TARGETS]
    for case, other, ratio, goal in ratios:
        print_row(case, other, f"{ratio:.2f}", str(goal), "yes" if ratio >= goal else "NO")

    command = [driver.keplergen(), *EXPANSION.split()]
    seconds = least_seconds(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True))
    print(f"\n`keplergen {EXPANSION}` takes {seconds:.3f} s (target: 1 s).")
    spline = driver.BENCHES / "evaluators" / "spline.rs"
    rustc = ["rustc", "-O", "--edition=2024", "--crate-type=lib", "--out-dir", driver.WORK, spline]
    compiling = least_seconds(lambda: subprocess.run(rustc, check=True))
    megabytes = spline.stat().st_size / 1e6
    print(f"The spline is {megabytes:.2f} MB of source and compiles in {compiling:.1f} s.")
    return int(seconds > 1 or any(ratio < goal for _, _, ratio, goal in ratios))


if __name__ == "__main__":
    sys.exit(main())
