"""Numeric fluents as PDDL functions, and numbers as PDDL writes them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from unified_planning.model import Fluent, FNode, Problem

from ._names import Names, form
from ._values import Values, as_written

ROUNDED_FLOATS = "a number was given as a float, and ftsat takes the decimal that it stands for"


def is_numeric(item: Fluent | FNode) -> bool:
    return bool(item.type.is_int_type() or item.type.is_real_type())


def fluents_in(node: FNode) -> set[Fluent]:
    return {each.fluent() for each in node.environment.free_vars_extractor.get(node)}


def changing_numbers(problem: Problem) -> list[Fluent]:
    static = problem.get_static_fluents()
    return [each for each in problem.fluents if is_numeric(each) and each not in static]


class Functions:
    """Only those that are asked for are declared."""

    def __init__(self, names: Names, values: Values) -> None:
        self._names, self._values = names, values
        self._fluents: dict[Fluent, None] = {}
        #: It gives the number that an object stands for.
        self._of_objects = names.fresh("number")
        self.has_rounded = False

    def name(self, fluent: Fluent) -> str:
        self._fluents[fluent] = None
        return self._names.of(fluent)

    def number_of(self, term: str) -> str:
        return form(self._of_objects, term)

    def constant(self, number: int | Fraction) -> str:
        written = as_written(number)
        self.has_rounded |= written != number
        return str(written) if written.denominator == 1 else form("/", str(written.numerator), str(written.denominator))

    def declarations(self) -> list[str]:
        own = [form(self._names.of(each), *(f"?x{at}" for at in range(each.arity))) for each in self._fluents]
        return [*own, self.number_of("?x")]

    def initial_values(self) -> Iterator[str]:
        for fluent in self._fluents:
            given, default = self._values.given[fluent], self._values.defaults.get(fluent)
            for arguments in given if default is None else self._values.combinations(fluent.signature):
                head = form(self._names.of(fluent), *map(self._names.of_value, arguments))
                yield form(
                    "=", head, self.constant(given[arguments] if default is None else given.get(arguments, default))
                )
        for name, value in self._names.objects.items():
            if isinstance(value, int) and not isinstance(value, bool):
                yield form("=", self.number_of(name), str(value))
