"""The tables of ftsat beside its peers."""

from __future__ import annotations

import math
import statistics
from collections import Counter

from bench.figures import ByTask, Runs, cost_ratio, count, time_ratio, times_of
from bench.markdown import table
from bench.published import answers
from bench.published.experiments import HELD_OUT, TUNING
from bench.published.results import Results, rows_of, runs_of

FTSAT, OURS = "ftsat+pddl", "on our translation"
#: The titles of the columns, by planner.
FIRST_PLANS = {FTSAT: "ftsat", "lama+pddl": "LAMA", "lama+own": OURS, "nolan+pddl": "NOLAN", "nolan+own": OURS}

#: From the results at ipc2023-classical/ipc2023-classical.github.io: the best three, and FTSPlan.
AGILE_DOMAINS = ["folding", "labyrinth", "quantum", "recharging", "ricochet", "rubiks", "slitherlink"]
OFFICIAL_AGILE_SCORES = {
    "LAMA": [3.35, 0.00, 16.86, 3.79, 0.94, 13.16, 2.19, 40.28],
    "DecStar-2023, the winner": [2.62, 0.00, 15.26, 5.01, 2.72, 12.95, 1.70, 40.25],
    "Stone Soup 2023": [2.96, 1.07, 15.31, 4.47, 0.56, 11.07, 2.39, 37.82],
    "FTSPlan": [0.00, 0.00, 9.61, 5.19, 0.55, 0.00, 1.97, 17.31],
}
AGILE_LIMIT = 300


def counts(label: str, runs: Runs, keys: dict[str, str]) -> list[object]:
    """A row with the number of tasks, and for each planner how many of its runs have its key."""
    return [label, len(next(iter(runs.values()))), *(count(runs[planner], key) for planner, key in keys.items())]


def first_plans(results: Results, lists: list[str]) -> str:
    keys, runs = dict.fromkeys(FIRST_PLANS, "coverage"), runs_of(results, "first-plans", lists)
    rows = [counts(f"`{name}`", runs_of(results, "first-plans", [name]), keys) for name in lists]
    rows.append([f"**{cell}**" for cell in counts("all", runs, keys)])
    for figure, ratio in (("time", time_ratio), ("cost", cost_ratio)):
        rows.append(
            [f"{figure}, ftsat over it", "", "", *(ratio(runs[FTSAT], runs[peer]) for peer in keys if peer != FTSAT)]
        )
    return table(["list", "tasks", *FIRST_PLANS.values()], rows)


def held_out(results: Results) -> str:
    return first_plans(results, HELD_OUT)


def tuning(results: Results) -> str:
    return first_plans(results, TUNING)


def found_by(results: Results) -> str:
    runs = runs_of(results, "first-plans", HELD_OUT)[FTSAT]
    # A run that is killed after it has written its plan leaves no statistics.
    finders = Counter(runs[task].get("found_by", "unknown") for task in times_of(runs)).most_common()
    shares = (f"{plans / count(runs):.0%}" for _, plans in finders)
    return table(["`found_by`", *(name for name, _ in finders)], [[f"of {count(runs)} plans", *shares]])


def agile_score(runs: ByTask, domain: str = "") -> float:
    """The competition's: 1 for a plan within a second, and 0 at its limit. An invalid plan voids its domain."""
    void = {path.split("/")[0] for (_, path), run in runs.items() if run.get("invalid")}
    times = [
        time for (_, path), time in times_of(runs).items() if path.startswith(domain) and path.split("/")[0] not in void
    ]
    return sum(1 - math.log(max(time, 1)) / math.log(AGILE_LIMIT) for time in times)


def agile(results: Results) -> str:
    runs = runs_of(results, "agile")
    titles = {FTSAT: "**ftsat**", "lama+pddl": "LAMA", "lama+own": f"LAMA {OURS}"}
    scores = {
        title: [agile_score(runs[name], domain) for domain in [*AGILE_DOMAINS, ""]] for name, title in titles.items()
    }
    scores |= {f"official: {name}": official for name, official in OFFICIAL_AGILE_SCORES.items()}
    return table(
        ["", *AGILE_DOMAINS, "sum"], ([title, *(f"{score:.2f}" for score in each)] for title, each in scores.items())
    )


