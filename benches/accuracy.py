"""Measures the worst errors of the solvers and their peers with Arb, and prints Markdown.

The exit status is 1 if a generated solver breaks its contract.
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import driver
import numpy as np
from driver import print_heading, print_row
from flint import arb, ctx
from solvers import Columns, Harness, heyoka_solver

# From E, e and eps to M and its slope.
Equation = Callable[[arb, arb, arb], tuple[arb, arb]]
Ulp = Callable[[float], float]
Worst = tuple[float, list[float]]

TAU = 2 * math.pi


class Sampler:
    def __init__(self, count: int) -> None:
        self.count, self.random = count, np.random.default_rng(2)

    def uniform(self, low: float, high: float) -> np.ndarray:
        return self.random.uniform(low, high, self.count)

    def decades(self, low: float, high: float) -> np.ndarray:
        return 10 ** self.uniform(low, high)

    def mix(self, *choices: np.ndarray | float) -> np.ndarray:
        return np.choose(self.random.integers(len(choices), size=self.count), choices)

    def sign(self) -> np.ndarray:
        return self.mix(-1.0, 1.0)

    def angles(self, least: float, most: float) -> np.ndarray:
        """A revolution, tiny and huge angles, and angles beside multiples of pi."""
        beside = math.pi * np.floor(self.decades(0, 7)) + self.sign() * self.decades(-17, 0)
        plain = [
            self.uniform(0, TAU),
            self.uniform(0, math.pi),
            self.decades(-25, 0),
            self.decades(0, 17),
        ]
        return self.sign() * self.mix(*plain, self.decades(least, most), beside)

    def elliptic(self) -> np.ndarray:
        return self.mix(
            self.uniform(0, 1), self.uniform(0.8, 1), 1 - self.decades(-17, 0), self.decades(-18, 0)
        )

    def kepler(self) -> Columns:
        return self.angles(-323, 308), self.elliptic(), self.uniform(0, 0)

    def kepler_f32(self) -> Columns:
        columns = self.angles(-45, 38), self.elliptic(), self.uniform(0, 0)
        return [column.astype(np.float32).astype(np.float64) for column in columns]

    def ordinary(self) -> Columns:
        return self.uniform(0, TAU), self.uniform(0, 0.99), self.uniform(0, 0)

    def near_parabolic(self) -> Columns:
        return self.decades(-12, 0), 1 - self.decades(-12, -2), self.uniform(0, 0)

    def hyperbolic(self) -> Columns:
        m = self.mix(
            self.uniform(0, 7),
            self.uniform(0, 100),
            self.decades(-25, 9),
            self.decades(-323, 308.25),
        )
        e = self.mix(
            self.uniform(1.001, 10), 1 + self.decades(-15.6, 0), 1 + self.decades(0, 308.25)
        )
        return self.sign() * m, e, self.uniform(0, 0)

    def ordinary_hyperbolic(self) -> Columns:
        return self.uniform(0, 100), self.uniform(1.01, 10), self.uniform(0, 0)

    def generalized(self, strength: np.ndarray) -> Columns:
        """`strength` is kappa (1 + e)."""
        e = np.minimum(self.elliptic(), math.nextafter(1, 0))
        kappa = strength / (1 + e)
        return (
            self.angles(-300, 200) * (1 + kappa * (1 + e * e / 2)),
            e,
            kappa * ((1 - e) * (1 + e)) ** 3 / 4,
        )

    def gke(self) -> Columns:
        return self.generalized(self.uniform(-0.5, 0.5))

    def strong_gke(self) -> Columns:
        return self.generalized(
            self.mix(self.decades(-14, -0.3) - 1, self.decades(-0.3, 4), self.decades(0, 100))
        )


def elliptic_equation(x: arb, e: arb, _: arb) -> tuple[arb, arb]:
    sin, cos = x.sin_cos()
    return x - e * sin, 1 - e * cos


def hyperbolic_equation(x: arb, e: arb, _: arb) -> tuple[arb, arb]:
    sinh, cosh = x.sinh_cosh()
    return e * sinh - x, e * cosh - 1


def generalized_equation(x: arb, e: arb, eps: arb) -> tuple[arb, arb]:
    sin, cos = x.sin_cos()
    kappa, radius = 4 * eps / (1 - e * e) ** 3, 1 - e * cos
    area = (1 + e * e / 2) * x - 2 * e * sin + e * e * sin * cos / 2
    return x - e * sin + kappa * area, radius * (1 + kappa * radius)


def error(equation: Equation, ulp: Ulp, x: float, m: float, e: float, eps: float) -> float:
    """The distance from `x` to the root, in the solver's unit."""
    if not math.isfinite(x):
        return math.inf
    # x - sin x cancels twice as many bits as x has leading zeros.
    ctx.prec = 320 + 2 * abs(math.frexp(x)[1])
    root, parameters = arb(x), (arb(e), arb(eps))
    # Every root is within 2 of the mean motion. A bracket tames Newton's steps where ulps are wide.
    reach = max(4, abs(x) * 1e-13)
    low, high = root - reach, root + reach
    for _ in range(2000):
        value, slope = equation(root, *parameters)
        miss = (value - m).mid()
        step = (miss / slope).mid()
        if abs(step) < 1e-7 * min(abs(root), 0.01) or miss == 0:
            root -= step if miss != 0 else 0
            break
        low, high = (low, root) if miss > 0 else (root, high)
        root = (root - step).mid()
        if not low < root < high:
            root = ((low + high) / 2).mid()
    unit = arb(ulp(float(root)))
    if equation is generalized_equation:
        unit += ulp(m) / slope
    return float((abs(root - x) / unit).mid())


