"""Builds the wheel, installs it into a folder of its own, and prints a PYTHONPATH with it and the tools for tests."""

from __future__ import annotations

import os
import shutil

from .packages import HOME, ensure_packages, locked_home, pip
from .shell import ROOT, run, run_main


def main() -> None:
    with locked_home():
        tools, folder = ensure_packages("python"), HOME / "wheel"
        shutil.rmtree(folder, ignore_errors=True)
        run(tools / "bin/maturin", "build", "--release", "--manifest-path", ROOT / "Cargo.toml", "--out", folder)
        pip("install", "--no-index", "--target", folder / "installed", *folder.glob("*.whl"))
    print(os.pathsep.join([str(folder / "installed"), str(tools)]))


if __name__ == "__main__":
    run_main("wheel", main)