def proofs(results: Results, experiment: str, titles: list[str], keys: dict[str, str]) -> str:
    lists = [f"{experiment}-holdout", experiment]
    rows = [counts(f"`{name}`", runs_of(results, experiment, [name]), keys) for name in lists]
    return table(["list", "tasks", "ftsat", *titles], rows)


def optimal(results: Results) -> str:
    keys = {"optimal+pddl": "optimal"}
    keys |= dict.fromkeys(["symk+pddl", "symk+own", "lmcut+pddl", "lmcut+own"], "optimal")
    return proofs(results, "optimal", ["SymK", OURS, "`astar(lmcut())`", OURS], keys)


def unsolvable(results: Results) -> str:
    keys = {FTSAT: "proved", "blind+pddl": "proved", "blind+own": "proved"}
    return proofs(results, "unsolvable", ["h² and blind search", OURS], keys)


def other_answers(results: Results) -> str:
    rows = [
        ["why there is no plan", *answers.explanations(rows_of(results, "explanations"))],
        ["a repaired plan", *answers.repairs(rows_of(results, "repairs"))],
        [f"{answers.PLAN_COUNT} plans", *answers.several_plans(rows_of(results, "several-plans"))],
        ["20 soft goals", *answers.oversubscription(rows_of(results, "oversubscription"))],
    ]
    return table(["answer", "ftsat", "peer"], rows, text_columns=3)


def pairs(results: Results) -> str:
    """Two planners a row."""

    def row(label: str, experiment: str, first: str, other: str) -> list[object]:
        runs = runs_of(results, experiment)
        ours, theirs = runs[first], runs[other]
        return [label, len(ours), count(ours), count(theirs), time_ratio(ours, theirs), cost_ratio(ours, theirs)]

    rows = [
        row("the plugin in Fast Downward 26.6, the command; on the same .sas files", "plugin", "plugin", "ftsat"),
        row("the portable wheel, a build with GCC", "wheel", "wheel+pddl", FTSAT),
        row("`threads=2`, one thread", "threads", "threads2+pddl", FTSAT),
        row("`anytime=true`, anytime LAMA", "anytime", "anytime+pddl", "lama-anytime+pddl"),
        row(f"`anytime=true`, anytime LAMA {OURS}", "anytime", "anytime+pddl", "lama-anytime+own"),
        row("ftsat, Tyr; hard to ground", "lifted", FTSAT, "tyr+pddl"),
        row("ftsat, LAMA; permutation puzzles", "puzzles", "ftsat", "lama"),
    ]
    return table(["first, second", "tasks", "first solves", "second solves", "time ratio", "cost ratio"], rows)


def bounds(results: Results) -> str:
    runs = runs_of(results, "anytime")["anytime+pddl"]
    shares = [
        runs[task].get("lower_bound", 0) / runs[task]["cost"] if runs[task]["cost"] else 1 for task in times_of(runs)
    ]
    return (
        f"With `anytime=true`, {count(runs, 'optimal')} of the {count(runs)} last plans are proved optimal."
        f" The median of the lower bound over the cost is {statistics.median(shares):.2f}."
    )


def translation(results: Results) -> str:
    runs = runs_of(results, "translation")
    ours, theirs = (
        {task: run for task, run in runs[name].items() if run["translator_exit_code"] == 0}
        for name in ("none+own", "none")
    )
    slow = [task for task in ours if task in theirs and theirs[task]["translator_seconds"] > 1]
    time, memory = (
        statistics.geometric_mean(ours[task][figure] / theirs[task][figure] for task in slow)
        for figure in ("translator_seconds", "translator_resident_mib")
    )
    return (
        f"In 60 s `ftsat translate` finishes {len(ours)} of {len(runs['none'])} tasks, and Fast Downward's translator {len(theirs)}."
        f" On the {len(slow)} where that needs over a second, ftsat takes {time:.3f} of its time and {memory:.2f} of its memory."
    )
