"""Running programs and writing files, with errors that a user can act on."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
INTERNAL_ERROR = 32
INPUT_ERROR = 33


class Failure(Exception):
    """Ends the program with a message and one of Fast Downward's exit codes."""

    def __init__(self, message: str, exit_code: int = INTERNAL_ERROR) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def require(program: str, purpose: str) -> str:
    found = shutil.which(program)
    if found is None:
        raise Failure(f"{program} is not on the PATH; {purpose}")
    return found


def run(*command: str | Path, environment: Mapping[str, str] | None = None, capture: bool = False) -> str:
    """Output goes to standard error, as progress, unless it is captured and returned."""
    result = subprocess.run(
        command,
        env={**os.environ, **(environment or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE if capture else sys.stderr,
        text=True,
        check=False,
    )
    if result.returncode != 0:
        raise Failure(f"{result.stdout or ''}{Path(command[0]).name} failed with exit code {result.returncode}")
    return result.stdout or ""


def write_if_changed(path: Path, content: bytes, mode: int | None = None) -> None:
    """Whole or not at all. An unchanged file keeps its time, so that no build is repeated for it."""
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        if mode is not None:
            draft.chmod(mode)
        elif path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def die_of(signal_number: int) -> NoReturn:
    if signal_number != signal.SIGKILL:
        signal.signal(signal_number, signal.SIG_DFL)
    os.kill(os.getpid(), signal_number)
    sys.exit(128 + signal_number)


def run_main(name: str, main: Callable[[], None]) -> None:
    try:
        main()
    except KeyboardInterrupt:
        die_of(signal.SIGINT)
    except (Failure, OSError) as failure:
        say(f"{name}: {failure}")
        sys.exit(failure.exit_code if isinstance(failure, Failure) else INTERNAL_ERROR)
