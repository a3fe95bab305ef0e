"""What the speed and accuracy scripts share: fresh evaluators behind a pipe, and heyoka."""

import os
import platform
import re
import select
import subprocess
import sys
from pathlib import Path

try:
    import heyoka
    import numpy as np
except ImportError as missing:
    sys.exit(f"{missing}; run `pip install heyoka numpy python-flint`")

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
WORK = TARGET / "bench"
KEPLERGEN = TARGET / "release" / "keplergen"
PATHS = ["avx512", "avx2", "portable"]

# The harness's modules, and the arguments of `keplergen emit` that make them.
EVALUATORS = {
    "kepler": "solver kepler",
    "kepler_f32": "solver kepler --float f32",
    "hyperbolic": "solver hyperbolic",
    "gke": "solver gke",
    "gke_earth": "solver gke --domain e=0..0.8,eps=-6e-4..3e-4",
    "equinoctial": "solver equinoctial",
    "difference": "solver difference",
    "conic": "solver conic",
    "velocity": "solver radial-velocity",
    "order7": "series kepler --order e=7 --domain e=0..0.01",
    "tolerance": "series kepler --tolerance 1e-15 --domain e=0..0.01",
    "gke_series": "series gke --order e=6,eps=3 --domain e=0..0.01,eps=-6e-4..3e-4",
    "taylor": "taylor kepler --at e=1/2,E=pi/2 --degree 5 --domain e=0.4..0.6,M=1..1.2",
    "spline": "spline kepler --domain e=0..0.9 --tolerance 1e-12",
}


def build():
    """Generates every evaluator and compiles the harness, for the default target."""
    WORK.mkdir(parents=True, exist_ok=True)
    cargo = ["cargo", "build", "--release", "--quiet", "--target-dir", TARGET]
    print("building keplergen", file=sys.stderr)
    subprocess.run(cargo, cwd=ROOT, check=True)
    for name, arguments in EVALUATORS.items():
        subprocess.run([KEPLERGEN, "emit", *arguments.split(), "-o", WORK / f"{name}.rs"], check=True)
    print("building the harness", file=sys.stderr)
    environment = {**os.environ, "EVALUATORS": str(WORK)}
    subprocess.run(cargo, cwd=ROOT / "benches" / "harness", env=environment, check=True)


class Harness:
    """A running harness; benches/harness/src/main.rs describes its requests."""

    def __init__(self):
        program = TARGET / "release" / "harness"
        self.process = subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.cases = set(self.ask("list").split())

    def ask(self, request, patience=120):
        print(request, file=self.process.stdin, flush=True)
        if not select.select([self.process.stdout], [], [], patience)[0]:
            self.process.kill()
            raise TimeoutError(request)
        return self.process.stdout.readline()

    def load(self, m, e, eps):
        np.concatenate([m, e, eps]).tofile(WORK / "points")
        self.ask(f"load {WORK / 'points'}")

    def seconds(self, case):
        return float(self.ask(f"time {case}"))

    def results(self, case, patience=120):
        self.ask(f"save {case} {WORK / 'results'}", patience)
        return np.fromfile(WORK / "results")


def heyoka_solver():
    """heyoka's `kepE`, compiled for this processor, on one thread. It takes the rows e and M."""
    heyoka.set_nthreads(1)
    heyoka.set_logger_level_critical()
    e, m = heyoka.make_vars("e", "M")
    return heyoka.cfunc([heyoka.kepE(e, m)], [e, m])


def heyoka_disc_solver(name):
    """heyoka's `kepF` or `kepDE`, likewise. It takes the rows h, k and L, or s0, c0 and dM."""
    inputs = heyoka.make_vars("second", "first", "given")
    return heyoka.cfunc([getattr(heyoka, name)(*inputs)], inputs)


def describe_machine():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    rustc = subprocess.run(["rustc", "-V"], capture_output=True, text=True, check=True).stdout.split()[1]
    return f"{model[1] if model else platform.machine()}, rustc {rustc}, heyoka {heyoka.__version__}"


def print_row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(*cells):
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
