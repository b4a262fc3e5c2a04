"""The command as a child process, in a temporary folder. Neither outlives its `with`."""

from __future__ import annotations

import functools
import json
import os
import queue
import signal
import subprocess
import sysconfig
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ._results import Error, InputError, PlannerError

#: Faulty PDDL, other bad input, and a feature that the task cannot have.
INPUT_ERRORS = (31, 33, 34)


@functools.cache
def command() -> Path:
    """The one that came with this package. One on the PATH might be of another version."""
    packages = Path(__file__).resolve().parent.parent
    # After `pip install --target`; under a prefix, in lib/pythonX.Y/site-packages; after an editable install.
    folders = [packages / "bin", packages.parent.parent.parent / "bin", Path(sysconfig.get_path("scripts"))]
    for folder in folders:
        if (folder / "ftsat").is_file():
            return folder / "ftsat"
    raise PlannerError(f"the command ftsat is in none of {', '.join(map(str, folders))}; install the package again")


class Child:
    def __init__(self, process: subprocess.Popen[bytes], folder: Path) -> None:
        self.process = process
        self.folder = folder
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def exit_code(self) -> int:
        return self.process.returncode

    def _drain(self) -> None:
        assert self.process.stdout is not None
        try:
            with self.process.stdout as log:
                for line in log:
                    self._lines.put(line)
        finally:
            self._lines.put(b"")

    def lines(self) -> Iterator[str]:
        """Of its output, as they come. After the last one the process has ended."""
        # A full pipe would hold the planner up while the caller is busy with a plan.
        threading.Thread(target=self._drain, name="ftsat log", daemon=True).start()
        while line := self._lines.get():
            yield line.decode(errors="replace")
        self.process.wait()

    def events(self) -> Iterator[tuple[str, Any]]:
        """Each with its kind. One that a signal has cut short is left out."""
        return (json.loads(line) for line in self.lines() if line.endswith("\n"))

    def message(self) -> str:
        return (self.folder / "errors").read_bytes().decode(errors="replace").strip().removeprefix("ftsat: ")

    def failure(self) -> Error:
        code = self.exit_code()
        if code in INPUT_ERRORS:
            return InputError(self.message())
        ending = f"by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"with exit code {code}"
        return PlannerError(f"ftsat ended {ending}: {self.message() or 'it left no message'}")


@contextmanager
def started(arguments: list[str], files: Mapping[str, bytes], *, takes_requests: bool = False) -> Iterator[Child]:
    with tempfile.TemporaryDirectory(prefix="ftsat-") as name:
        child = Child(spawn(arguments, write(files, Path(name).absolute()), takes_requests), Path(name).absolute())
        try:
            yield child
        finally:
            child.process.kill()
            child.process.wait()
            if child.process.stdin:
                with suppress(BrokenPipeError):
                    child.process.stdin.close()


def write(files: Mapping[str, bytes], folder: Path) -> Path:
    for file, content in files.items():
        (folder / file).write_bytes(content)
    return folder


def spawn(arguments: list[str], folder: Path, takes_requests: bool) -> subprocess.Popen[bytes]:
    # With --child-of it also ends if this process is killed.
    words = [str(command()), f"--child-of={os.getpid()}", *arguments]
    with (folder / "errors").open("wb") as errors:
        try:
            requests = subprocess.PIPE if takes_requests else subprocess.DEVNULL
            return subprocess.Popen(words, cwd=folder, stdin=requests, stdout=subprocess.PIPE, stderr=errors)
        except ValueError as error:
            raise InputError(f"a path or option cannot be passed on: {error}") from None
        except OSError as error:
            raise PlannerError(f"cannot start ftsat: {error}") from error
