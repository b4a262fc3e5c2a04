"""unified-planning's replanner: a problem that is changed, and solved again from its last plan."""

from __future__ import annotations

from typing import IO, Any

from unified_planning.engines import PlanGenerationResult
from unified_planning.engines.mixins import ReplannerMixin
from unified_planning.exceptions import UPUsageError
from unified_planning.model import Action, Problem
from unified_planning.plans import Plan


class Replanning(ReplannerMixin):  # type: ignore[misc]
    """For an engine that solves with a warm start."""

    def __init__(self, problem: Problem, error_on_failed_checks: bool) -> None:
        super().__init__(problem, error_on_failed_checks)
        self._last_plan: Plan | None = None

    def _resolve(self, timeout: float | None = None, output_stream: IO[str] | None = None) -> PlanGenerationResult:
        result = self._solve_with_params(self._problem, None, timeout, output_stream, self._last_plan)
        self._last_plan = self._last_plan if result.plan is None else result.plan
        return result

    def _update_initial_value(self, fluent: Any, value: Any) -> None:
        self._problem.set_initial_value(fluent, value)

    def _add_goal(self, goal: Any) -> None:
        self._problem.add_goal(goal)

    def _remove_goal(self, goal: Any) -> None:
        (unwanted,) = self._problem.environment.expression_manager.auto_promote(goal)
        others = all_but(self._problem.goals, [own is unwanted for own in self._problem.goals], f"goal {unwanted}")
        self._problem.clear_goals()
        for own in others:
            self._problem.add_goal(own)

    def _add_action(self, action: Action) -> None:
        self._problem.add_action(action)

    def _remove_action(self, name: str) -> None:
        others = all_but(self._problem.actions, [own.name == name for own in self._problem.actions], f"action {name}")
        self._problem.clear_actions()
        self._problem.add_actions(others)


def all_but(items: list[Any], are_unwanted: list[bool], what: str) -> list[Any]:
    if not any(are_unwanted):
        raise UPUsageError(f"the problem has no {what}")
    return [item for item, is_unwanted in zip(items, are_unwanted) if not is_unwanted]
