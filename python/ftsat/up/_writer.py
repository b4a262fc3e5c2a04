"""A problem as PDDL, and a plan back.

unified-planning's own writer is not used: it lists every ground fluent, and takes a type named `object` for the root
of all types. Nor is its compiler of object fluents, which writes an effect for each object.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from unified_planning.model import Fluent, Problem
from unified_planning.plans import ActionInstance, SequentialPlan

from .._arguments import TaskFiles
from ._actions import ActionText
from ._conditions import FALSE, TRUE, Conditions, declaration
from ._costs import Costs, Prices, Step
from ._defined import Defined
from ._goals import Goals
from ._kind import UnsupportedProblem
from ._names import Names, form
from ._values import Values

STRICT_READING = "a fluent without a value stands within a formula, and ftsat asks for a value wherever it stands"


class Writer:
    def __init__(self, problem: Problem, values: Values) -> None:
        self._problem, self._values = problem, values
        self.names = Names(values)
        conditions = Conditions(self.names, values)
        defined = Defined(values)
        invariants = [*problem.state_invariants, *defined.for_conditions(problem.state_invariants)]
        self._invariants = [conditions.of(each) for each in invariants]
        self._goals = Goals(problem, self.names, conditions, defined)
        self._actions = [ActionText.of(each, self.names, conditions, defined) for each in problem.actions]
        #: Why no proof about the PDDL holds for the problem, if that is so.
        self.inexact = self._goals.inexact or (None if defined.is_exact else STRICT_READING)
        self._numbers = {self.names.fresh(each.name): number for number, each in enumerate(problem.actions)}
        fluents = [each for each in problem.fluents if each.type.is_bool_type() or each.type.is_user_type()]
        self._predicates = [declaration(self.names.of(each), each.arity + each.type.is_user_type()) for each in fluents]
        self._predicates += conditions.predicates + self._goals.predicates
        self._facts = [fact for each in fluents for fact in self._initial_facts(each)] + conditions.facts
        for fluent, has_value in defined.has_value.items():
            name = self.names.of(has_value)
            self._predicates.append(declaration(name, fluent.arity))
            self._facts += [form(name, *map(self.names.of_value, each)) for each in values.given[fluent]]

    def task(self, costs: Costs | None) -> TaskFiles:
        """Without `costs`, every action is free and can be applied."""
        predicates, functions, facts, actions = [*self._predicates], ["(total-cost)"], [*self._facts], []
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
            precondition = form("and", *action.conditions, *self._invariants, is_priced)
            effect = form("and", *action.effects, form("increase (total-cost)", cost))
            fields = [":parameters", form(*action.parameters), ":precondition", precondition, ":effect", effect]
            actions.append(form(":action", name, *fields))
        sections = [
            self.names.declarations(),
            form(":predicates", *predicates),
            form(":functions", *functions),
            *self._goals.rules,
            *actions,
        ]
        init, goal, metric = form(":init", *facts), form(":goal", self._goals.text), "(:metric minimize (total-cost))"
        return TaskFiles.of_text(
            form("define (domain up)", "\n".join(sections)),
            form("define (problem up) (:domain up)", init, goal, metric),
        )

    def option_contents(self, start: SequentialPlan | None) -> dict[str, object]:
        """For the options that would name a file."""
        plan = None if start is None else list(map(self._line_for, start.actions))
        return {"goal_weights": self._goals.weights, "from_plan": plan}

    def _line_for(self, step: ActionInstance) -> str:
        """The step may be another problem's, so all is matched by name. The command takes `?` for any argument."""
        names = [
            name for name, number in self._numbers.items() if self._problem.actions[number].name == step.action.name
        ]
        if not names:
            return form(self.names.fresh(step.action.name)) + "\n"
        arguments = [self.names.of_namesake(each.constant_value()) for each in step.actual_parameters]
        open_count = len(self._actions[self._numbers[names[0]]].parameters) - len(arguments)
        return form(names[0], *arguments, *["?"] * open_count) + "\n"

    def step(self, text: str) -> Step:
        """From an operator's name."""
        name, *arguments = text.split()
        number = self._numbers[name]
        own = arguments[: len(self._problem.actions[number].parameters)]
        return number, [self.names.objects[each] for each in own]

    def plan(self, names: Iterable[str], costs: Costs) -> tuple[SequentialPlan, Fraction]:
        """With its true cost."""
        steps = [self.step(each) for each in names]
        instances = [ActionInstance(self._problem.actions[number], arguments) for number, arguments in steps]
        return SequentialPlan(instances, self._problem.environment), sum(map(costs.of, steps), Fraction(0))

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
