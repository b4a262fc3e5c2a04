"""Explanations, soft goals, repairs, several plans and traces, in the package and in unified-planning."""

import io
import itertools
import random
from fractions import Fraction

import ftsat
import ftsat.up
import pytest
import unified_planning.shortcuts as up
from support import COURIER, COURIER_PLAN, DOMAIN, PIGEONS, PROBLEM, pigeons
from test_up import cost_of, pigeon_problem, solve
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines import UPSequentialSimulator
from unified_planning.plans import PlanKind, SequentialPlan


def test_an_explanation_has_the_chain_with_its_places():
    result = ftsat.solve_text(DOMAIN.read_text(), PROBLEM.read_text().replace("(on books depot)", ""))
    why = result.explanation
    assert (why.clashing_goals, why.minimality) == (["on(books, school)"], "smallest")
    assert why.chain[0].condition == "(on books school)" and why.chain[0].place.startswith("problem.pddl:17:")
    assert "(on books ?)" in why.suspects and "cycle" in why.cause and ftsat.solve(COURIER).explanation is None


def test_a_partial_plan_is_no_plan(tmp_path):
    (tmp_path / "weights").write_text("4 (housed p0)\n3 (housed p2)\n")
    result = ftsat.solve_text(PIGEONS, pigeons(2), soft_goals=True, goal_weights=tmp_path / "weights")
    assert (result.status, result.plan, result.cost) == (ftsat.Status.UNSOLVABLE, None, None)
    partial = result.partial_plan
    assert (partial.unreached_goals, partial.lost_weight, partial.cost, partial.is_best) == (["housed(p1)"], 1, 2, True)
    assert ftsat.solve_text(PIGEONS, pigeons(2, hotel=True), soft_goals=True).partial_plan is None


def test_a_repair_counts_its_changes(tmp_path):
    (tmp_path / "old").write_text("(load a)\n(fly a b)\n(unload b)\n")
    result = ftsat.solve(COURIER, from_plan=tmp_path / "old")
    assert (result.plan, result.changes) == (COURIER_PLAN, ftsat.Changes(kept=2, added=2, dropped=1))


def test_a_plan_and_weights_may_be_given_as_values():
    first = ftsat.solve(DOMAIN, PROBLEM)
    again = ftsat.solve(DOMAIN, PROBLEM, from_plan=first.plan[1:])
    assert again.changes == ftsat.Changes(kept=len(first.plan) - 1, added=1, dropped=0)
    result = ftsat.solve_text(
        PIGEONS, pigeons(2), soft_goals=True, goal_weights={"housed(p0)": "hard", "(housed p1)": 3}
    )
    assert result.partial_plan.unreached_goals == ["housed(p2)"]
    with pytest.raises(ftsat.InputError, match="expected a path or the names of actions"):
        ftsat.solve(COURIER, from_plan=[1, 2])


def test_an_optimal_plan_outlives_its_certificate():
    with pytest.raises(ftsat.InputError, match="it has no certificate") as failure:
        ftsat.solve(COURIER, optimal=True, certificate="/dev/full")
    assert failure.value.best.plan == COURIER_PLAN


def test_weights_may_be_floats():
    problem = pigeon_problem(1)
    light, heavy = problem.goals[0].args
    problem.clear_goals()
    problem.clear_quality_metrics()
    problem.add_quality_metric(up.Oversubscription({light: 0.1, heavy: 0.2}))
    result = solve(problem)
    assert (result.status, cost_of(problem, result.plan)) == (Verdict.SOLVED_OPTIMALLY, Fraction(0.2))


def test_several_plans_come_at_once_or_one_by_one():
    result = ftsat.solve_text(PIGEONS, pigeons(1, hotel=True), plans=9)
    assert sorted(each.cost for each in result.plans) == [101, 101, 200] and result.no_more_plans and result.cost == 101
    with ftsat.plans_text(PIGEONS, pigeons(1, hotel=True), plans=2) as run:
        assert len({frozenset(each.plan) for each in run}) == 2 and not run.result.no_more_plans


def test_a_trace_ends_where_the_plan_fails():
    verdict = ftsat.validate(COURIER, ["drive b a", "unload b"], trace=True)
    assert not verdict and [step.action for step in verdict.trace.steps] == ["drive b a"]
    assert verdict.trace.applicable == ["drive a b", "honk", "load a"]
    assert ftsat.validate(COURIER, COURIER_PLAN).trace is None


def reachable_states(problem):
    simulator = UPSequentialSimulator(problem, error_on_failed_checks=False)
    atoms = list(problem.initial_values)
    states, pending = {}, [simulator.get_initial_state()]
    while pending:
        state = pending.pop()
        if states.setdefault(tuple(map(state.get_value, atoms)), state) is state:
            pending += [simulator.apply(state, *step) for step in simulator.get_applicable_actions(state)]
    return states.values()


