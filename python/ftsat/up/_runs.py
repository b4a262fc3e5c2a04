"""The runs of the command for one problem."""

from __future__ import annotations

import math
import multiprocessing
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from unified_planning.model import Problem
from unified_planning.plans import Plan

from .._arguments import flags, with_options
from .._child import started
from .._results import Status
from .._solving import STATUSES, Plans, run
from ._costs import Costs, Step, is_oversubscribed
from ._events import has_time
from ._kind import UnsupportedProblem
from ._timed import decimal, gap_in
from ._values import OutOfTime, Values
from ._writer import Writer


class OutOfMemory(Exception):
    """While the command looked for the actions that can be applied."""


class Runs:
    """Writes a problem, prices it, and starts the planner on it."""

    def __init__(self, problem: Problem, options: dict[str, Any], deadline: float) -> None:
        self._problem, self._options, self._deadline = problem, options, deadline
        if len(problem.quality_metrics) > 1:
            raise UnsupportedProblem("there is more than one metric")
        self._values = Values(problem, deadline)
        self.writer = Writer(problem, self._values)
        self.needs_an_optimum = options.get("optimal") is True
        self.has_a_bound = options.get("bound", math.inf) not in (math.inf, "infinity")

    def costs(self) -> Costs | None:
        """Nothing where the command gets the metric as it is."""
        return None if self.writer.has_its_metric else Costs(self._problem, self._values, self._possible_steps)

    def plans(self, costs: Costs | None, start: Plan | None, log: IO[str] | None, warn: Callable[[str], None]) -> Plans:
        """`bound` is in the problem's own units."""
        options, budget = self._options | self._limits(), None
        options["from_plan"] = None if start is None else self.writer.lines_for(start)
        if self._problem.epsilon and has_time(self._problem):
            options["epsilon"] = decimal(gap_in(self._problem))
        if self.has_a_bound and costs:
            options["bound"] = costs.whole_bound(options["bound"])
        if is_oversubscribed(self._problem):
            # The bound is on the steps, and not on the gain.
            budget = options.pop("bound") if self.has_a_bound else None
            options["anytime"] = not self.needs_an_optimum
        if self.needs_an_optimum and costs and not costs.is_exact:
            raise UnsupportedProblem("the costs are too fine or too large for the option optimal")
        if self.needs_an_optimum and has_time(self._problem):
            raise UnsupportedProblem("no plan with time can be proved optimal for unified-planning")
        if self.needs_an_optimum and self.writer.inexact:
            raise UnsupportedProblem(f"no plan can be proved optimal: {self.writer.inexact}")
        task = self.writer.task(costs, budget)
        return Plans(run(*with_options(task, options), log, warn, self.writer.names.restore))

    def _limits(self) -> dict[str, Any]:
        """The earlier of the two time limits counts."""
        left = max(0, self._deadline - time.monotonic())
        max_time = self._options.get("max_time", math.inf)
        return {
            "max_time": max_time if left == math.inf else min(float(max_time), left),
            "max_memory": self._options.get("max_memory"),
        }

    def _possible_steps(self) -> Iterator[Step]:
        """The operators of the translation. No plan needs any other step."""
        task = self.writer.task(None)
        with started(["translate", "--verbosity=silent", *flags(self._limits()), *task.paths], task.contents) as child:
            lines = child.lines()
            names = [next(lines, "") for line in lines if line == "begin_operator\n"]
            status = STATUSES.get(child.process.returncode)
            if status is Status.OUT_OF_TIME:
                raise OutOfTime
            if status is Status.OUT_OF_MEMORY:
                raise OutOfMemory(child.message())
            if status is not Status.SOLVED:
                raise child.failure()
        return map(self.writer.step, names)


@contextmanager
def ending_in_order() -> Iterator[None]:
    """A parallel planner ends the processes of its losers with SIGTERM, which would leave their folders behind."""
    is_ours = (
        multiprocessing.parent_process() is not None
        and threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    )
    if is_ours:
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
