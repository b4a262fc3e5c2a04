"""Problems with numbers, against unified-planning's own simulator."""

import itertools
import random
from fractions import Fraction

import ftsat
import ftsat.up
import pytest
import unified_planning.shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines import SequentialPlanValidator, UPSequentialSimulator
from unified_planning.model.walkers import StateEvaluator

ftsat.up.register()
up.get_environment().credits_stream = None


def tanks(seed):
    """Bounded types keep the states few."""
    rng, problem, tank = random.Random(seed), up.Problem("tanks"), up.UserType("Tank")
    level, heat = up.Fluent("level", up.IntType(0, 3), of=tank), up.Fluent("heat", up.RealType(-1, 1))
    objects = [up.Object(name, tank) for name in "ab"]
    problem.add_objects(objects)
    problem.add_fluent(level, default_initial_value=rng.randint(0, 3))
    problem.add_fluent(heat, default_initial_value=Fraction(rng.randint(-1, 1), 3))
    for number in range(3):
        action = up.InstantaneousAction(f"act{number}", one=tank, other=tank, amount=up.IntType(1, 2))
        one, other, amount = level(action.one), level(action.other), action.amount
        action.add_precondition(rng.choice([up.LE(one, other), up.LT(heat, 1), up.GE(one * other, amount), True]))
        action.add_increase_effect(one, rng.choice([1, amount]), rng.choice([True, up.GT(heat, 0)]))
        if rng.random() < 0.7:
            rng.choice([action.add_increase_effect, action.add_decrease_effect])(other, rng.choice([1, 2, amount]))
        if rng.random() < 0.6:
            action.add_effect(heat, rng.choice([heat + Fraction(2, 3), 0 - heat, up.Div(one, Fraction(3))]))
        problem.add_action(action)
    problem.add_goal(up.Equals(level(objects[0]), rng.randint(0, 3)))
    problem.add_goal(up.GE(heat, Fraction(rng.randint(-3, 2), 3)))
    value = level(objects[1]) * heat + level(objects[1])
    problem.add_quality_metric(
        rng.choice([up.MinimizeExpressionOnFinalState, up.MaximizeExpressionOnFinalState])(value)
    )
    return problem, value, [heat(), *map(level, objects)]


def test_optima_and_verdicts_are_those_of_the_simulator():
    verdicts = []
    for seed in range(25):
        problem, value, fluents = tanks(seed)
        simulator, evaluator = UPSequentialSimulator(problem), StateEvaluator(problem)
        objects = problem.all_objects
        steps = list(itertools.product(problem.actions, itertools.product(objects, objects, [1, 2])))
        pending, seen, values = [simulator.get_initial_state()], set(), []
        while pending:
            state = pending.pop()
            if (key := tuple(map(state.get_value, fluents))) not in seen:
                seen.add(key)
                values += [evaluator.evaluate(value, state).constant_value()] * simulator.is_goal(state)
                pending += filter(None, (simulator.apply(state, *step) for step in steps))
        with up.OneshotPlanner(name="ftsat-opt") as planner:
            result = planner.solve(problem)
        verdicts.append(result.status)
        assert result.status is (Verdict.SOLVED_OPTIMALLY if values else Verdict.UNSOLVABLE_PROVEN), problem
        if values:
            verdict = SequentialPlanValidator().validate(problem, result.plan)
            best = max if problem.quality_metrics[0].is_maximize_expression_on_final_state() else min
            assert verdict and list(verdict.metric_evaluations.values()) == [best(values)], problem
    assert len(set(verdicts)) == 2


def tenths(step, goal):
    problem, sum_so_far, add = up.Problem("tenths"), up.Fluent("sum", up.RealType()), up.InstantaneousAction("add")
    problem.add_fluent(sum_so_far, default_initial_value=0)
    add.add_increase_effect(sum_so_far, step)
    problem.add_action(add)
    problem.add_goal(goal(sum_so_far))
    problem.add_quality_metric(up.MinimizeActionCosts({add: sum_so_far + 1}))
    return problem


def test_a_cost_may_depend_on_the_state():
    with up.OneshotPlanner(name="ftsat") as planner:
        result = planner.solve(tenths(Fraction(1, 10), lambda total: up.Equals(total, Fraction(3, 10))))
    assert len(result.plan.actions) == 3


def test_a_plan_that_fails_for_floats_is_not_given():
    def solve(goal):
        with up.OneshotPlanner(name="ftsat") as planner, pytest.warns(ftsat.InputWarning, match="proves nothing"):
            return planner.solve(tenths(0.1, goal))

    assert len(solve(lambda total: up.GE(total, 0.25)).plan.actions) == 3
    result = solve(lambda total: up.Equals(total, 0.3))
    assert (result.status, result.plan) == (Verdict.UNSUPPORTED_PROBLEM, None)


def test_the_best_of_several_plans_is_the_highest_where_the_metric_is_maximised():
    domain = """(define (domain d) (:predicates (done)) (:functions (gain))
        (:action low :precondition (not (done)) :effect (and (done) (increase (gain) 1)))
        (:action high :precondition (not (done)) :effect (and (done) (increase (gain) 2.5))))"""
    problem = "(define (problem p) (:domain d) (:init (= (gain) 0)) (:goal (done)) (:metric maximize (gain)))"
    result = ftsat.solve_text(domain, problem, plans=2)
    assert (result.plan, [each.cost for each in result.plans]) == (["high"], [2.5, 1])
    assert ftsat.solve_text(domain, problem, bound=2.5).status == "no_plan_within_bounds"
    assert ftsat.validate_text(domain, problem, ["high"], trace=True).trace.steps[0].cost == 2.5
