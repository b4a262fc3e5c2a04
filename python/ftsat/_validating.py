"""The check of a plan."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Union, overload

from ._arguments import AnyPath, TaskFiles, encoded, flags, plan_text
from ._child import started
from ._results import InputError, TimedStep, Trace, TraceStep, Validation, violations_in, warn

#: The actions' names or the schedule as in a result, the lines of a plan file, or its path.
AnyPlan = Union[AnyPath, Iterable[Union[str, TimedStep]]]

#: What a line of a plan file has, and a name hardly ever.
LINE_MARKS = re.compile(r"[(;\n]")


@overload
def validate(task: AnyPath, plan: AnyPlan, /, *, trace: bool = False, epsilon: float | None = None) -> Validation: ...
@overload
def validate(
    domain: AnyPath, problem: AnyPath, plan: AnyPlan, /, *, trace: bool = False, epsilon: float | None = None
) -> Validation: ...
def validate(*given: Any, trace: bool = False, epsilon: float | None = None) -> Validation:
    """Checks a plan for the files that `solve` takes. Only a bad task or a missing file raises InputError."""
    if len(given) not in (2, 3):
        raise TypeError("validate takes one or two paths, and then the plan")
    return judge(TaskFiles.at(*given[:-1]), given[-1], flags_for(trace, epsilon))


def validate_text(
    domain: str, problem: str, plan: AnyPlan, *, trace: bool = False, epsilon: float | None = None
) -> Validation:
    """Like `validate`, for PDDL text."""
    return judge(TaskFiles.of_text(domain, problem), plan, flags_for(trace, epsilon))


def flags_for(trace: bool, epsilon: float | None) -> list[str]:
    return ["--trace"] * trace + flags({"epsilon": epsilon})


def judge(task: TaskFiles, plan: AnyPlan, options: list[str]) -> Validation:
    if isinstance(plan, (str, os.PathLike)):
        return judge_file(task, read(plan), options)
    items = [str(item) if isinstance(item, TimedStep) else item for item in plan]
    as_names = plan_text(items)
    if all(item and not LINE_MARKS.search(item) for item in items):
        return judge_file(task, as_names, options)
    # A label of FTS JSON may have any name, even one that looks like a line.
    as_lines = judge_file(task, encoded("".join(item.removesuffix("\n") + "\n" for item in items)), options)
    return as_lines or judge_file(task, as_names, options) or as_lines


def judge_file(task: TaskFiles, plan: bytes, options: list[str]) -> Validation:
    arguments = ["validate", *options, *task.paths, "plan"]
    with started(arguments, {**task.contents, "plan": plan}) as child:
        events = list(child.events())
        for kind, content in events:
            if kind == "warning":
                warn(content)
        verdict = dict(events).get("validation", {})
        traced = trace_in(verdict["trace"]) if verdict.get("trace") else None
        if verdict.get("cost") is not None:
            return Validation(
                True, verdict["cost"], trace=traced, makespan=verdict["makespan"], violations=violations_in(verdict)
            )
        failure = child.failure()
        # A message starts with the file that is at fault.
        if isinstance(failure, InputError) and str(failure).startswith("plan:"):
            return Validation(False, message=str(failure), readable=verdict.get("is_invalid", False), trace=traced)
        raise failure


def trace_in(fields: dict[str, Any]) -> Trace:
    steps = [TraceStep(**step) for step in fields["steps"]]
    return Trace(steps, fields["state"], fields["applicable"], fields["has_more_applicable"])


def read(plan: AnyPath) -> bytes:
    try:
        return Path(plan).read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the plan file: {error}") from None
