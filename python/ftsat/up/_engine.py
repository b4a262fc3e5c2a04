"""The engines: one-shot, anytime, repairing and replanning, and optimal."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterator
from numbers import Real
from typing import IO, Any

from unified_planning.engines import (
    AnytimeGuarantee,
    Credits,
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
    SequentialPlanValidator,
)
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin, PlanRepairerMixin
from unified_planning.model import Problem, ProblemKind
from unified_planning.plans import Plan, PlanKind

from .._arguments import flags
from .._results import InputError, PlannerError, Result, Status, warn
from ._costs import is_oversubscribed
from ._events import has_time
from ._functions import ROUNDED_FLOATS
from ._kind import FEATURES, FEATURES_OF_TIME, UnsupportedProblem, check_kind, kind_with
from ._replanner import Replanning
from ._runs import OutOfMemory, Runs, ending_in_order
from ._schedules import exact_plan
from ._values import OutOfTime

ROUNDING = "the action costs are too fine or too large, so ftsat rounds them; its plans may be far from the cheapest"

#: The names in these options' files are the command's, and a result has no place for what they give.
NOT_AS_PARAMS = {
    "from_plan": "give warm_start_plan to solve, or use the engine as a plan repairer",
    "soft_goals": "give the problem the metric Oversubscription",
    "goal_weights": "give the problem the metric Oversubscription",
    "plans": "a result of unified-planning has one plan; ftsat.plans gives several",
}

VERDICTS = {
    Status.SOLVED: Verdict.SOLVED_SATISFICING,
    Status.UNSOLVABLE: Verdict.UNSOLVABLE_PROVEN,
    Status.NO_PLAN_WITHIN_BOUNDS: Verdict.UNSOLVABLE_INCOMPLETELY,
    Status.GAVE_UP: Verdict.UNSOLVABLE_INCOMPLETELY,
    Status.OUT_OF_TIME: Verdict.TIMEOUT,
    Status.OUT_OF_MEMORY: Verdict.MEMOUT,
}


def as_typed(value: Any) -> Any:
    """The parallel planner and unified-planning's configuration files give all values as text."""
    return {"true": True, "false": False}.get(value.strip().lower(), value) if isinstance(value, str) else value


