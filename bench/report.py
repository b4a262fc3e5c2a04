"""Tables of a finished experiment: totals, ratios and coverage by domain."""

from __future__ import annotations

import json
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from bench import plots

#: By planner, then by domain and problem.
Runs = dict[str, dict[tuple[str, str], dict[str, Any]]]
#: Below this a time says more about starting a process than about planning.
SHORTEST_TIME = 0.1


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def ratio(runs: Runs, first: str, other: str, figure: str, least: float) -> str:
    """The geometric mean of first / other, over the tasks that both solve."""
    pairs = [(run, runs[other][task]) for task, run in runs[first].items()]
    both = [(a[figure], b[figure]) for a, b in pairs if a["coverage"] and b["coverage"]]
    return f"{statistics.geometric_mean(max(a, least) / max(b, least) for a, b in both):.2f}" if both else "-"


def totals(runs: Runs) -> str:
    first = next(iter(runs))
    header = ["planner", "solved", "invalid plans", f"time, {first} / it", f"cost, {first} / it", "exit codes"]
    rows = []
    for name, results in runs.items():
        counts = [sum(run[key] for run in results.values()) for key in ("coverage", "invalid")]
        ratios = [ratio(runs, first, name, "seconds", SHORTEST_TIME), ratio(runs, first, name, "cost", 1)]
        codes = sorted(Counter(str(run["exit_code"]) for run in results.values()).items())
        rows.append([name, *counts, *ratios, ", ".join(f"{code} ({count})" for code, count in codes)])
    return table(header, rows)


def by_domain(runs: Runs) -> str:
    sizes = Counter(domain for domain, _ in next(iter(runs.values())))
    solved = [Counter(domain for (domain, _), run in results.items() if run["coverage"]) for results in runs.values()]
    return table(["domain", "tasks", *runs], ([name, size, *(each[name] for each in solved)] for name, size in sorted(sizes.items())))


def transformations(runs: Runs) -> str:
    """For the planners that report a transformation: its time, over the tasks where all finish and one needs a second."""
    timed = {name: results for name, results in runs.items() if any("transform_seconds" in run for run in results.values())}
    seconds = [[results[task].get("transform_seconds") for results in timed.values()] for task in next(iter(runs.values()))]
    slow = [row for row in seconds if row and None not in row and max(row) > 1]
    rows = []
    for column, (name, results) in enumerate(timed.items()):
        finished = [run for run in results.values() if "transform_seconds" in run]
        longest, largest = (max(run[key] for run in finished) for key in ("transform_seconds", "resident_mib"))
        rows.append([name, len(finished), f"{sum(row[column] for row in slow):.2f}", f"{longest:.2f}", round(largest)])
    return table(["planner", "finished", f"seconds on {len(slow)} slow tasks", "most seconds", "most MiB in a run"], rows)


def write(folder: Path) -> None:
    settings = json.loads((folder / "settings.json").read_text())
    runs: Runs = {planner["name"]: {} for planner in settings["planners"]}
    for run in json.loads((folder / "runs-eval/properties").read_text()).values():
        runs[run["algorithm"]][run["domain"], run["problem"]] = run
    out = folder / "report"
    out.mkdir(exist_ok=True)
    title = f"# {folder.name}: {len(settings['tasks'])} tasks, {settings['seconds']:g} s, {settings['memory']} MiB"
    sections = [title, totals(runs), "## Transformations", transformations(runs), "## Coverage by domain", by_domain(runs)]
    (out / "report.md").write_text("\n\n".join(sections) + "\n")
    times = {name: {task: run["seconds"] for task, run in results.items() if run["coverage"]} for name, results in runs.items()}
    plots.cactus(times, settings["seconds"], out / "cactus.png")
    first, *others = runs
    for other in others[: plots.MOST_SERIES]:
        plots.scatter(times, first, other, settings["seconds"], out / f"scatter-{other}.png")
    print(f"{title}\n\n{totals(runs)}\n\nThe report is in {out}")
