"""The check of a plan."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Union, overload

from ._arguments import AnyPath, TaskFiles, encoded
from ._child import started
from ._results import InputError, Validation

#: The actions' names as in a result, or the path of a plan file.
AnyPlan = Union[AnyPath, Iterable[str]]

LINE_BREAKERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
SHORT_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


@overload
def validate(task: AnyPath, plan: AnyPlan, /) -> Validation: ...
@overload
def validate(domain: AnyPath, problem: AnyPath, plan: AnyPlan, /) -> Validation: ...
def validate(*given: Any) -> Validation:
    """Checks a plan for the files that `solve` takes. Only a bad task or a missing file raises InputError."""
    if len(given) not in (2, 3):
        raise TypeError("validate takes one or two paths, and then the plan")
    return judge(TaskFiles.at(*given[:-1]), given[-1])


def validate_text(domain: str, problem: str, plan: AnyPlan) -> Validation:
    """Like `validate`, for PDDL text."""
    return judge(TaskFiles.of_text(domain, problem), plan)


def judge(task: TaskFiles, plan: AnyPlan) -> Validation:
    with started(["validate", *task.paths, "plan"], {**task.contents, "plan": plan_file(plan)}) as child:
        costs = [line.split()[-1] for line in child.log() if line.startswith("Plan cost:")]
        if child.process.returncode == 0 and costs:
            return Validation(True, int(costs[-1]))
        failure = child.failure()
        # A message starts with the file that is at fault.
        verdict = re.search(r"(?:\A|^ftsat: )(plan:.*)", str(failure), re.MULTILINE | re.DOTALL)
        if isinstance(failure, InputError) and verdict:
            return Validation(False, message=verdict[1])
        raise failure


def plan_file(plan: AnyPlan) -> bytes:
    if not isinstance(plan, (str, os.PathLike)):
        return encoded("".join(f"({LINE_BREAKERS.sub(escape, name)})\n" for name in plan))
    try:
        return Path(plan).read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the plan file: {error}") from None


def escape(letter: re.Match[str]) -> str:
    """As the command writes it."""
    return SHORT_ESCAPES.get(letter[0], f"\\u{{{ord(letter[0]):x}}}")
