"""Tables of a finished experiment: totals, ratios and coverage by domain."""

from __future__ import annotations

import json
import statistics
from collections import Counter
from pathlib import Path
from typing import Any

from bench import plots
from bench.figures import Runs, cost_ratio, count, time_ratio, times_of
from bench.markdown import table


def score(runs: Runs, name: str) -> float:
    """The competitions' sum of the best cost of any planner over its own."""
    total = 0.0
    for task, run in runs[name].items():
        if run["coverage"]:
            best = min(results[task]["cost"] for results in runs.values() if results[task]["coverage"])
            total += best / run["cost"] if run["cost"] else 1
    return total


def totals(runs: Runs) -> str:
    first = next(iter(runs))
    header = [
        "planner",
        "solved",
        "with translation in the time",
        "invalid plans",
        "proved unsolvable",
        "certified",
        "proved optimal",
        "score",
        f"time, {first} / it",
        f"cost, {first} / it",
        "exit codes",
    ]
    rows = []
    for name, results in runs.items():
        keys = ["coverage", "coverage_from_pddl", "invalid", "proved", "certified", "optimal"]
        counts = [count(results, key) for key in keys]
        ratios = [time_ratio(runs[first], results), cost_ratio(runs[first], results)]
        codes = sorted(Counter(str(run["exit_code"]) for run in results.values()).items())
        rows.append(
            [
                name,
                *counts,
                f"{score(runs, name):.1f}",
                *ratios,
                ", ".join(f"{code} ({times})" for code, times in codes),
            ]
        )
    return table(header, rows)


def by_domain(runs: Runs) -> str:
    sizes = Counter(domain for domain, _ in next(iter(runs.values())))
    solved = [Counter(domain for (domain, _), run in results.items() if run["coverage"]) for results in runs.values()]
    return table(
        ["domain", "tasks", *runs],
        ([name, size, *(each[name] for each in solved)] for name, size in sorted(sizes.items())),
    )


def transformations(runs: Runs) -> str:
    """For the planners that report a transformation. A task is slow if all of them finish and one needs a second."""
    seconds: plots.Times = {
        name: {task: run["transform_seconds"] for task, run in results.items() if "transform_seconds" in run}
        for name, results in runs.items()
    }
    timed = {name: times for name, times in seconds.items() if times}
    finished = [task for task in next(iter(runs.values())) if all(task in times for times in timed.values())]
    slow = [task for task in finished if any(times[task] > 1 for times in timed.values())]
    rows = []
    for name, times in timed.items():
        largest = max(runs[name][task]["resident_mib"] for task in times)
        total = sum(times[task] for task in slow)
        rows.append([name, len(times), f"{total:.2f}", f"{max(times.values()):.2f}", round(largest)])
    header = ["planner", "finished", f"seconds on {len(slow)} slow tasks", "most seconds", "most MiB in a run"]
    return table(header, rows)


def translations(runs: Runs, planners: list[dict[str, Any]]) -> str:
    """Ratios are ftsat's over Fast Downward's, on the tasks that both finish."""
    finished = {
        planner["translator"]: {
            task: run for task, run in runs[planner["name"]].items() if "translator_variables" in run
        }
        for planner in planners
    }
    ours, theirs = finished.get("ftsat", {}), finished.get("fast-downward", {})
    both = [task for task in ours if task in theirs]
    rows: list[list[object]] = [[f"finished by {name}", len(tasks)] for name, tasks in finished.items()]
    rows.append(["finished by both", len(both)])
    slow = [task for task in both if theirs[task]["translator_seconds"] > 1]
    for figure, tasks in [("seconds", slow), ("resident_mib", slow), ("resident_mib", both), ("variables", both)]:
        if ratios := [ours[task][f"translator_{figure}"] / theirs[task][f"translator_{figure}"] for task in tasks]:
            title = f"{figure} on {len(tasks)} {'slow ' if tasks is slow else ''}tasks: geometric mean, largest"
            rows.append([title, f"{statistics.geometric_mean(ratios):.3f}, {max(ratios):.2f}"])
    return table(["translators", ""], rows)


def write(folder: Path) -> None:
    settings = json.loads((folder / "settings.json").read_text())
    runs: Runs = {planner["name"]: {} for planner in settings["planners"]}
    for run in json.loads((folder / "runs-eval/properties").read_text()).values():
        runs[run["algorithm"]][run["domain"], run["problem"]] = run
    out = folder / "report"
    out.mkdir(exist_ok=True)
    title = f"# {folder.name}: {len(settings['tasks'])} tasks, {settings['seconds']:g} s, {settings['memory']} MiB"
    sections = [
        title,
        totals(runs),
        "## Translation",
        translations(runs, settings["planners"]),
        "## Transformations",
        transformations(runs),
        "## Coverage by domain",
        by_domain(runs),
    ]
    (out / "report.md").write_text("\n\n".join(sections) + "\n")
    times = {name: times_of(results) for name, results in runs.items()}
    plots.cactus(times, settings["seconds"], out / "cactus.png")
    first, *others = runs
    for other in others[: plots.MOST_SERIES]:
        plots.scatter(times, first, other, settings["seconds"], out / f"scatter-{other}.png")
    print(f"{title}\n\n{totals(runs)}\n\nThe report is in {out}")
