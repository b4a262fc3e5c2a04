"""unified-planning applies no action that takes a number out of the bounds of its type."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from unified_planning.model import Effect, Fluent, FNode, Problem, Variable

from ._defined import for_all, same_arguments
from ._events import Event, all_events
from ._functions import changing_numbers

#: An action with more effects on one fluent has too many ways in which they can meet.
MOST_EFFECTS = 4


def within_bounds(value: FNode, fluent: Fluent) -> FNode:
    make, lower, upper = fluent.environment.expression_manager, fluent.type.lower_bound, fluent.type.upper_bound
    return make.And(
        [make.LE(*sides) for sides in ((lower, value), (value, upper)) if all(each is not None for each in sides)]
    )


def effects_on(fluent: Fluent, event: Event) -> list[Effect]:
    return [each for each in event.effects if each.fluent.fluent() == fluent]


class Bounds:
    """Where it can be told what an action leaves, that is its precondition. Any other bound is an invariant of all states."""

    def __init__(self, problem: Problem) -> None:
        self._foreseen: list[Fluent] = []
        self.invariants: list[FNode] = []
        for fluent in changing_numbers(problem):
            if fluent.type.lower_bound is None and fluent.type.upper_bound is None:
                continue
            own = [effects_on(fluent, event) for event in all_events(problem)]
            if all(len(effects) <= MOST_EFFECTS and not any(each.is_forall() for each in effects) for effects in own):
                self._foreseen.append(fluent)
            else:
                variables = [Variable(each.name, each.type, problem.environment) for each in fluent.signature]
                self.invariants.append(for_all(variables, within_bounds(fluent(*variables), fluent)))

    def for_event(self, event: Event) -> Iterator[FNode]:
        for fluent in self._foreseen:
            effects = effects_on(fluent, event)
            for effect in effects:
                yield from for_effect(
                    effect, [each for each in effects if each is not effect and not each.is_assignment()]
                )


def for_effect(effect: Effect, others: Sequence[Effect]) -> Iterator[FNode]:
    """One condition for each choice of the `others` that fire on the same ground fluent."""
    make, fluent = effect.environment.expression_manager, effect.fluent.fluent()
    if effect.is_assignment():
        yield make.Implies(effect.condition, within_bounds(effect.value, fluent))
        return
    meets = [make.And(each.condition, *same_arguments(effect.fluent, each.fluent)) for each in others]
    for choice in product((True, False), repeat=len(others)):
        value = effect.fluent
        for each in (effect, *(other for other, is_chosen in zip(others, choice) if is_chosen)):
            value = make.Plus(value, each.value) if each.is_increase() else make.Minus(value, each.value)
        case = [own if is_chosen else make.Not(own) for own, is_chosen in zip(meets, choice)]
        yield make.Implies(make.And(effect.condition, *case), within_bounds(value, fluent))
