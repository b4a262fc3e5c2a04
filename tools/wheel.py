"""Builds the wheel.

python3 -m tools.wheel             for this system; installs it, and prints a PYTHONPATH with it and the tools for tests
python3 -m tools.wheel --portable  for glibc 2.17 and later, into dist; checks it with auditwheel and by a plan
"""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from .arguments import Parser
from .packages import HOME, ensure_packages, locked_home, pip
from .shell import ROOT, Failure, run, run_main

#: The oldest that Rust's standard library runs on.
PORTABLE_TAG = "manylinux_2_17"


def build(folder: Path, *flags: str, environment: dict[str, str] | None = None) -> Path:
    """Also installs the wheel, into the folder's `installed`."""
    maturin = ensure_packages("python") / "bin/maturin"
    run(
        maturin,
        "build",
        "--release",
        "--manifest-path",
        ROOT / "Cargo.toml",
        "--out",
        folder,
        *flags,
        environment=environment,
    )
    [wheel] = folder.glob("*.whl")
    pip("install", "--no-index", "--target", folder / "installed", wheel)
    return wheel


def install() -> str:
    folder = HOME / "wheel"
    with locked_home():
        shutil.rmtree(folder, ignore_errors=True)
        build(folder)
        return os.pathsep.join([str(folder / "installed"), str(ensure_packages("python"))])


def build_portable() -> Path:
    """Zig compiles and links against the symbols of an old glibc, and links its C++ library statically."""
    packages = {"PYTHONPATH": os.pathsep.join(str(ensure_packages(name)) for name in ("zig", "python"))}
    with tempfile.TemporaryDirectory() as scratch:
        # CaDiCaL notes the date of its build, which Zig would refuse.
        folder, environment = Path(scratch), packages | {"CXXFLAGS": "-Wno-date-time"}
        wheel = build(folder, "--zig", "--compatibility", PORTABLE_TAG, environment=environment)
        verdict = run(sys.executable, "-m", "auditwheel", "show", wheel, environment=packages, capture=True)
        if not re.search(rf'following\s+platform\s+tag:\s+"{PORTABLE_TAG}_', verdict):
            raise Failure(f"auditwheel finds another tag than {PORTABLE_TAG}:\n{verdict}")
        run(
            folder / "installed/bin/ftsat",
            "solve",
            ROOT / "examples/rooftops/problem.pddl",
            f"--plan-file={folder}/plan",
        )
        (ROOT / "dist").mkdir(exist_ok=True)
        return Path(shutil.copy(wheel, ROOT / "dist"))


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("--portable", action="store_true")
    print(build_portable() if parser.parse_args().portable else install())


if __name__ == "__main__":
    run_main("wheel", main)
