"""The files that a run of ./plan writes, and those that an earlier run has left."""

from __future__ import annotations

import itertools
import os
import tempfile
from pathlib import Path

from .shell import INPUT_ERROR, Failure


def is_among(path: Path, inputs: list[Path]) -> bool:
    return path.exists() and any(path.samefile(file) for file in inputs)


def check_writable(path: Path, inputs: list[Path]) -> None:
    if is_among(path, inputs):
        raise Failure(f"cannot write {path}: it is an input", INPUT_ERROR)
    try:
        if path.is_file() or path.is_dir():
            path.open("a").close()
        elif not path.exists():
            tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}", INPUT_ERROR) from error


def existing(plan_file: Path) -> dict[int, Path]:
    """As Fast Downward's driver finds them: the file itself as number 0, and its numbered ones up to the first gap."""
    numbered = itertools.takewhile(os.path.lexists, (Path(f"{plan_file}.{number}") for number in itertools.count(1)))
    return dict(enumerate([plan_file, *numbered]))


def old_plans(plan_file: Path, inputs: list[Path]) -> dict[int, Path]:
    """Leaves inputs, links, folders and devices out."""
    return {
        number: path
        for number, path in existing(plan_file).items()
        if path.is_file() and not path.is_symlink() and not is_among(path, inputs)
    }
