"""Seeded random problems of the supported kind, against Dijkstra on unified-planning's own simulator."""

import heapq
import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest
import unified_planning.shortcuts as up
from ftsat.up import FtsatEngine, FtsatOptimalEngine
from unified_planning.engines import SequentialPlanValidator, UPSequentialSimulator
from unified_planning.exceptions import (
    UPConflictingEffectsException,
    UPInvalidActionError,
    UPProblemDefinitionError,
    UPUsageError,
)
from unified_planning.plans import ActionInstance, SequentialPlan

THING = up.UserType("Thing")
TOOL = up.UserType("Tool", THING)
LEVEL = up.IntType(0, 1)
OBJECTS = [up.Object("a", THING), up.Object("A", TOOL)]
FLUENTS = [up.Fluent("and"), up.Fluent("p", x=THING), up.Fluent("q", x=THING)]
STATIC = up.Fluent("fixed", x=THING)
WEIGHT = up.Fluent("weight", up.RealType(0, 10), x=THING)
ATOMS = [fluent(*each) for fluent in FLUENTS for each in itertools.product(OBJECTS, repeat=fluent.arity)]
#: Only the problems that go beyond Boolean fluents over objects have these.
OWNER, TWIN = up.Fluent("owner", THING, x=THING), up.Fluent("twin", THING, x=THING)
MARK = up.Fluent("mark", level=LEVEL, flag=up.BoolType())
FURTHER = [*map(OWNER, OBJECTS), *(MARK(level, flag) for level in (0, 1) for flag in (False, True))]


def atom(dice, terms):
    fluent = dice.choice(FLUENTS)
    return fluent(*dice.choices(terms, k=fluent.arity))


def condition(dice, terms, depth):
    shape = dice.randrange(10 if depth else 3)
    if shape < 3:
        return atom(dice, terms) if shape else up.Not(atom(dice, terms))
    if shape == 3:
        return dice.choice([up.Equals(*dice.choices(terms, k=2)), up.LE(1, dice.randrange(3)), up.Bool(depth == 1)])
    if shape < 8:
        parts = [condition(dice, terms, depth - 1) for _ in range(2)]
        return [up.And, up.Or, up.Implies, up.Iff][shape - 4](*parts)
    variable = up.Variable("x", dice.choice([THING, TOOL]))
    return [up.Exists, up.Forall][shape - 8](condition(dice, [*terms, variable, variable], depth - 1), variable)


def action(dice, name):
    made = up.InstantaneousAction(name, x=dice.choice([THING, TOOL]))
    made.add_precondition(condition(dice, [made.x, *OBJECTS], 1))
    for _ in range(2):
        forall = [up.Variable("x", THING)] * (dice.random() < 0.3)
        terms = [made.x, *forall, *forall]
        value = dice.choice([True, True, False, condition(dice, terms, 1), STATIC(made.x)])
        made.add_effect(atom(dice, terms), value, dice.choice([True, condition(dice, terms, 1)]), forall)
    return made


def further_action(dice, name):
    made = up.InstantaneousAction(name, x=THING, level=LEVEL, flag=up.BoolType())
    terms = [made.x, *OBJECTS, OWNER(made.x), OWNER(OWNER(OBJECTS[0])), TWIN(made.x)]

    def mark():
        return MARK(dice.choice([made.level, 1 - made.level, 0]), dice.choice([made.flag, up.Not(made.flag), True]))

    made.add_precondition(dice.choice([condition(dice, terms, 1), up.Equals(OWNER(made.x), dice.choice(terms))]))
    made.add_precondition(dice.choice([True, made.flag, made.level * 2 < 1, up.Not(mark()), mark()]))
    made.add_effect(dice.choice([mark(), atom(dice, terms[:3])]), dice.choice([True, made.flag]))
    for _ in range(dice.randrange(1, 3)):
        forall = [up.Variable("y", THING)] * (dice.random() < 0.3)
        when = dice.choice([True, condition(dice, [*terms, *forall], 0)])
        made.add_effect(OWNER(dice.choice([made.x, *OBJECTS, *forall])), dice.choice([*terms, *forall]), when, forall)
    return made


def go_further(dice, problem):
    problem.add_fluent(OWNER, default_initial_value=dice.choice(OBJECTS))
    problem.add_fluent(TWIN, default_initial_value=OBJECTS[0])
    problem.set_initial_value(TWIN(OBJECTS[0]), OBJECTS[1])
    problem.add_fluent(MARK, default_initial_value=False)
    problem.add_actions([further_action(dice, f"further{number}") for number in range(2)])
    problem.add_goal(dice.choice([up.Equals(dice.choice(FURTHER[:2]), dice.choice(OBJECTS)), dice.choice(FURTHER[2:])]))


def random_problem(dice, goes_further):
    problem = up.Problem("random")
    problem.add_objects(OBJECTS)
    for fluent in FLUENTS:
        problem.add_fluent(fluent, default_initial_value=dice.random() < 0.3)
    problem.set_initial_value(dice.choice(ATOMS), dice.random() < 0.5)
    problem.add_fluent(STATIC, default_initial_value=True)
    problem.set_initial_value(STATIC(OBJECTS[1]), False)
    problem.add_fluent(WEIGHT, default_initial_value=Fraction(1, 2))
    problem.set_initial_value(WEIGHT(OBJECTS[0]), 3)
    problem.add_actions([action(dice, f"act{number}") for number in range(4 - 2 * goes_further)])
    if goes_further:
        go_further(dice, problem)
    costs = {each: dice.choice([0, 2, WEIGHT(each.x), 4 - WEIGHT(each.x) / 2]) for each in problem.actions}
    problem.add_quality_metric(up.MinimizeActionCosts(costs))
    problem.add_goal(up.And(dice.choice(ATOMS), condition(dice, OBJECTS, 2)))
    if dice.random() < 0.4:
        problem.add_state_invariant(up.Not(up.And(*dice.sample(ATOMS, 2))))
    return problem


