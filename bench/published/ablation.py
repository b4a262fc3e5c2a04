"""What helps and what hurts: the default beside itself with one thing changed."""

from __future__ import annotations

import statistics

from bench.figures import SHORTEST_TIME, ByTask, Row, cost_ratio
from bench.groups import STRATEGIES
from bench.markdown import table
from bench.published.experiments import EXPERIMENTS
from bench.published.results import Results, runs_of

SEARCH = "search-levers"
TITLES = {
    SEARCH: "first plans",
    "puzzle-levers": "puzzles",
    "cost-levers": "improving",
    "anytime-levers": "anytime",
    "bound-levers": "optima",
    "prover-levers": "unsolvable",
}
FIGURES = ["tasks", "time", "cost"]
CHANGES_IN_A_ROW = 3


def is_answered(run: Row) -> bool:
    return bool(run.get("coverage") or run.get("proved"))


def answers(runs: ByTask) -> int:
    return sum(map(is_answered, runs.values()))


def variants(results: Results, experiment: str) -> dict[str, ByTask]:
    return {planner.removesuffix("+pddl"): runs for planner, runs in runs_of(results, experiment).items()}


def effect(runs: ByTask, default: ByTask, limit: float) -> list[str]:
    """The FIGURES beside the default's. A task without an answer counts with the time limit."""

    def seconds(run: Row) -> float:
        return max(float(run["seconds"]), SHORTEST_TIME) if is_answered(run) else limit

    time = statistics.geometric_mean(seconds(runs[task]) / seconds(default[task]) for task in default)
    gain = answers(runs) - answers(default)
    return [f"{gain:+}" if gain else "0", f"{time:.2f}", cost_ratio(runs, default)]


def strategies(results: Results) -> str:
    runs, limit = variants(results, SEARCH), EXPERIMENTS[SEARCH].seconds
    default = runs["default"]
    without = [effect(runs[f"no-{name}_share"], default, limit) for name in STRATEGIES]
    rows: list[list[object]] = [[f"without it: {figure}", *cells] for figure, cells in zip(FIGURES, zip(*without))]
    rows.append(["alone: tasks solved", *(answers(runs[f"strategies={name}"]) for name in STRATEGIES)])
    return table([f"the default solves {answers(default)} of {len(default)}", *STRATEGIES], rows)


def levers(results: Results) -> str:
    """Each experiment opens with its default's count. Then come its changes, the most harmful first."""
    elsewhere = {"default", *(name for each in STRATEGIES for name in (f"no-{each}_share", f"strategies={each}"))}
    entries: list[list[str]] = []
    for experiment, title in TITLES.items():
        runs, limit = variants(results, experiment), EXPERIMENTS[experiment].seconds
        default = runs["default"]
        changes = [
            [f"`{name.removeprefix('no-')}`", *effect(runs[name], default, limit)] for name in runs.keys() - elsewhere
        ]
        entries.append([f"**{title}**", f"**{answers(default)}/{len(default)}**", "", ""])
        entries += sorted(changes, key=lambda change: (int(change[1]), -float(change[2]), change[0]))
    height = -(-len(entries) // CHANGES_IN_A_ROW)
    rows = ([cell for entry in entries[row::height] for cell in entry] for row in range(height))
    return table(["change", *FIGURES] * CHANGES_IN_A_ROW, rows)
