"""Conditions and terms as PDDL.

An object fluent becomes a predicate with its value as one more argument. Arithmetic that gives a fluent its argument
becomes a table of static facts.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from unified_planning.model import FNode, OperatorKind

from ._functions import Functions, fluents_in, is_numeric
from ._kind import UnsupportedProblem
from ._names import Names, form
from ._values import Undefined, Values, unknowns_in

TRUE, FALSE = "(and)", "(or)"
OPERATORS = {OperatorKind.PLUS: "+", OperatorKind.MINUS: "-", OperatorKind.TIMES: "*", OperatorKind.DIV: "/"}


@dataclass
class Helpers:
    """Further variables, each for the value of a term that PDDL cannot hold."""

    of_terms: dict[FNode, str] = field(default_factory=dict)
    variables: list[str] = field(default_factory=list)
    definitions: list[str] = field(default_factory=list)

    def around(self, atom: str) -> str:
        return form("exists", form(*self.variables), form("and", *self.definitions, atom)) if self.variables else atom


def operands(node: FNode) -> list[FNode]:
    """Of an `And` or `Or`, and of those of the same kind within it. A loop that builds a goal nests them very deeply."""
    found, pending = [], [node]
    while pending:
        part = pending.pop()
        if part.node_type == node.node_type:
            pending.extend(reversed(part.args))
        else:
            found.append(part)
    return found


def conjuncts(conditions: Iterable[FNode]) -> list[FNode]:
    return [part for each in conditions for part in (operands(each) if each.is_and() else [each])]


def is_simple(term: FNode) -> bool:
    return bool(term.is_constant() or term.is_parameter_exp() or term.is_variable_exp())


def fluent_and_value(node: FNode) -> tuple[FNode, FNode] | None:
    """The two sides of `Equals(object fluent, term)`, whichever comes first."""
    if node.is_equals() and node.arg(0).type.is_user_type():
        for fluent, value in (node.args, node.args[::-1]):
            if fluent.is_fluent_exp():
                return fluent, value
    return None


class Conditions:
    def __init__(self, names: Names, values: Values) -> None:
        self._names, self._values = names, values
        self.functions = Functions(names, values)
        #: The declarations and facts of the tables.
        self.predicates: list[str] = []
        self.facts: list[str] = []
        self._tables: dict[FNode, list[str]] = {}

    def of(self, node: FNode) -> str:
        self._values.check_time()
        if node.is_bool_constant():
            return TRUE if node.is_true() else FALSE
        if node.is_and() or node.is_or():
            return form("and" if node.is_and() else "or", *map(self.of, operands(node)))
        if node.is_not() or node.is_implies():
            return form("not" if node.is_not() else "imply", *map(self.of, node.args))
        if node.is_iff():
            left, right = map(self.of, node.args)
            return form("and", form("imply", left, right), form("imply", right, left))
        if node.is_exists() or node.is_forall():
            variables = form(*self._names.typed(node.variables()))
            return form("exists" if node.is_exists() else "forall", variables, self.of(node.arg(0)))
        helpers = Helpers()
        return helpers.around(self._atom(node, helpers))

    def _atom(self, node: FNode, helpers: Helpers) -> str:
        if node.is_fluent_exp():
            return form(*self.head(node, helpers))
        if is_simple(node):
            return form("=", self.term(node, helpers), self._names.of_value(True))
        if sides := fluent_and_value(node):
            return form(*self.head(sides[0], helpers), self.term(sides[1], helpers))
        if node.is_equals() and node.arg(0).type.is_user_type():
            return form("=", *(self.term(each, helpers) for each in node.args))
        if not fluents_in(node):
            return form(*self._table(node))
        comparator = "=" if node.is_equals() else "<=" if node.is_le() else "<"
        return form(comparator, *(self.amount(each, helpers) for each in node.args))

    def amount(self, node: FNode, helpers: Helpers) -> str:
        if node.is_constant():
            return self.functions.constant(node.constant_value())
        if node.is_fluent_exp():
            return form(*self.head(node, helpers))
        if is_simple(node):
            return self.functions.number_of(self.term(node, helpers))
        if node.node_type not in OPERATORS:
            raise UnsupportedProblem(f"cannot compute {node}")
        return form(OPERATORS[node.node_type], *(self.amount(each, helpers) for each in node.args))

    def head(self, node: FNode, helpers: Helpers) -> list[str]:
        """A fluent's predicate or function, and its arguments."""
        name = self.functions.name(node.fluent()) if is_numeric(node) else self._names.of(node.fluent())
        return [name, *(self.term(each, helpers) for each in node.args)]

    def term(self, node: FNode, helpers: Helpers) -> str:
        if node.is_constant():
            return self._names.of_value(node.constant_value())
        if is_simple(node):
            return self._names.of(unknowns_in(node)[0])
        if node not in helpers.of_terms:
            variable = helpers.of_terms[node] = self._names.fresh("value", "?")
            helpers.definitions.append(self._definition(variable, node, helpers))
            helpers.variables.append(
                f"{variable} - {self._names.of_type(node.type) if node.type.is_bool_type() else 'object'}"
            )
        return helpers.of_terms[node]

    def _definition(self, variable: str, node: FNode, helpers: Helpers) -> str:
        if node.type.is_user_type():
            return form(*self.head(node, helpers), variable)
        if node.type.is_bool_type():
            holds, is_true = self.of(node), form("=", variable, self._names.of_value(True))
            return form("and", form("imply", holds, is_true), form("imply", is_true, holds))
        return form(*self._table(node), variable)

    def _table(self, node: FNode) -> list[str]:
        """A predicate and its arguments. It holds where a comparison does; for a number it has one more argument."""
        if node not in self._tables:
            name, unknowns, is_number = self._names.fresh(str(node)), unknowns_in(node), not node.type.is_bool_type()
            self._tables[node] = [name, *map(self._names.of, unknowns)]
            self.predicates.append(declaration(name, len(unknowns) + is_number))
            for arguments in self._values.combinations(unknowns):
                try:
                    value = self._values.of(node, dict(zip(unknowns, arguments)))
                except Undefined:
                    raise UnsupportedProblem(f"{node} has no value for {arguments}") from None
                if is_number or value:
                    self.facts.append(form(name, *map(self._names.of_value, [*arguments, *[value] * is_number])))
        return self._tables[node]


def declaration(name: str, arity: int) -> str:
    return form(name, *(f"?x{position}" for position in range(arity)))
