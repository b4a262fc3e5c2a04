"""Action costs, from expressions over static fluents to whole numbers."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from fractions import Fraction

from unified_planning.model import Action, FNode, Problem

from ._events import has_time
from ._functions import changing_numbers
from ._kind import UnsupportedProblem
from ._values import Undefined, Value, Values, unknowns_in

#: The most that the command takes for one action.
MAX_COST = 2**31 - 1
#: Up to this many costs are computed sooner than the command says which actions can be applied.
FEW_COSTS = 2000

#: An action's position in the problem, and its arguments.
Step = tuple[int, Sequence[Value]]


def scale_for(amounts: Collection[Fraction]) -> tuple[Fraction, bool]:
    """A factor that makes them whole numbers that the command takes, and whether none has to be rounded."""
    denominator, highest = math.lcm(*(amount.denominator for amount in amounts)), max(amounts, default=0)
    is_exact = highest * denominator <= MAX_COST
    return Fraction(denominator) if is_exact else MAX_COST / Fraction(highest), is_exact


def has_a_final_value(problem: Problem) -> bool:
    metrics = problem.quality_metrics
    return any(
        each.is_minimize_expression_on_final_state() or each.is_maximize_expression_on_final_state() for each in metrics
    )


def is_oversubscribed(problem: Problem) -> bool:
    return any(metric.is_oversubscription() for metric in problem.quality_metrics)


def needs_no_tables(problem: Problem) -> bool:
    """Then the command gets the metric as it is."""
    has_numbers = changing_numbers(problem) or has_a_final_value(problem)
    return bool(
        has_time(problem) or has_numbers or is_oversubscribed(problem) or problem.kind.has_fluents_in_actions_cost()
    )


def is_by_makespan(problem: Problem) -> bool:
    """As a problem with time is, unless its metric says otherwise."""
    metrics = problem.quality_metrics
    return has_time(problem) and all(each.is_minimize_makespan() for each in metrics)


def cost_of(action: Action, problem: Problem) -> FNode:
    if not any(metric.is_minimize_action_costs() for metric in problem.quality_metrics):
        return problem.environment.expression_manager.Int(1)
    if (cost := problem.quality_metrics[0].get_action_cost(action)) is None:
        raise UnsupportedProblem(f"the metric gives action {action.name} no cost")
    return cost


class Prices:
    """What one action costs."""

    def __init__(self, action: Action, problem: Problem) -> None:
        self.action = action
        self.expression = cost_of(action, problem)
        #: Those that matter.
        self.parameters = unknowns_in(self.expression)
        self._positions = [action.parameters.index(each) for each in self.parameters]
        #: By the values of those. The action cannot be applied to others.
        self.table: dict[tuple[Value, ...], Fraction] = {}

    def key(self, arguments: Sequence[Value]) -> tuple[Value, ...]:
        return tuple(arguments[position] for position in self._positions)

    def add(self, key: tuple[Value, ...], values: Values) -> None:
        if key not in self.table:
            with contextlib.suppress(Undefined):
                self.table[key] = values.of(self.expression, dict(zip(self.parameters, key)))


class Costs:
    def __init__(self, problem: Problem, values: Values, possible_steps: Callable[[], Iterable[Step]]) -> None:
        """A table often has a huge or negative value for what is impossible. Then only `possible_steps` are priced."""
        #: In the order of the actions.
        self.prices = [Prices(each, problem) for each in problem.actions]
        are_few = sum(values.count(each.parameters) for each in self.prices if each.parameters) <= FEW_COSTS
        for prices in self.prices if are_few else []:
            for key in values.combinations(prices.parameters):
                prices.add(key, values)
        self._choose_scale()
        if not are_few or not self.is_exact or self._negative():
            for prices in self.prices:
                prices.table.clear()
            for number, arguments in possible_steps():
                values.check_time()
                self.prices[number].add(self.prices[number].key(arguments), values)
            self._choose_scale()
        if fault := self._negative():
            raise UnsupportedProblem(fault)

    def _choose_scale(self) -> None:
        costs = {cost for prices in self.prices for cost in prices.table.values()}
        # The planner may see rounded costs, and what it proves of them says nothing of the true ones.
        self._scale, self.is_exact = scale_for(costs)

    def _negative(self) -> str | None:
        for prices in self.prices:
            if (least := min(prices.table.values(), default=0)) < 0:
                return f"action {prices.action.name} has the negative cost {least}"
        return None

    def of(self, step: Step) -> Fraction:
        number, arguments = step
        return self.prices[number].table[self.prices[number].key(arguments)]

    def whole(self, cost: Fraction) -> int:
        return round(cost * self._scale)

    def whole_bound(self, bound: float | Fraction) -> int:
        if not self.is_exact:
            raise UnsupportedProblem("the costs are too fine or too large for the option bound")
        # The float 0.1 is a little more than the tenth that it stands for.
        return math.ceil(Fraction(str(bound)) * self._scale)
