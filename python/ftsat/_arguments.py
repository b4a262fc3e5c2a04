"""From a call's values to the command's arguments. No value can pass for a flag."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Union

from ._options import PATH_OPTIONS, Options
from ._results import InputError

AnyPath = Union[str, "os.PathLike[str]"]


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
