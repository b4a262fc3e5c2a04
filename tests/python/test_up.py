import io
import multiprocessing
import os
import signal
import sys
import tempfile
from fractions import Fraction

import ftsat.up
import pytest
import unified_planning.shortcuts as up
from ftsat.up._costs import MAX_COST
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


def test_costs_are_scaled_to_the_most_that_the_command_takes():
    def book_hotel(price):
        return ftsat.solve_text(PIGEONS.replace("100", str(price)), pigeons(1, hotel=True))

    assert book_hotel(MAX_COST).cost == 1 + MAX_COST
    with pytest.raises(ftsat.InputError, match="the limit for one action"):
        book_hotel(MAX_COST + 1)


def test_rounded_costs_prove_no_optimum():
    problem = tour({(0, 1): 10**12, (1, 2): 10**12, (0, 2): 2 * 10**12 + 1})
    with pytest.warns(ftsat.InputWarning, match="rounds"):
        result, bounded = solve(problem, anytime=True), solve(problem, bound=5)
    assert bounded.status is Verdict.UNSUPPORTED_PROBLEM
    assert result.status is Verdict.SOLVED_SATISFICING and cost_of(problem, result.plan) >= 4 * 10**12
    assert [each.level.name for each in result.log_messages if "rounds" in each.message] == ["WARNING"]


def test_what_it_cannot_take_gets_no_plan():
    result = solve(tour({(0, 2): -1}))
    assert result.status is Verdict.UNSUPPORTED_PROBLEM and "negative cost" in result.log_messages[0].message
    problem = tour(THIRDS)
    problem.add_quality_metric(up.TemporalOversubscription({}))
    with pytest.warns(UserWarning, match="cannot establish"):
        result = solve(problem)
    assert (result.status, result.plan) == (Verdict.UNSUPPORTED_PROBLEM, None)
    assert "TEMPORAL_OVERSUBSCRIPTION" in result.log_messages[0].message


def test_bad_params_raise():
    with pytest.raises(ftsat.InputError, match="unknown option 'speed'"):
        up.OneshotPlanner(name="ftsat", params={"speed": 11})
    with pytest.raises(ftsat.InputError, match="option threads"):
        solve(tour(THIRDS), threads=0)


def roads(count, default):
    """A chain of cheap roads, and one dear road from end to end."""
    problem = tour({(0, count - 1): 1000, **{(n - 1, n): 1 for n in range(1, count)}}, [f"r{n}" for n in range(count)])
    go, length = problem.actions[0], problem.fluent("length")
    road = problem.add_fluent("road", default_initial_value=False, a=go.a.type, b=go.a.type)
    for atom in [each for each in problem.explicit_initial_values if each.fluent() == length]:
        problem.set_initial_value(road(*atom.args), True)
    problem.fluents_defaults[length] = up.Int(default)
    problem.clear_quality_metrics()
    go.add_precondition(road(go.a, go.b))
    problem.add_quality_metric(up.MinimizeActionCosts({go: length(go.a, go.b)}))
    return problem


@pytest.mark.parametrize(("count", "default"), [(5, sys.maxsize), (5, -1), (300, sys.maxsize)])
def test_only_actions_that_can_apply_are_priced(count, default):
    result = solve(roads(count, default), anytime=True)
    assert (result.status, len(result.plan.actions)) == (Verdict.SOLVED_OPTIMALLY, count - 1)


def test_the_timeout_interrupts_writing():
    problem = roads(300, 1)
    kind = problem.actions[0].a.type
    problem.add_fluent("wide", default_initial_value=True, a=kind, b=kind, c=kind, d=kind)
    assert solve(problem, timeout=0.2).status is Verdict.TIMEOUT


def test_a_bound_means_the_decimal_that_was_written():
    problem = tour({(0, 2): Fraction(1, 20)})
    assert solve(problem, bound=0.1).status is Verdict.UNSOLVABLE_INCOMPLETELY
    assert solve(problem, bound=0.11).plan is not None


def rooms(count):
    room, problem = up.UserType("Room"), up.Problem("rooms")
    seen, look = problem.add_fluent("Seen", default_initial_value=False, r=room), up.InstantaneousAction("Look", r=room)
    look.add_effect(seen(look.r), True)
    problem.add_action(look)
    problem.add_objects(up.Object(f"R {number}", room) for number in range(count))
    return problem, seen, look


def test_a_goal_may_be_built_up_in_a_loop():
    # It is 1500 levels deep. The rooms are few, since unified-planning's own checks take the square of their number.
    (problem, seen, _), goal = rooms(30), up.TRUE()
    for each in problem.all_objects:
        for _ in range(50):
            goal = up.And(goal, seen(each))
    problem.add_goal(goal)
    assert len(solve(problem).plan.actions) == 30


