"""An action's parameters, precondition and effects as PDDL."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

from unified_planning.model import Action, Effect, FNode, Variable

from ._conditions import Conditions, Helpers, fluent_and_value, is_simple, operands
from ._kind import UnsupportedProblem
from ._names import Names, form


@dataclass
class ActionText:
    #: The action's own come first.
    parameters: list[str]
    conditions: list[str]
    effects: list[str]

    @staticmethod
    def of(action: Action, names: Names, conditions: Conditions) -> ActionText:
        # What an unconditional effect reads becomes a parameter, so that the action stays plain STRIPS.
        shared = Helpers()
        for part in (
            each for whole in action.preconditions for each in (operands(whole) if whole.is_and() else [whole])
        ):
            if (sides := fluent_and_value(part)) and is_simple(sides[1]):
                shared.of_terms[sides[0]] = conditions.term(sides[1], shared)
        effects = [effect_text(each, shared, names, conditions) for each in action.effects]
        needed = [*action.preconditions, *arguments_in_range(action), *no_conflicts(action)]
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
    elif not effect.fluent.type.is_bool_type():
        raise UnsupportedProblem(f"an action changes the number {effect.fluent}")
    elif effect.value.is_bool_constant():
        changes = form(*head) if effect.value.is_true() else form("not", form(*head))
    else:
        atom, value = form(*head), conditions.of(effect.value)
        changes = form("and", form("when", value, atom), form("when", form("not", value), form("not", atom)))
    if is_plain:
        return changes
    condition = form("and", conditions.of(effect.condition), *helpers.definitions)
    return form("forall", form(*names.typed(effect.forall), *helpers.variables), form("when", condition, changes))


def for_all(variables: list[Variable], node: FNode) -> FNode:
    return node.environment.expression_manager.Forall(node, *variables) if variables else node


def arguments_in_range(action: Action) -> Iterator[FNode]:
    """No effect may name a fluent with a number that its parameter does not take."""
    make = action.environment.expression_manager
    for effect in action.effects:
        for argument, parameter in zip(effect.fluent.args, effect.fluent.fluent().signature):
            if parameter.type.is_int_type() and argument.type != parameter.type:
                low, high = parameter.type.lower_bound, parameter.type.upper_bound
                fits = make.And(make.LE(low, argument), make.LE(argument, high))
                yield for_all(list(effect.forall), make.Implies(effect.condition, fits))


def no_conflicts(action: Action) -> Iterator[FNode]:
    """unified-planning does not apply an action that gives one object fluent two values."""
    make = action.environment.expression_manager
    assignments = [each for each in action.effects if each.fluent.type.is_user_type()]
    for one, other in combinations_with_replacement(assignments, 2):
        if one.fluent.fluent() != other.fluent.fluent() or (one is other and not one.is_forall()):
            continue
        copies = {each: Variable(f"other {each.name}", each.type, action.environment) for each in other.forall}
        condition, fluent, value = (each.substitute(copies) for each in (other.condition, other.fluent, other.value))
        alike = [
            make.Iff(a, b) if a.type.is_bool_type() else make.Equals(a, b) for a, b in zip(one.fluent.args, fluent.args)
        ]
        agree = make.Implies(make.And(one.condition, condition, *alike), make.Equals(one.value, value))
        yield for_all([*one.forall, *copies.values()], agree)
