#!/usr/bin/env python3
"""Builds every kind of C header with the tools that `cargo test` must not need.

    python3 tests/c/extras.py [--keplergen BINARY] [--only kepler ...] [--checks aarch64 ...]

It installs what is missing: Debian packages with apt, and NVRTC with pip under target/. Each header
is first verified with gcc. The verifier's program and points are kept, and every other build of
them must give the same bits. No GPU is used. The exit status is 1 if any check fails.
"""

import argparse
import array
import ctypes
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NVRTC = ROOT / "target" / "nvrtc"
PACKAGES = ["g++", "clang", "libclang-rt-dev", "gfortran", "pocl-opencl-icd", "ocl-icd-libopencl1"]
PACKAGES += ["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"]

LONG_SUM = "+".join(f"x^{k % 5}*cos({k % 21}*a+{k // 21}*b)/{k}" for k in range(1, 450))
REQUESTS = {
    "kepler": "solver kepler",
    "kepler_f32": "solver kepler --float f32",
    "hyperbolic": "solver hyperbolic",
    "gke": "solver gke",
    "equinoctial": "solver equinoctial",
    "difference": "solver difference",
    "conic": "solver conic",
    "radial_velocity": "solver radial-velocity",
    "propagator": "propagator",
    "series": "series kepler --of r*cos(f) --of r*sin(f) --tolerance 1e-9 --domain e=0..0.1",
    "series_f32": "series gke --order e=3,eps=1 --domain e=0..0.01,eps=0..1e-4 --float f32",
    "taylor": "taylor kepler --at e=1/2,E=pi/2 --degree 4 --domain e=0.4..0.6,M=1..1.2",
    "spline": "spline kepler --tolerance 1e-6 --domain e=0..0.5",
    "long": f"expression {LONG_SUM} --domain x=0..1",
}

STRICT = "-Wall -Wextra -pedantic -Werror"
SANITIZED = "-O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
# These may be refused. clang has no macro for them.
UNSAFE = [
    "-O0 -ffast-math -fno-finite-math-only",
    "-O2 -funsafe-math-optimizations",
    "-O1 -fno-honor-nans",
]
UNSAFE += ["-Os -freciprocal-math", "-O2 -fno-honor-infinities -fapprox-func"]
ARM_CLANG = "clang --target=aarch64-linux-gnu -static"
# The builds of each check. Those of aarch64 run under qemu.
BUILDS = {
    "compilers": [
        "gcc -std=c99 -O0",
        "clang -std=c99 -O2",
        "g++ -x c++ -std=c++11 -O2",
        "clang++ -x c++ -O0",
    ],
    "flags": [
        "gcc -O3 -march=native -ffp-contract=fast -flto",
        "clang -O3 -march=native -ffp-contract=fast",
        "clang -Os -ffp-contract=fast -masm=intel",
        *(f"clang {flags}" for flags in UNSAFE),
    ],
    "sanitizers": [f"gcc {SANITIZED}", f"clang {SANITIZED}"],
    "aarch64": [
        "aarch64-linux-gnu-gcc -static -O2",
        f"{ARM_CLANG} -O2",
        f"{ARM_CLANG} {UNSAFE[1]}",
    ],
}

# The fused multiply-add of each processor that clang is only asked to compile for.
FUSED = {"riscv64": r"fmadd\.[sd]", "powerpc64le": r"xsmadd[am][sd]p", "s390x": r"\bma[de]br?\b"}

# Stands in for the compiler under --verify, and keeps the sources and the first points.
KEEPER = """#!/bin/sh
gcc "$@" || exit
while [ "$1" != -o ]; do shift; done
cp "$3" "${3%/*}/evaluator.h" "$KEPT"
mv "$2" "$2.real"
printf '#!/bin/sh\\n[ -e "$KEPT/points" ] || { cp points "$KEPT"; echo $1 > "$KEPT/count"; }
exec "$0.real" "$@"' > "$2"
chmod +x "$2"
"""


class Failure(Exception):
    """A check that did not pass."""


