#!/usr/bin/env python3
"""Prints the time to encode a clause, on a random task and at ten times its labels and its states: scaling.py FTSAT"""

from __future__ import annotations

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

FACTORS = 20
#: States of each factor, and labels.
SIZES = {"base": (20, 2000), "10 × labels": (20, 20000), "10 × states": (200, 2000)}
ENCODINGS = {
    "paper": [],
    "self_loop, label groups": ["--parallelism=self_loop", "--label-groups=true"],
    "exists": ["--parallelism=exists", "--frame-axioms=true", "--pairwise-limit=6"],
    "sweep": ["--parallelism=sweep", "--pairwise-limit=6"],
}
REPEATS = 3


def random_task(states: int, labels: int) -> dict[str, Any]:
    """Each label has one transition in each of three factors."""
    rng = random.Random(1)
    groups: list[list[dict[str, Any]]] = [[] for _ in range(FACTORS)]
    for label in range(labels):
        for factor in rng.sample(groups, 3):
            factor.append({"labels": [label], "transitions": [[rng.randrange(states), rng.randrange(states)]]})
    factors = [{"states": states, "init": 0, "goals": [1], "groups": each} for each in groups]
    return {"format": 1, "labels": [{"name": str(label)} for label in range(labels)], "factors": factors}


def measure(ftsat: str, task: Path, options: list[str]) -> tuple[float, int]:
    """The seconds and clauses of four steps."""
    figures = task.with_suffix(".statistics")
    command = [ftsat, "encode", str(task), "--horizon=4", "--preset=paper", "--transform=none", "--verbosity=silent"]
    subprocess.run([*command, f"--stats-json={figures}", *options], stdout=subprocess.DEVNULL, check=True)
    statistics = json.loads(figures.read_text())
    return statistics["seconds"]["encode"], statistics["formula"]["clauses"]


def main(ftsat: str) -> None:
    print(f"| encoding | {' | '.join(SIZES)} |\n|---|{'--:|' * len(SIZES)}")
    with tempfile.TemporaryDirectory() as scratch:
        tasks = {Path(scratch, f"{index}.json"): size for index, size in enumerate(SIZES.values())}
        for task, size in tasks.items():
            task.write_text(json.dumps(random_task(*size)))
        for name, options in ENCODINGS.items():
            best = [min(measure(ftsat, task, options) for _ in range(REPEATS)) for task in tasks]
            cells = [f"{1e9 * seconds / clauses:.0f} ns × {clauses:,}" for seconds, clauses in best]
            print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
