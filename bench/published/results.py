"""bench/results.json. It has each part's commit, date, processor and limits, and a line for each of its runs."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TypedDict

from bench.figures import Row, Runs
from bench.published.experiments import EXPERIMENTS
from tools.shell import ROOT, write_if_changed

FILE = ROOT / "bench/results.json"


class Part(TypedDict):
    commit: str
    date: str
    processor: str
    seconds: float
    memory: int
    rows: list[Row]


#: By EXPERIMENT/LIST.
Results = dict[str, Part]


def load() -> Results:
    results: Results = json.loads(FILE.read_text()) if FILE.exists() else {}
    return results


def save(results: Results) -> None:
    def text_of(name: str) -> str:
        settings = json.dumps({key: value for key, value in results[name].items() if key != "rows"})
        rows = ",\n".join(json.dumps(row, separators=(",", ":")) for row in results[name]["rows"])
        return f'"{name}": {settings.removesuffix("}")}, "rows": [\n{rows}\n]}}'

    write_if_changed(FILE, ("{\n" + ",\n".join(map(text_of, sorted(results))) + "\n}\n").encode())


def runs_of(results: Results, experiment: str, lists: Iterable[str] = ()) -> Runs:
    """On some of the experiment's lists, or else on all. A task is known by its list and its path."""
    runs: Runs = {}
    for name in lists or EXPERIMENTS[experiment].lists:
        for row in results[f"{experiment}/{name}"]["rows"]:
            runs.setdefault(row["planner"], {})[name, row["task"]] = row
    return runs


def rows_of(results: Results, experiment: str) -> list[Row]:
    return [row for name in EXPERIMENTS[experiment].lists for row in results[f"{experiment}/{name}"]["rows"]]
