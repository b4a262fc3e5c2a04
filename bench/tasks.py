"""The tasks of a suite."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import TypedDict

from bench.domains import find_domain
from tools.shell import INPUT_ERROR, Failure


class Task(TypedDict):
    domain: str
    problem: str
    #: The domain and the problem; empty for a task that is given as .sas.
    pddl: list[str]
    sas: str


def find(suite: Path, listing: Path | None, cache: Path) -> list[Task]:
    """A listing may have a header, and the domain's file in a second column, as a suite's tasks.tsv does."""
    domains: dict[Path, Path] = {}
    if listing:
        # Names may hold spaces where a tab parts them.
        lines = [line.split("\t" if "\t" in line else None) for line in listing.read_text().splitlines()]
        rows = [row for row in lines if row and "/" in row[0]]
        files = [suite / row[0] for row in rows]
        domains = {suite / row[0]: suite / row[1] for row in rows if row[1:] and row[1].endswith(".pddl")}
    else:
        files = sorted(file for file in suite.glob("*/*") if file.suffix in (".pddl", ".sas"))
        files = [file for file in files if "domain" not in file.name]
    missing = [file for file in [*files, *domains.values()] if not file.is_file()]
    if missing or not files:
        raise Failure(f"no such task: {missing[0]}" if missing else f"no task in {suite}", INPUT_ERROR)
    return [task_for(suite, file, domains.get(file), cache) for file in files]


def task_for(suite: Path, file: Path, domain: Path | None, cache: Path) -> Task:
    pddl = [] if file.suffix == ".sas" else [domain or find_domain(file), file]
    digest = hashlib.sha256(b"".join(part.read_bytes() for part in pddl)).hexdigest()[:16]
    sas = cache / f"{file.parent.name}-{file.stem}-{digest}.sas" if pddl else file
    folder = file.parent.relative_to(suite).as_posix()
    return Task(domain=folder, problem=file.name, pddl=[str(part) for part in pddl], sas=str(sas))
