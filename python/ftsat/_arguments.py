"""From a call's values to the command's arguments. No value can pass for a flag."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NoReturn, Union

from ._options import PATH_OPTIONS, Options
from ._results import InputError, TimedStep

AnyPath = Union[str, "os.PathLike[str]"]
LINE_BREAKERS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
LINE_START = re.compile(r"\s*(\d[\d.eE+-]*\s*:\s*)?\(")
SHORT_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


@dataclass(frozen=True)
class TaskFiles:
    paths: list[str]
    #: By name, the files that are first written to the run's folder.
    contents: dict[str, bytes] = field(default_factory=dict)

    @staticmethod
    def at(domain: AnyPath, problem: AnyPath | None = None) -> TaskFiles:
        return TaskFiles([absolute(domain)] if problem is None else [absolute(domain), absolute(problem)])

    @staticmethod
    def of_text(domain: str, problem: str) -> TaskFiles:
        contents = {"domain.pddl": encoded(domain), "problem.pddl": encoded(problem)}
        return TaskFiles(list(contents), contents)


def encoded(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"expected text, found {type(text).__name__}")
    try:
        return text.encode(errors="surrogateescape")
    except UnicodeEncodeError as error:
        raise InputError(f"expected text: {error}") from None


def absolute(path: AnyPath) -> str:
    """The command runs in a folder of its own. `..` is left in, since it may follow a link."""
    name = os.fsdecode(path)
    if name.lstrip().lower().startswith(("(define", ";")) and "\n" in name and not os.path.lexists(name):
        raise InputError("expected a path, found PDDL; solve_text, plans_text and validate_text take text")
    return name if os.path.isabs(name) else os.path.join(os.getcwd(), name)


def plan_text(names: Iterable[str]) -> bytes:
    """A plan file for the names of a result."""
    return encoded("".join(f"({LINE_BREAKERS.sub(escape, name)})\n" for name in names))


def escape(letter: re.Match[str]) -> str:
    """As the command writes it."""
    return SHORT_ESCAPES.get(letter[0], f"\\u{{{ord(letter[0]):x}}}")


def with_options(task: TaskFiles, options: Mapping[str, object]) -> tuple[TaskFiles, list[str]]:
    """The flags, and the task with a file for each option that has its content in place of a path."""
    files = {name: content for name, value in options.items() if (content := content_of(name, value)) is not None}
    others = {name: value for name, value in options.items() if name not in files}
    file_flags = [f"--{name.replace('_', '-')}={name}" for name in files]
    return replace(task, contents=task.contents | files), flags(others) + file_flags


def content_of(name: str, value: object) -> bytes | None:
    if name == "goal_weights" and isinstance(value, Mapping):
        return encoded("".join(f"{weight} {' '.join(str(goal).split())}\n" for goal, weight in value.items()))
    if name == "from_plan" and isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return steps_text(value, "option from_plan: expected a path or")
    return None


def steps_text(given: Iterable[object], expected: str = "expected") -> bytes:
    """A plan file for names, timed steps or lines."""
    steps = [str(step) for step in given if isinstance(step, (str, TimedStep)) or refuse(step, expected)]
    are_lines = any(map(LINE_START.match, steps))
    return encoded("".join(step.removesuffix("\n") + "\n" for step in steps)) if are_lines else plan_text(steps)


def refuse(step: object, expected: str) -> NoReturn:
    raise InputError(f"{expected} the names of actions, found {step!r}")


def flags(options: Mapping[str, object]) -> list[str]:
    """The command checks the values. None stands for the default."""
    known = Options.__annotations__
    for name in options:
        if name not in known:
            raise InputError(f"unknown option '{name}'; the options are {', '.join(known)}")
    return [f"--{name.replace('_', '-')}={word(name, value)}" for name, value in options.items() if value is not None]


def word(name: str, value: object) -> str:
    if name in PATH_OPTIONS and value not in ("none", ""):
        if not isinstance(value, (str, os.PathLike)):
            raise InputError(f"option {name}: expected the path of a file, found {value!r}")
        return absolute(value)
    if isinstance(value, bool):
        return str(value).lower()
    return "infinity" if value == math.inf else str(value)
