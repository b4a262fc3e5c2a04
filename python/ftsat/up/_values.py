"""What is known before planning: the values of each type, and of expressions over static fluents."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Union

from unified_planning.model import Fluent, FNode, Parameter, Problem, Type, Variable

from ._kind import UnsupportedProblem

#: An `Object`, a truth value or a number.
Value = Any
Unknown = Union[Parameter, Variable]

MAX_NUMBERS_OF_A_TYPE = 1_000_000


class Undefined(Exception):
    """A fluent has no value for these arguments, or a divisor is zero."""


class OutOfTime(Exception):
    """The timeout has passed while the problem was being written."""


def as_written(number: float | Fraction) -> Fraction:
    """unified-planning turns the float 0.1 into a fraction that is a little more than the tenth that it stands for."""
    exact = Fraction(number)
    is_a_float = exact.denominator > 1 and abs(exact) < 2**53 and float(exact) == exact
    return Fraction(str(float(exact))) if is_a_float else exact


def unknowns_in(expression: FNode) -> list[Unknown]:
    """Its parameters and variables, each once."""
    if expression.is_parameter_exp():
        return [expression.parameter()]
    if expression.is_variable_exp():
        return [expression.variable()]
    return list(dict.fromkeys(each for part in expression.args for each in unknowns_in(part)))


class Values:
    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem = problem
        self.deadline = deadline
        self._static = problem.get_static_fluents()
        #: The initial values that were set, by their arguments.
        self.given: dict[Fluent, dict[tuple[Value, ...], Value]] = {fluent: {} for fluent in problem.fluents}
        for atom, value in problem.explicit_initial_values.items():
            self.check_time()
            self.given[atom.fluent()][tuple(each.constant_value() for each in atom.args)] = value.constant_value()
        self.defaults = {fluent: value.constant_value() for fluent, value in problem.fluents_defaults.items()}

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def of_type(self, kind: Type) -> Sequence[Value]:
        if kind.is_user_type():
            return list(self.problem.objects(kind))
        if kind.is_bool_type():
            return [False, True]
        is_bounded = kind.is_int_type() and kind.lower_bound is not None and kind.upper_bound is not None
        if not is_bounded or kind.upper_bound - kind.lower_bound >= MAX_NUMBERS_OF_A_TYPE:
            raise UnsupportedProblem(f"a parameter or variable has the type {kind}")
        return range(kind.lower_bound, kind.upper_bound + 1)

    def count(self, unknowns: Sequence[Unknown]) -> int:
        return math.prod(len(self.of_type(each.type)) for each in unknowns)

    def combinations(self, unknowns: Sequence[Unknown]) -> Iterator[tuple[Value, ...]]:
        for combination in itertools.product(*(self.of_type(each.type) for each in unknowns)):
            self.check_time()
            yield combination

    def of(self, expression: FNode, binding: Mapping[Unknown, Value]) -> Value:
        if expression.is_constant():
            return expression.constant_value()
        if expression.is_parameter_exp() or expression.is_variable_exp():
            return binding[unknowns_in(expression)[0]]
        parts = [self.of(part, binding) for part in expression.args]
        if expression.is_fluent_exp() and (fluent := expression.fluent()) in self._static:
            value = self.given[fluent].get(tuple(parts), self.defaults.get(fluent))
            if value is None:
                raise Undefined
            return value
        if expression.is_div():
            if parts[1] == 0:
                raise Undefined
            return Fraction(parts[0]) / parts[1]
        if expression.is_plus():
            return sum(parts)
        if expression.is_minus():
            return parts[0] - parts[1]
        if expression.is_times():
            return math.prod(parts)
        if expression.is_equals():
            return parts[0] == parts[1]
        if expression.is_le() or expression.is_lt():
            return parts[0] <= parts[1] if expression.is_le() else parts[0] < parts[1]
        raise UnsupportedProblem(f"cannot compute {expression} before planning")
