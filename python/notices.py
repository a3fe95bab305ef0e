#!/usr/bin/env python3
"""Writes licenses/THIRD-PARTY: the notices of the crates and the font that a wheel holds.

With --check it writes nothing, and exits 1 if that file is out of date.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
NOTICES = HERE / "licenses" / "THIRD-PARTY"
IS_NOTICE = re.compile(r"licen[sc]e|copying|copyright|notice|ofl", re.IGNORECASE)
HEAD = """\
The native part of this package holds the works below, on one system or another, and Rust's
standard library, which is under the terms of LICENSE-MIT and LICENSE-APACHE. Where a work offers
the MIT licence as a choice, it is used under that.

notices.py writes this file. Do not edit it.
"""


def linked_crates() -> list[dict[str, Any]]:
    """The crates of others whose code can reach the library. Macros and build scripts do not."""
    command = ["cargo", "metadata", "--format-version=1", "--locked"]
    metadata = json.loads(subprocess.check_output(command, cwd=HERE))
    crates = {crate["id"]: crate for crate in metadata["packages"]}
    uses = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    found, pending = set(), [metadata["resolve"]["root"]]
    while pending:
        own = pending.pop()
        is_macro = any("proc-macro" in target["kind"] for target in crates[own]["targets"])
        if own not in found and not is_macro:
            found.add(own)
            pending += [
                used["pkg"]
                for used in uses[own]
                if any(use["kind"] is None for use in used["dep_kinds"])
            ]
    return [crates[own] for own in found if crates[own]["source"]]


def notices_in(folder: Path, terms: str = "") -> list[str]:
    files = sorted(path for path in folder.iterdir() if path.is_file())
    files = [path for path in files if IS_NOTICE.search(path.name) and path.suffix != ".rs"]
    if re.search(" OR |/", terms) and any("MIT" in path.name.upper() for path in files):
        files = [path for path in files if "APACHE" not in path.name.upper()]
    return [path.read_text(encoding="utf-8").strip() for path in files]


def document() -> str:
    works = [("The font of the pictures", notices_in(HERE.parent / "assets"))]
    for crate in sorted(linked_crates(), key=lambda crate: crate["id"]):
        found = notices_in(Path(crate["manifest_path"]).parent, crate["license"])
        authors = ", ".join(crate["authors"]) or f"the authors of {crate['repository']}"
        stated = f"By {authors}. Published with no notice beyond the licence's name."
        works.append(
            (f"{crate['name']} ({crate['license']})", found or [textwrap.fill(stated, 100)])
        )
    # Many works share a text, but for its layout.
    sections: dict[str, tuple[str, set[str]]] = {}
    for work, texts in works:
        for text in texts:
            sections.setdefault(" ".join(text.split()), (text, set()))[1].add(work)
    rule = "=" * 100
    parts = [
        "\n".join([rule, *sorted(names), rule, "", text, ""]) for text, names in sections.values()
    ]
    return "\n".join([HEAD, *parts])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    if not parser.parse_args().check:
        NOTICES.write_bytes(document().encode())
    elif NOTICES.read_text(encoding="utf-8") != document():
        sys.exit(f"{NOTICES} is out of date; run python/notices.py")


if __name__ == "__main__":
    main()
