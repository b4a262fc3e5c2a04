#!/usr/bin/env python3
"""Deletes one atom of the start, or one add effect, from solvable tasks. Where that leaves a goal out of relaxed reach, it
counts whether the message names what was deleted, or an action that directly needs it."""

from __future__ import annotations

import json
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import pddl_text
from bench.figures import Row
from bench.pddl_text import Node, field, sections, text_of, words_of
from bench.published import answers
from bench.trials import Trial, parse_arguments, rows_for

#: For each task and kind of deletion, so many are tried at most until so many leave a goal out of reach.
MOST_TRIED, WANTED = 12, 2


def atoms_in(formula: Node) -> Iterator[tuple[Node, int]]:
    """Each positive atom of a condition or an effect, as the list that holds it and its position there."""
    for position, part in enumerate(formula):
        if isinstance(part, list) and part and part[0] in ("and", "or", "forall", "exists", "when", "imply"):
            yield from atoms_in(part)
        elif (
            isinstance(part, list) and part and part[0] not in ("not", "increase", "=") and not part[0].startswith("?")
        ):
            yield formula, position


def added_atoms(effect: Node) -> Iterator[tuple[Node, int]]:
    """Those that are members of an `and`, in the same form."""
    if effect and effect[0] in ("forall", "when"):
        yield from added_atoms(effect[2])
    for position, part in enumerate(effect[1:] if effect[:1] == ["and"] else [], start=1):
        if part and part[0] in ("and", "forall", "when"):
            yield from added_atoms(part)
        elif part and part[0] not in ("not", "increase"):
            yield effect, position


def matches(pattern: list[str], atom: list[str]) -> bool:
    """A word that starts with `?` stands for any object."""
    return len(pattern) == len(atom) and all(a == b or "?" in (a[0], b[0]) for a, b in zip(pattern, atom))


def conditions_of(step: list[str], domain: Node) -> list[list[str]]:
    """The atoms of a ground action's precondition."""
    atoms = []
    for action in (each for each in sections(domain, ":action") if each[1] == step[0]):
        parameters = [word for word in field(action, ":parameters") if isinstance(word, str) and word.startswith("?")]
        values = dict(zip(parameters, step[1:]))
        places = atoms_in([field(action, ":precondition")])
        atoms += [[values.get(word, word) for word in holder[position]] for holder, position in places]
    return atoms


def judge(trial: Trial, domain: Node, problem: Node, deleted: Node) -> Row | None:
    """Nothing if no goal is out of reach. For an effect, any of its instances counts."""
    files = pddl_text.write(trial.folder / "domain", domain), pddl_text.write(trial.folder / "problem", problem)
    code, _ = trial.run(trial.ftsat, "translate", *files, "--sas-file=/dev/null")
    if code != 0 or " 0 operators" not in trial.output():
        return None
    trial.run(trial.ftsat, "solve", *files, "--stats-json=statistics")
    message = json.loads((trial.folder / "statistics").read_text())["message"]
    named = [words_of(each) for each in re.findall(r"\([^()]*\)", message.partition("\n")[2])]
    needed = [atom for step in named if step for atom in conditions_of(step, domain)]
    is_named, is_needed = (any(matches(each, deleted) for each in atoms) for atoms in (named, needed))
    return {"deleted": text_of(deleted), "named": is_named, "needed": is_needed}


def measure(trial: Trial) -> Row:
    domain, problem, chance = pddl_text.read(trial.domain), pddl_text.read(trial.problem), random.Random(trial.name)
    code, _ = trial.run(trial.ftsat, "translate", trial.domain, trial.problem, "--sas-file=/dev/null")
    row: Row = {"atoms": [], "effects": []}
    if code != 0 or " 0 operators" in trial.output():
        return row
    init = sections(problem, ":init")[0]
    # By predicate first, or the many atoms of a map would crowd out the few of all else.
    predicates = sorted({atom[0] for atom in init[1:]} - {"=", "not"})
    for _ in range(MOST_TRIED):
        predicate = chance.choice(predicates)
        atom = chance.choice([each for each in init[1:] if each[0] == predicate])
        altered = [[each for each in init if each != atom] if section is init else section for section in problem]
        if len(row["atoms"]) < WANTED and all(each["deleted"] != text_of(atom) for each in row["atoms"]):
            row["atoms"] += filter(None, [judge(trial, domain, altered, atom)])
    effects = [place for action in sections(domain, ":action") for place in added_atoms(field(action, ":effect"))]
    for holder, position in chance.sample(effects, min(len(effects), MOST_TRIED)):
        if len(row["effects"]) < WANTED:
            atom = holder.pop(position)
            row["effects"] += filter(None, [judge(trial, domain, problem, atom)])
            holder.insert(position, atom)
    return row


def main() -> None:
    print("ftsat", *answers.explanations(rows_for(parse_arguments(__doc__), measure)))


if __name__ == "__main__":
    main()
