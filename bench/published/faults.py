"""What would make the results unfit to cite: a missing part, a second commit, an invalid plan or a false claim of ftsat."""

from __future__ import annotations

from collections.abc import Iterator

from bench.commands import FROM_PDDL, FROM_SAS
from bench.figures import Row
from bench.published.experiments import PARTS
from bench.published.results import Results

PEERS = (FROM_SAS.keys() | FROM_PDDL.keys()) - {"plugin", "wheel"}


def gaps(results: Results) -> Iterator[str]:
    yield from (f"{part} has no result" for part in PARTS if part not in results)
    yield from (f"{part} is no part of the benchmark" for part in results if part not in PARTS)
    if len(commits := sorted({part["commit"] for part in results.values()})) > 1:
        yield f"the results are from several commits: {', '.join(commits)}"


def false_answers(results: Results) -> Iterator[str]:
    yield from faults_of_planners(results)
    for name, part in results.items():
        if faults_in := FAULTS_BY_EXPERIMENT.get(name.split("/")[0]):
            yield from (f"{name}: {row['task']}: {fault}" for row in part["rows"] for fault in faults_in(row))


def faults_of_planners(results: Results) -> Iterator[str]:
    """A claim is held against the valid plans of all planners, in all experiments on the same list."""
    runs: list[tuple[str, Row]] = [
        (f"{name.split('/')[1]}: {row['task']}", row)
        for name, part in results.items()
        for row in part["rows"]
        if "planner" in row
    ]
    cheapest: dict[str, float] = {}
    for task, run in runs:
        if run.get("coverage"):
            cheapest[task] = min(run["cost"], cheapest.get(task, run["cost"]))
    for task, run in runs:
        if run["planner"].split("+")[0] in PEERS:
            continue
        if run.get("invalid"):
            yield f"{task}: the plan of {run['planner']} is invalid"
        if run.get("certificate_refused"):
            yield f"{task}: the certificate of {run['planner']} is refused"
        if run.get("proved") and task in cheapest:
            yield f"{task}: {run['planner']} says that there is no plan, but there is one"
        bound = run["cost"] if run.get("optimal") else run.get("lower_bound", 0)
        if bound > cheapest.get(task, bound):
            yield f"{task}: {run['planner']} says that no plan costs less than {bound}, but one does"


def faults_of_repair(row: Row) -> Iterator[str]:
    if any(row[run].get("invalid") for run in ("original", "anew", "repair") if run in row):
        yield "a plan is invalid"


def faults_of_several_plans(row: Row) -> Iterator[str]:
    if row["ftsat"]["faulty"]:
        yield "a plan is invalid or repeats the actions of another"


def faults_of_oversubscription(row: Row) -> Iterator[str]:
    ours, theirs = row["ftsat"], row["meta-engine"]
    if ours.get("invalid"):
        yield "the plan is invalid"
    if ours.get("is_best") and theirs.get("gain", 0) > ours["gain"]:
        yield f"ftsat says that no plan gains more than {ours['gain']}, but one does"


#: For the experiments whose scripts write rows of their own.
FAULTS_BY_EXPERIMENT = {
    "repairs": faults_of_repair,
    "several-plans": faults_of_several_plans,
    "oversubscription": faults_of_oversubscription,
}
