"""What every benchmark shares: fresh builds, timing, and Markdown. It needs no peer."""

import argparse
import os
import platform
import re
import resource
import subprocess
import sys
from pathlib import Path

BENCHES = Path(__file__).resolve().parent
ROOT = BENCHES.parent
MANIFEST = BENCHES / "keplergen.toml"
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
WORK = TARGET / "bench"
# In order of preference: users get the first that their processor has.
PATHS = ["avx512", "avx2", "portable"]

Command = list[str | Path]


def parser(doc: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(description=doc, formatter_class=argparse.RawTextHelpFormatter)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def compiled(folder: Path, program: str) -> Path:
    """A release build, for the default target."""
    print(f"building {program}", file=sys.stderr)
    cargo = ["cargo", "build", "--release", "--locked", "--quiet", "--target-dir", str(TARGET)]
    subprocess.run([*cargo, "--bin", program], cwd=folder, check=True)
    return TARGET / "release" / program


def keplergen() -> Path:
    return compiled(ROOT, "keplergen")


def timer(program: str) -> Path:
    """A program of src/bin, with evaluators that are generated afresh."""
    subprocess.run([keplergen(), "generate", MANIFEST], check=True)
    return compiled(BENCHES, program)


def cpu_seconds(command: Command) -> float:
    """What a whole process takes. Its output is dropped."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return used() - start


def describe_machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    rustc = subprocess.check_output(["rustc", "-V"], text=True).split()[1]
    return f"{model[1] if model else platform.machine()}, rustc {rustc}"


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))
