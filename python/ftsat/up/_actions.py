"""An action's parameters, conditions, effects and duration as PDDL."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations_with_replacement

from unified_planning.model import Action, DurativeAction, Effect, FNode, Problem, Variable

from ._bounds import Bounds
from ._conditions import Conditions, Helpers, conjuncts, declaration, fluent_and_value, is_simple
from ._defined import Defined, for_all, same_arguments
from ._events import Event, conditions_over_all, duration_bounds, events_of, has_time
from ._functions import is_numeric
from ._names import Names, form
from ._values import as_written

#: How far a duration stays from a bound that it must not reach, where the problem has no epsilon.
OPEN_BOUND_MARGIN = Fraction(1, 1000)


@dataclass
class EventText:
    conditions: list[str]
    effects: list[str]


@dataclass
class ActionText:
    #: The action's own come first.
    parameters: list[str]
    #: One, or a start and an end.
    events: list[EventText]
    over_all: list[str] = field(default_factory=list)
    duration: str = ""

    def definition(self, name: str, at_first: EventText) -> str:
        texts = []
        for event, further in zip(self.events, [at_first, EventText([], [])]):
            conditions = form("and", *event.conditions, *further.conditions)
            texts.append((conditions, form("and", *event.effects, *further.effects)))
        head = [name, ":parameters", form(*self.parameters)]
        if len(texts) == 1:
            return form(":action", *head, ":precondition", texts[0][0], ":effect", texts[0][1])
        needs, effects = ([form("at start", start), form("at end", end)] for start, end in zip(*texts))
        condition = form("and", *needs, form("over all", form("and", *self.over_all)))
        fields = [":duration", self.duration, ":condition", condition, ":effect", form("and", *effects)]
        return form(":durative-action", *head, *fields)


class Actions:
    def __init__(
        self, problem: Problem, names: Names, conditions: Conditions, defined: Defined, bounds: Bounds
    ) -> None:
        self._problem, self._names, self._conditions = problem, names, conditions
        self._defined, self._bounds = defined, bounds
        self._has_time = has_time(problem)
        #: Of the predicates that keep an action from overlapping itself.
        self.predicates: list[str] = []

    def text_of(self, action: Action, cost: FNode | None) -> ActionText:
        """It pays its `cost` itself, unless a table has that."""
        events = events_of(action)
        # What an unconditional effect reads becomes a parameter, so that the action stays plain STRIPS.
        shared = [Helpers() for _ in events]
        text = ActionText(self._names.typed(action.parameters), list(map(self._event, events, shared)))
        if cost is not None:
            text.events[0].effects.append(form("increase (total-cost)", self._conditions.amount(cost, shared[0])))
        if duration_bounds(action):
            self._add_time(action, text, shared[0])
        for event, helpers in zip(text.events, shared):
            text.parameters += helpers.variables
            event.conditions += helpers.definitions
        return text

    def _event(self, event: Event, shared: Helpers) -> EventText:
        conditions, defined = self._conditions, self._defined
        for part in conjuncts(event.preconditions):
            if (sides := fluent_and_value(part)) and is_simple(sides[1]):
                shared.of_terms[sides[0]] = conditions.term(sides[1], shared)
        effects = [effect_text(each, shared, self._names, conditions) for each in with_marks(event.effects, defined)]
        needed = [
            *event.preconditions,
            *defined.for_conditions(event.preconditions),
            *no_conflicts(event),
            *self._bounds.for_event(event),
            *(need for each in event.effects for need in defined.for_effect(each)),
            *(reading_of_assignments(event) if self._has_time else []),
        ]
        return EventText(list(map(conditions.of, needed)), effects)

    def _add_time(self, action: DurativeAction, text: ActionText, shared: Helpers) -> None:
        conditions, (start, end), over_all = self._conditions, text.events, conditions_over_all(action)
        text.over_all = list(map(conditions.of, [*over_all, *self._defined.for_conditions(over_all)]))
        start.conditions += [conditions.of(need) for each in duration_bounds(action) for need in self._defined.of(each)]
        lower, upper = (conditions.amount(each, shared) for each in duration_bounds(action))
        margin = conditions.functions.constant(as_written(self._problem.epsilon or OPEN_BOUND_MARGIN))
        lower = form("+", lower, margin) if action.duration.is_left_open() else lower
        upper = form("-", upper, margin) if action.duration.is_right_open() else upper
        within = form("and", form(">= ?duration", lower), form("<= ?duration", upper))
        text.duration = form("= ?duration", lower) if lower == upper else within
        if not self._problem.self_overlapping:
            name = self._names.fresh(f"{action.name} is under way")
            self.predicates.append(declaration(name, len(action.parameters)))
            under_way = form(name, *map(self._names.of, action.parameters))
            start.conditions.append(form("not", under_way))
            start.effects.append(under_way)
            end.effects.append(form("not", under_way))


def reading_of_assignments(event: Event) -> Iterator[FNode]:
    """unified-planning lets no two events assign to one fluent at once, not even the same truth value.

    PDDL keeps them apart if they read it. Each of these conditions does so, and always holds.
    """
    for effect in (each for each in event.effects if each.fluent.type.is_bool_type()):
        make = effect.environment.expression_manager
        if not {effect.fluent, make.Not(effect.fluent)} & set(event.preconditions):
            yield for_all(effect.forall, make.Or(effect.fluent, make.Not(effect.fluent)))


def effect_text(effect: Effect, shared: Helpers, names: Names, conditions: Conditions) -> str:
    """An add beats a delete, in unified-planning as in PDDL."""
    is_plain = not effect.is_conditional() and not effect.is_forall()
    helpers = shared if is_plain else Helpers()
    head = conditions.head(effect.fluent, helpers)
    if effect.fluent.type.is_user_type():
        old, new = (conditions.term(each, helpers) for each in (effect.fluent, effect.value))
        changes = form("and", form("not", form(*head, old)), form(*head, new))
    elif is_numeric(effect.fluent):
        word = "assign" if effect.is_assignment() else "increase" if effect.is_increase() else "decrease"
        changes = form(word, form(*head), conditions.amount(effect.value, helpers))
    elif effect.value.is_bool_constant():
        changes = form(*head) if effect.value.is_true() else form("not", form(*head))
    else:
        atom, value = form(*head), conditions.of(effect.value)
        changes = form("and", form("when", value, atom), form("when", form("not", value), form("not", atom)))
    if is_plain:
        return changes
    condition = form("and", conditions.of(effect.condition), *helpers.definitions)
    return form("forall", form(*names.typed(effect.forall), *helpers.variables), form("when", condition, changes))


def with_marks(effects: list[Effect], defined: Defined) -> Iterator[Effect]:
    """An effect on a fluent that may lack a value also notes that it has one now."""
    for effect in effects:
        yield effect
        if has_value := defined.has_value.get(effect.fluent.fluent()):
            true = effect.environment.expression_manager.TRUE()
            yield Effect(has_value(*effect.fluent.args), true, effect.condition, forall=effect.forall)


def may_assign_twice(event: Event) -> bool:
    """To a number. unified-planning allows that where the values agree, and ftsat never."""
    own = [each for each in event.effects if each.is_assignment() and is_numeric(each.fluent)]
    names_its_variables = (
        set(each.forall) <= {part.variable() for part in each.fluent.args if part.is_variable_exp()} for each in own
    )
    return len({each.fluent.fluent() for each in own}) < len(own) or not all(names_its_variables)


def no_conflicts(event: Event) -> Iterator[FNode]:
    """unified-planning does not apply an action that gives one object fluent two values."""
    assignments = [each for each in event.effects if each.fluent.type.is_user_type()]
    for one, other in combinations_with_replacement(assignments, 2):
        if one.fluent.fluent() != other.fluent.fluent() or (one is other and not one.is_forall()):
            continue
        make = one.environment.expression_manager
        copies = {each: Variable(f"other {each.name}", each.type, one.environment) for each in other.forall}
        condition, fluent, value = (each.substitute(copies) for each in (other.condition, other.fluent, other.value))
        both_fire = make.And(one.condition, condition, *same_arguments(one.fluent, fluent))
        agree = make.Implies(both_fire, make.Equals(one.value, value))
        yield for_all([*one.forall, *copies.values()], agree)
