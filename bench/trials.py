"""What the benchmarks outside Downward Lab share: their command line, timed runs, and one row of results for each task."""

from __future__ import annotations

import argparse
import contextlib
import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from bench import tasks
from bench.figures import Row
from tools.arguments import Parser
from tools.shell import INPUT_ERROR, Failure

MEMORY_BYTES = 4 << 30


@dataclass(frozen=True)
class Trial:
    """One task, with a folder to work in."""

    name: str
    domain: Path
    problem: Path
    folder: Path
    ftsat: Path
    seconds: float

    def run(self, *command: str | Path, environment: Mapping[str, str] | None = None) -> tuple[int | None, float]:
        """The exit code, or None past the time limit, and the seconds. The output is in the folder's file `log`."""
        start = time.monotonic()
        with (self.folder / "log").open("wb") as log:
            process = subprocess.Popen(
                ["prlimit", f"--as={MEMORY_BYTES}", *command],
                cwd=self.folder,
                stdout=log,
                stderr=subprocess.STDOUT,
                env={**os.environ, **(environment or {})},
                start_new_session=True,
            )
            # Waiting with a timeout would poll, and so round the time up.
            timer = threading.Timer(self.seconds, kill_group, [process.pid])
            timer.start()
            code = process.wait()
            timer.cancel()
        seconds = time.monotonic() - start
        return (code if seconds < self.seconds else None), seconds

    def is_plan(self, problem: Path, plan: str) -> bool:
        """A check that crashes or runs out of time says nothing about the plan, so it ends the experiment."""
        code, _ = self.run(self.ftsat, "validate", self.domain, problem, plan)
        if code not in (0, INPUT_ERROR):
            raise Failure(f"{self.name}: the check of {plan} ended with {code}: {self.output()}")
        return code == 0

    def output(self) -> str:
        return (self.folder / "log").read_text(errors="replace")


def kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


def parse_arguments(description: str | None) -> argparse.Namespace:
    parser = Parser(description)
    parser.add_argument("ftsat", type=Path, help="the command")
    parser.add_argument("suite", type=Path, help="the folder of the tasks")
    parser.add_argument("tasks", type=Path, help="their list")
    parser.add_argument(
        "results", type=Path, help="gets a line of JSON for each task; those that it has are not run again"
    )
    parser.add_argument("--seconds", type=float, default=20, help="for one run; default: 20")
    parser.add_argument("--jobs", type=int, default=2, help="tasks at a time; default: 2")
    return parser.parse_args()


def rows_for(arguments: argparse.Namespace, measure: Callable[[Trial], Row]) -> list[Row]:
    results: Path = arguments.results
    rows = [json.loads(line) for line in results.read_text().splitlines()] if results.exists() else []
    done = {row["task"] for row in rows}

    def add_row(task: tasks.Task) -> None:
        name, (domain, problem) = f"{task['domain']}/{task['problem']}", map(Path, task["pddl"])
        if name not in done:
            with tempfile.TemporaryDirectory() as folder:
                trial = Trial(name, domain, problem, Path(folder), arguments.ftsat.absolute(), arguments.seconds)
                row = {"task": name, **measure(trial)}
            rows.append(row)
            with results.open("a") as out:
                out.write(json.dumps(row) + "\n")

    with ThreadPoolExecutor(arguments.jobs) as pool:
        list(pool.map(add_row, tasks.find(arguments.suite.absolute(), arguments.tasks, Path())))
    return rows
