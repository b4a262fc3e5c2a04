"""A problem as PDDL, and a plan back.

unified-planning's own writer is not used: it lists every ground fluent, and takes a type named `object` for the root
of all types. Nor is its compiler of object fluents, which writes an effect for each object.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from unified_planning.model import Fluent, Problem
from unified_planning.plans import ActionInstance, Plan, SequentialPlan, TimeTriggeredPlan

from .._arguments import TaskFiles
from .._results import TimedStep
from ._actions import Actions, EventText, may_assign_twice
from ._bounds import Bounds
from ._conditions import FALSE, TRUE, Conditions, Helpers, declaration
from ._constraints import Preferences, constraints
from ._costs import Costs, Prices, Step, cost_of, has_a_final_value, is_by_makespan, is_oversubscribed, needs_no_tables
from ._defined import Defined
from ._events import all_events
from ._functions import ROUNDED_FLOATS
from ._kind import UnsupportedProblem
from ._names import Names, form
from ._schedules import Entry
from ._timed import Timed
from ._values import Values

STRICT_READING = "a fluent without a value stands within a formula, and ftsat asks for a value wherever it stands"
TWO_ASSIGNMENTS = "an action may assign to one number twice, and ftsat never applies it then"


def metric_text(problem: Problem, conditions: Conditions, preferences: Preferences) -> str:
    if is_oversubscribed(problem):
        return form(":metric minimize", form("+", *preferences.terms))
    if not has_a_final_value(problem):
        return form(":metric minimize", "(total-time)" if is_by_makespan(problem) else "(total-cost)")
    metric, helpers = problem.quality_metrics[0], Helpers()
    amount = conditions.amount(metric.expression, helpers)
    if helpers.variables:
        raise UnsupportedProblem(f"in the metric, {metric.expression} has an argument that is computed")
    return form(":metric", "maximize" if metric.is_maximize_expression_on_final_state() else "minimize", amount)


class Writer:
    def __init__(self, problem: Problem, values: Values) -> None:
        self._problem, self._values = problem, values
        self.names = Names(values)
        conditions = Conditions(self.names, values)
        defined, bounds = Defined(values), Bounds(problem)
        hard = [*problem.trajectory_constraints, *map(problem.environment.expression_manager.Always, bounds.invariants)]
        self._constraints = [own for each in hard for own in constraints(each, self.names, conditions, defined)]
        self._timed = Timed(problem, self.names, conditions, defined)
        preferences = Preferences(problem, self.names, conditions, defined)
        self._goals = [conditions.of(each) for each in [*problem.goals, *defined.for_conditions(problem.goals)]]
        self._goals += self._timed.goals + preferences.goals
        #: Otherwise the actions' costs come from `Costs`.
        self.has_its_metric = needs_no_tables(problem)
        pays = self.has_its_metric and not has_a_final_value(problem) and not is_by_makespan(problem)
        actions = Actions(problem, self.names, conditions, defined, bounds)
        self._actions = [actions.text_of(each, cost_of(each, problem) if pays else None) for each in problem.actions]
        self._metric = metric_text(problem, conditions, preferences)
        self._functions, self._values_at_the_start = (
            conditions.functions.declarations(),
            list(conditions.functions.initial_values()),
        )
        self.has_rounded = conditions.functions.has_rounded
        reasons = {
            STRICT_READING: not defined.is_exact,
            ROUNDED_FLOATS: self.has_rounded,
            TWO_ASSIGNMENTS: any(map(may_assign_twice, all_events(problem))),
        }
        #: Why no proof about the PDDL holds for the problem, if that is so.
        self.inexact = preferences.inexact or next((reason for reason, applies in reasons.items() if applies), None)
        self._numbers = {self.names.fresh(each.name): number for number, each in enumerate(problem.actions)}
        fluents = [each for each in problem.fluents if each.type.is_bool_type() or each.type.is_user_type()]
        self._predicates = [declaration(self.names.of(each), each.arity + each.type.is_user_type()) for each in fluents]
        self._predicates += conditions.predicates + actions.predicates + self._timed.predicates
        self._facts = [fact for each in fluents for fact in self._initial_facts(each)] + conditions.facts
        for fluent, has_value in defined.has_value.items():
            name = self.names.of(has_value)
            self._predicates.append(declaration(name, fluent.arity))
            self._facts += [form(name, *map(self.names.of_value, each)) for each in values.given[fluent]]

    def task(self, costs: Costs | None, budget: float | None = None) -> TaskFiles:
        """Without `costs`, no table adds to what an action costs. A plan has to cost less than the `budget`."""
        predicates, functions = [*self._predicates], ["(total-cost)", *self._functions]
        facts, actions = [*self._facts, *self._values_at_the_start, *self._timed.facts], [*self._timed.actions.values()]
        for (name, number), action in zip(self._numbers.items(), self._actions):
            is_priced, cost = TRUE, "0"
            if costs and costs.prices[number].parameters:
                prices, predicate, function = costs.prices[number], f"priced{number}", f"cost{number}"
                variables = [self.names.of(each) for each in prices.parameters]
                is_priced, cost = form(predicate, *variables), form(function, *variables)
                predicates.append(is_priced)
                functions.append(cost)
                facts += self._price_facts(predicate, function, prices, costs)
            elif costs:
                only = costs.prices[number].table.get(())
                is_priced, cost = (FALSE, "0") if only is None else (TRUE, str(costs.whole(only)))
            payment = EventText([is_priced], [form("increase (total-cost)", cost)])
            actions.append(action.definition(name, payment))
        sections = [
            self.names.declarations(),
            form(":predicates", *predicates),
            form(":functions", *functions),
            *actions,
        ]
        within_budget = [] if budget is None else [form("< (total-cost)", str(float(budget)))]
        goal = form(":goal", form("and", *self._goals, *within_budget))
        problem = [form(":init", *facts), goal, form(":constraints", *self._constraints), self._metric]
        return TaskFiles.of_text(
            form("define (domain up)", "\n".join(sections)),
            form("define (problem up) (:domain up)", *problem),
        )

    def lines_for(self, plan: Plan) -> list[str]:
        if not isinstance(plan, TimeTriggeredPlan):
            return [form(self._name_for(step)) for step in plan.actions]
        return [
            str(TimedStep(float(start), self._name_for(step), None if duration is None else float(duration)))
            for start, step, duration in plan.timed_actions
        ]

    def _name_for(self, step: ActionInstance) -> str:
        """The step may be another problem's, so all is matched by name. The command takes `?` for any argument."""
        names = [
            name for name, number in self._numbers.items() if self._problem.actions[number].name == step.action.name
        ]
        if not names:
            return self.names.fresh(step.action.name)
        arguments = [self.names.of_namesake(each.constant_value()) for each in step.actual_parameters]
        open_count = len(self._actions[self._numbers[names[0]]].parameters) - len(arguments)
        return " ".join([names[0], *arguments, *["?"] * open_count])

    def step(self, text: str) -> Step:
        """From an operator's name."""
        name, *arguments = text.split()
        number = self._numbers[name]
        own = arguments[: len(self._problem.actions[number].parameters)]
        return number, [self.names.objects[each] for each in own]

    def _instance(self, name: str) -> ActionInstance:
        number, arguments = self.step(name)
        return ActionInstance(self._problem.actions[number], arguments)

    def plan(self, names: Iterable[str]) -> SequentialPlan:
        return SequentialPlan(list(map(self._instance, names)), self._problem.environment)

    def entries(self, schedule: Iterable[TimedStep]) -> list[Entry]:
        """Without the actions that stand for timed goals."""
        return [
            (
                Fraction(str(step.start)),
                self._instance(step.action),
                None if step.duration is None else Fraction(str(step.duration)),
            )
            for step in schedule
            if step.action not in self._timed.actions
        ]

    def _initial_facts(self, fluent: Fluent) -> Iterator[str]:
        name, given, default = self.names.of(fluent), self._values.given[fluent], self._values.defaults.get(fluent)
        has_objects = fluent.type.is_user_type()
        for arguments in self._values.combinations(fluent.signature) if has_objects or default else given:
            value = given.get(arguments, default)
            if value is None:
                raise UnsupportedProblem(f"{fluent(*arguments)} has no initial value")
            if has_objects or value:
                yield form(name, *map(self.names.of_value, [*arguments, *[value] * has_objects]))

    def _price_facts(self, predicate: str, function: str, prices: Prices, costs: Costs) -> Iterator[str]:
        for arguments, cost in prices.table.items():
            self._values.check_time()
            names = [self.names.of_value(each) for each in arguments]
            yield f"{form(predicate, *names)} {form('=', form(function, *names), str(costs.whole(cost)))}"
