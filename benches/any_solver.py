"""Times solvers of typed equations beside Kepler's own, heyoka and SciPy, and prints Markdown.

keplergen.toml has the equations. Every round times each case once, so that a busy spell slows them
all alike; the least time stands. The exit status is 1 if a speed target is missed.
"""

import math
import sys
import timeit
import tomllib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import driver
import numpy as np
from driver import PATHS, print_heading, print_row
from scipy.special import lambertw
from solvers import Harness, heyoka_solver

POINTS = 4096
TURN, BOX = (0, 2 * math.pi), (-0.65, 0.65)


@dataclass(frozen=True)
class Case:
    ranges: list[tuple[float, float]]
    """Where each input is drawn from."""
    most: float = math.inf
    """The target for its time over that of Kepler's solver."""
    peer: str = ""
    least: float = 0
    """The target for the peer's time over its own."""


CASES = {
    "kepler": Case([TURN, (0, 0.99)]),
    "typed_equinoctial": Case([TURN, BOX, BOX], peer="heyoka `kepF`", least=5),
    "typed_difference": Case([TURN, BOX, BOX], peer="heyoka `kepDE`", least=5),
    "post_newtonian": Case([TURN, (0, 0.85), (0, 0.01), (-0.01, 0.01)], most=7.875),
    "barker": Case([(-100, 100)], most=2.175),
    "lambert": Case([(0, 1e6)], peer="SciPy `lambertw`", least=15),
    "involute": Case([(0, 12.6)], most=4.5),
    "mollweide": Case([(-math.pi, math.pi)], most=6.6),
}


def generating() -> dict[str, float]:
    """The CPU seconds that each solver takes to generate."""
    seconds, keplergen = {}, driver.keplergen()
    for entry in tomllib.loads(driver.MANIFEST.read_text())["evaluator"]:
        if (name := Path(entry.pop("output")).stem) in CASES:
            command = [keplergen, "emit", entry.pop("kind"), entry.pop("equation")]
            options = [f"--{option}={value}" for option, value in entry.items()]
            seconds[name] = driver.cpu_seconds([*command, *options])
    return seconds


def peers(points: dict[str, np.ndarray]) -> dict[str, Callable[[], np.ndarray]]:
    """For each case that has a peer, a call that solves its points."""
    out = np.empty((1, POINTS))
    on_disc = {"typed_equinoctial": "kepF", "typed_difference": "kepDE"}
    calls = {
        name: partial(heyoka_solver(peer), points[name], outputs=out)
        for name, peer in on_disc.items()
    }
    return {**calls, "lambert": lambda: lambertw(points["lambert"]).real}


def measure(harness: Harness, rounds: int) -> dict[str, dict[str, float]]:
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
            harness.load(points[name])
            for path in harness.paths(f"{name}/slice"):
                note(name, path, harness.seconds(f"{name}/slice", path))
            if name in rivals:
                note(name, "peer", min(timeit.repeat(rivals[name], number=1, repeat=3)))
                # heyoka wraps its result, so the two are compared as angles.
                difference = rivals[name]().ravel() - harness.results(f"{name}/slice", "portable")
                if not np.abs(np.sin(difference / 2)).max() < 1e-12:
                    sys.exit(f"{name} and its peer do not solve the same equation")
    return times


def main() -> int:
    parser = driver.parser(__doc__)
    parser.add_argument("--rounds", type=driver.positive, default=200)
    rounds = parser.parse_args().rounds
    times, seconds = measure(Harness(driver.timer("harness")), rounds), generating()
    # Paths were timed in order of preference, and the first is the one that users get.
    best = {name: next(iter(by_path.values())) for name, by_path in times.items()}

    print(f"{driver.describe_machine()}; ns a point, {POINTS} points, one thread")
    print_heading(
        "Equation", "Generated in", "AVX-512", "AVX2", "Portable", "Over Kepler's", "Peer", "Met"
    )
    missed = False
    for name, case in CASES.items():
        cost, lead = best[name] / best["kepler"], times[name].get("peer", 0) / best[name]
        is_met = cost <= case.most and lead >= case.least
        missed |= not is_met
        print_row(
            name,
            f"{seconds[name]:.1f} s",
            *(f"{times[name][path]:.1f}" if path in times[name] else "" for path in PATHS),
            f"{cost:.1f}" + (f" (target {case.most:.1f})" if case.most < math.inf else ""),
            case.peer and f"{lead:.1f} times {case.peer} (target {case.least})",
            "yes" if is_met else "NO",
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