@pytest.mark.parametrize("seed", range(12))
def test_oversubscription_gains_the_most_of_any_reachable_state(seed):
    problem, chance = pigeon_problem(2), random.Random(seed)
    housed = [problem.fluent("housed")(each) for each in problem.objects(problem.user_type("pigeon"))]
    free = [problem.fluent("free")(each) for each in problem.objects(problem.user_type("hole"))]
    atoms = [*housed, *free, problem.fluent("hotel")()]
    goals = [
        *atoms,
        *map(up.Not, atoms),
        *(join(a, b) for a, b in itertools.combinations(atoms, 2) for join in (up.And, up.Or)),
    ]
    weights = {goal: chance.choice([1, 2, 7, -3, 0, Fraction(5, 3)]) for goal in chance.sample(goals, 8)}
    problem.clear_goals()
    problem.clear_quality_metrics()
    hard = chance.choice([up.TRUE(), housed[0], up.Or(*free)])
    problem.add_goal(hard)
    states = reachable_states(problem)
    problem.add_quality_metric(up.Oversubscription(weights))

    def holds(goal, state):
        return goal.substitute({atom: state.get_value(atom) for atom in atoms}).simplify().is_true()

    most = max(
        sum(weight for goal, weight in weights.items() if holds(goal, each)) for each in states if holds(hard, each)
    )
    for name in ("ftsat", "ftsat-opt"):
        with up.OneshotPlanner(name=name) as planner:
            result = planner.solve(problem)
        assert (result.status, cost_of(problem, result.plan)) == (Verdict.SOLVED_OPTIMALLY, most)


def test_hard_goals_that_clash_make_an_oversubscribed_problem_unsolvable():
    problem = pigeon_problem(2)
    problem.clear_quality_metrics()
    problem.add_quality_metric(up.Oversubscription({problem.fluent("hotel")(): 1}))
    result = solve(problem)
    assert (result.status, result.plan) == (Verdict.UNSOLVABLE_PROVEN, None)


def delivery(start):
    """The place of the van is an object fluent, which gives the written action a further parameter."""
    place = up.UserType("Place")
    van, visited, go = up.Fluent("van", place), up.Fluent("visited", p=place), up.InstantaneousAction("Go", to=place)
    go.add_effect(van, go.to)
    go.add_effect(visited(go.to), True)
    problem, places = up.Problem("delivery"), [up.Object(name, place) for name in start]
    problem.add_fluent(van, default_initial_value=places[0])
    problem.add_fluent(visited, default_initial_value=False)
    problem.add_action(go)
    problem.add_objects(places)
    problem.add_goal(up.And(*map(visited, places[1:]), up.Equals(van, places[-1])))
    return problem


def test_the_engine_repairs_the_plan_of_another_problem():
    old = SequentialPlan([delivery("ABCDE").action("Go")(delivery("ABCDE").object(name)) for name in "DBCE"])
    problem = delivery("ABCFE")
    with up.PlanRepairer(name="ftsat") as repairer:
        assert repairer.supports_plan(PlanKind.SEQUENTIAL_PLAN)
        result = repairer.repair(problem, old)
    cost_of(problem, result.plan)
    assert [str(step) for step in result.plan.actions] == ["Go(B)", "Go(C)", "Go(E)", "Go(F)", "Go(E)"]
    with up.OneshotPlanner(name="ftsat") as planner:
        warm = planner.solve(delivery("ABCDE"), warm_start_plan=old)
    assert [str(step) for step in warm.plan.actions] == [str(step) for step in old.actions]


def test_options_that_the_engine_has_in_other_terms_are_refused():
    with pytest.raises(ftsat.InputError, match="option soft_goals: .*Oversubscription"):
        ftsat.up.FtsatEngine(soft_goals=True)


def test_the_cheapest_partial_plan_comes_as_an_event_and_the_log_as_plain_lines():
    domain = """(define (domain d) (:predicates (coin) (tea) (cake))
      (:action buy-tea :precondition (coin) :effect (and (tea) (not (coin))))
      (:action buy-cake :precondition (coin) :effect (and (cake) (not (coin)))))"""
    problem = "(define (problem p) (:domain d) (:init (coin)) (:goal (and (tea) (cake))))"
    log = io.StringIO()
    result = ftsat.solve_text(domain, problem, soft_goals=True, optimal=True, log=log)
    assert (result.partial_plan.is_best, result.partial_plan.is_cheapest) == (True, True)
    assert "None that does as well is cheaper.\n" in log.getvalue()
    assert '["' not in log.getvalue()
