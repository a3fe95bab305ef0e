#!/usr/bin/env python3
"""Times solvers of typed equations beside Kepler's own, heyoka and SciPy, and prints Markdown.

    pip install heyoka numpy scipy
    python benches/any_solver.py

Every round times each case once, so that a busy spell slows them all alike; the least time stands.
The exit status is 1 if a speed target is missed.
"""

import argparse
import math
import os
import resource
import subprocess
import sys
import timeit
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import driver
from driver import PATHS, heyoka, np, print_heading, print_row
from scipy.special import lambertw

POINTS = 4096
WORK = driver.WORK / "any_solver"
TURN, BOX = (0, 2 * math.pi), (-0.65, 0.65)
BETA = "e/(1 + sqrt(1 - e^2))"
POST_NEWTONIAN = (
    f"l = u - e*sin(u) + 2*a*atan({BETA}*sin(u)/(1 - {BETA}*cos(u)))"
    " + b*sqrt(1 - e^2)*sin(u)/(1 - e*cos(u))"
)


@dataclass(frozen=True)
class Case:
    equation: str
    options: str
    ranges: list[tuple[float, float]]
    """Where each input is drawn from."""
    most: float = math.inf
    """The target for its time over that of Kepler's solver."""
    peer: str = ""
    least: float = 0
    """The target for the peer's time over its own."""


CASES = {
    "kepler": Case("kepler", "", [TURN, (0, 0.99)]),
    "equinoctial": Case(
        "L = F - k*sin(F) + h*cos(F)",
        "--domain k=-0.65..0.65,h=-0.65..0.65",
        [TURN, BOX, BOX],
        peer="heyoka `kepF`",
        least=5,
    ),
    "difference": Case(
        "M = x - c*sin(x) + s*(1 - cos(x))",
        "--domain c=-0.65..0.65,s=-0.65..0.65",
        [TURN, BOX, BOX],
        peer="heyoka `kepDE`",
        least=5,
    ),
    "post_newtonian": Case(
        POST_NEWTONIAN,
        "--domain e=0..0.85,a=0..0.01,b=-0.01..0.01",
        [TURN, (0, 0.85), (0, 0.01), (-0.01, 0.01)],
        most=7.875,
    ),
    "barker": Case("y = x + x^3/3", "--for x --domain y=-1e300..1e300", [(-100, 100)], most=2.175),
    "lambert": Case("y = x*exp(x)", "--domain y=0..1e6", [(0, 1e6)], peer="SciPy `lambertw`", least=15),
    "involute": Case("y = tan(x) - x", "--domain x=0..1.5", [(0, 12.6)], most=4.5),
    "mollweide": Case("y = 2*t + sin(2*t)", "--domain y=-pi..pi", [(-math.pi, math.pi)], most=6.6),
}


def build(keplergen: Path) -> dict[str, float]:
    """Generates the solvers and compiles the timer. Gives the CPU seconds that each solver took."""
    WORK.mkdir(parents=True, exist_ok=True)
    seconds = {}
    for name, case in CASES.items():
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        command = [keplergen, "emit", "solver", case.equation, *case.options.split()]
        subprocess.run([*command, "-o", WORK / f"{name}.rs"], check=True)
        seconds[name] = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    timer = driver.ROOT / "benches" / "any_solver" / "timer.rs"
    rustc = ["rustc", "-Copt-level=3", "--edition=2024", "--out-dir", WORK, timer]
    subprocess.run(rustc, env={**os.environ, "EVALUATORS": str(WORK)}, check=True)
    return seconds


def peers(points: dict[str, np.ndarray]) -> dict[str, Callable[[], np.ndarray]]:
    """For each case that has a peer, a call that solves its points."""
    heyoka.set_nthreads(1)
    heyoka.set_logger_level_critical()
    m, sine, cosine = inputs = heyoka.make_vars("m", "sine", "cosine")
    kep_f, kep_de = (heyoka.cfunc([f(cosine, sine, m)], inputs) for f in (heyoka.kepF, heyoka.kepDE))
    out = np.empty((1, POINTS))
    return {
        "equinoctial": lambda: kep_f(points["equinoctial"], outputs=out),
        "difference": lambda: kep_de(points["difference"], outputs=out),
        "lambert": lambda: lambertw(points["lambert"]).real,
    }


def measure(rounds: int) -> dict[str, dict[str, float]]:
    """Nanoseconds a point, by case and then by path or `peer`."""
    random = np.random.default_rng(1)
    points = {
        name: np.array([random.uniform(*span, POINTS) for span in case.ranges])
        for name, case in CASES.items()
    }
    rivals, times = peers(points), defaultdict(dict)

    def note(name: str, path: str, seconds: float) -> None:
        times[name][path] = min(times[name].get(path, math.inf), seconds / POINTS * 1e9)

    for _ in range(rounds):
        for name in CASES:
            points[name].tofile(WORK / "points")
            printed = subprocess.check_output([WORK / "timer", name, WORK / "points"], text=True)
            for path, seconds in map(str.split, printed.splitlines()):
                note(name, path, float(seconds))
            if name in rivals:
                note(name, "peer", min(timeit.repeat(rivals[name], number=1, repeat=20)))
                # heyoka wraps its result, so the two are compared as angles.
                difference = rivals[name]().ravel() - np.fromfile(WORK / "points.out")
                if not np.abs(np.sin(difference / 2)).max() < 1e-12:
                    sys.exit(f"{name} and its peer do not solve the same equation")
    return times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=10, help="how often each case is timed (default 10)")
    parser.add_argument("--keplergen", type=Path, help="the generator (default: a fresh release build)")
    arguments = parser.parse_args()
    if arguments.keplergen is None:
        cargo = ["cargo", "build", "--release", "--quiet", "--target-dir", driver.TARGET]
        subprocess.run(cargo, cwd=driver.ROOT, check=True)
    generating = build(arguments.keplergen or driver.KEPLERGEN)
    times = measure(max(arguments.rounds, 1))
    # Paths were timed in order of preference, and the first is the one that users get.
    best = {name: next(iter(by_path.values())) for name, by_path in times.items()}

    print(f"{driver.describe_machine()}; ns a point, {POINTS} points, one thread")
    print_heading("Equation", "Generated in", "AVX-512", "AVX2", "Portable", "Over Kepler's", "Peer", "Met")
    missed = False
    for name, case in CASES.items():
        cost, lead = best[name] / best["kepler"], times[name].get("peer", 0) / best[name]
        is_met = cost <= case.most and lead >= case.least
        missed |= not is_met
        print_row(
            name,
            f"{generating[name]:.1f} s",
            *(f"{times[name][path]:.1f}" if path in times[name] else "" for path in PATHS),
            f"{cost:.1f}" + (f" (target {case.most:.1f})" if case.most < math.inf else ""),
            case.peer and f"{lead:.1f} times {case.peer} (target {case.least})",
            "yes" if is_met else "NO",
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