def run(command: str | list[str], folder: Path, **environment: str) -> str:
    words = command.split() if isinstance(command, str) else command
    done = subprocess.run(
        words, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    if done.returncode:
        raise Failure((done.stdout + done.stderr)[:2000])
    return done.stdout


def install() -> None:
    provided = run(["dpkg-query", "-W", "-f=${db:Status-Abbrev}${Package} "], ROOT)
    installed = {re.sub(r"-\d+-dev$", "-dev", name) for name in re.findall(r"ii (\S+)", provided)}
    if missing := [name for name in PACKAGES if name not in installed]:
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "-y", *missing], check=True)
    if not NVRTC.exists():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", NVRTC]
        subprocess.run([*pip, "nvidia-cuda-nvrtc-cu12"], check=True)


def require_same(found: list[float], expected: list[float]) -> None:
    for place, (a, b) in enumerate(zip(found, expected, strict=True)):
        if (a != b or math.copysign(1, a) != math.copysign(1, b)) and not (
            math.isnan(a) and math.isnan(b)
        ):
            raise Failure(f"result {place} is {a!r}, not {b!r}")


class Header:
    """One request's header, with the verifier's program and points, and gcc's results."""

    def __init__(self, keplergen: str, request: str, folder: Path) -> None:
        keeper = folder / "keeper"
        keeper.write_text(KEEPER)
        keeper.chmod(0o755)
        emit = [
            keplergen,
            "emit",
            *request.split(),
            "--language",
            "c",
            "--prefix",
            "p",
            "--verify",
            "--points",
            "300",
        ]
        self.source = run(emit, folder, CC=str(keeper), KEPT=str(folder))
        self.folder, self.count = folder, int((folder / "count").read_text())
        self.points = array.array("d", (folder / "points").read_bytes())
        results = self.results("gcc -std=c99 -O2")
        if "avx2" not in results:
            sys.exit("these checks need an x86-64 processor with AVX2")
        self.fused, self.unfused = results["avx2"], results["portable"]

    def results(self, compiler: str) -> dict[str, list[float]]:
        """All the results of each path."""
        run(f"{compiler} {STRICT} main.c -o main", self.folder)
        emulator = "qemu-aarch64" if "aarch64" in compiler else ""
        paths = run(f"{emulator} ./main {self.count}", self.folder).split()
        numbers = array.array("d", (self.folder / "results").read_bytes()).tolist()
        each = len(numbers) // len(paths)
        return {path: numbers[k * each :][:each] for k, path in enumerate(paths)}

    def check_build(self, compiler: str) -> None:
        always_fuses = "aarch64" in compiler or "native" in compiler
        try:
            results = self.results(compiler)
        except Failure as failure:
            if compiler.endswith(tuple(UNSAFE)) and "would give wrong results" in str(failure):
                return
            raise
        for path, found in results.items():
            require_same(found, self.fused if always_fuses or path != "portable" else self.unfused)

    def kernel(self) -> tuple[str, list[float]]:
        """Calls of each scalar function at point i of x, and what they should put in y."""
        declarations = re.sub(r"\s+", " ", self.source.split("#ifndef P_IMPORT")[0])
        real = "float" if "const float *" in declarations else "double"
        if "p_Propagator" in declarations:
            state = ", ".join(f"x[{k} * n + i]" for k in range(1, 7))
            return (
                f"""const int n = {self.count}; double state[6] = {{ {state} }};
                const p_Propagator orbit = p_new(state); p_state(&orbit, x[i], state);
                for (int k = 0; k < 6; k++) y[k * n + i] = state[k];""",
                self.fused[: 6 * self.count],
            )
        statements, expected, start = [], [], 0
        for returns, name, parameters in re.findall(
            r"P_API_ (\w+) p_(?!fixed_)(\w+)\(([^)]*)\);", declarations
        ):
            if name.endswith("_slice"):
                continue
            slices = re.search(rf"void p_{name}_slice\(([^)]*)\)", declarations)[1]
            inputs = slices.count("const")
            width = slices.count("*") - inputs
            call = f"p_{name}({', '.join(f'({real})x[{k} * n + i]' for k in range(inputs))}"
            stored = "".join(f", &r.values[{k}]" for k in range(width))
            call = f"{call}{stored})" if "*" in parameters else f"r.whole = {call})"
            whole = real if returns == "void" else returns
            statements.append(f"""{{ union {{ {whole} whole; {real} values[{width}]; }} r; {call};
                for (int k = 0; k < {width}; k++)
                    y[({len(expected) // self.count} + k) * n + i] = r.values[k]; }}""")
            expected += self.fused[start:][: width * self.count]
            start += 4 * width * self.count
        return f"const int n = {self.count}; {' '.join(statements)}", expected

    def check_opencl(self) -> None:
        body, expected = self.kernel()
        head = "__kernel void run(__global const double *x, __global double *y) {"
        head += " const int i = get_global_id(0);"
        source = f"{self.source}\n#pragma OPENCL EXTENSION cl_khr_fp64 : enable\n{head} {body} }}"
        require_same(run_opencl(source, self.points, self.count, len(expected)), expected)

    def check_cuda(self) -> None:
        head = 'extern "C" __global__ void run(const double *x, double *y) {'
        head += " const int i = threadIdx.x;"
        source = f"{self.source}\n{head} {self.kernel()[0]} }}"
        ptx = compile_cuda(source)
        try:
            fast = compile_cuda(source, b"--use_fast_math")
        except Failure as failure:
            if not re.search("wrong.results", str(failure)):
                raise
        else:
            if fast != ptx:
                raise Failure("--use_fast_math changes the code, and is not refused")

    def check_fusing(self, target: str) -> None:
        flags = f"--target={target}-linux-gnu -ffreestanding -O2 {STRICT} -DP_EXPORT"
        assembly = run(f"clang {flags} -S -o - -x c evaluator.h", self.folder)
        if not re.search(FUSED[target], assembly) or re.search(r"\bfmaf?\b", assembly):
            raise Failure("a multiply-add is not one instruction")


