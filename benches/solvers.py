"""The solvers that are set side by side: ours and Rust's behind a pipe, and heyoka's."""

import select
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

import heyoka
import numpy as np
from driver import PATHS, WORK

heyoka.set_nthreads(1)
heyoka.set_logger_level_critical()

Columns = Sequence[np.ndarray]


class Harness:
    """A running harness; src/bin/harness.rs describes its requests."""

    def __init__(self, program: Path) -> None:
        WORK.mkdir(parents=True, exist_ok=True)
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(program, stdin=pipe, stdout=pipe, text=True)
        self.cases = set(self.ask("list").split())

    def ask(self, request: str, patience: float = 120) -> str:
        print(request, file=self.process.stdin, flush=True)
        if not select.select([self.process.stdout], [], [], patience)[0]:
            self.process.kill()
            raise TimeoutError(request)
        return self.process.stdout.readline()

    def paths(self, case: str) -> list[str]:
        """Those of this processor, the best first."""
        return [path for path in PATHS if f"{case}/{path}" in self.cases]

    def load(self, columns: Columns) -> None:
        unused = [np.zeros_like(columns[0])] * (4 - len(columns))
        np.concatenate([*columns, *unused]).tofile(WORK / "points")
        self.ask(f"load {WORK / 'points'}")

    def seconds(self, case: str, path: str) -> float:
        return float(self.ask(f"time {case}/{path}"))

    def results(self, case: str, path: str, patience: float = 120) -> np.ndarray:
        self.ask(f"save {case}/{path} {WORK / 'results'}", patience)
        return np.fromfile(WORK / "results")


def heyoka_solver(name: str = "kepE") -> Callable[..., np.ndarray]:
    """`kepE`, `kepF` or `kepDE`, compiled for this processor. Its rows are in our order."""
    inputs = heyoka.make_vars("given", "first", "second")[: 2 if name == "kepE" else 3]
    return heyoka.cfunc([getattr(heyoka, name)(*reversed(inputs))], inputs)
