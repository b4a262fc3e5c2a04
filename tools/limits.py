"""The limits of Fast Downward's driver, as it reads and applies them."""

from __future__ import annotations

import argparse
import os
import re
import resource

COMPONENTS = ["overall", "translate", "search"]
SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600}
BYTES = {"": 1 << 20, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30}
#: setrlimit takes no more, and no machine has it.
LARGEST = 1 << 62


def amount(text: str, units: dict[str, int], example: str) -> int:
    found = re.fullmatch(r"(\d+)([a-z]?)", text.strip().lower())
    if not found or found[2] not in units:
        raise argparse.ArgumentTypeError(f"expected a whole number with or without a unit, such as {example}")
    return min(int(found[1]) * units[found[2]], LARGEST)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for component in COMPONENTS:
        parser.add_argument(
            f"--{component}-time-limit",
            metavar="T",
            type=lambda text: amount(text, SECONDS, "90, 90s, 30m or 2h"),
            help="processor time: seconds, or with s, m or h",
        )
        parser.add_argument(
            f"--{component}-memory-limit",
            metavar="M",
            type=lambda text: amount(text, BYTES, "2048, 2048M or 2G"),
            help="address space: MiB, or with K, M or G",
        )


class Limits:
    """Those of one component. The overall time counts from `start`, which leaves the set-up out."""

    def __init__(self, arguments: argparse.Namespace, component: str, start: float) -> None:
        overall: int | None = arguments.overall_time_limit
        left = None if overall is None else max(0, round(overall - (processor_seconds() - start)))
        self.seconds = least(getattr(arguments, f"{component}_time_limit"), left)
        self.memory = least(getattr(arguments, f"{component}_memory_limit"), arguments.overall_memory_limit)

    def apply(self) -> None:
        """To this process, whose time so far does not count."""
        if self.seconds is not None:
            used = round(os.times().user + os.times().system)
            # The second between the two is for ending in order after SIGXCPU.
            lower(resource.RLIMIT_CPU, used + self.seconds, used + self.seconds + 1)
        if self.memory is not None:
            lower(resource.RLIMIT_AS, self.memory, self.memory)


def processor_seconds() -> float:
    """Of this process and its children."""
    return sum(os.times()[:4])


def least(*limits: int | None) -> int | None:
    return min((limit for limit in limits if limit is not None), default=None)


def lower(kind: int, soft: int, hard: int) -> None:
    old_soft, old_hard = (LARGEST if limit == resource.RLIM_INFINITY else limit for limit in resource.getrlimit(kind))
    resource.setrlimit(kind, (min(soft, old_soft), min(hard, old_hard)))
