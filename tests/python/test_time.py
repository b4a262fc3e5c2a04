"""Tasks with time, through the package and through unified-planning."""

import random
from fractions import Fraction
from pathlib import Path

import ftsat
import ftsat.up
import pytest
import unified_planning.shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines.plan_validator import TimeTriggeredPlanValidator
from unified_planning.io import PDDLReader

ftsat.up.register()
up.get_environment().credits_stream = None

POTTERY = Path(__file__).parents[2] / "examples/pottery"
DOMAIN, PROBLEM = POTTERY / "domain.pddl", POTTERY / "problem.pddl"
START, END = up.StartTiming(), up.EndTiming()


def test_a_result_has_a_schedule_that_validate_and_from_plan_take():
    result = ftsat.solve(PROBLEM, optimal=True)
    assert (result.makespan, result.cost, result.optimal) == (36.506, 36.506, True)
    assert [step.action for step in result.schedule] == result.plan
    assert {step.duration for step in result.schedule if step.action.startswith("ship")} == {None}
    verdict = ftsat.validate(PROBLEM, result.schedule, trace=True)
    assert (verdict.makespan, verdict.trace.steps[0].event, verdict.trace.steps[0].time) == (36.506, "start", 0)
    close = ftsat.solve(PROBLEM, epsilon=0.0001).schedule
    assert ftsat.validate(PROBLEM, close, epsilon=0.0001) and not ftsat.validate(PROBLEM, close)
    for given in (result.schedule, list(map(str, result.schedule))):
        assert ftsat.solve(PROBLEM, from_plan=given).changes == ftsat.Changes(len(given), 0, 0)


def test_a_partial_plan_has_a_schedule():
    hurried = PROBLEM.read_text().replace("(at 60", "(at 31")
    partial = ftsat.solve_text(DOMAIN.read_text(), hurried, soft_goals=True).partial_plan
    assert partial.unreached_goals == ["shipped(vase)"] and partial.makespan < 31
    assert ftsat.validate_text(DOMAIN.read_text(), hurried.replace("(shipped vase)", ""), partial.schedule)


def solved(problem, **given):
    """Its plan, if it has one, is valid for unified-planning."""
    with up.OneshotPlanner(name="ftsat") as planner:
        assert planner.supports(problem.kind)
        result = planner.solve(problem, timeout=20, **given)
    validator = TimeTriggeredPlanValidator()
    validator.skip_checks = True
    assert result.plan is None or validator.validate(problem, result.plan), (problem, result.plan)
    return result


def makespan(plan):
    return max(start + (duration or 0) for start, _, duration in plan.timed_actions)


def test_the_engine_gives_and_takes_time_triggered_plans():
    problem = PDDLReader().parse_problem(str(DOMAIN), str(PROBLEM))
    with up.AnytimePlanner(name="ftsat") as planner:
        *_, last = planner.get_solutions(problem, timeout=20)
    assert makespan(last.plan) < 37 and last.status == Verdict.SOLVED_SATISFICING
    assert makespan(solved(problem, warm_start_plan=last.plan).plan) <= makespan(last.plan)
    with up.OneshotPlanner(name="ftsat-opt") as planner:
        assert not planner.supports(problem.kind)


def couriers(seed):
    """Object fluents, thirds, open bounds, durations that read the state, and events that assign to one fluent."""
    rng, problem = random.Random(seed), up.Problem("couriers")
    site, courier = up.UserType("Site"), up.UserType("Courier")
    place, free = up.Fluent("place", site, of=courier), up.Fluent("free", of=courier)
    seen, is_open, is_busy = up.Fluent("seen", at=site), up.Fluent("is_open", at=site), up.Fluent("is_busy")
    far, load = up.Fluent("far", up.RealType(), at=site), up.Fluent("load", up.IntType(0, 9), of=courier)
    sites, everyone = [up.Object(name, site) for name in "abc"], [up.Object(name, courier) for name in "xy"]
    problem.add_objects(sites + everyone)
    for fluent, value in {
        place: sites[0],
        free: True,
        seen: False,
        is_open: True,
        is_busy: False,
        far: 1,
        load: 1,
    }.items():
        problem.add_fluent(fluent, default_initial_value=value)
    problem.set_initial_value(far(sites[1]), Fraction(rng.randint(4, 9), 3))
    go, look = up.DurativeAction("go", who=courier, to=site), up.DurativeAction("look", who=courier, at=site)
    go.set_fixed_duration(rng.choice([far(go.to), far(go.to) * load(go.who), far(place(go.who)) + 1]))
    rng.choice([look.set_open_duration_interval, look.set_closed_duration_interval])(1, 2)
    for action in (go, look):
        action.add_condition(START, free(action.who))
        action.add_effect(START, free(action.who), False)
        action.add_effect(END, free(action.who), True)
        action.add_effect(START, is_busy, True)
    go.add_effect(END, place(go.who), go.to)
    look.add_condition(rng.choice([up.ClosedTimeInterval, up.OpenTimeInterval])(START, END), is_open(place(look.who)))
    look.add_condition(START, up.Equals(place(look.who), look.at))
    look.add_effect(END, seen(look.at), True)
    look.add_increase_effect(END, load(look.who), 1)
    problem.add_actions([go, look])
    problem.add_timed_effect(up.GlobalStartTiming(rng.randint(1, 2)), is_open(sites[2]), False)
    problem.add_timed_effect(up.GlobalStartTiming(Fraction(rng.randint(9, 12), 2)), is_open(sites[2]), True)
    problem.add_goal(up.And(map(seen, sites)))
    if rng.random() < 0.5:
        during = up.ClosedTimeInterval(up.GlobalStartTiming(rng.choice([0, 3])), up.GlobalStartTiming(4))
        problem.add_timed_goal(during, up.Equals(place(everyone[0]), sites[0]))
        problem.add_timed_goal(up.GlobalStartTiming(6), seen(sites[1]))
    problem.add_quality_metric(rng.choice([up.MinimizeMakespan(), up.MinimizeActionCosts({go: 2, look: 1})]))
    return problem


@pytest.mark.parametrize("seed", range(12))
def test_plans_are_valid_for_unified_planning(seed):
    result = solved(couriers(seed))
    assert result.status == Verdict.SOLVED_SATISFICING, result.log_messages


def two_pours(**settings):
    problem, level, pour = up.Problem("pours"), up.Fluent("level", up.IntType()), up.DurativeAction("pour")
    problem.add_fluent(level, default_initial_value=0)
    pour.set_fixed_duration(5)
    pour.add_increase_effect(END, level, 1)
    problem.add_action(pour)
    problem.add_goal(up.GE(level, 2))
    for name, value in settings.items():
        setattr(problem, name, value)
    return problem


def test_an_action_overlaps_itself_only_where_it_may_and_epsilon_is_kept():
    assert makespan(solved(two_pours(self_overlapping=True)).plan) == 5
    assert makespan(solved(two_pours()).plan) == Fraction("10.002")
    assert makespan(solved(two_pours(epsilon=Fraction(1, 2))).plan) == Fraction("10.5")


def test_what_pddl_cannot_say_is_refused_and_nothing_is_proved():
    problem = two_pours()
    problem.add_increase_effect(up.GlobalStartTiming(3), problem.fluent("level"), 1)
    assert solved(problem).status == Verdict.UNSUPPORTED_PROBLEM
    problem = two_pours()
    problem.add_timed_goal(up.GlobalStartTiming(4), up.GE(problem.fluent("level"), 1))
    assert solved(problem).status == Verdict.UNSOLVABLE_INCOMPLETELY
