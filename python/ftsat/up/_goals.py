"""The goal as PDDL, and for oversubscription the weights of its parts."""

from __future__ import annotations

import math
import re
from fractions import Fraction

from unified_planning.model import FNode, Problem

from ._conditions import Conditions, operands
from ._costs import MAX_COST
from ._kind import UnsupportedProblem
from ._names import Names, form

#: The command knows a goal by its name, and only these have a name that is plain to see.
LITERAL = re.compile(r"\((?!and\b[ )]|or\b[ )])[^()]*\)|\(not \((?!and\b[ )]|or\b[ )])[^()]*\)\)")


def is_oversubscribed(problem: Problem) -> bool:
    return any(metric.is_oversubscription() for metric in problem.quality_metrics)


class Goals:
    def __init__(self, problem: Problem, names: Names, conditions: Conditions) -> None:
        self._names, self._conditions = names, conditions
        #: The declarations and definitions of the derived predicates that stand for goals.
        self.predicates: list[str] = []
        self.rules: list[str] = []
        #: The content of the file for the option `goal_weights`.
        self.weights: str | None = None
        # A state is left by an action or is the last, so the preconditions and the goal see every state.
        hard = [*problem.goals, *problem.state_invariants]
        if not is_oversubscribed(problem):
            self.text = form("and", *map(conditions.of, hard))
            return
        weights = self._whole_weights(problem)
        parts = [part for each in hard for part in (operands(each) if each.is_and() else [each])]
        lines = {**weights, **{self._literal_for(part): "hard" for part in parts}}
        self.text = form("and", *lines)
        self.weights = "".join(f"{weight} {goal}\n" for goal, weight in lines.items())

    def _whole_weights(self, problem: Problem) -> dict[str, int]:
        """To miss a goal of negative weight is a gain."""
        weights: dict[str, Fraction] = {}
        for goal, weight in problem.quality_metrics[0].goals.items():
            if weight != 0:
                literal = self._literal_for(goal if weight > 0 else problem.environment.expression_manager.Not(goal))
                weights[literal] = weights.get(literal, Fraction(0)) + abs(Fraction(weight))
        scale = math.lcm(*(weight.denominator for weight in weights.values()))
        if max(weights.values(), default=0) * scale > MAX_COST:
            raise UnsupportedProblem("the weights of the goals are too fine or too large")
        return {literal: int(weight * scale) for literal, weight in weights.items()}

    def _literal_for(self, goal: FNode) -> str:
        text = self._conditions.of(goal)
        if LITERAL.fullmatch(text):
            return text
        self.predicates.append(form(self._names.fresh(str(goal))))
        self.rules.append(form(":derived", self.predicates[-1], text))
        return self.predicates[-1]
