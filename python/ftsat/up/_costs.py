"""Action costs, from expressions over static fluents to whole numbers."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from unified_planning.model import Action, FNode, Object, Parameter, Problem

from ._kind import UnsupportedProblem

#: The most that the command takes for one action.
MAX_COST = 2**31 - 1


class Undefined(Exception):
    """A fluent has no value for these objects, or a divisor is zero."""


def value_of(expression: FNode, problem: Problem, binding: Mapping[Parameter, Object]) -> Fraction:
    if expression.is_constant():
        return Fraction(expression.constant_value())
    if expression.is_fluent_exp():
        objects = [binding[each.parameter()] if each.is_parameter_exp() else each for each in expression.args]
        value = problem.initial_value(expression.fluent()(*objects))
        if value is None:
            raise Undefined
        return Fraction(value.constant_value())
    parts = [value_of(part, problem, binding) for part in expression.args]
    if expression.is_plus():
        return sum(parts, Fraction(0))
    if expression.is_minus():
        return parts[0] - parts[1]
    if expression.is_times():
        return math.prod(parts, start=Fraction(1))
    if expression.is_div():
        if parts[1] == 0:
            raise Undefined
        return parts[0] / parts[1]
    raise UnsupportedProblem(f"cannot compute {expression}")


def mentions(expression: FNode, parameter: Parameter) -> bool:
    if expression.is_parameter_exp():
        return bool(expression.parameter() == parameter)
    return any(mentions(part, parameter) for part in expression.args)


@dataclass
class Prices:
    """What one action costs."""

    #: The positions of the parameters that matter.
    positions: list[int]
    #: By their objects. The action cannot be applied to others.
    table: dict[tuple[Object, ...], Fraction]

    @staticmethod
    def of(action: Action, problem: Problem) -> Prices:
        metric = problem.quality_metrics[0]
        cost = metric.get_action_cost(action)
        if cost is None:
            raise UnsupportedProblem(f"the metric gives action {action.name} no cost")
        used = {position: each for position, each in enumerate(action.parameters) if mentions(cost, each)}
        table = {}
        for objects in itertools.product(*(problem.objects(each.type) for each in used.values())):
            try:
                table[objects] = value_of(cost, problem, dict(zip(used.values(), objects)))
            except Undefined:
                continue
            if table[objects] < 0:
                raise UnsupportedProblem(f"action {action.name} has the negative cost {table[objects]}")
        return Prices(list(used), table)

    def for_arguments(self, arguments: Sequence[Object]) -> Fraction:
        return self.table[tuple(arguments[position] for position in self.positions)]


class Costs:
    def __init__(self, problem: Problem) -> None:
        metrics = problem.quality_metrics
        if len(metrics) > 1:
            raise UnsupportedProblem("there is more than one metric")
        has_costs = any(metric.is_minimize_action_costs() for metric in metrics)
        #: In the order of the actions.
        self.prices = [
            Prices.of(each, problem) if has_costs else Prices([], {(): Fraction(1)}) for each in problem.actions
        ]
        values = {value for prices in self.prices for value in prices.table.values()}
        denominator, highest = math.lcm(*(value.denominator for value in values)), max(values, default=Fraction(0))
        #: Otherwise the planner sees rounded costs, and what it proves of them says nothing of the true ones.
        self.is_exact = highest * denominator <= MAX_COST
        self.scale = Fraction(denominator) if self.is_exact else MAX_COST / highest

    def whole(self, cost: Fraction) -> int:
        return round(cost * self.scale)

    def whole_bound(self, bound: float) -> int:
        if not self.is_exact:
            raise UnsupportedProblem("the costs are too fine or too large for the option bound")
        return math.ceil(Fraction(bound) * self.scale)
