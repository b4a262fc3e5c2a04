#!/usr/bin/env python3
"""Prints the time and memory to plan and to validate easy tasks, at one size and at ten times that:
family_scaling.py FTSAT [FAMILY ...]"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench.families import FAMILIES, Task

REPEATS = 3
MAX_SECONDS = 20


@dataclass(frozen=True, order=True)
class Usage:
    seconds: float
    mebibytes: float


def measure(command: list[str | Path], folder: Path) -> Usage | None:
    """The fastest of some runs; nothing if one fails. A child of Python would inherit its peak memory, so GNU time asks."""
    usages = []
    for _ in range(REPEATS):
        start = time.monotonic()
        timed: list[str | Path] = ["time", "--format=%M", f"--output={folder / 'memory'}", "timeout", str(MAX_SECONDS)]
        if subprocess.run([*timed, *command], stdout=subprocess.DEVNULL, check=False).returncode != 0:
            return None
        usages.append(Usage(time.monotonic() - start, int((folder / "memory").read_text()) / 1024))
    return min(usages)


def plan_and_validate(ftsat: str, task: Task) -> tuple[Usage | None, Usage | None]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files, plan = task.write(folder), folder / "plan"
        planning = measure([ftsat, "solve", *files, f"--plan-file={plan}"], folder)
        return planning, planning and measure([ftsat, "validate", *files, plan], folder)


def cells(small: Usage | None, large: Usage | None) -> str:
    if not small or not large:
        return "fails | |"
    growth = f"{large.seconds / small.seconds:.1f} | {large.mebibytes / small.mebibytes:.1f}"
    return f"{large.seconds:.2f} s, {large.mebibytes:.0f} MiB | {growth}"


def main(ftsat: str, names: list[str]) -> None:
    print("| family | larger size | `solve` | × time | × memory | `validate` | × time | × memory |")
    print(f"|---|{'--:|' * 7}")
    for family, size in FAMILIES.items():
        if not names or family.__name__ in names:
            small, large = (plan_and_validate(ftsat, family(factor * size)) for factor in (1, 10))
            print(f"| {family.__name__} | {10 * size:,} | {' | '.join(map(cells, small, large))} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
