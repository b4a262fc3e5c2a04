"""The one-shot and anytime engine."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import IO, Any

from unified_planning.engines import (
    AnytimeGuarantee,
    Credits,
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
)
from unified_planning.engines import PlanGenerationResultStatus as Verdict
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin
from unified_planning.model import Problem, ProblemKind
from unified_planning.plans import SequentialPlan

from .._arguments import TaskFiles, flags
from .._results import PlannerError, Status
from .._solving import Plans, run
from ._costs import Costs
from ._kind import UnsupportedProblem, supported_kind
from ._writer import Writer

VERDICTS = {
    Status.SOLVED: Verdict.SOLVED_SATISFICING,
    Status.UNSOLVABLE: Verdict.UNSOLVABLE_PROVEN,
    Status.NO_PLAN_WITHIN_BOUNDS: Verdict.UNSOLVABLE_INCOMPLETELY,
    Status.OUT_OF_TIME: Verdict.TIMEOUT,
    Status.OUT_OF_MEMORY: Verdict.MEMOUT,
}


class FtsatEngine(Engine, OneshotPlannerMixin, AnytimePlannerMixin):  # type: ignore[misc]
    """Its `params` are ftsat's options."""

    def __init__(self, **options: Any) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        flags(options)  # An unknown name is refused at once.
        self._options = {name: value for name, value in options.items() if value is not None}

    @property
    def name(self) -> str:
        return "ftsat"

    @staticmethod
    def get_credits(**_: object) -> Credits:
        summary = "A SAT-based planner for factored transition systems"
        paper = "after Filipe, Torralba and Behnke, Transforming and Encoding FTS for SAT Solving (IJCAI 2026)"
        return Credits("ftsat", "The ftsat project", "", "", "GPL-3.0-or-later", summary, f"{summary}, {paper}")

    @staticmethod
    def supported_kind() -> ProblemKind:
        return supported_kind()

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return bool(problem_kind <= supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return bool(optimality_guarantee == OptimalityGuarantee.SATISFICING)

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return bool(anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY)

    def _solve(
        self,
        problem: Problem,
        heuristic: object = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        if heuristic is not None:
            warnings.warn("ftsat takes no heuristic, and ignores this one", stacklevel=3)
        *_, last = self._results(problem, self._options, timeout, output_stream)
        return last

    def _get_solutions(
        self, problem: Problem, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[PlanGenerationResult]:
        return self._results(problem, {**self._options, "anytime": True}, timeout, output_stream)

    def _results(
        self, problem: Problem, options: dict[str, Any], timeout: float | None, log: IO[str] | None
    ) -> Iterator[PlanGenerationResult]:
        """One for each cheaper plan, and then the last word."""
        start = time.monotonic()
        try:
            # An engine that is chosen by name gets any problem, after a warning.
            if not self.supports(kind := problem.kind):
                raise UnsupportedProblem(f"it has {', '.join(sorted(kind.features - supported_kind().features))}")
            writer = Writer(problem)
            options = with_limits(options, writer.costs, None if timeout is None else start + timeout)
        except UnsupportedProblem as reason:
            yield self._result(Verdict.UNSUPPORTED_PROBLEM, None, start, f"ftsat cannot take this problem: {reason}")
            return
        best: SequentialPlan | None = None
        least: Fraction | None = None
        start = time.monotonic()
        try:
            with Plans(run(TaskFiles.of_text(writer.domain_text, writer.problem_text), flags(options), log)) as plans:
                for found in plans:
                    plan, cost = writer.plan(found.plan or [])
                    if least is None or cost < least:
                        best, least = plan, cost
                        yield self._result(Verdict.INTERMEDIATE, best, start)
                result = plans.finish()
        except PlannerError as error:
            yield self._result(Verdict.INTERNAL_ERROR, best, start, str(error))
            return
        # unified-planning calls no plan optimal without a metric.
        is_optimal = result.optimal and writer.costs.is_exact and bool(problem.quality_metrics)
        verdict = Verdict.SOLVED_OPTIMALLY if is_optimal else VERDICTS[result.status]
        yield self._result(verdict, best, start, result.message)

    def _result(
        self, verdict: Verdict, plan: SequentialPlan | None, start: float, message: str = ""
    ) -> PlanGenerationResult:
        is_fault = verdict in (Verdict.INTERNAL_ERROR, Verdict.UNSUPPORTED_PROBLEM)
        messages = [LogMessage(LogLevel.ERROR if is_fault else LogLevel.INFO, message)] if message else []
        metrics = {"engine_internal_time": str(time.monotonic() - start)}
        return PlanGenerationResult(verdict, plan, self.name, metrics, messages)


def with_limits(options: dict[str, Any], costs: Costs, deadline: float | None) -> dict[str, Any]:
    """`bound` is in the problem's own units, and the earlier of the two time limits counts."""
    options = dict(options)
    if (bound := options.get("bound", math.inf)) not in (math.inf, "infinity"):
        options["bound"] = costs.whole_bound(bound)
    if deadline is not None:
        options["max_time"] = min(float(options.get("max_time", math.inf)), max(0, deadline - time.monotonic()))
    return options
