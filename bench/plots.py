"""Cactus and scatter plots."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

#: The seconds of each solved task, by planner.
Times = dict[str, dict[tuple[str, str], float]]
MOST_SERIES = 10
LEAST_SECONDS = 0.01


def cactus(times: Times, limit: float, file: Path) -> None:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    solvers = [(name, solved) for name, solved in times.items() if solved]
    for name, solved in sorted(solvers, key=lambda item: -len(item[1]))[:MOST_SERIES]:
        seconds = sorted(max(time, LEAST_SECONDS) for time in solved.values())
        counts = [*range(1, len(seconds) + 1), len(seconds)]
        axes.step([*seconds, limit], counts, where="post", label=f"{name} ({len(seconds)})")
    axes.set(xscale="log", xlim=(LEAST_SECONDS, limit), xlabel="seconds", ylabel="tasks solved")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=100)


def scatter(times: Times, first: str, other: str, limit: float, file: Path) -> None:
    """A task that one of the two does not solve lies beyond the dotted limit."""
    figure = Figure(figsize=(4.6, 4.6), layout="constrained")
    axes = figure.subplots()
    tasks = sorted(times[first].keys() | times[other].keys())
    xs, ys = ([max(times[name].get(task, 1.5 * limit), LEAST_SECONDS) for task in tasks] for name in (other, first))
    span = (0.8 * LEAST_SECONDS, 2 * limit)
    axes.scatter(xs, ys, s=16, alpha=0.6)
    axes.plot(span, span, color="grey", linewidth=0.8)
    axes.axhline(limit, color="grey", linestyle=":")
    axes.axvline(limit, color="grey", linestyle=":")
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span, xlabel=f"{other}, seconds", ylabel=f"{first}, seconds")
    figure.savefig(file, dpi=100)