def run_opencl(source: str, points: array.array, count: int, length: int) -> list[float]:
    library, handle, size = ctypes.CDLL("libOpenCL.so.1"), ctypes.c_void_p, ctypes.c_size_t
    cpu, build_log, use_host_memory = 2, 0x1183, 8

    def create(name: str, *arguments: object) -> ctypes.c_void_p:
        function = library[f"clCreate{name}"]
        function.restype = handle
        return handle(function(*arguments, None))

    platform, device = handle(), handle()
    library.clGetPlatformIDs(1, ctypes.byref(platform), None)
    if library.clGetDeviceIDs(platform, size(cpu), 1, ctypes.byref(device), None):
        raise Failure("OpenCL has no CPU device")
    context = create("Context", None, 1, ctypes.byref(device), None, None)
    program = create(
        "ProgramWithSource", context, 1, ctypes.byref(ctypes.c_char_p(source.encode())), None
    )
    if library.clBuildProgram(
        program, 0, None, b"-Werror -cl-fp32-correctly-rounded-divide-sqrt", None, None
    ):
        log = ctypes.create_string_buffer(1 << 20)
        library.clGetProgramBuildInfo(program, device, build_log, size(len(log)), log, None)
        raise Failure(log.value.decode()[:2000])
    kernel, queue = (
        create("Kernel", program, b"run"),
        create("CommandQueue", context, device, size(0)),
    )
    x, y = (ctypes.c_double * len(points))(*points), (ctypes.c_double * length)()
    buffers = [
        create("Buffer", context, size(use_host_memory), size(ctypes.sizeof(a)), a) for a in (x, y)
    ]
    for place, buffer in enumerate(buffers):
        library.clSetKernelArg(kernel, place, size(ctypes.sizeof(buffer)), ctypes.byref(buffer))
    sizes = ctypes.byref(size(count)), ctypes.byref(size(1))
    library.clEnqueueNDRangeKernel(queue, kernel, 1, None, *sizes, 0, None, None)
    library.clEnqueueReadBuffer(
        queue, buffers[1], 1, size(0), size(ctypes.sizeof(y)), y, 0, None, None
    )
    return list(y)


