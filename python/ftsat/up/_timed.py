"""A problem's timed effects as timed initial literals, and its timed goals as actions that have to span them."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from unified_planning.model import Effect, Problem, TimeInterval

from ._actions import with_marks
from ._conditions import Conditions, Helpers
from ._defined import Defined
from ._functions import is_numeric
from ._kind import UnsupportedProblem
from ._names import Names, form
from ._values import as_written

#: The command's own, between events that depend on each other.
USUAL_GAP = Fraction(1, 500)


def gap_in(problem: Problem) -> Fraction:
    return as_written(problem.epsilon) if problem.epsilon else USUAL_GAP


def decimal(number: Fraction) -> str:
    return format(Decimal(number.numerator) / number.denominator, "f")


def at(time: Fraction, change: str) -> str:
    return form("at", decimal(as_written(time)), change)


class Timed:
    def __init__(self, problem: Problem, names: Names, conditions: Conditions, defined: Defined) -> None:
        self._problem, self._names, self._conditions = problem, names, conditions
        #: For the domain, and for the initial state.
        self.predicates: list[str] = []
        self.actions: dict[str, str] = {}
        self.facts: list[str] = []
        #: Literals that the goal has to hold.
        self.goals: list[str] = []
        for timing, effects in problem.timed_effects.items():
            for effect in with_marks([each for whole in effects for each in whole.expand_effect(problem)], defined):
                self.facts += [at(timing.delay, change) for change in self._changes(effect)]
        for interval, goals in problem.timed_goals.items():
            self._add_goal(interval, form("and", *map(conditions.of, [*goals, *defined.for_conditions(goals)])))

    def _changes(self, effect: Effect) -> Iterator[str]:
        is_known = all(each.is_constant() for each in (*effect.fluent.args, effect.value))
        if effect.is_conditional() or not effect.is_assignment() or not is_known:
            raise UnsupportedProblem(f"the timed effect {effect} does not just assign a constant")
        head, value = self._conditions.head(effect.fluent, Helpers()), effect.value.constant_value()
        if is_numeric(effect.fluent):
            yield form("=", form(*head), decimal(as_written(value)))
        elif effect.fluent.type.is_bool_type():
            yield form(*head) if value else form("not", form(*head))
        else:
            for each in self._problem.objects(effect.fluent.type):
                atom = form(*head, self._names.of_value(each))
                yield atom if each == value else form("not", atom)

    def _add_goal(self, interval: TimeInterval, goal: str) -> None:
        """An action needs the goal over all. It starts before the interval and ends after it."""
        if not interval.upper.is_from_start():
            raise UnsupportedProblem(f"a timed goal lasts to the end of the plan: {interval}")
        gap, first, last = gap_in(self._problem), as_written(interval.lower.delay), as_written(interval.upper.delay)
        name, *flags = (self._names.fresh(f"{word} {interval}") for word in ("goal in", "before", "after", "met in"))
        before, after, met = map(form, flags)
        self.predicates += [before, after, met]
        # An open interval may begin with the effect that makes the goal true.
        latest_start = first if interval.is_left_open() else max(first - gap, Fraction(0))
        earliest_end = max(last if interval.is_right_open() else last + gap, gap)
        self.facts += [before, at(latest_start + gap, form("not", before)), at(earliest_end - gap, after)]
        self.goals.append(met)
        at_first = [goal] if first == 0 and not interval.is_left_open() else []
        condition = form(
            "and", form("at start", form("and", before, *at_first)), form("over all", goal), form("at end", after)
        )
        fields = [
            ":duration",
            form(">= ?duration", decimal(gap)),
            ":condition",
            condition,
            ":effect",
            form("at end", met),
        ]
        self.actions[name] = form(":durative-action", name, ":parameters ()", *fields)