def test_no_plan_reads_a_boolean_fluent_without_a_value():
    problem, seen, look = rooms(1)
    dark = problem.add_fluent("dark")
    look.add_precondition(up.Not(dark))
    problem.add_goal(seen(problem.object("R 0")))
    assert solve(problem).status is Verdict.UNSOLVABLE_PROVEN
    switch_on = up.InstantaneousAction("switch on")
    switch_on.add_effect(dark, False)
    problem.add_action(switch_on)
    plan = solve(problem).plan
    assert [each.action for each in plan.actions] == [switch_on, look] and cost_of(problem, plan) is None


def test_no_plan_reads_a_fluent_with_an_argument_out_of_range():
    problem, place = up.Problem("shelf"), up.IntType(0, 2)
    full = problem.add_fluent("full", default_initial_value=False, i=place)
    fill = up.InstantaneousAction("fill", i=place)
    fill.add_precondition(up.Not(full(fill.i + 1)))
    fill.add_effect(full(fill.i), True)
    problem.add_action(fill)
    problem.add_goal(full(1))
    assert cost_of(problem, solve(problem).plan) is None
    problem.add_goal(full(2))
    assert solve(problem).status is Verdict.UNSOLVABLE_PROVEN


def test_two_metrics_get_a_status():
    problem = tour(THIRDS)
    problem.add_quality_metric(up.Oversubscription({problem.goals[0]: 1}))
    result = solve(problem)
    assert result.status is Verdict.UNSUPPORTED_PROBLEM and "more than one metric" in result.log_messages[0].message


@pytest.mark.parametrize("engine", ["ftsat", "ftsat-opt"])
def test_params_may_be_text(engine):
    with up.OneshotPlanner(name=engine, params={"optimal": "true", "threads": "1", "soft_goals": "False"}) as planner:
        assert planner.solve(tour(THIRDS)).status is Verdict.SOLVED_OPTIMALLY


def test_a_condition_may_compare_numbers_whether_or_not_they_change():
    problem = tour({(0, 1): 1, (1, 2): 1, (0, 2): 9}, "abc")
    go, length = problem.actions[0], problem.fluent("length")
    problem.fluents_defaults[length] = up.Int(9)
    problem.clear_quality_metrics()
    go.add_precondition(length(go.a, go.b) < 5)
    assert len(solve(problem).plan.actions) == 2
    go.add_effect(length(go.a, go.b), 7)
    assert len(solve(problem).plan.actions) == 2


def test_messages_have_the_problems_own_names():
    problem, seen, look = rooms(300)
    look.add_precondition(up.Not(up.Equals(look.r, problem.object("R 2"))))
    problem.add_goal(seen(problem.object("R 2")))
    assert "can never hold: Seen(R 2)\n  the goal needs (Seen R 2)," in solve(problem).log_messages[0].message
    wide = up.InstantaneousAction("Look Far", **dict.fromkeys("abcd", look.r.type))
    wide.add_effect(seen(wide.a), True)
    problem.add_action(wide)
    assert solve(problem).status is Verdict.SOLVED_SATISFICING
    result = solve(problem, partial_grounding=False)
    assert result.status is Verdict.UNSUPPORTED_PROBLEM
    assert result.log_messages[0].message.startswith("ftsat cannot take this problem: grounding 'Look Far' takes")


def test_a_parallel_planner_keeps_its_timeout_and_leaves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with up.OneshotPlanner(names=["ftsat"] * 2, params=[NO_PROOF] * 2) as planner:
        assert planner.solve(pigeon_problem(14), timeout=0.3).status is Verdict.TIMEOUT
    with up.OneshotPlanner(names=["ftsat"] * 2, params=[NO_PROOF, {"prove_first": True}]) as planner:
        assert planner.solve(pigeon_problem(14)).status is Verdict.UNSOLVABLE_PROVEN
    for loser in multiprocessing.active_children():
        loser.join()
    assert list(tmp_path.iterdir()) == []


def test_the_optimal_engine_is_picked_by_its_guarantee():
    problem = tour(THIRDS)
    with up.OneshotPlanner(problem_kind=problem.kind, optimality_guarantee="SOLVED_OPTIMALLY") as planner:
        result = planner.solve(problem)
    assert (result.engine_name, result.status) == ("ftsat-opt", Verdict.SOLVED_OPTIMALLY)
    assert cost_of(problem, result.plan) == Fraction(4, 3)


def test_the_optimal_engine_gives_no_plan_without_a_proof():
    engine = ftsat.up.FtsatOptimalEngine(tune="astar_bound:0+symbolic_bound:0")
    result = engine.solve(pigeon_problem(14, hotel=True), timeout=2)
    assert (result.status, result.plan) == (Verdict.TIMEOUT, None)
    with pytest.warns(UserWarning, match="rounds them"):
        result = engine.solve(tour({(0, 1): Fraction(1, MAX_COST), (1, 2): MAX_COST}))
    assert (result.status, result.plan) == (Verdict.UNSUPPORTED_PROBLEM, None)
    with pytest.raises(ftsat.InputError, match="ftsat-opt needs it"):
        ftsat.up.FtsatOptimalEngine(optimal=False)