def ulp_f32(x: float) -> float:
    return max(math.ulp(x) * 2**29, 2**-149)


def worst(equation: Equation, ulp: Ulp, points: Columns, all_results: Columns) -> list[Worst]:
    """For each array of results, the worst error and its point."""
    found = [(0.0, [])] * len(all_results)
    for point, results in zip(
        np.transpose(points).tolist(), np.transpose(all_results).tolist(), strict=True
    ):
        errors = {x: error(equation, ulp, x, *point) for x in set(results)}
        found = [
            (errors[x], point) if not errors[x] <= old[0] else old
            for old, x in zip(found, results, strict=True)
        ]
    return found


# A label, the harness's module, the points, the equation, the ulp and the contract.
SOLVERS = [
    ("kepler", "kepler", Sampler.kepler, elliptic_equation, math.ulp, 2),
    ("kepler f32", "kepler_f32", Sampler.kepler_f32, elliptic_equation, ulp_f32, 2),
    ("hyperbolic", "hyperbolic", Sampler.hyperbolic, hyperbolic_equation, math.ulp, 4),
    ("gke, weak", "gke", Sampler.gke, generalized_equation, math.ulp, 8),
    ("gke, strong", "gke", Sampler.strong_gke, generalized_equation, math.ulp, 8),
]
# A label, the points, the equation, our module and rust-kepler-solver's.
COMPARISONS = [
    ("e < 0.99, one revolution", Sampler.ordinary, elliptic_equation, "kepler", "peer_ellipse"),
    (
        "1 - e in 1e-12..0.01, M in 1e-12..1",
        Sampler.near_parabolic,
        elliptic_equation,
        "kepler",
        "peer_ellipse",
    ),
    (
        "e in 1.01..10, M < 100",
        Sampler.ordinary_hyperbolic,
        hyperbolic_equation,
        "hyperbolic",
        "peer_hyperbola",
    ),
]


def check_solvers(program: Path, count: int) -> bool:
    harness, holds = Harness(program), True
    print_heading("Solver", "Path", "Worst error", "Contract", "At M, e, eps")
    for label, module, sample, equation, ulp, limit in SOLVERS:
        points = sample(Sampler(count))
        harness.load(points)
        paths = harness.paths(f"{module}/slice")
        results = [harness.results(f"{module}/slice", path) for path in paths]
        for path, (size, point) in zip(paths, worst(equation, ulp, points, results), strict=True):
            print_row(label, path, f"{size:.2f}", str(limit), ", ".join(map(repr, point)))
            holds &= size <= limit
    return holds


def describe_errors(equation: Equation, points: Columns, results: np.ndarray) -> str:
    finite = np.isfinite(results)
    [(size, _)] = worst(
        equation, math.ulp, [column[finite] for column in points], [results[finite]]
    )
    return f"{size:.3g}" + (
        "" if finite.all() else f", and NaN at {np.count_nonzero(~finite)} points"
    )


def compare_peers(program: Path, count: int) -> None:
    kep_e = heyoka_solver()
    print_heading("Worst error in ulps", "keplergen", "heyoka", "rust-kepler-solver")
    for label, sample, equation, ours, theirs in COMPARISONS:
        harness, points = Harness(program), sample(Sampler(count))
        harness.load(points)
        cell = partial(describe_errors, equation, points)
        case = f"{ours}/slice"
        cells = [cell(harness.results(case, harness.paths(case)[0]))]
        cells.append(cell(kep_e(np.array(points[:2]))[0]) if ours == "kepler" else "")
        try:
            cells.append(cell(harness.results(f"{theirs}/scalar", "portable", patience=10)))
        except TimeoutError:
            cells.append("no answer in 10 s")
        print_row(label, *cells)


def main() -> int:
    parser = driver.parser(__doc__)
    parser.add_argument("--points", type=driver.positive, default=100_000, help="for each solver")
    count = max(parser.parse_args().points, 10)
    program = driver.timer("harness")
    print(f"{driver.describe_machine()}; {count} points a solver, {count // 10} a comparison")
    holds = check_solvers(program, count)
    compare_peers(program, count // 10)
    return int(not holds)


if __name__ == "__main__":
    sys.exit(main())
