"""Preferences and trajectory constraints, in the package and in unified-planning."""

import itertools
import random
from collections import Counter
from pathlib import Path

import ftsat
import ftsat.up
import unified_planning.shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Verdict

AIRLOCK = Path(__file__).parents[2] / "examples/airlock/problem.pddl"
LAMPS = [up.Fluent(name) for name in "abc"]
#: Each says whether it holds for the truth values of its formulas along a whole path.
MODALITIES = {
    up.Always: lambda first, _: all(first),
    up.Sometime: lambda first, _: any(first),
    up.AtMostOnce: lambda first, _: sum(value for value, _ in itertools.groupby(first)) <= 1,
    up.SometimeBefore: lambda first, second: all(any(second[:at]) for at, value in enumerate(first) if value),
    up.SometimeAfter: lambda first, second: all(any(second[at:]) for at, value in enumerate(first) if value),
}


def test_results_and_validations_name_the_violated_preferences():
    result = ftsat.solve(AIRLOCK, optimal=True)
    assert (result.status, result.violations, result.optimal) == (ftsat.Status.SOLVED, {"nice": 1}, True)
    assert result.statistics["violations"] == [{"name": "nice", "count": 1}]
    shipped = next(at for at, step in enumerate(result.plan) if step.startswith("ship vaccine"))
    whole, shorter = ftsat.validate(AIRLOCK, result.plan), ftsat.validate(AIRLOCK, result.plan[: shipped + 1])
    assert (whole.cost, whole.violations) == (result.cost, result.violations)
    assert shorter.valid and shorter.violations["shut"] == 1


def literals(dice, count):
    return [(lamp, dice.random() < 0.6) for lamp in dice.sample(range(len(LAMPS)), count)]


def holds(cube, state):
    return all(state[lamp] == value for lamp, value in cube)


def node(cube):
    return up.And(LAMPS[lamp] if value else up.Not(LAMPS[lamp]) for lamp, value in cube)


def problem_of(actions, goal, constraints):
    problem = up.Problem("lamps")
    for lamp in LAMPS:
        problem.add_fluent(lamp, default_initial_value=False)
    for number, (needs, effects) in enumerate(actions):
        action = up.InstantaneousAction(str(number))
        action.add_precondition(node(needs))
        for lamp, value in effects:
            action.add_effect(LAMPS[lamp], value)
        problem.add_action(action)
    problem.add_goal(node(goal))
    for modality, cubes in constraints:
        arity = 2 if modality in (up.SometimeBefore, up.SometimeAfter) else 1
        problem.add_trajectory_constraint(modality(*map(node, cubes[:arity])))
    problem.add_quality_metric(up.MinimizeSequentialPlanLength())
    return problem


def is_a_plan(steps, goal, constraints):
    states = [[False] * len(LAMPS)]
    for needs, effects in steps:
        if not holds(needs, states[-1]):
            return False
        states.append([dict(effects).get(lamp, value) for lamp, value in enumerate(states[-1])])
    return holds(goal, states[-1]) and all(
        MODALITIES[modality](*([holds(cube, state) for state in states] for cube in cubes))
        for modality, cubes in constraints
    )


def test_trajectory_constraints_hold_on_whole_paths_and_no_shorter_plan_keeps_them():
    seen, longest = Counter(), 4
    for seed in range(150):
        dice = random.Random(seed)
        actions = [(literals(dice, dice.randrange(2)), literals(dice, dice.randrange(1, 3))) for _ in range(6)]
        goal = [(dice.randrange(len(LAMPS)), True)]
        constraints = [
            (modality, [literals(dice, 1 if modality is up.Always else dice.randrange(1, 3)) for _ in range(2)])
            for modality in dice.sample(list(MODALITIES), 2)
        ]
        result = ftsat.up.FtsatOptimalEngine().solve(problem_of(actions, goal, constraints))
        paths = (steps for length in range(longest + 1) for steps in itertools.product(actions, repeat=length))
        least = next((len(steps) for steps in paths if is_a_plan(steps, goal, constraints)), None)
        if result.plan is None:
            assert (result.status, least) == (Verdict.UNSOLVABLE_PROVEN, None), seed
        else:
            steps = [actions[int(each.action.name)] for each in result.plan.actions]
            assert result.status == Verdict.SOLVED_OPTIMALLY and is_a_plan(steps, goal, constraints), seed
            assert least == (len(steps) if len(steps) <= longest else None), seed
        seen[least] += 1
    assert min(seen[None], seen[1], seen[2] + seen[3]) >= 10, seen


def test_an_invariant_holds_after_a_timed_effect_too():
    raining, is_open, aired = up.Fluent("raining"), up.Fluent("open"), up.Fluent("aired")
    air = up.DurativeAction("air")
    air.set_fixed_duration(5)
    air.add_effect(up.StartTiming(), is_open, True)
    air.add_effect(up.EndTiming(), is_open, False)
    air.add_effect(up.EndTiming(), aired, True)
    problem = up.Problem("window")
    for fluent in (raining, is_open, aired):
        problem.add_fluent(fluent, default_initial_value=False)
    problem.add_action(air)
    problem.add_timed_effect(up.GlobalStartTiming(3), raining, True)
    problem.add_timed_effect(up.GlobalStartTiming(7), raining, False)
    problem.add_state_invariant(up.Not(up.And(raining, is_open)))
    problem.add_goal(aired)
    [(start, _, _)] = ftsat.up.FtsatEngine().solve(problem, timeout=60).plan.timed_actions
    assert 7 <= start < 7.1