def compile_cuda(source: str, *flags: bytes) -> bytes:
    """Makes a cubin, with no message from the compiler, and gives its PTX."""
    folder = NVRTC / "nvidia" / "cuda_nvrtc" / "lib"
    library, program = ctypes.CDLL(str(folder / "libnvrtc.so.12")), ctypes.c_void_p()
    library.nvrtcCreateProgram(ctypes.byref(program), source.encode(), b"run.cu", 0, None, None)
    options = (ctypes.c_char_p * (1 + len(flags)))(b"-arch=sm_80", *flags)
    status = library.nvrtcCompileProgram(program, len(options), options)
    log_size, cubin_size = ctypes.c_size_t(), ctypes.c_size_t()
    library.nvrtcGetProgramLogSize(program, ctypes.byref(log_size))
    log = ctypes.create_string_buffer(log_size.value)
    library.nvrtcGetProgramLog(program, log)
    library.nvrtcGetCUBINSize(program, ctypes.byref(cubin_size))
    if status or log.value or not cubin_size.value:
        raise Failure(log.value.decode()[:2000])
    ptx_size = ctypes.c_size_t()
    library.nvrtcGetPTXSize(program, ctypes.byref(ptx_size))
    ptx = ctypes.create_string_buffer(ptx_size.value)
    library.nvrtcGetPTX(program, ptx)
    return ptx.value


def check_fortran(keplergen: str, folder: Path) -> None:
    """The example stops with an error unless it finds roots. Traps must not disturb it."""
    run([keplergen, "emit", "solver", "kepler", "-o", "kepler.h"], folder)
    run(f"gcc -O2 {STRICT} -DKEPLER_EXPORT -c -x c kepler.h", folder)
    shutil.copy(ROOT / "examples" / "fortran" / "orbit.f90", folder)
    traps = "-ffpe-trap=invalid,zero,overflow"
    run(
        f"gfortran -std=f2008 {STRICT} {traps} orbit.f90 kepler.o -o orbit",
        folder,
    )
    run("./orbit", folder)


def check_tests() -> None:
    """Those that compare with Rust, the slow ones included."""
    run("cargo test --test c -- --include-ignored", ROOT)


def checks(
    keplergen: str, names: list[str], wanted: list[str]
) -> Iterator[tuple[str, Callable[[], None]]]:
    if "tests" in wanted:
        yield "cargo test", check_tests
    if "fortran" in wanted:
        with tempfile.TemporaryDirectory() as folder:
            yield "the Fortran example", partial(check_fortran, keplergen, Path(folder))
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            header = Header(keplergen, REQUESTS[name], Path(folder))
            for compiler in (compiler for check in wanted for compiler in BUILDS.get(check, [])):
                yield f"{name}: {compiler}", partial(header.check_build, compiler)
            for target in FUSED if "fusing" in wanted else []:
                yield f"{name}: {target}, compiled only", partial(header.check_fusing, target)
            if "opencl" in wanted:
                yield f"{name}: OpenCL", header.check_opencl
            if "cuda" in wanted:
                yield f"{name}: NVRTC, compiled only", header.check_cuda


def main() -> int:
    every = ["tests", "fortran", *BUILDS, "fusing", "opencl", "cuda"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--keplergen", type=Path, help="the binary to use [default: a fresh build]")
    parser.add_argument("--only", nargs="*", choices=REQUESTS, default=list(REQUESTS))
    parser.add_argument("--checks", nargs="+", choices=every, default=every)
    options = parser.parse_args()
    install()
    if not options.keplergen:
        run("cargo build --target-dir target", ROOT)
    keplergen = str((options.keplergen or ROOT / "target/debug/keplergen").resolve())
    failures = 0
    for label, check in checks(keplergen, options.only, options.checks):
        try:
            check()
            print(f"ok      {label}", flush=True)
        except Failure as failure:
            print(f"FAILED  {label}\n{failure}", flush=True)
            failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
