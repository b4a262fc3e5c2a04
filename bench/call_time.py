"""Times small tasks from the call to the plan, beside up-fast-downward.

python3 bench/call_time.py DOMAIN PROBLEM [DOMAIN PROBLEM ...]

Run it in an environment with `pip install ".[up]" up-fast-downward`.
"""

from __future__ import annotations

import statistics
import sys
import time

import ftsat.up
from unified_planning.io import PDDLReader
from unified_planning.shortcuts import OneshotPlanner, get_environment

ROUNDS = 21


def medians(domain: str, problem: str) -> dict[str, float]:
    """The calls take turns, so that all see the same machine."""
    task = PDDLReader().parse_problem(domain, problem)

    def plan_by(caller: str) -> object:
        if caller == "ftsat.solve":
            return ftsat.solve(domain, problem).plan
        with OneshotPlanner(name=caller) as planner:
            return planner.solve(task).plan

    seconds: dict[str, list[float]] = {"fast-downward": [], "ftsat": [], "ftsat.solve": []}
    for _ in range(ROUNDS):
        for caller, times in seconds.items():
            start = time.perf_counter()
            if plan_by(caller) is None:
                sys.exit(f"{caller} found no plan for {problem}")
            times.append(time.perf_counter() - start)
    return {caller: statistics.median(times) for caller, times in seconds.items()}


def main() -> None:
    files = sys.argv[1:]
    if not files or len(files) % 2:
        sys.exit(__doc__)
    ftsat.up.register()
    get_environment().credits_stream = None
    for domain, problem in zip(files[::2], files[1::2]):
        times = medians(domain, problem)
        peer = times["fast-downward"]
        print(
            problem, *(f"{caller} {1000 * own:.0f} ms ({peer / own:.1f} x)" for caller, own in times.items()), sep="; "
        )


if __name__ == "__main__":
    main()
