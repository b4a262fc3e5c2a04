"""A program that uses what its release added to the Python package. It takes the folder of this file."""

import sys
from pathlib import Path

import ftsat

folder = Path(sys.argv[1])
best = ftsat.solve(folder / "one.pddl", optimal=True)
assert (best.cost, best.optimal) == (5, True)
repaired = ftsat.solve(folder / "one.pddl", from_plan=["buy bread"])
assert repaired.changes == ftsat.Changes(kept=1, added=1, dropped=0)
several = ftsat.solve(folder / "one.pddl", plans=3)
assert (len(several.plans), several.no_more_plans) == (1, True)
soft = ftsat.solve(folder / "both.pddl", soft_goals=True, goal_weights={"(has milk)": 5})
assert soft.partial_plan == ftsat.PartialPlan(["enter", "buy milk"], 5, ["has(bread)"], 1, True)
assert (len(soft.explanation.clashing_goals), soft.explanation.minimality) == (2, "smallest")
assert ftsat.validate(folder / "one.pddl", best.plan, trace=True).trace.steps[0].added == ["(open)"]
print("all checks passed")
