"""Compares the engine ftsat with unified-planning's meta-engine for oversubscription, on problems with 20 weighted goals.

Run it in an environment with `pip install ".[up]" up-fast-downward`.
"""

from __future__ import annotations

import json
import multiprocessing
import os
import random
import signal
import sys
import tempfile
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import ftsat.up
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader
from unified_planning.model import Oversubscription, Problem
from unified_planning.shortcuts import OneshotPlanner, get_environment

from bench.figures import Row
from bench.published import answers
from bench.trials import kill_group
from tools.arguments import Parser

GOALS, PLACES, SEEDS = 20, 12, 2
ENGINES = {"ftsat": "ftsat", "meta-engine": "oversubscription[fast-downward]"}

#: A van brings parcels. Each drive burns fuel, and each delivery takes a stamp.
DOMAIN = """(define (domain post) (:requirements :typing) (:types parcel place amount)
(:predicates (van-at ?p - place) (road ?a ?b - place) (at ?x - parcel ?p - place) (in-van ?x - parcel)
  (fuel ?n - amount) (stamps ?n - amount) (next ?m ?n - amount))
(:action drive :parameters (?a ?b - place ?m ?n - amount) :precondition (and (van-at ?a) (road ?a ?b) (fuel ?n) (next ?m ?n))
  :effect (and (not (van-at ?a)) (van-at ?b) (not (fuel ?n)) (fuel ?m)))
(:action load :parameters (?x - parcel ?p - place) :precondition (and (van-at ?p) (at ?x ?p))
  :effect (and (not (at ?x ?p)) (in-van ?x)))
(:action deliver :parameters (?x - parcel ?p - place ?m ?n - amount)
  :precondition (and (van-at ?p) (in-van ?x) (stamps ?n) (next ?m ?n))
  :effect (and (not (in-van ?x)) (at ?x ?p) (not (stamps ?n)) (stamps ?m))))"""

#: By what is wrong: the fuel, the stamps, and how many parcels lie on an island.
FAULTS = {
    "nothing": (60, GOALS, 0),
    "1 parcel out of reach": (60, GOALS, 1),
    "4 parcels out of reach": (60, GOALS, 4),
    "18 stamps": (60, 18, 0),
    "10 stamps": (60, 10, 0),
    "fuel for 8 drives": (8, GOALS, 0),
    "fuel for 14 drives": (14, GOALS, 0),
}


def problem_for(fuel: int, stamps: int, lost: int, seed: int) -> Problem:
    """The places lie in a ring, with some roads across."""
    chance, amounts = random.Random(seed), max(fuel, stamps)
    roads = [(a, (a + 1) % PLACES) for a in range(PLACES)] + [chance.sample(range(PLACES), 2) for _ in range(3)]
    trips = [chance.sample(range(PLACES), 2) for _ in range(GOALS)]

    def each(count: int, text: Callable[[int], str]) -> str:
        return " ".join(map(text, range(count)))

    problem = PDDLReader().parse_problem_string(
        DOMAIN,
        f"""(define (problem p) (:domain post) (:objects {each(GOALS, "x{}".format)} - parcel
        {each(PLACES + 1, "p{}".format)} - place {each(amounts + 1, "n{}".format)} - amount)
        (:init (van-at p0) (fuel n{fuel}) (stamps n{stamps}) {each(amounts, lambda n: f"(next n{n} n{n + 1})")}
        {" ".join(f"(road p{a} p{b}) (road p{b} p{a})" for a, b in roads)}
        {each(GOALS, lambda x: f"(at x{x} p{PLACES if x < lost else trips[x][0]})")}) (:goal (and)))""",
    )
    goals = [problem.fluent("at")(problem.object(f"x{x}"), problem.object(f"p{trips[x][1]}")) for x in range(GOALS)]
    problem.add_quality_metric(Oversubscription({goal: chance.randint(1, 9) for goal in goals}))
    return problem


def solve(problem: Problem, engine: str, seconds: float, folder: str, answer: Connection) -> None:
    os.setsid()
    # Fast Downward leaves its translation in the working folder when it is killed.
    os.chdir(folder)
    start = time.monotonic()
    with OneshotPlanner(name=engine) as planner:
        result = planner.solve(problem, timeout=seconds)
    taken = time.monotonic() - start
    if result.plan is None:
        answer.send({})
        return
    validator = SequentialPlanValidator()
    validator.skip_checks = True
    verdict = validator.validate(problem, result.plan)
    if verdict.status.name != "VALID":
        answer.send({"invalid": True})
        return
    (gain,) = verdict.metric_evaluations.values()
    answer.send({"gain": int(gain), "is_best": result.status.name == "SOLVED_OPTIMALLY", "seconds": taken})


def kill_with_planners(leader: int) -> None:
    """unified-planning starts each planner in a process group of its own, where it would run on beside the next problem."""
    os.killpg(leader, signal.SIGSTOP)
    listings = Path(f"/proc/{leader}/task").glob("*/children")
    for group in [leader, *(int(child) for listing in listings for child in listing.read_text().split())]:
        kill_group(group)


def outcome(problem: Problem, engine: str, seconds: float) -> Row:
    """The meta-engine lists all sets of goals before it looks at the time, so it may overrun. It gets as long again."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    with tempfile.TemporaryDirectory() as folder:
        arguments = problem, engine, seconds, folder, sender
        process = multiprocessing.get_context("fork").Process(target=solve, args=arguments)
        process.start()
        answer: Row = receiver.recv() if receiver.poll(2 * seconds) else {}
        assert process.pid is not None
        kill_with_planners(process.pid)
        process.join()
    return answer


def main() -> None:
    parser = Parser(__doc__)
    parser.add_argument("results", type=Path, help="gets a line of JSON for each problem")
    parser.add_argument("--seconds", type=float, default=20, help="for one run; default: 20")
    arguments = parser.parse_args()
    ftsat.up.register()
    get_environment().credits_stream = None
    rows = []
    for fault, sizes in FAULTS.items():
        for seed in range(SEEDS):
            problem = problem_for(*sizes, seed)
            outcomes = {name: outcome(problem, engine, arguments.seconds) for name, engine in ENGINES.items()}
            rows.append({"task": f"{fault}, seed {seed}", **outcomes})
    arguments.results.write_text("".join(json.dumps(row) + "\n" for row in rows))
    print("ftsat", "\n".join(answers.oversubscription(rows)))


if __name__ == "__main__":
    main()