def step_cost(problem, step, arguments):
    cost = problem.quality_metrics[0].get_action_cost(step).substitute({step.x: arguments[0]})
    return (
        cost.substitute({WEIGHT(each): problem.initial_value(WEIGHT(each)) for each in OBJECTS})
        .simplify()
        .constant_value()
    )


def successor(simulator, *step):
    try:
        return simulator.apply(*step)
    except (UPInvalidActionError, UPConflictingEffectsException):
        return None


def values_of(problem, kind):
    return problem.objects(kind) if kind.is_user_type() else [False, True] if kind.is_bool_type() else [0, 1]


def least_cost(problem, simulator):
    atoms = ATOMS + FURTHER * problem.has_fluent("owner")
    seen, order = set(), itertools.count(1)
    waiting = [(0, 0, simulator.get_initial_state())]
    while waiting:
        cost, _, state = heapq.heappop(waiting)
        if simulator.is_goal(state):
            return cost
        if (key := tuple(map(state.get_value, atoms))) not in seen:
            seen.add(key)
            for step in problem.actions:
                for arguments in itertools.product(*(values_of(problem, each.type) for each in step.parameters)):
                    if (after := successor(simulator, state, step, arguments)) is not None:
                        heapq.heappush(waiting, (cost + step_cost(problem, step, arguments), next(order), after))
    return None


def is_valid(problem, steps):
    plan = SequentialPlan([ActionInstance(*step) for step in steps])
    validator = SequentialPlanValidator()
    # It does not declare problems with missing values, but it rejects each plan that reads one.
    validator.skip_checks = True
    try:
        return validator.validate(problem, plan).status.name == "VALID"
    except UPUsageError:
        return False


def problem_with_missing_values(dice):
    problem = up.Problem("missing values")
    problem.add_objects(OBJECTS)
    problem.add_fluents(FLUENTS)
    problem.add_fluent(STATIC, default_initial_value=True)
    for each in dice.sample(ATOMS, len(ATOMS) - dice.randrange(1, 3)):
        problem.set_initial_value(each, dice.random() < 0.3)
    problem.add_actions([action(dice, f"act{number}") for number in range(2)])
    problem.add_goal(up.And(dice.choice(ATOMS), condition(dice, OBJECTS, 0)))
    return problem


@pytest.mark.filterwarnings("ignore:.*without a value", "ignore:We cannot establish")
def test_plans_and_proofs_agree_with_the_validator_where_values_are_missing():
    seen = Counter()
    for seed in range(100):
        try:
            problem = problem_with_missing_values(random.Random(seed))
        except UPConflictingEffectsException:
            continue
        result = FtsatEngine().solve(problem)
        seen[result.status.name] += 1
        if result.plan is not None:
            assert is_valid(problem, [(each.action, each.actual_parameters) for each in result.plan.actions]), seed
        if result.status.name == "UNSOLVABLE_PROVEN":
            steps = [(each, [thing]) for each in problem.actions for thing in problem.objects(each.x.type)]
            short_plans = (plan for length in range(3) for plan in itertools.product(steps, repeat=length))
            assert not any(is_valid(problem, plan) for plan in short_plans), seed
    assert min(seen["SOLVED_SATISFICING"], seen["UNSOLVABLE_PROVEN"]) >= 5, seen


def test_plans_optima_and_proofs_agree_with_the_simulator():
    seen = Counter()
    for seed in range(220):
        try:
            problem = random_problem(random.Random(seed), goes_further=seed >= 120)
            simulator = UPSequentialSimulator(problem)
            state = simulator.get_initial_state()
        except (UPConflictingEffectsException, UPProblemDefinitionError):
            continue
        least, result = least_cost(problem, simulator), FtsatEngine(anytime=True).solve(problem)
        assert result.status.name == ("UNSOLVABLE_PROVEN" if least is None else "SOLVED_OPTIMALLY"), seed
        seen.update([*problem.kind.features, "no plan" if least is None else min(2, len(result.plan.actions))])
        if least is not None:
            steps = [(each.action, each.actual_parameters) for each in result.plan.actions]
            for step in steps:
                state = simulator.apply(state, *step)
            assert simulator.is_goal(state) and sum(step_cost(problem, *step) for step in steps) == least, seed
    assert min(seen["no plan"], seen[1], seen[2]) >= 5, seen
    # The kind of a problem never shows the last two, although these problems have them.
    unseen = {"PLAN_LENGTH", "UNDEFINED_INITIAL_NUMERIC", "UNDEFINED_INITIAL_SYMBOLIC"}
    unseen |= {"STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS", "STATIC_FLUENTS_IN_OBJECT_ASSIGNMENTS"}
    # These have an oracle of their own.
    unseen |= {"TRAJECTORY_CONSTRAINTS"}
    unseen |= {"OVERSUBSCRIPTION", "INT_NUMBERS_IN_OVERSUBSCRIPTION", "REAL_NUMBERS_IN_OVERSUBSCRIPTION"}
    unseen |= {"INCREASE_EFFECTS", "DECREASE_EFFECTS", "REAL_FLUENTS", "GENERAL_NUMERIC_PLANNING", "FINAL_VALUE"}
    unseen |= {"STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS", "FLUENTS_IN_NUMERIC_ASSIGNMENTS", "FLUENTS_IN_ACTIONS_COST"}
    unseen |= {"INT_FLUENTS", "SIMPLE_NUMERIC_PLANNING"}
    assert FtsatOptimalEngine.supported_kind().features - set(seen) == unseen
