"""Invariants and trajectory constraints as the constraints of PDDL 3, and the goals of oversubscription as its preferences."""

from __future__ import annotations

from collections.abc import Iterator

from unified_planning.model import FNode, OperatorKind, Problem

from ._conditions import Conditions
from ._costs import is_oversubscribed, scale_for
from ._defined import Defined
from ._names import Names, form
from ._values import as_written

ROUNDED_WEIGHTS = "the weights of the goals are too fine or too large, so ftsat rounds them"
MODALITIES = {
    OperatorKind.ALWAYS: "always",
    OperatorKind.SOMETIME: "sometime",
    OperatorKind.AT_MOST_ONCE: "at-most-once",
    OperatorKind.SOMETIME_BEFORE: "sometime-before",
    OperatorKind.SOMETIME_AFTER: "sometime-after",
}


def constraints(node: FNode, names: Names, conditions: Conditions, defined: Defined) -> Iterator[str]:
    """What a constraint reads has to have a value in every state."""
    if node.is_and() or node.is_forall():
        parts = [own for part in node.args for own in constraints(part, names, conditions, defined)]
        yield from (
            [form("forall", form(*names.typed(node.variables())), form("and", *parts))] if node.is_forall() else parts
        )
    elif node.node_type in MODALITIES:
        yield form(MODALITIES[node.node_type], *map(conditions.of, node.args))
        needs = (
            defined.for_conditions(node.args)
            if node.is_always()
            else [own for part in node.args for own in defined.of(part)]
        )
        yield from (form("always", conditions.of(need)) for need in needs)
    else:
        # unified-planning simplifies a constraint whose formula is a constant.
        yield form("always", conditions.of(node))


class Preferences:
    """To miss a goal of negative weight is a gain."""

    def __init__(self, problem: Problem, names: Names, conditions: Conditions, defined: Defined) -> None:
        gains = problem.quality_metrics[0].goals if is_oversubscribed(problem) else {}
        weights = {goal: as_written(gain) for goal, gain in gains.items() if gain != 0}
        scale, is_exact = scale_for([abs(weight) for weight in weights.values()])
        #: Why the weights are not the problem's, if that is so.
        self.inexact = None if is_exact else ROUNDED_WEIGHTS
        #: For the goal, and for the metric.
        self.goals = [conditions.of(need) for goal in gains for need in defined.of(goal)]
        self.terms = ["0"]
        for goal, weight in weights.items():
            wanted = goal if weight > 0 else problem.environment.expression_manager.Not(goal)
            name = names.fresh(str(wanted))
            self.goals.append(form("preference", name, conditions.of(wanted)))
            self.terms.append(form("*", str(max(1, round(abs(weight) * scale))), form("is-violated", name)))
