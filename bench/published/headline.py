"""The README's table."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from bench.figures import ByTask, Runs, count
from bench.markdown import table
from bench.published.coverage import FTSAT, OURS, agile_score
from bench.published.experiments import HELD_OUT
from bench.published.results import Results, runs_of
from tools.shell import ROOT


def row(label: str, runs: Runs, ftsat: str, peers: dict[str, str], figure: Callable[[ByTask], object]) -> list[str]:
    """`label` has a place for the number of tasks, and `peers` has each one's title."""

    def of_peers(start: str) -> str:
        return ", ".join(f"{title} {figure(runs[f'{peer}+{start}'])}" for peer, title in peers.items())

    return [label.format(len(runs[ftsat])), f"**{figure(runs[ftsat])}**", of_peers("pddl"), of_peers("own")]


def open_tasks(results: Results) -> Runs:
    """The runs on the tasks that no planner of the Autoscale data has solved."""
    paths = [line.split("\t")[0] for line in (ROOT / "bench/lists/huge-open.txt").read_text().splitlines()]
    runs = runs_of(results, "first-plans", ["huge"])
    return {planner: {("huge", path): each["huge", path] for path in paths} for planner, each in runs.items()}


def headline(results: Results) -> str:
    first, agile = runs_of(results, "first-plans", HELD_OUT), runs_of(results, "agile")
    optima, refuted = (runs_of(results, name, [f"{name}-holdout"]) for name in ("optimal", "unsolvable"))
    satisficing, optimal = {"lama": "LAMA", "nolan": "NOLAN"}, {"symk": "SymK", "lmcut": "LM-cut"}
    blind = {"blind": "h² and blind search"}
    rows = [
        row("plans for {} held-out tasks", first, FTSAT, satisficing, count),
        row("optima of {} held-out tasks", optima, "optimal+pddl", optimal, partial(count, key="optimal")),
        row("proofs for {} held-out tasks without a plan", refuted, FTSAT, blind, partial(count, key="proved")),
        row(
            "score on the {} agile tasks of IPC 2023",
            agile,
            FTSAT,
            {"lama": "LAMA"},
            lambda runs: f"{agile_score(runs):.1f}",
        ),
        row(
            "plans for {} tuning tasks that 14 planners all miss in 30 minutes",
            open_tasks(results),
            FTSAT,
            satisficing,
            count,
        ),
    ]
    return table(["in 20 s", "ftsat", "peers as shipped", f"peers {OURS}"], rows, text_columns=4)
