"""An action's parameters, precondition and effects as PDDL."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

from unified_planning.model import Action, Effect, FNode, Variable

from ._bounds import Bounds
from ._conditions import Conditions, Helpers, fluent_and_value, is_simple, operands
from ._defined import Defined, for_all, same_arguments
from ._functions import is_numeric
from ._names import Names, form


@dataclass
class ActionText:
    #: The action's own come first.
    parameters: list[str]
    conditions: list[str]
    effects: list[str]

    @staticmethod
    def of(
        action: Action, cost: FNode | None, names: Names, conditions: Conditions, defined: Defined, bounds: Bounds
    ) -> ActionText:
        """It pays its `cost` itself, unless a table has that."""
        # What an unconditional effect reads becomes a parameter, so that the action stays plain STRIPS.
        shared = Helpers()
        for part in (
            each for whole in action.preconditions for each in (operands(whole) if whole.is_and() else [whole])
        ):
            if (sides := fluent_and_value(part)) and is_simple(sides[1]):
                shared.of_terms[sides[0]] = conditions.term(sides[1], shared)
        effects = [effect_text(each, shared, names, conditions) for each in with_marks(action.effects, defined)]
        needed = [
            *action.preconditions,
            *defined.for_conditions(action.preconditions),
            *no_conflicts(action),
            *bounds.for_action(action),
        ]
        if cost is not None:
            effects.append(form("increase (total-cost)", conditions.amount(cost, shared)))
        needed += [need for each in action.effects for need in defined.for_effect(each)]
        parameters = names.typed(action.parameters) + shared.variables
        return ActionText(parameters, [*map(conditions.of, needed), *shared.definitions], effects)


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


def may_assign_twice(action: Action) -> bool:
    """To a number. unified-planning allows that where the values agree, and ftsat never."""
    own = [each for each in action.effects if each.is_assignment() and is_numeric(each.fluent)]
    names_its_variables = (
        set(each.forall) <= {part.variable() for part in each.fluent.args if part.is_variable_exp()} for each in own
    )
    return len({each.fluent.fluent() for each in own}) < len(own) or not all(names_its_variables)


def no_conflicts(action: Action) -> Iterator[FNode]:
    """unified-planning does not apply an action that gives one object fluent two values."""
    make = action.environment.expression_manager
    assignments = [each for each in action.effects if each.fluent.type.is_user_type()]
    for one, other in combinations_with_replacement(assignments, 2):
        if one.fluent.fluent() != other.fluent.fluent() or (one is other and not one.is_forall()):
            continue
        copies = {each: Variable(f"other {each.name}", each.type, action.environment) for each in other.forall}
        condition, fluent, value = (each.substitute(copies) for each in (other.condition, other.fluent, other.value))
        both_fire = make.And(one.condition, condition, *same_arguments(one.fluent, fluent))
        agree = make.Implies(both_fire, make.Equals(one.value, value))
        yield for_all([*one.forall, *copies.values()], agree)
