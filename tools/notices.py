"""Writes THIRD_PARTY_NOTICES.txt, from the licence files of the crates that are linked into ftsat.

python3 -m tools.notices          rewrites it
python3 -m tools.notices --check  fails if it is not current
"""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from .arguments import Parser
from .shell import ROOT, Failure, require, run, run_main, write_if_changed

NOTICES = ROOT / "THIRD_PARTY_NOTICES.txt"
PLATFORM = "x86_64-unknown-linux-gnu"
LICENCE_FILE = re.compile(r"(un)?licen[sc]e|copying|copyright|notice", re.IGNORECASE)
INTRODUCTION = """\
ftsat is under the GPL, version 3 or later; see LICENSE. Its command and its library also contain the software below,
CaDiCaL among it, and the Rust standard library (MIT OR Apache-2.0, copyright the Rust Project Contributors).
The source of each crate is on crates.io. `python3 -m tools.notices` generates this file.
"""


def linked_crates() -> list[dict[str, Any]]:
    """Those that ftsat depends on, less what only builds or tests it."""
    cargo = [require("cargo", "ftsat needs Rust")]
    manifest: list[str | Path] = ["--locked", "--manifest-path", ROOT / "Cargo.toml"]
    edges = ["--edges=normal,no-proc-macro", "--prefix=none", f"--target={PLATFORM}"]
    linked = set(re.findall(r"^(\S+) v(\S+)", run(*cargo, "tree", *manifest, *edges, capture=True), re.MULTILINE))
    metadata = run(*cargo, "metadata", *manifest, "--format-version=1", f"--filter-platform={PLATFORM}", capture=True)
    crates = [each for each in json.loads(metadata)["packages"] if (each["name"], each["version"]) in linked]
    return sorted((each for each in crates if each["source"]), key=lambda each: (each["name"], each["version"]))


def licence_files(crate: dict[str, Any]) -> dict[str, str]:
    """By path within the crate. One level down lie those of the libraries that it bundles."""
    folder = Path(crate["manifest_path"]).parent
    paths = sorted(path for pattern in ("*", "*/*") for path in folder.glob(pattern) if path.is_file())
    own = (path for path in paths if LICENCE_FILE.match(path.name) and path.suffix != ".rs")
    return {str(path.relative_to(folder)): path.read_text(encoding="utf-8").strip("\n") for path in own}


def notices() -> str:
    """Each text stands once, after all files that have it."""
    overview = []
    holders: dict[tuple[str, ...], tuple[str, list[str]]] = {}
    for crate in linked_crates():
        name, files = f"{crate['name']} {crate['version']}", licence_files(crate)
        authors = ", ".join(re.sub(r"\s*<.*>", "", each) for each in crate["authors"])
        overview.append(
            f"{name}: {crate['license']}" + ("" if files else f"; it has no licence file, and is by {authors}")
        )
        for path, text in files.items():
            holders.setdefault(tuple(text.split()), (text, []))[1].append(f"{name}, {path}")
    rule = "=" * 100
    texts = ["\n".join([rule, *names, rule, "", text]) for text, names in holders.values()]
    return "\n\n".join([INTRODUCTION.strip(), "\n".join(overview), *texts]) + "\n"


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("--check", action="store_true")
    only_checks, content = parser.parse_args().check, notices().encode()
    if not only_checks:
        write_if_changed(NOTICES, content)
    elif NOTICES.read_bytes() != content:
        raise Failure(f"{NOTICES.name} is not current; run python3 -m tools.notices")


if __name__ == "__main__":
    run_main("notices", main)
