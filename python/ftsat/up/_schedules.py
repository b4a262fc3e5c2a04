"""Time-triggered plans. The command counts in millionths, and unified-planning wants each duration exactly."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from fractions import Fraction

from unified_planning.engines.plan_validator import TimeTriggeredPlanValidator
from unified_planning.engines.results import ValidationResult
from unified_planning.model import Problem, State, UPState
from unified_planning.model.timing import ClosedDurationInterval
from unified_planning.model.walkers import StateEvaluator
from unified_planning.plans import ActionInstance, TimeTriggeredPlan

from ._events import duration_bounds
from ._functions import fluents_in
from ._kind import UnsupportedProblem
from ._timed import gap_in

#: The start, the action and the duration.
Entry = tuple[Fraction, ActionInstance, "Fraction | None"]


def exact_plan(entries: list[Entry], problem: Problem, has_rounded: bool) -> TimeTriggeredPlan:
    """unified-planning's validator is slow, so it is asked only where it could disagree with the command's."""
    evaluator, exact = StateEvaluator(problem), []
    #: What starts just as another action ends still has to.
    exact_ends: dict[Fraction, Fraction] = {}
    for (start, step, duration), state in zip(entries, states_before(entries, problem)):
        binding = dict(zip(step.action.parameters, step.actual_parameters))
        bounds = [evaluator.evaluate(each.substitute(binding), state) for each in duration_bounds(step.action)]
        own_start, own_duration = exact_ends.get(start, start), None
        if duration is not None:
            own_duration = Fraction(min(max(duration, bounds[0].constant_value()), bounds[1].constant_value()))
            exact_ends[start + duration] = max(exact_ends.get(start + duration, own_start), own_start + own_duration)
        exact.append((own_start, step, own_duration))
    plan = TimeTriggeredPlan(exact, problem.environment)
    if has_rounded or exact != entries or problem.timed_effects or problem.timed_goals:
        validated(plan, problem)
    if problem.epsilon and (plan.extract_epsilon(problem) or problem.epsilon) < gap_in(problem):
        raise UnsupportedProblem("its plan has unrelated events closer than epsilon; make all times multiples of that")
    return plan


def validated(plan: TimeTriggeredPlan, problem: Problem) -> ValidationResult:
    validator = TimeTriggeredPlanValidator(environment=problem.environment)
    validator.skip_checks, without_metrics = True, copy.copy(problem)
    without_metrics.clear_quality_metrics()
    if not (result := validator.validate(without_metrics, plan)):
        raise UnsupportedProblem(
            "its plan holds for times in millionths and for decimals, but not for the exact numbers"
        )
    return result


def states_before(entries: list[Entry], problem: Problem) -> Iterable[State]:
    """As far as the durations can tell them apart."""
    read = {fluent for action in problem.actions for bound in duration_bounds(action) for fluent in fluents_in(bound)}
    if read <= problem.get_static_fluents():
        return [UPState(problem.explicit_initial_values, problem)] * len(entries)
    make, loose = problem.environment.expression_manager, {each.name: each.clone() for each in problem.actions}
    longest = max((duration or 0 for _, _, duration in entries), default=0)
    for action in filter(duration_bounds, loose.values()):
        action.set_duration_constraint(ClosedDurationInterval(make.Int(0), make.Real(Fraction(longest + 1))))
    steps = [
        (start, ActionInstance(loose[step.action.name], step.actual_parameters), own) for start, step, own in entries
    ]
    trace = validated(TimeTriggeredPlan(steps, problem.environment), problem).trace
    return [trace[max(time for time in trace if time < start)] for start, _, _ in entries]
