"""The emitted propagators beside heyoka's vectorised SGP4, for position and velocity.

SGP4 has other forces, so it is a peer for speed only. Each figure is the least of many short runs,
taken in turn on one thread, with 4096 times a minute apart.
"""

import math
import subprocess
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import driver
import numpy as np
from driver import print_heading, print_row
from solvers import heyoka

# The outputs of keplergen.toml, and their options.
MODELS = {"j2": "--zonal 2", "j6": "--zonal 6", "gke_theory": "--theory gke"}
ORBITS = {
    "Sun-synchronous, e = 0.001": "a=7200,e=0.001,i=98.7deg",
    "Sun-synchronous, e = 0.01": "a=7200,e=0.01,i=98.7deg",
    "Transfer, e = 0.73": "a=24460,e=0.73,i=28.5deg",
    "Molniya, with the drift": "a=26560,e=0.72,i=63.4349488deg",
}
ANGLES = "raan=30deg,argp=40deg,f=70deg"
TIMES = 4096
MU = 398600.4418

Timer = Callable[[], float]


def first_state(keplergen: Path, elements: str) -> str:
    options = [
        "--theory",
        "gke",
        "--elements",
        f"{elements},{ANGLES}",
        "--times",
        "0",
        "--format",
        "tsv",
    ]
    table = subprocess.run(
        [keplergen, "propagate", *options], capture_output=True, text=True, check=True
    ).stdout
    return " ".join(table.split()[-6:])


def sgp4_timers() -> list[Timer]:
    """The sun-synchronous orbit: with heyoka's defaults, and then as it is fastest."""
    angles = [math.radians(angle) for angle in (98.7, 30, 40, 70)]
    elements = np.array([[60 * math.sqrt(MU / 7200**3), 0.001, *angles, 1e-5, 2460000.5, 0.0]]).T

    def timer(satellites: int, **options: int) -> Timer:
        copies = np.repeat(elements, satellites, axis=1)
        propagator = heyoka.model.sgp4_propagator(copies, **options)
        minutes = np.arange(float(TIMES)).reshape(-1, satellites)
        out = propagator(minutes)
        assert np.isfinite(out).all()
        assert not out[:, 6].any()

        def seconds() -> float:
            propagator(minutes, out=out)
            start = time.perf_counter()
            propagator(minutes, out=out)
            return (time.perf_counter() - start) / TIMES

        return seconds

    layouts = ((4, 4), (8, 8), (16, 16), (64, 8))
    return [timer(16)] + [
        timer(satellites, batch_size=batch, fast_math=True) for satellites, batch in layouts
    ]


def main() -> None:
    parser = driver.parser(__doc__)
    parser.add_argument("--rounds", type=driver.positive, default=150)
    arguments, keplergen, pipe = parser.parse_args(), driver.keplergen(), subprocess.PIPE
    harness = subprocess.Popen(driver.timer("propagator"), stdin=pipe, stdout=pipe, text=True)

    def ask(request: str) -> float:
        print(request, file=harness.stdin, flush=True)
        return float(harness.stdout.readline())

    states = {name: first_state(keplergen, elements) for name, elements in ORBITS.items()}
    low, _, transfer, _ = states.values()
    rows = {name: f"best slice {state}" for name, state in states.items()} | {
        "The first, on AVX2": f"avx2 slice {low}",
        "The first, portable": f"portable slice {low}",
        "The first, one call at a time": f"best single {low}",
        "`Propagator::new`, the first": f"best new {low}",
        "`Propagator::new`, transfer": f"best new {transfer}",
    }
    timers = {
        (row, model): partial(ask, f"{model} {request}")
        for row, request in rows.items()
        for model in MODELS
    }
    timers |= {("sgp4", layout): timer for layout, timer in enumerate(sgp4_timers())}
    least = dict.fromkeys(timers, math.inf)
    for _ in range(arguments.rounds):
        for key, timer in timers.items():
            least[key] = min(timer(), least[key])

    peer = min(seconds for (row, _), seconds in least.items() if row == "sgp4")
    print(f"{driver.describe_machine()}\n")
    print(f"heyoka's SGP4 takes {least['sgp4', 0] * 1e9:.1f} ns a state with its defaults.")
    print(f"The ratios are to {peer * 1e9:.1f} ns, with `fast_math` and its best batch size.")
    print_heading("ns, and times as fast as SGP4", *(f"`{options}`" for options in MODELS.values()))
    for row in rows:
        cells = [least[row, model] for model in MODELS]
        ratios = [f" ({peer / seconds:.1f})" if row in ORBITS else "" for seconds in cells]
        print_row(
            row,
            *(f"{seconds * 1e9:.1f}{ratio}" for seconds, ratio in zip(cells, ratios, strict=True)),
        )


if __name__ == "__main__":
    main()
