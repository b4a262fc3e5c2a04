"""Python packages, installed by pip into folders of ftsat's own."""

from __future__ import annotations

import fcntl
import importlib.util
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .shell import ROOT, run, say, write_if_changed

#: Everything that ftsat downloads or builds, besides cargo's target folder.
HOME = Path(os.environ.get("FTSAT_HOME") or ROOT / ".ftsat").resolve()


@contextmanager
def locked_home(lock_file: str = "lock") -> Iterator[None]:
    """Runs that set up at the same time take turns."""
    HOME.mkdir(parents=True, exist_ok=True)
    with (HOME / lock_file).open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def pip(*arguments: str | Path, environment: dict[str, str] | None = None) -> None:
    python = Path(sys.executable)
    if importlib.util.find_spec("pip") is None:
        python = ensure_folder("pip", sys.version, lambda new: run(sys.executable, "-m", "venv", new)) / "bin/python"
    quiet = {"PIP_ROOT_USER_ACTION": "ignore", "PIP_USER": "0", "PIP_REQUIRE_VIRTUALENV": "0"}
    run(python, "-m", "pip", "-q", "--disable-pip-version-check", *arguments, environment=quiet | (environment or {}))


def ensure_folder(name: str, recipe: str, fill: Callable[[Path], object]) -> Path:
    """Has `fill` make a folder, unless a run with the same recipe has finished it."""
    folder = HOME / name
    stamp = folder / ".complete"

    def is_ready() -> bool:
        return stamp.is_file() and stamp.read_text() == recipe

    if is_ready():
        return folder
    # A lock of the folder's own, since the caller may hold the one of the whole home.
    with locked_home(f"{name}.lock"):
        if not is_ready():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
            fill(folder)
            write_if_changed(stamp, recipe.encode())
    return folder


def ensure_packages(name: str) -> Path:
    """Installs tools/requirements-NAME.txt. pip checks the hashes, where the file has any."""
    requirements = ROOT / f"tools/requirements-{name}.txt"

    def install(folder: Path) -> None:
        say(f"Installing {requirements.name} into {folder}")
        pip("install", "--target", folder, "-r", requirements)

    return ensure_folder(f"{name}-packages", sys.version + requirements.read_text(), install)
