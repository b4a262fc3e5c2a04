"""A problem as PDDL, and a plan back.

unified-planning's own writer is not used: it lists every ground fluent, and takes a type named `object` for the root
of all types.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

from unified_planning.model import Action, Effect, Fluent, FNode, Object, Parameter, Problem, Type, Variable
from unified_planning.plans import ActionInstance, SequentialPlan

from ._costs import Costs, Prices, value_of
from ._kind import UnsupportedProblem

TRUE, FALSE = "(and)", "(or)"


def form(*words: str) -> str:
    return f"({' '.join(words)})"


class Writer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs = Costs(problem)
        self._names: dict[object, str] = {}
        #: With their lines in the domain. A type may occur in a quantifier alone.
        self._types: dict[Type, str] = {}
        self._objects = {self._name(each): each for each in problem.all_objects}
        self._actions = {f"{plain(each.name)}-{number}": number for number, each in enumerate(problem.actions)}
        self._predicates = [self._declaration(each) for each in problem.fluents if each.type.is_bool_type()]
        self._functions = ["(total-cost)"]
        self._facts = self._initial_facts()
        # A state is left by an action or is the last, so these two places see every state.
        self._invariants = [self._condition(each) for each in problem.state_invariants]
        goal = form("and", *map(self._condition, problem.goals), *self._invariants)
        actions = [self._action(name, number) for name, number in self._actions.items()]
        constants = self._typed(problem.all_objects)
        self.domain_text = "\n".join(
            [
                "(define (domain up)",
                form(":types", *self._types.values()),
                form(":constants", constants),
                form(":predicates", *self._predicates),
                form(":functions", *self._functions),
                *actions,
                ")",
            ]
        )
        init, metric = form(":init", *self._facts), "(:metric minimize (total-cost))"
        self.problem_text = form("define (problem up) (:domain up)", init, form(":goal", goal), metric)

    def plan(self, steps: Iterable[str]) -> tuple[SequentialPlan, Fraction]:
        """With its true cost."""
        instances, cost, actions = [], Fraction(0), self.problem.actions
        for name, *arguments in map(str.split, steps):
            number, objects = self._actions[name], [self._objects[each] for each in arguments]
            instances.append(ActionInstance(actions[number], objects))
            cost += self.costs.prices[number].for_arguments(objects)
        return SequentialPlan(instances, self.problem.environment), cost

    def _name(self, item: Fluent | Object | Parameter | Variable | Type) -> str:
        """The number keeps it apart from every other name and keyword."""
        if item not in self._names:
            mark = "?" if isinstance(item, (Parameter, Variable)) else ""
            self._names[item] = f"{mark}{plain(item.name)}-{len(self._names)}"
        return self._names[item]

    def _type(self, kind: Type) -> str:
        if not kind.is_user_type():
            raise UnsupportedProblem(f"a parameter or variable has the type {kind}")
        if kind not in self._types:
            self._types[kind] = f"{self._name(kind)} - {'object' if kind.father is None else self._type(kind.father)}"
        return self._name(kind)

    def _typed(self, items: Iterable[Object | Parameter | Variable]) -> str:
        return " ".join(f"{self._name(each)} - {self._type(each.type)}" for each in items)

    def _declaration(self, fluent: Fluent) -> str:
        return form(self._name(fluent), *(f"?x{position}" for position in range(fluent.arity)))

    def _initial_facts(self) -> list[str]:
        given = self.problem.explicit_initial_values
        facts = [atom for atom, value in given.items() if value.is_true()]
        for fluent, default in self.problem.fluents_defaults.items():
            if default.is_true():
                atoms = (fluent(*each) for each in product(*(self.problem.objects(p.type) for p in fluent.signature)))
                facts += [atom for atom in atoms if atom not in given]
        return [self._condition(atom) for atom in facts]

    def _term(self, node: FNode) -> str:
        if node.is_object_exp():
            return self._name(node.object())
        return self._name(node.parameter() if node.is_parameter_exp() else node.variable())

    def _condition(self, node: FNode) -> str:
        if node.is_fluent_exp():
            return form(self._name(node.fluent()), *map(self._term, node.args))
        if node.is_bool_constant():
            return TRUE if node.is_true() else FALSE
        if node.is_equals() and node.arg(0).type.is_user_type():
            return form("=", *map(self._term, node.args))
        if node.is_equals() or node.is_le() or node.is_lt():
            left, right = (value_of(each, self.problem, {}) for each in node.args)
            holds = (left == right and not node.is_lt()) or (left < right and not node.is_equals())
            return TRUE if holds else FALSE
        parts = [self._condition(each) for each in node.args]
        if node.is_exists() or node.is_forall():
            return form("exists" if node.is_exists() else "forall", form(self._typed(node.variables())), *parts)
        if node.is_iff():
            return form("and", form("imply", *parts), form("imply", *reversed(parts)))
        connectives = {"and": node.is_and(), "or": node.is_or(), "not": node.is_not(), "imply": node.is_implies()}
        for word, applies in connectives.items():
            if applies:
                return form(word, *parts)
        raise UnsupportedProblem(f"cannot express {node}")

    def _effect(self, effect: Effect) -> str:
        """An add beats a delete, in unified-planning as in PDDL."""
        atom, condition, value = map(self._condition, (effect.fluent, effect.condition, effect.value))
        if effect.value.is_bool_constant():
            cases = [(condition, atom if effect.value.is_true() else form("not", atom))]
        else:
            cases = [
                (form("and", condition, value), atom),
                (form("and", condition, form("not", value)), form("not", atom)),
            ]
        changes = form("and", *(change if when == TRUE else form("when", when, change) for when, change in cases))
        return form("forall", form(self._typed(effect.forall)), changes) if effect.is_forall() else changes

    def _action(self, name: str, number: int) -> str:
        action: Action = self.problem.actions[number]
        is_priced, cost = self._price(number, self.costs.prices[number], action.parameters)
        precondition = form("and", *map(self._condition, action.preconditions), *self._invariants, is_priced)
        effect = form("and", *map(self._effect, action.effects), form("increase (total-cost)", cost))
        parameters = form(self._typed(action.parameters))
        return form(":action", name, ":parameters", parameters, ":precondition", precondition, ":effect", effect)

    def _price(self, number: int, prices: Prices, parameters: Sequence[Parameter]) -> tuple[str, str]:
        """The condition that an action has a cost, and that cost. Declares and fills the tables for both."""
        if not prices.positions:
            return (TRUE, str(self.costs.whole(prices.table[()]))) if prices.table else (FALSE, "0")
        predicate, function = f"priced{number}", f"cost{number}"
        variables = [self._name(parameters[position]) for position in prices.positions]
        self._predicates.append(form(predicate, *variables))
        self._functions.append(form(function, *variables))
        for objects, cost in prices.table.items():
            names = [self._name(each) for each in objects]
            self._facts += [form(predicate, *names), form("=", form(function, *names), str(self.costs.whole(cost)))]
        return form(predicate, *variables), form(function, *variables)


def plain(name: str) -> str:
    """As much of a name as PDDL can hold, so that messages can be read."""
    return re.sub(r"^[^a-z]|[^a-z0-9_-]", "x", name.lower()) or "x"
