"""The goal as PDDL, and for oversubscription the weights of its parts."""

from __future__ import annotations

import re
from fractions import Fraction

from unified_planning.model import FNode, Problem

from ._conditions import Conditions, conjuncts
from ._costs import scale_for
from ._defined import Defined
from ._names import Names, form
from ._values import as_written

ROUNDED_WEIGHTS = "the weights of the goals are too fine or too large, so ftsat rounds them"

#: The command knows a goal by its name, and only these have a name that is plain to see.
LITERAL = re.compile(r"\((?!and\b[ )]|or\b[ )])[^()]*\)|\(not \((?!and\b[ )]|or\b[ )])[^()]*\)\)")


def is_oversubscribed(problem: Problem) -> bool:
    return any(metric.is_oversubscription() for metric in problem.quality_metrics)


class Goals:
    def __init__(
        self,
        problem: Problem,
        invariants: list[FNode],
        further: list[str],
        names: Names,
        conditions: Conditions,
        defined: Defined,
    ) -> None:
        """The `further` literals have to hold too."""
        self._names, self._conditions = names, conditions
        #: The declarations and definitions of the derived predicates that stand for goals.
        self.predicates: list[str] = []
        self.rules: list[str] = []
        #: For the option `goal_weights`.
        self.weights: dict[str, int | str] | None = None
        #: Why the weights are not the problem's, if that is so.
        self.inexact: str | None = None
        # A state is left by an action or is the last, so the preconditions and the goal see every state.
        hard = [*problem.goals, *invariants]
        hard += defined.for_conditions(hard)
        if not is_oversubscribed(problem):
            self.text = form("and", *map(conditions.of, hard), *further)
            return
        hard += [need for goal in problem.quality_metrics[0].goals for need in defined.of(goal)]
        weights = self._whole_weights(problem)
        self.weights = {**weights, **dict.fromkeys([*map(self._literal_for, conjuncts(hard)), *further], "hard")}
        self.text = form("and", *self.weights)

    def _whole_weights(self, problem: Problem) -> dict[str, int]:
        """To miss a goal of negative weight is a gain."""
        weights: dict[str, Fraction] = {}
        for goal, weight in problem.quality_metrics[0].goals.items():
            if weight != 0:
                literal = self._literal_for(goal if weight > 0 else problem.environment.expression_manager.Not(goal))
                weights[literal] = weights.get(literal, Fraction(0)) + abs(as_written(weight))
        scale, is_exact = scale_for(weights.values())
        self.inexact = None if is_exact else ROUNDED_WEIGHTS
        return {literal: max(1, round(weight * scale)) for literal, weight in weights.items()}

    def _literal_for(self, goal: FNode) -> str:
        text = self._conditions.of(goal)
        if LITERAL.fullmatch(text):
            return text
        self.predicates.append(form(self._names.fresh(str(goal))))
        self.rules.append(form(":derived", self.predicates[-1], text))
        return self.predicates[-1]
