import io
import os
import signal
from fractions import Fraction

import ftsat.up
import pytest
import unified_planning.shortcuts as up
from support import DOMAIN, NO_PROOF, PIGEONS, PROBLEM, children, pigeons
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader

ftsat.up.register()
up.get_environment().credits_stream = None


def solve(problem, timeout=None, **params):
    with up.OneshotPlanner(name="ftsat", params=params) as planner:
        return planner.solve(problem, timeout=timeout)


def cost_of(problem, plan):
    validator = SequentialPlanValidator()
    validator.skip_checks = True
    verdict = validator.validate(problem, plan)
    assert verdict.status.name == "VALID"
    return next(iter((verdict.metric_evaluations or {}).values()), None)


def pigeon_problem(holes, hotel=False):
    return PDDLReader().parse_problem_string(PIGEONS, pigeons(holes, hotel))


def tour(lengths, names="abc"):
    """From the first place to the last. A road is missing where it has no length."""
    place = up.UserType("object")
    at, length = up.Fluent("total-cost", p=place), up.Fluent("length", up.RealType(), a=place, b=place)
    go = up.InstantaneousAction("(go; on)", a=place, b=place)
    go.add_precondition(at(go.a))
    go.add_effect(at(go.a), False)
    go.add_effect(at(go.b), True)
    places, problem = [up.Object(name, place) for name in names], up.Problem("tour")
    problem.add_fluent(at, default_initial_value=False)
    problem.add_fluent(length)
    problem.add_action(go)
    problem.add_objects([*places, up.Object("no place", up.UserType("thing"))])
    for (start, end), value in lengths.items():
        problem.set_initial_value(length(places[start], places[end]), value)
    problem.set_initial_value(at(places[0]), True)
    problem.add_goal(at(places[-1]))
    problem.add_quality_metric(up.MinimizeActionCosts({go: 2 * length(go.a, go.b)}))
    return problem


THIRDS = {(0, 1): Fraction(1, 3), (1, 2): Fraction(1, 3), (0, 2): Fraction(3, 4)}


def test_it_is_registered_once_and_found_by_kind():
    ftsat.up.register()
    assert up.get_environment().factory.preference_list.count("ftsat") == 1
    problem, log = PDDLReader().parse_problem(str(DOMAIN), str(PROBLEM)), io.StringIO()
    assert "ftsat" in up.get_all_applicable_engines(problem.kind)
    result = up.OneshotPlanner(name="ftsat").solve(problem, output_stream=log)
    assert result.status is Verdict.SOLVED_SATISFICING
    assert f"Plan cost: {cost_of(problem, result.plan)}\n" in log.getvalue()


@pytest.mark.parametrize(
    ("holes", "arguments", "verdict"),
    [
        (2, {}, Verdict.UNSOLVABLE_PROVEN),
        (14, {"max_horizon": 0, **NO_PROOF}, Verdict.UNSOLVABLE_INCOMPLETELY),
        (14, {"timeout": 0.2, "max_time": 1000, **NO_PROOF}, Verdict.TIMEOUT),
        (14, {"timeout": 1000, "max_time": 0.2, **NO_PROOF}, Verdict.TIMEOUT),
        (14, {"max_memory": 1, **NO_PROOF}, Verdict.MEMOUT),
    ],
)
def test_statuses_tell_proved_from_incomplete(holes, arguments, verdict):
    result = solve(pigeon_problem(holes), **arguments)
    assert (result.status, result.plan) == (verdict, None)


def test_anytime_results_get_cheaper_and_the_last_is_optimal():
    problem = pigeon_problem(4, hotel=True)
    *steps, last = up.AnytimePlanner(name="ftsat", params={"improve_plan": False}).get_solutions(problem)
    costs = [cost_of(problem, each.plan) for each in steps]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)
    assert {each.status for each in steps} == {Verdict.INTERMEDIATE}
    assert (last.status, cost_of(problem, last.plan)) == (Verdict.SOLVED_OPTIMALLY, 104)
    problem.clear_quality_metrics()
    assert solve(problem, anytime=True).status is Verdict.SOLVED_SATISFICING


@pytest.mark.parametrize(
    ("ending", "verdict"), [(signal.SIGXCPU, Verdict.SOLVED_SATISFICING), (signal.SIGKILL, Verdict.INTERNAL_ERROR)]
)
def test_an_anytime_run_that_is_cut_short_keeps_its_plan(ending, verdict):
    problem = pigeon_problem(14, hotel=True)
    results = up.AnytimePlanner(name="ftsat", params=NO_PROOF).get_solutions(problem)
    first = next(results)
    os.kill(children()[0], ending)
    *_, last = results
    assert last.status is verdict and cost_of(problem, last.plan) <= cost_of(problem, first.plan)


def test_fractions_are_exact_and_names_stay_data():
    problem = tour(THIRDS, names=["A", "a", ")\n; größe"])
    result = solve(problem, anytime=True)
    assert (result.status, cost_of(problem, result.plan)) == (Verdict.SOLVED_OPTIMALLY, Fraction(4, 3))
    assert solve(problem, bound=Fraction(4, 3)).status is Verdict.UNSOLVABLE_INCOMPLETELY
    assert cost_of(problem, solve(problem, bound=1.4).plan) == Fraction(4, 3)


def test_an_action_without_a_cost_cannot_be_applied():
    assert solve(tour({(0, 1): 1})).status is Verdict.UNSOLVABLE_PROVEN


def test_rounded_costs_prove_no_optimum():
    problem = tour({(0, 1): 10**12, (1, 2): 10**12, (0, 2): 2 * 10**12 + 1})
    result = solve(problem, anytime=True)
    assert result.status is Verdict.SOLVED_SATISFICING and cost_of(problem, result.plan) >= 4 * 10**12
    assert solve(problem, bound=5).status is Verdict.UNSUPPORTED_PROBLEM


def test_what_it_cannot_take_gets_no_plan():
    result = solve(tour({(0, 2): -1}))
    assert result.status is Verdict.UNSUPPORTED_PROBLEM and "negative cost" in result.log_messages[0].message
    problem = tour(THIRDS)
    problem.add_trajectory_constraint(up.Sometime(problem.fluent("total-cost")(problem.object("b"))))
    with pytest.warns(UserWarning, match="cannot establish"):
        result = solve(problem)
    assert (result.status, result.plan) == (Verdict.UNSUPPORTED_PROBLEM, None)
    assert "TRAJECTORY_CONSTRAINTS" in result.log_messages[0].message


def test_bad_params_raise():
    with pytest.raises(ftsat.InputError, match="unknown option 'speed'"):
        up.OneshotPlanner(name="ftsat", params={"speed": 11})
    with pytest.raises(ftsat.InputError, match="option threads"):
        solve(tour(THIRDS), threads=0)
