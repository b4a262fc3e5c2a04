"""A program that uses the Python package of its release. It takes the folder of this file."""

import sys
from pathlib import Path

import ftsat

folder = Path(sys.argv[1])
result = ftsat.solve(folder / "task.json", max_time=60)
assert (result.status, result.cost, result.statistics["format"]) == ("solved", 3, 1)
assert ftsat.validate(folder / "task.json", result.plan) == ftsat.Validation(True, 3)
assert ftsat.validate(folder / "task.json", folder / "task.plan").cost == 3
assert not ftsat.validate(folder / "task.json", folder / "log.txt")
with ftsat.plans(folder / "task.json") as run:
    assert [found.cost for found in run][-1] == 3
assert run.result.optimal
assert ftsat.solve(folder / "unsolvable.json").status is ftsat.Status.UNSOLVABLE
try:
    ftsat.solve_text("(define", "")
except ftsat.InputError:
    print("all checks passed")
