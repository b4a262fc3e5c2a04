"""One plan, ever cheaper ones, or several."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping
from dataclasses import replace
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from ._arguments import AnyPath, TaskFiles, with_options
from ._child import Child, started
from ._drawing import draw
from ._options import Options
from ._results import (
    Changes,
    Explanation,
    InputError,
    Link,
    PartialPlan,
    PlannerError,
    Result,
    Status,
    TimedStep,
    violations_in,
    warn,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

STATUSES = {
    0: Status.SOLVED,
    11: Status.UNSOLVABLE,
    12: Status.NO_PLAN_WITHIN_BOUNDS,
    22: Status.OUT_OF_MEMORY,
    23: Status.OUT_OF_TIME,
}


def solve(
    domain: AnyPath, problem: AnyPath | None = None, *, log: IO[str] | None = None, **options: Unpack[Options]
) -> Result:
    """Plans for a PDDL domain and problem, or for one file: a problem with its domain beside it, .sas or FTS JSON.

    The command's log goes to `log` as it comes. Raises InputError for bad input, and PlannerError for a crash.
    """
    return Plans(run(*with_options(TaskFiles.at(domain, problem), options), log)).finish()


def solve_text(domain: str, problem: str, *, log: IO[str] | None = None, **options: Unpack[Options]) -> Result:
    """Like `solve`, for PDDL text."""
    return Plans(run(*with_options(TaskFiles.of_text(domain, problem), options), log)).finish()


def plans(
    domain: AnyPath, problem: AnyPath | None = None, *, log: IO[str] | None = None, **options: Unpack[Options]
) -> Plans:
    """Like `solve`, but yields ever cheaper plans until one is proved optimal or a limit is reached.

    With the option `plans` it yields so many that differ in their actions.
    """
    return Plans(run(*with_options(TaskFiles.at(domain, problem), for_many(options)), log))


def plans_text(domain: str, problem: str, *, log: IO[str] | None = None, **options: Unpack[Options]) -> Plans:
    """Like `plans`, for PDDL text."""
    return Plans(run(*with_options(TaskFiles.of_text(domain, problem), for_many(options)), log))


class Plans:
    """An iterator over the plans of a run. The planner starts with the first step, and ends when this is closed."""

    def __init__(self, steps: Generator[Result, None, Result]) -> None:
        self._steps = steps
        #: The last plan so far. Once the run has ended, its whole result, with or without a plan.
        self.result: Result | None = None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Result:
        try:
            self.result = next(self._steps)
        except StopIteration as end:
            self.result = end.value or self.result
            raise StopIteration from None
        return self.result

    def finish(self) -> Result:
        """Waits for the end of the run."""
        with self:
            for _ in self:
                pass
        if self.result is None:
            raise PlannerError("the run was ended before it had a result")
        return self.result

    def close(self) -> None:
        self._steps.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def for_many(options: Mapping[str, object]) -> Mapping[str, object]:
    if options.get("plans") is not None:
        return options
    if options.get("anytime") is False:
        raise InputError("option anytime: ever cheaper plans need it; solve gives one plan")
    return {**options, "anytime": True}


def run(
    task: TaskFiles,
    options: list[str],
    log: IO[str] | None,
    on_warning: Callable[[str], None] = warn,
    reword: Callable[[str], str] = str,
) -> Generator[Result, None, Result]:
    """Yields each plan, and returns how the run ended. Warnings and the log are reworded first."""
    with started(["solve", *options, *task.paths], task.contents) as child:
        return (yield from follow(child, task, options, log, on_warning, reword))


def follow(
    child: Child,
    task: TaskFiles,
    options: list[str],
    log: IO[str] | None,
    on_warning: Callable[[str], None] = warn,
    reword: Callable[[str], str] = str,
) -> Generator[Result, None, Result]:
    found: list[Result] = []
    last: dict[str, Any] = {}
    for kind, content in child.events():
        last[kind] = content
        if kind == "warning":
            on_warning(reword(content))
        elif kind == "log" and log is not None:
            log.write(reword(content) + "\n")
            log.flush()
        elif kind == "plan":
            last.pop("draft", None)
            found.append(Result(Status.SOLVED, **plan_in(content), _draw=partial(draw, task)))
            yield found[-1]
    # A failed allocation or a signal may come before a draft has become a plan.
    if "draft" in last:
        found.append(Result(Status.SOLVED, **plan_in(last["draft"]), _draw=partial(draw, task)))
        yield found[-1]
    is_maximised = any(last[kind]["is_maximised"] for kind in ("plan", "draft") if kind in last)
    found.sort(key=lambda plan: plan.cost or 0, reverse=is_maximised)
    result = ending(child, found[0] if found else None, last)
    counts = [int(flag.removeprefix("--plans=")) for flag in options if flag.startswith("--plans=")]
    return replace(result, plans=found[: counts[-1]]) if counts else result


def plan_in(event: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that a result and a partial plan share."""
    schedule = None
    if event["times"] is not None:
        schedule = [
            TimedStep(start, action, duration) for action, (start, duration) in zip(event["plan"], event["times"])
        ]
    shared = {name: event[name] for name in ("plan", "cost", "makespan")}
    return {**shared, "schedule": schedule, "violations": violations_in(event)}


def partial_plan_in(event: dict[str, Any]) -> PartialPlan:
    return PartialPlan(**plan_in(event.pop("solution")), **event)


def ending(child: Child, best: Result | None, last: Mapping[str, Any]) -> Result:
    """From the `last` event of each kind."""
    status = STATUSES.get(child.exit_code())
    # Where SIGCHLD is ignored, every exit code reads as 0.
    if status is None or (status is Status.SOLVED and best is None):
        failure = child.failure()
        failure.best = best
        raise failure
    statistics = last.get("end", {})
    # Giving up has the same exit code as a refuted limit, but no proof.
    if status is Status.NO_PLAN_WITHIN_BOUNDS and not statistics.get("proved_by"):
        status = Status.GAVE_UP
    if best is None:
        return Result(
            status,
            message=child.message(),
            statistics=statistics,
            partial_plan=partial_plan_in(last["partial_plan"]) if "partial_plan" in last else None,
            explanation=explanation_in(statistics),
            open_goals=statistics.get("open_goals", []),
        )
    changes = Changes(**statistics["changes"]) if statistics.get("changes") else None
    optimal, no_more_plans = statistics.get("optimal", False), statistics.get("no_more_plans", False)
    if status is not Status.SOLVED:
        # The plan is proved optimal, and a limit came before its certificate.
        best, optimal = replace(best, status=status, message=child.message()), True
    return replace(best, optimal=optimal, statistics=statistics, changes=changes, no_more_plans=no_more_plans)


def explanation_in(statistics: Mapping[str, Any]) -> Explanation | None:
    if statistics.get("clashing_goals") is None:
        return None
    clash, why = Explanation(statistics["clashing_goals"], statistics["minimality"]), statistics["out_of_reach"]
    if why is None:
        return clash
    return replace(clash, chain=[Link(**link) for link in why["chain"]], cause=why["cause"], suspects=why["suspects"])
