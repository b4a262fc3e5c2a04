"""Conditions under which an expression has a value.

unified-planning applies no action, and accepts no goal, that reads a fluent without a value or with an argument out of
range. Only where parameters and static fluents settle a connective does it skip the other operands.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from unified_planning.model import Effect, Fluent, FNode, Problem, Variable

from ._conditions import conjuncts, operands
from ._events import all_events, conditions_over_all, duration_bounds
from ._functions import fluents_in, is_numeric
from ._values import Values


def for_all(variables: Iterable[Variable], node: FNode) -> FNode:
    variables = list(variables)
    return node.environment.expression_manager.Forall(node, *variables) if variables else node


def same_arguments(one: FNode, other: FNode) -> list[FNode]:
    make = one.environment.expression_manager
    return [make.Iff(a, b) if a.type.is_bool_type() else make.Equals(a, b) for a, b in zip(one.args, other.args)]


def read_fluents(problem: Problem) -> set[Fluent]:
    """Anywhere but in the metric's amounts."""
    effects = [each for event in all_events(problem) for each in event.effects]
    nodes = [
        *problem.goals,
        *problem.trajectory_constraints,
        *(each for goals in problem.timed_goals.values() for each in goals),
        *(each for event in all_events(problem) for each in event.preconditions),
        *(each for action in problem.actions for each in conditions_over_all(action) + duration_bounds(action)),
    ]
    nodes += [node for each in effects for node in (each.fluent, each.value, each.condition)]
    nodes += [goal for metric in problem.quality_metrics if metric.is_oversubscription() for goal in metric.goals]
    return set().union(*map(fluents_in, nodes))


def in_range(atom: FNode) -> Iterator[FNode]:
    """That each number among its arguments is one that the fluent takes."""
    make = atom.environment.expression_manager
    for argument, parameter in zip(atom.args, atom.fluent().signature):
        if parameter.type.is_int_type() and argument.type != parameter.type and not argument.is_constant():
            yield make.And(make.LE(parameter.type.lower_bound, argument), make.LE(argument, parameter.type.upper_bound))


class Defined:
    def __init__(self, values: Values) -> None:
        problem = values.problem
        self._make, self._static = problem.environment.expression_manager, problem.get_static_fluents()
        partial = [
            each
            for each in problem.fluents
            if each not in values.defaults and len(values.given[each]) < values.count(each.signature)
        ]
        read = read_fluents(problem) if any(map(is_numeric, partial)) else set()
        #: For each Boolean or numeric fluent that lacks some initial values, the one that says where it has a value.
        self.has_value = {
            each: Fluent(f"{each.name} has a value", None, each.signature, problem.environment)
            for each in partial
            if each.type.is_bool_type() or (is_numeric(each) and each in read)
        }
        has_numbers = any(own.type.is_int_type() for each in problem.fluents for own in each.signature)
        self._is_always = not self.has_value and not has_numbers
        #: Otherwise unified-planning may skip an operand that these conditions ask for, so no proof holds for it.
        self.is_exact = True

    def for_conditions(self, conditions: Iterable[FNode]) -> list[FNode]:
        """For some that must all hold. An atom that holds has a value."""
        needs: list[FNode] = []
        for part in conjuncts(conditions):
            if part.is_fluent_exp():
                needs += self._of_arguments(part)
            else:
                needs += self.of(part)
        return needs

    def for_effect(self, effect: Effect) -> list[FNode]:
        of_fluent = [need for each in effect.fluent.args for need in self.of(each)]
        of_value = [*in_range(effect.fluent), *self.of(effect.value)]
        of_value += [] if effect.is_assignment() else self.of(effect.fluent)
        self.is_exact &= not (self.has_value and effect.is_conditional() and of_fluent)
        needs = self.of(effect.condition) + self._unless_settled(of_fluent, [self._make.Not(effect.condition)])
        needs += [self._make.Implies(effect.condition, each) for each in of_value]
        return [for_all(effect.forall, each) for each in needs]

    def of(self, node: FNode) -> list[FNode]:
        """They must all hold."""
        if self._is_always:
            return []
        if node.is_fluent_exp():
            has_value = self.has_value.get(node.fluent())
            return self._of_arguments(node) + ([has_value(*node.args)] if has_value else [])
        parts = operands(node) if node.is_and() or node.is_or() else node.args
        needs = [need for part in parts for need in self.of(part)]
        if not needs or node.is_not() or any(map(is_numeric, parts)):
            return needs
        self.is_exact &= not self.has_value
        if node.is_exists() or node.is_forall():
            return [for_all(node.variables(), each) for each in needs]
        if node.is_and():
            return self._unless_settled(needs, map(self._make.Not, parts))
        if node.is_implies():
            return self._unless_settled(needs, [self._make.Not(parts[0]), parts[1]])
        return self._unless_settled(needs, parts if node.is_or() else [])

    def _of_arguments(self, atom: FNode) -> list[FNode]:
        return [*(need for each in atom.args for need in self.of(each)), *in_range(atom)]

    def _unless_settled(self, needs: list[FNode], settling: Iterable[FNode]) -> list[FNode]:
        """Any one of the `settling` conditions makes the others needless, if it is known before planning."""
        known = [each for each in settling if needs and self._is_static(each) and not self.of(each)]
        return [self._make.Or(*known, self._make.And(needs))] if known else needs

    def _is_static(self, node: FNode) -> bool:
        changes = node.is_variable_exp() or (node.is_fluent_exp() and node.fluent() not in self._static)
        return not changes and all(map(self._is_static, node.args))