class OneshotEngine(Engine, OneshotPlannerMixin):  # type: ignore[misc]
    """What both engines have. Their `params` are ftsat's options."""

    def __init__(self, **options: Any) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        options = {name: as_typed(value) for name, value in options.items()}
        for name, instead in NOT_AS_PARAMS.items():
            if options.get(name) not in (None, False):
                raise InputError(f"option {name}: {instead}")
        flags(options)  # An unknown name is refused at once.
        self._options = {name: value for name, value in options.items() if value is not None}

    @staticmethod
    def get_credits(**_: object) -> Credits:
        summary = "A SAT-based planner for factored transition systems"
        paper = "after Filipe, Torralba and Behnke, Transforming and Encoding FTS for SAT Solving (IJCAI 2026)"
        return Credits("ftsat", "The ftsat project", "", "", "GPL-3.0-or-later", summary, f"{summary}, {paper}")

    @classmethod
    def supports(cls, problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= cls.supported_kind())

    def _solve(
        self,
        problem: Problem,
        heuristic: object = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        return self._solve_with_params(problem, heuristic, timeout, output_stream)

    def _solve_with_params(
        self,
        problem: Problem,
        heuristic: object = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **_others: object,
    ) -> PlanGenerationResult:
        # The parallel planner of unified-planning 1.3 passes its timeout in the heuristic's place.
        if isinstance(heuristic, Real) and timeout is None:
            timeout = float(heuristic)
        elif heuristic is not None:
            warnings.warn("ftsat takes no heuristic, and ignores this one", stacklevel=3)
        with ending_in_order():
            *_, last = self._results(problem, self._options, timeout, output_stream, warm_start_plan)
        return last

    def _results(
        self, problem: Problem, options: dict[str, Any], timeout: float | None, log: IO[str] | None, start: Plan | None
    ) -> Iterator[PlanGenerationResult]:
        """One for each cheaper plan, and then the last word."""
        report = Report(self.name)
        try:
            check_kind(problem.kind, self.supported_kind())
            runs = Runs(problem, options, math.inf if timeout is None else report.start + timeout)
            report.reword = runs.writer.names.restore
            yield from search(runs, problem, usable(start, problem, report), report, log)
        except UnsupportedProblem as reason:
            yield report.refusal(str(reason))
        except RecursionError:
            yield report.refusal("an expression is nested too deeply")
        except InputError as error:
            if not str(error).startswith(("domain.pddl:", "problem.pddl:")):
                raise
            yield report.refusal(report.reword(str(error)))
        except OutOfTime:
            yield report.result(Verdict.TIMEOUT, "out of time: the timeout has passed")
        except OutOfMemory as error:
            yield report.result(Verdict.MEMOUT, str(error))
        except PlannerError as error:
            yield report.result(Verdict.INTERNAL_ERROR, report.reword(str(error)))


class FtsatEngine(OneshotEngine, AnytimePlannerMixin, PlanRepairerMixin, Replanning):  # type: ignore[misc]
    """The first plan, ever cheaper ones, or one that is near a given plan. With a `problem` it is a replanner for that."""

    def __init__(self, problem: Problem | None = None, error_on_failed_checks: bool = True, **options: Any) -> None:
        OneshotEngine.__init__(self, **options)
        AnytimePlannerMixin.__init__(self)
        PlanRepairerMixin.__init__(self)
        if problem is not None:
            Replanning.__init__(self, problem, error_on_failed_checks)

    @property
    def name(self) -> str:
        return "ftsat"

    @staticmethod
    def supported_kind() -> ProblemKind:
        return kind_with(FEATURES + FEATURES_OF_TIME)

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return bool(optimality_guarantee == OptimalityGuarantee.SATISFICING)

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return bool(anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY)

    def _get_solutions(
        self, problem: Problem, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _get_solutions_with_params(
        self,
        problem: Problem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **_others: object,
    ) -> Iterator[PlanGenerationResult]:
        return self._results(problem, {**self._options, "anytime": True}, timeout, output_stream, warm_start_plan)

    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        return plan_kind in (PlanKind.SEQUENTIAL_PLAN, PlanKind.PARTIAL_ORDER_PLAN, PlanKind.TIME_TRIGGERED_PLAN)

    def _repair(self, problem: Problem, plan: Plan) -> PlanGenerationResult:
        return self._solve_with_params(problem, warm_start_plan=plan)


class FtsatOptimalEngine(OneshotEngine):
    """Only a plan that is proved cheapest."""

    def __init__(self, **options: Any) -> None:
        if as_typed(options.get("optimal")) not in (None, True):
            raise InputError("option optimal: ftsat-opt needs it; the engine ftsat gives any plan")
        super().__init__(**{**options, "optimal": True})

    @property
    def name(self) -> str:
        return "ftsat-opt"

    @staticmethod
    def supported_kind() -> ProblemKind:
        return kind_with(FEATURES)

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return optimality_guarantee in (OptimalityGuarantee.SOLVED_OPTIMALLY, OptimalityGuarantee.SATISFICING)


class Report:
    """What the results of one call have in common."""

    def __init__(self, engine: str) -> None:
        self.engine = engine
        self.start = time.monotonic()
        self.reword: Callable[[str], str] = str
        self.warnings: list[str] = []
        self.best: Plan | None = None

    def result(self, verdict: Verdict, message: str = "") -> PlanGenerationResult:
        """The `message` comes first."""
        is_fault = verdict in (Verdict.INTERNAL_ERROR, Verdict.UNSUPPORTED_PROBLEM)
        messages = [LogMessage(LogLevel.ERROR if is_fault else LogLevel.INFO, message)] if message else []
        messages += [LogMessage(LogLevel.WARNING, each) for each in self.warnings]
        metrics = {"engine_internal_time": str(time.monotonic() - self.start)}
        return PlanGenerationResult(verdict, self.best, self.engine, metrics, messages)

    def refusal(self, reason: str) -> PlanGenerationResult:
        return self.result(Verdict.UNSUPPORTED_PROBLEM, f"ftsat cannot take this problem: {reason}")

    def warn(self, message: str) -> None:
        self.warnings.append(self.reword(message))
        warn(self.warnings[-1])


def usable(start: Plan | None, problem: Problem, report: Report) -> Plan | None:
    if start is not None and not FtsatEngine.supports_plan(start.kind):
        report.warn(f"ftsat cannot start from a plan of the kind {start.kind.name}, and ignores this one")
        return None
    is_partly_ordered = start is not None and start.kind == PlanKind.PARTIAL_ORDER_PLAN
    return start.convert_to(PlanKind.SEQUENTIAL_PLAN, problem) if start is not None and is_partly_ordered else start


def checked_plan(found: Result, runs: Runs, problem: Problem) -> Plan:
    """A plan for the decimals may fail for the floats."""
    if found.schedule is not None:
        return exact_plan(runs.writer.entries(found.schedule), problem, runs.writer.has_rounded)
    plan = runs.writer.plan(found.plan or [])
    if runs.writer.has_rounded:
        validator = SequentialPlanValidator(environment=problem.environment)
        validator.skip_checks = True
        if not validator.validate(problem, plan):
            raise UnsupportedProblem(f"{ROUNDED_FLOATS}, but its plan fails for the float; give a Fraction")
    return plan


def search(
    runs: Runs, problem: Problem, start: Plan | None, report: Report, log: IO[str] | None
) -> Iterator[PlanGenerationResult]:
    costs, least = runs.costs(), None
    are_costs_exact = costs is None or costs.is_exact
    if not are_costs_exact:
        report.warn(ROUNDING)
    if runs.writer.inexact and not has_time(problem):
        report.warn(f"{runs.writer.inexact}; so it proves nothing")
    # unified-planning lets events happen at once that PDDL keeps apart.
    inexact = runs.writer.inexact or has_time(problem)
    with runs.plans(costs, start, log, report.warn) as plans:
        for found in plans:
            # The command may have seen rounded costs.
            cost = sum(costs.of(runs.writer.step(each)) for each in found.plan or []) if costs else None
            if least is None or cost is None or cost < least:
                report.best, least = checked_plan(found, runs, problem), cost
                yield report.result(Verdict.INTERMEDIATE)
        result = plans.finish()
    # unified-planning calls no plan optimal without a metric.
    is_optimal = result.optimal and are_costs_exact and bool(problem.quality_metrics) and not inexact
    has_a_budget = runs.has_a_bound and is_oversubscribed(problem)
    verdict = Verdict.SOLVED_OPTIMALLY if is_optimal and not has_a_budget else VERDICTS[result.status]
    if (inexact or has_a_budget) and verdict == Verdict.UNSOLVABLE_PROVEN:
        verdict = Verdict.UNSOLVABLE_INCOMPLETELY
    unreached = f"unreached goals: {'; '.join(result.violations)}" if result.violations else ""
    yield report.result(verdict, report.reword(unreached or result.message))
