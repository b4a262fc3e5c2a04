"""Where the programs are that the planners' commands name."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from tools import default_host
from tools.packages import ensure_packages
from tools.shell import INPUT_ERROR, ROOT, Failure

#: The programs that no package has, by the flag that gives their path.
GIVEN = {
    "downward": "for plugin: the search executable of a Fast Downward with fts_sat attached",
    "wheel": "the command ftsat of an installed wheel",
    "ftsplan": "FTSPlan's search executable, builds/release64/bin/downward",
    "madagascar": "Madagascar's executable, MpC",
    "scorpion": "for NOLAN: Scorpion's search executable, builds/release/bin/downward",
    "preprocess-h2": "for NOLAN and blind: Scorpion's preprocessor",
}
#: In the packages of tools/requirements-bench.txt.
INSTALLED = {
    "fast-downward": "up_fast_downward/downward/builds/release/bin/downward",
    "fast-downward-driver": "up_fast_downward/downward/fast-downward.py",
    "symk": "up_symk/symk/builds/release/bin/downward",
    "symk-preprocess": "up_symk/symk/builds/release/bin/preprocess",
    "symk-driver": "up_symk/symk/fast-downward.py",
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    for name, meaning in GIVEN.items():
        parser.add_argument(f"--{name}", type=Path, help=meaning)


def given_in(arguments: argparse.Namespace) -> dict[str, Path]:
    paths = {name: getattr(arguments, name.replace("-", "_")) for name in GIVEN}
    return {name: path.resolve() for name, path in paths.items() if path}


class Programs:
    """Sets a program up when a command first names it."""

    def __init__(self, ftsat: Path, given: dict[str, Path]) -> None:
        self.paths = {"ftsat": ftsat, "python": Path(sys.executable), **given}

    def path_of(self, word: str) -> str:
        """A word that names no program stays as it is."""
        if word not in self.paths and (path := self.find(word)):
            self.paths[word] = path
        return str(self.paths.get(word, word))

    def find(self, word: str) -> Path | None:
        if word in GIVEN:
            raise Failure(f"one of the planners needs --{word}", INPUT_ERROR)
        if word in INSTALLED:
            return ensure_packages("bench") / INSTALLED[word]
        if word == "scorpion-driver":
            return (Path(self.path_of("scorpion")) / "../../../../fast-downward.py").resolve()
        if word == "tyr":
            ensure_packages("tyr")
            return ROOT / "bench/tyr.py"
        if word == "plan":
            default_host.ensure()
            return ROOT / "plan"
        return None
