"""Turns the names of planners, as bench/run takes them, into commands."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TypedDict

from bench import commands
from bench.groups import GROUPS
from tools.shell import INPUT_ERROR, Failure


class Planner(TypedDict):
    name: str
    #: It writes sas_plan.
    command: list[str]
    threads: int
    #: Whose translation it gets for free; None if it starts from PDDL.
    translator: str | None
    is_optimal: bool


#: By what follows a planner's name.
TRANSLATORS = {"": "fast-downward", "own": "ftsat", "pddl": None}

OPTIONS = {
    "ftsat": "",
    "paper": "preset=paper",
    "threads2": "threads=2",
    "anytime": "anytime=true",
    "certify": "certificate=certificate.json",
    "optimal": "optimal=true",
    "certify-optimal": "optimal=true,certificate=certificate.json",
}


def choose(specifications: list[str], path_of: Callable[[str], str]) -> list[Planner]:
    """`path_of` gives a program's path, and any other word as it is."""
    chosen = [planner_for(member, path_of) for given in specifications for member in members(given)]
    if len({planner["name"] for planner in chosen}) < len(chosen):
        raise Failure("two planners have the same name", INPUT_ERROR)
    return chosen


def members(specification: str) -> list[str]:
    """Those of a group, or the planner itself."""
    name, plus, start = specification.partition("+")
    if name not in GROUPS:
        return [specification]
    return [f"{member}{plus}{start}:{options}" for member, options in GROUPS[name].items()]


def planner_for(specification: str, path_of: Callable[[str], str]) -> Planner:
    title, colon, options = specification.partition(":")
    name, _, start = title.rpartition("+") if title.endswith(("+own", "+pddl")) else (title, "", "")
    translator = TRANSLATORS[start]
    known = commands.FROM_SAS if translator else commands.FROM_PDDL
    if colon or name in OPTIONS:
        command = ftsat_command(["{sas}"] if translator else commands.PDDL, options if colon else OPTIONS[name])
    elif name in known:
        command = known[name]
    else:
        names = ", ".join([*OPTIONS, *known, *GROUPS])
        raise Failure(f"unknown planner {title}; known {'' if translator else 'with +pddl '}are {names}", INPUT_ERROR)
    threads = re.findall(r"threads=(\d+)", " ".join(command)) or ["1"]
    return Planner(
        name=title,
        command=[path_of(word) for word in command],
        threads=int(threads[-1]),
        translator=translator,
        is_optimal=not colon and name in commands.OPTIMAL,
    )


def ftsat_command(task: list[str], options: str) -> list[str]:
    settings = [setting.partition("=") for setting in options.split(",") if setting]
    flags = [f"--{option.replace('_', '-')}={value}" for option, _, value in settings]
    return ["ftsat", "solve", *task, *commands.SOLVE_FLAGS, *flags]
