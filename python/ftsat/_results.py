"""What calls return and raise."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any


class Status(str, Enum):
    """How a run ended. Each also equals its name in lower case."""

    SOLVED = "solved"
    #: It is proved that there is no plan.
    UNSOLVABLE = "unsolvable"
    #: It is proved that there is none within `bound` or `max_horizon`.
    NO_PLAN_WITHIN_BOUNDS = "no_plan_within_bounds"
    OUT_OF_TIME = "out_of_time"
    OUT_OF_MEMORY = "out_of_memory"
    #: The `strategies` that were named have nothing left to try. A plan may exist.
    GAVE_UP = "gave_up"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class Link:
    """A condition that is out of reach, and the goal, action or rule that needs it."""

    needed_by: str
    #: Where that is written, as "file:line:column".
    place: str
    condition: str


@dataclass(frozen=True)
class Explanation:
    """Why a task is unsolvable."""

    #: No reachable state has them together.
    clashing_goals: list[str]
    #: "smallest" if no fewer goals clash, "irreducible" if none of these is spare, or "unknown".
    minimality: str
    #: For a PDDL goal that is out of reach, from there to the likely cause.
    chain: list[Link] = field(default_factory=list)
    #: Why the last condition of the chain never holds, in words that follow "which".
    cause: str = ""
    #: Conditions that may be missing at the start. A "?" stands for some object.
    suspects: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Changes:
    """How many actions of the given plan another has kept and dropped, and how many it has added."""

    kept: int
    added: int
    dropped: int


@dataclass(frozen=True)
class TimedStep:
    """An action of a plan with time. As text it is a line of a plan file."""

    start: float
    #: Without parentheses.
    action: str
    #: None for an action that takes no time.
    duration: float | None = None

    def __str__(self) -> str:
        return f"{self.start}: ({self.action})" + ("" if self.duration is None else f" [{self.duration}]")


@dataclass(frozen=True)
class PartialPlan:
    """What `soft_goals` gives where it has no plan for all goals."""

    plan: list[str]
    cost: float
    unreached_goals: list[str]
    #: The sum of their weights. Without `goal_weights` each weighs 1.
    lost_weight: float
    #: Whether it is proved that no plan loses less.
    is_best: bool
    #: With `optimal` or `anytime`, whether it is also proved that none which loses as little is cheaper.
    is_cheapest: bool = field(default=False, repr=False)
    #: As in a result.
    schedule: list[TimedStep] | None = field(default=None, repr=False)
    makespan: float | None = field(default=None, repr=False)
    violations: dict[str, int] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Picture:
    """How the steps of a plan depend on each other. Each is known by its position in the plan. A notebook shows it."""

    #: For each step, the earlier ones that it directly waits for. Without time, every order that keeps these is a plan.
    waits_for: list[list[int]]
    longest_chain: list[int]
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Result:
    """A plan, or why there is none."""

    status: Status
    #: The actions' names without parentheses, such as "drive a b".
    plan: list[str] | None = None
    #: The value of the metric. It is an `int` where that is whole.
    cost: float | None = None
    #: Whether it is proved that no plan is cheaper.
    optimal: bool = False
    #: The command's reason, where the status is not SOLVED.
    message: str = ""
    #: As `--stats-json` writes them. Empty while a run goes on, and after a failed allocation.
    statistics: dict[str, Any] = field(default_factory=dict, repr=False)
    #: With `from_plan`, once the run has ended.
    changes: Changes | None = field(default=None, repr=False)
    #: With the option `plans`, those that the run has found, the cheapest first.
    plans: list[Result] = field(default_factory=list, repr=False)
    #: Whether it is proved that every other plan has all the actions of one of those.
    no_more_plans: bool = field(default=False, repr=False)
    #: With `soft_goals`, where there is no plan.
    partial_plan: PartialPlan | None = field(default=None, repr=False)
    #: Only for an unsolvable task.
    explanation: Explanation | None = field(default=None, repr=False)
    #: After a limit, the goals that were left on the path that reached the most.
    open_goals: list[str] = field(default_factory=list, repr=False)
    #: For a task with time, the plan's actions with their times, in the same order.
    schedule: list[TimedStep] | None = field(default=None, repr=False)
    #: When the last of those ends.
    makespan: float | None = field(default=None, repr=False)
    #: The preferences that the plan violates, each with the value of its `is-violated`.
    violations: dict[str, int] = field(default_factory=dict, repr=False)
    _draw: Callable[[Iterable[str | TimedStep]], Picture] | None = field(default=None, repr=False, compare=False)

    def picture(self) -> Picture:
        """Of the plan. It reads the task's files again."""
        if self.plan is None or self._draw is None:
            raise InputError("a result without a plan has no picture")
        return self._draw(self.schedule or self.plan)

    def _repr_svg_(self) -> str | None:
        return None if self.plan is None else self.picture().svg


@dataclass(frozen=True)
class TraceStep:
    action: str
    #: What it adds to the metric.
    cost: float
    #: What holds after the step and did not before, derived atoms included.
    added: list[str]
    deleted: list[str]
    #: In a plan with time, each event is a step: a "start", an "end", an "action" without a duration or a "timed literal".
    event: str | None = field(default=None, repr=False)
    time: float | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Trace:
    """The steps of a plan up to its end, or up to the first that fails."""

    steps: list[TraceStep]
    #: What holds after them, without the atoms that no action can change.
    state: list[str]
    #: The actions that can be applied there, at most 1000.
    applicable: list[str]
    has_more_applicable: bool


@dataclass(frozen=True)
class Validation:
    """True if the plan is valid."""

    valid: bool
    cost: float | None = None
    #: For an invalid plan, the first step that fails and why.
    message: str = ""
    #: False if the plan cannot even be read as a list of steps, so that nothing was checked.
    readable: bool = field(default=True, repr=False)
    #: With `trace=True`, for every plan that can be read.
    trace: Trace | None = field(default=None, repr=False)
    #: For a valid plan of a task with time.
    makespan: float | None = field(default=None, repr=False)
    #: As in a result.
    violations: dict[str, int] = field(default_factory=dict, repr=False)

    def __bool__(self) -> bool:
        return self.valid


class Error(Exception):
    """A run that ended without an answer."""

    #: The last plan before that, if there was one.
    best: Result | None = None


class InputError(Error, ValueError):
    """A task, path or option that ftsat cannot take."""


class PlannerError(Error, RuntimeError):
    """The command is missing, failed, or was ended by a signal."""


class InputWarning(UserWarning):
    """Input that ftsat takes, but that is sloppy or may not mean what was intended."""


def violations_in(event: Mapping[str, Any]) -> dict[str, int]:
    return {each["name"]: each["count"] for each in event["violations"]}


def warn(message: str) -> None:
    """Points at the first caller outside this package."""
    package, frame, level = os.path.dirname(__file__) + os.sep, inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
