"""The series engine beside FLINT, and Kepler's series at high orders.

keplergen is timed as a whole process, with its JSON written; FLINT is timed on the computation
alone. Each figure is the least CPU time of several runs. FLINT's results must equal keplergen's,
term by term, or the script fails.
"""

import json
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import comb
from pathlib import Path
from typing import TypeVar

import driver
from driver import Command, cpu_seconds, print_heading, print_row
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

T = TypeVar("T")
Counts = dict[str, int]
# The powers, the angles' multipliers, the power of i, and the coefficient.
Term = tuple[Counts, Counts, int, fmpq]
Key = tuple[frozenset[tuple[str, int]], frozenset[tuple[str, int]], str]
Complex = tuple[fmpq_mpoly, fmpq_mpoly]

GKE = ["series", "gke", "--order", "e=30,eps=4", "--secular", "expand"]
BASE = "(1 + x + y + cos(a) + sin(b) + cos(a-b)/3)^12"
PRODUCT = ["expand", f"{BASE} * ({BASE} + 1)", "--angles", "a,b"]


def flint_gke(order_e: int = 30, order_eps: int = 4) -> fmpq_mpoly:
    """Lagrange's inversion of the GKE.

    With x = iE and z = exp(x), i sin E is (z - 1/z)/2, so all coefficients are real. Each factor
    of phi is stored times z^2. Negative harmonics mirror the positive ones, so they are dropped
    before the derivatives are taken.
    """
    ring = fmpq_mpoly_ctx.get(("e", "eps", "x", "z"), "lex")
    e, eps, x, z = ring.gens()
    past_e, last_eps = e ** (order_e + 1), eps**order_eps
    sine, double_sine = e * (z**3 - z) / 2, e**2 * (z**4 - 1) / 2
    inverse_cube = sum(comb(k + 2, 2) * e ** (2 * k) for k in range(order_e // 2 + 1))
    oblate = eps * inverse_cube * (2 * (e**2 + 2) * x * z**2 - 8 * sine + double_sine) % past_e
    power, halves = ring.constant(1), []
    for n in range(1, order_e + order_eps + 1):
        power = (power * sine - power % last_eps * oblate) % past_e
        halves.append(power // z ** (2 * n))
    total = ring.constant(0)
    for n in range(len(halves), 0, -1):
        total = (total.derivative("x") + z * total.derivative("z")) / (n + 1) + halves[n - 1]
    return x + total


def gke_terms(polynomial: fmpq_mpoly) -> Iterator[Term]:
    """E is the polynomial, with its mirror image, over i, at x = iM."""
    for (e, eps, m, z), value in polynomial.terms():
        yield {"e": e, "eps": eps, "M": m}, {"M": z}, m - 1, 2 * value if z else value


def flint_product(power: int = 12) -> Complex:
    """The real and imaginary parts of f (f + 1), in u = exp(ia) and v = exp(ib).

    Each factor of f is stored times u v. A complex product takes three real ones.
    """
    x, y, u, v = fmpq_mpoly_ctx.get(("x", "y", "u", "v"), "lex").gens()

    def times(a: Complex, b: Complex) -> Complex:
        real, imaginary = a[0] * b[0], a[1] * b[1]
        return real - imaginary, (a[0] + a[1]) * (b[0] + b[1]) - real - imaginary

    base = (u * v * (1 + x + y) + v * (u**2 + 1) / 2 + (u**2 + v**2) / 6, u * (1 - v**2) / 2)
    f = base
    for _ in range(power - 1):
        f = times(f, base)
    return times(f, (f[0] + (u * v) ** power, f[1]))


def product_terms(parts: Complex, shift: int = 24) -> Iterator[Term]:
    for power_of_i, part in enumerate(parts):
        for (x, y, u, v), value in part.terms():
            yield {"x": x, "y": y}, {"a": u - shift, "b": v - shift}, power_of_i, value


def key(powers: Counts, angles: Counts, trig: str) -> Key:
    def nonzero(counts: Counts) -> frozenset[tuple[str, int]]:
        return frozenset((name, int(n)) for name, n in counts.items() if n)

    return nonzero(powers), nonzero(angles), trig


def real_part(terms: Iterable[Term]) -> dict[Key, Fraction]:
    """The Poisson series of a sum of value * i^n * powers * exp(i angles)."""
    series = defaultdict(fmpq)
    for powers, angles, n, value in terms:
        trig, sign = [("cos", 1), ("sin", -1), ("cos", -1), ("sin", 1)][int(n) % 4]
        leading = next((k for k in angles.values() if k), 0)
        if leading < 0:
            angles = {name: -k for name, k in angles.items()}
            sign = -sign if trig == "sin" else sign
        if leading or trig == "cos":
            series[key(powers, angles, trig)] += sign * value
    return {term: Fraction(str(value)) for term, value in series.items() if value}


def time_flint(compute: Callable[[], object]) -> float:
    start = time.process_time()
    compute()
    return time.process_time() - start


def compare(
    label: str,
    command: Command,
    compute: Callable[[], T],
    terms: Callable[[T], Iterable[Term]],
    repeats: int,
) -> None:
    written = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["terms"]
    ours = {key(t["powers"], t["angles"], t["trig"]): Fraction(t["coefficient"]) for t in written}
    if ours != real_part(terms(compute())):
        raise SystemExit(f"{label}: keplergen and FLINT disagree")
    runs = [(cpu_seconds(command), time_flint(compute)) for _ in range(repeats)]
    own, flint = map(min, zip(*runs, strict=True))
    print_row(label, f"{len(ours):,}", f"{own:.3f} s", f"{flint:.3f} s", f"{flint / own:.2f}")


def measure(command: Command) -> tuple[str, int]:
    """CPU time, peak memory and the number of terms.

    Linux counts the parent's memory in a child's `ru_maxrss`, so the peak is read from /proc,
    while the child waits for its output to be taken.
    """
    seconds = cpu_seconds(command)
    with subprocess.Popen(command, stdout=subprocess.PIPE, pipesize=4096) as child:
        first = child.stdout.raw.read(1)
        status = Path(f"/proc/{child.pid}/status").read_text()
        terms = json.loads(first + child.stdout.read())["terms"]
    kilobytes = int(status.split("VmHWM:")[1].split()[0])
    return f"{seconds:.3f} s, {kilobytes / 1024:.1f} MiB", len(terms)


def main() -> None:
    parser = driver.parser(__doc__)
    parser.add_argument("--repeats", type=driver.positive, default=15)
    parser.add_argument("--orders", type=int, nargs="*", default=[20, 40, 80, 160])
    args, keplergen = parser.parse_args(), driver.keplergen()

    def command(*words: str) -> Command:
        return [keplergen, *words, "--format", "json"]

    print(driver.describe_machine())
    print_heading("Work", "Terms", "keplergen", "FLINT", "FLINT / keplergen")
    for method in ("lagrange", "lie"):
        gke = command(*GKE, "--method", method)
        compare(f"GKE, {method}", gke, flint_gke, gke_terms, args.repeats)
    compare("f (f + 1)", command(*PRODUCT), flint_product, product_terms, args.repeats)

    print_heading("Order", "Terms", "lie", "lagrange")
    for order in args.orders:
        kepler = ["series", "kepler", "--order", f"e={order}", "--method"]
        (lie, terms), (lagrange, _) = (measure(command(*kepler, m)) for m in ("lie", "lagrange"))
        print_row(str(order), f"{terms:,}", lie, lagrange)


if __name__ == "__main__":
    main()
