"""Times C headers beside the Rust of the same requests, on every path, and prints Markdown.

C is built at a plain -O2. Every round times each build once, so that a busy spell slows them all
alike; the least time stands. The exit status is 1 if the Kepler slice misses its target.
"""

import ctypes
import math
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import driver
from driver import print_heading, print_row

POINTS = 16_384
ROUNDS = 200
# The most that the first case's slice may take, as a multiple of Rust's time.
TARGET = 1.15
# In the order of the header's numbers.
PATHS = driver.PATHS[::-1]
FORMS = ["slice", "scalar"]
TURN = (0, 2 * math.pi)


class Case(NamedTuple):
    request: str
    function: str
    ranges: list[tuple[float, float]]


CASES = {
    "kepler": Case("solver kepler", "solve", [TURN, (0, 0.99)]),
    "kepler_f32": Case("solver kepler --float f32", "solve", [TURN, (0, 0.99)]),
    "hyperbolic": Case("solver hyperbolic", "solve", [(0, 100), (1.01, 10)]),
    "gke": Case("solver gke", "solve", [TURN, (0, 0.99), (0, 2.7e-4)]),
    "series": Case("series kepler --order e=7 --domain e=0..0.01", "eval", [TURN, (0, 0.01)]),
    "spline": Case("spline kepler --domain e=0..0.9 --tolerance 1e-12", "solve", [TURN, (0, 0.9)]),
}

# Each library has `slice` and `scalar`, which return whether the processor has the path.
RUST = """
mod evaluator;
use std::slice::{{from_raw_parts, from_raw_parts_mut}};
fn find(number: usize) -> Option<evaluator::Path> {{
    evaluator::Path::available().find(|path| path.name() == ["portable", "avx2", "avx512"][number])
}}
#[no_mangle]
unsafe extern "C" fn slice(path: usize, x: *const {real}, y: *mut {real}, n: usize) -> bool {{
    let (x, y) = (|k: usize| from_raw_parts(x.add(k * n), n), from_raw_parts_mut(y, n));
    find(path).map(|path| path.{function}_slice({slices}, y)).is_some()
}}
#[no_mangle]
unsafe extern "C" fn scalar(path: usize, x: *const {real}, y: *mut {real}, n: usize) -> bool {{
    find(path).map(|path| (0..n).for_each(|i| *y.add(i) = path.{function}({scalars}))).is_some()
}}
"""
C = """
#include <string.h>
static int chosen;
#define EVALUATOR_PATH chosen
#include "evaluator.h"
static _Bool find(size_t number) {{
    static const char *const names[] = {{ "portable", "avx2", "avx512" }};
    chosen = (int)number;
    return strcmp(evaluator_path(), names[number]) == 0;
}}
_Bool slice(size_t path, const {real} *x, {real} *y, size_t n) {{
    if (!find(path)) return 0;
    evaluator_{function}_slice({slices}, y, n);
    return 1;
}}
_Bool scalar(size_t path, const {real} *x, {real} *y, size_t n) {{
    if (!find(path)) return 0;
    for (size_t i = 0; i < n; i++) y[i] = evaluator_{function}({scalars});
    return 1;
}}
"""


def build(
    case: Case, keplergen: Path, compilers: list[str], folder: Path
) -> dict[str, ctypes.CDLL]:
    def run(*command: str) -> None:
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    def wrapper(text: str, real: str, one_slice: str, one_scalar: str) -> str:
        slices, scalars = (
            ", ".join(one.format(k) for k in range(len(case.ranges)))
            for one in (one_slice, one_scalar)
        )
        return text.format(real=real, function=case.function, slices=slices, scalars=scalars)

    is_single = "f32" in case.request
    (folder / "lib.rs").write_text(
        wrapper(RUST, "f32" if is_single else "f64", "x({})", "*x.add({} * n + i)")
    )
    (folder / "lib.c").write_text(
        wrapper(C, "float" if is_single else "double", "x + {} * n", "x[{} * n + i]")
    )
    for name, options in [("evaluator.rs", ""), ("evaluator.h", "--language c --prefix evaluator")]:
        emit = [keplergen, "emit", *case.request.split(), *options.split()]
        (folder / name).write_bytes(subprocess.check_output(emit))
    run(
        "rustc",
        "--edition=2021",
        "-Copt-level=3",
        "--crate-type=cdylib",
        "-Awarnings",
        "lib.rs",
        "-o",
        "0.so",
    )
    for number, compiler in enumerate(compilers, 1):
        run(*compiler.split(), "-O2", "-shared", "-fPIC", "lib.c", "-o", f"{number}.so")
    return {
        name: ctypes.CDLL(str(folder / f"{k}.so")) for k, name in enumerate(["rustc", *compilers])
    }


def nanoseconds(case: Case, functions: list[Callable[..., bool]], path: int) -> list[float] | None:
    """The least time a point of each function; none if the processor lacks the path."""
    real = ctypes.c_float if "f32" in case.request else ctypes.c_double
    uniform = random.Random(1).uniform
    numbers = [uniform(*ends) for ends in case.ranges for _ in range(POINTS)]
    arguments = (
        ctypes.c_size_t(path),
        (real * len(numbers))(*numbers),
        (real * POINTS)(),
        ctypes.c_size_t(POINTS),
    )
    least = [math.inf] * len(functions)
    for _ in range(ROUNDS):
        for place, function in enumerate(functions):
            function.restype = ctypes.c_bool
            start = time.perf_counter_ns()
            if not function(*arguments):
                return None
            least[place] = min(least[place], (time.perf_counter_ns() - start) / POINTS)
    return least


def main() -> int:
    parser = driver.parser(__doc__)
    parser.add_argument(
        "--keplergen", type=Path, help="the binary to use [default: a release build]"
    )
    parser.add_argument("--compilers", nargs="+", default=["gcc", "clang"])
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    options = parser.parse_args()
    keplergen = (options.keplergen or driver.keplergen()).resolve()
    print(driver.describe_machine())
    print_heading(
        "Evaluator", "Form", "Path", "Rust, ns", *(f"{name} / Rust" for name in options.compilers)
    )
    is_missed = False
    for name in options.only:
        with tempfile.TemporaryDirectory() as folder:
            libraries = build(CASES[name], keplergen, options.compilers, Path(folder)).values()
        for form in FORMS:
            for path in reversed(range(len(PATHS))):
                if times := nanoseconds(
                    CASES[name], [library[form] for library in libraries], path
                ):
                    ratios = [own / times[0] for own in times[1:]]
                    print_row(name, form, PATHS[path], *(f"{x:.2f}" for x in [times[0], *ratios]))
                    is_missed |= (name, form) == ("kepler", "slice") and max(ratios) > TARGET
    if is_missed:
        print(f"\nMissed: the Kepler slice must take at most {TARGET} times Rust's time.")
    return int(is_missed)


if __name__ == "__main__":
    sys.exit(main())
