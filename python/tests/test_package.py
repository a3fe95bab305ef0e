"""The command, the stubs and the manual."""

import ast
import doctest
import importlib.metadata
import re
import signal
import subprocess
import sysconfig
from pathlib import Path

import pytest
from samples import NAMES

import keplergen

COMMAND = Path(sysconfig.get_path("scripts"), "keplergen")
ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "docs" / "python.md", ROOT / "python" / "DESCRIPTION.md", ROOT / "README.md"]


def run(*words: str) -> subprocess.CompletedProcess:
    return subprocess.run([COMMAND, *words], capture_output=True, text=True)


def test_the_command_is_installed() -> None:
    assert run("series", "kepler", "--order", "3").stdout == f"{keplergen.series('kepler', 3)}\n"
    refused = run("series", "kepler")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--order" in refused.stderr


def test_the_versions_agree() -> None:
    assert run("--version").stdout == f"keplergen {keplergen.__version__}\n"
    assert importlib.metadata.version("keplergen") == keplergen.__version__


def test_the_wheel_has_the_notices_of_what_it_links() -> None:
    notices = importlib.metadata.distribution("keplergen").read_text(
        "licenses/licenses/THIRD-PARTY"
    )
    assert {"pyo3", "numpy", "dashu-int", "clap"} <= set(re.findall(r"^(\S+) \(", notices, re.M))


def test_ctrl_c_ends_the_command() -> None:
    # The note on the given quantity shows that the work has begun.
    words = ["series", "n*t = E - e*sin(E)", "--order", "400", "--max-work", str(10**15)]
    with subprocess.Popen(
        [COMMAND, *words],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith(b"note:")
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (-signal.SIGINT, b"")


def test_the_stubs_and_the_manual_have_each_ufunc() -> None:
    stubs = Path(keplergen.__file__).with_name("_native.pyi").read_text()
    declared = re.findall(r"^(\w+): _ufunc.Ufunc(\d)To(\d)$", stubs, re.M)
    ufuncs = [getattr(keplergen, name) for name in NAMES]
    assert declared == [(f.__name__, str(f.nin), str(f.nout)) for f in ufuncs]
    assert ast.literal_eval(re.search(r"__all__ = (\[.*?])", stubs, re.S)[1]) == sorted(NAMES)
    assert set(re.findall(r"`(\w+)[`(]", PAGES[0].read_text())) >= set(NAMES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual_prints_what_is_shown(page: Path) -> None:
    blocks = re.findall(r"```pycon\n(.*?)```", page.read_text(), re.S)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", ["series", "expand", "taylor", "emit", "propagate"])
def test_a_docstring_prints_what_is_shown(name: str) -> None:
    (examples,) = doctest.DocTestFinder().find(getattr(keplergen, name))
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)
