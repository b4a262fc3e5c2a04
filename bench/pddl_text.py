"""PDDL as nested lists, for the benchmarks that alter a task."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

#: A word or a list of them.
Node = Any


def read(file: str | Path) -> Node:
    stack: list[list[Node]] = [[]]
    for word in re.findall(r"[()]|[^\s()]+", re.sub(r";.*", "", Path(file).read_text(errors="replace").lower())):
        if word == "(":
            stack.append([])
        else:
            node = stack.pop() if word == ")" else word
            stack[-1].append(node)
    return stack[0][0]


def text_of(node: Node) -> str:
    return node if isinstance(node, str) else f"({' '.join(map(text_of, node))})"


def write(file: Path, definition: Node) -> Path:
    file.write_text("(" + "\n".join(map(text_of, definition)) + ")\n")
    return file


def sections(definition: Node, name: str) -> list[Node]:
    return [each for each in definition if isinstance(each, list) and each[0] == name]


def field(action: Node, name: str) -> Node:
    return action[action.index(name) + 1] if name in action else ["and"]


def words_of(atom: str) -> list[str]:
    return atom.strip("()").split()


def steps_in(plan: Path) -> list[str]:
    """Without parentheses, time stamps and durations."""
    return [
        " ".join(step.split()) for step in re.findall(r"^[^;(\n]*\(([^)]*)\)", plan.read_text().lower(), re.MULTILINE)
    ]
