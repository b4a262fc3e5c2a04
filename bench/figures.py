"""The counts and ratios of finished runs."""

from __future__ import annotations

import statistics
from typing import Any

#: What is known of one run. A figure that is false or unknown may be left out.
Row = dict[str, Any]
#: The runs of one planner, by the two parts of a task's name.
ByTask = dict[tuple[str, str], Row]
#: By planner.
Runs = dict[str, ByTask]

#: Below this a time says more about starting a process than about planning.
SHORTEST_TIME = 0.1


def count(runs: ByTask, key: str = "coverage") -> int:
    return sum(bool(run.get(key)) for run in runs.values())


def times_of(runs: ByTask) -> dict[tuple[str, str], float]:
    """Of the solved tasks."""
    return {task: run["seconds"] for task, run in runs.items() if run.get("coverage")}


def ratio(first: ByTask, other: ByTask, figure: str, least: float) -> str:
    """The geometric mean of first / other, over the tasks that both solve."""
    both = times_of(first).keys() & times_of(other).keys()
    ratios = [max(first[task][figure], least) / max(other[task][figure], least) for task in sorted(both)]
    return f"{statistics.geometric_mean(ratios):.2f}" if ratios else "–"


def time_ratio(first: ByTask, other: ByTask) -> str:
    return ratio(first, other, "seconds", SHORTEST_TIME)


def cost_ratio(first: ByTask, other: ByTask) -> str:
    return ratio(first, other, "cost", 1)
