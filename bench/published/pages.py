"""Puts the tables into the pages."""

from __future__ import annotations

import re
from collections.abc import Callable

from bench.published import ablation, coverage, headline, paper
from bench.published.results import Results
from tools.shell import ROOT

PAGES = [ROOT / "README.md", ROOT / "docs/benchmark.md"]
PLACE = re.compile(r"^<!-- generated: (\w+) -->\n.*?^<!-- end -->$", re.DOTALL | re.MULTILINE)


def origin(results: Results) -> str:
    commits, processors, dates = (
        sorted({part["commit"] for part in results.values()}),
        sorted({part["processor"] for part in results.values()}),
        sorted(part["date"] for part in results.values()),
    )
    return f"All figures are of commit `{', '.join(commits)}`, measured up to {dates[-1]} on two virtual cores ({'; '.join(processors)})."


MAKERS: list[Callable[[Results], str]] = [
    origin,
    headline.headline,
    coverage.held_out,
    coverage.tuning,
    coverage.found_by,
    coverage.agile,
    coverage.optimal,
    coverage.unsolvable,
    coverage.pairs,
    coverage.bounds,
    coverage.translation,
    coverage.other_answers,
    ablation.strategies,
    ablation.levers,
    paper.table_1,
    paper.table_2,
]


def filled(page: str, results: Results) -> str:
    makers = {maker.__name__: maker for maker in MAKERS}
    return PLACE.sub(lambda place: f"<!-- generated: {place[1]} -->\n{makers[place[1]](results)}\n<!-- end -->", page)
