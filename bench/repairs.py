#!/usr/bin/env python3
"""Solves each task, makes one to three changes that break the plan, and then compares ftsat's repair with planning anew and
with LPG's repair."""

from __future__ import annotations

import json
import os
import random
import sys
from collections import Counter
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import pddl_text
from bench.figures import Row
from bench.pddl_text import Node, sections, steps_in, words_of
from bench.published import answers
from bench.trials import Trial, parse_arguments, rows_for
from tools.packages import ensure_packages

#: A change of the start is a random walk of up to so many steps, and one of the goal is looked for along a longer one.
START_WALK, GOAL_WALK = 4, 15
#: So many altered tasks are tried for one that breaks the plan, and that still has a plan.
TRIES = 4


class Alteration:
    """A problem that is changed step by step."""

    def __init__(self, trial: Trial, plan: list[str], chance: random.Random) -> None:
        self.trial, self.plan, self.chance = trial, plan, chance
        self.problem = pddl_text.read(trial.problem)
        self.init, self.goal = sections(self.problem, ":init")[0], sections(self.problem, ":goal")[0]
        self.start = self.after(trial.problem, [])[0]

    def write(self) -> Path:
        return pddl_text.write(self.trial.folder / "altered.pddl", self.problem)

    def after(self, problem: Path, steps: list[str]) -> tuple[list[Node], list[str]]:
        """The atoms that can change, and the applicable actions."""
        (self.trial.folder / "walk").write_text("".join(f"({step})\n" for step in steps))
        self.trial.run(
            self.trial.ftsat, f"--child-of={os.getpid()}", "validate", "--trace", self.trial.domain, problem, "walk"
        )
        events = dict(json.loads(line) for line in self.trial.output().splitlines() if line.startswith("["))
        trace = events["validation"]["trace"]
        return [words_of(atom) for atom in trace["state"]], trace["applicable"]

    def move_the_start(self) -> bool:
        problem, steps = self.write(), []
        before, applicable = self.after(problem, [])
        state = before
        for _ in range(self.chance.randint(1, START_WALK)):
            if applicable:
                steps.append(self.chance.choice(applicable))
                state, applicable = self.after(problem, steps)
        self.init[1:] = [atom for atom in self.init[1:] if atom not in before] + state
        return state != before

    def change_a_goal(self) -> bool:
        """Walks on from the plan's end until a new atom of a goal's predicate holds. That replaces the goals that are undone."""
        goals, steps = self.goal[1][1:] if self.goal[1][0] == "and" else self.goal[1:], [*self.plan]
        end, applicable = self.after(self.trial.problem, steps)
        while applicable and len(steps) < len(self.plan) + GOAL_WALK:
            steps.append(self.chance.choice(applicable))
            state, applicable = self.after(self.trial.problem, steps)
            if new := [atom for atom in state if atom not in end and any(goal[0] == atom[0] for goal in goals)]:
                self.goal[1] = [
                    "and",
                    *(goal for goal in goals if goal in state or goal not in end),
                    self.chance.choice(new),
                ]
                return True
        return False

    def remove_a_static_atom(self) -> bool:
        """One about the objects of a step, such as the road that it takes."""
        objects, changing = set(self.chance.choice(self.plan).split()[1:]), {atom[0] for atom in self.start}
        static = [atom for atom in self.init[1:] if atom[0] not in {"=", "not", *changing} and len(atom) > 2]
        if used := [atom for atom in static if objects.issuperset(atom[1:])]:
            self.init.remove(self.chance.choice(used))
        return bool(used)

    def change(self) -> str | None:
        """Returns the kind of change."""
        kinds = [self.move_the_start, self.change_a_goal, self.remove_a_static_atom]
        return next((kind.__name__ for kind in self.chance.sample(kinds, len(kinds)) if kind()), None)


def outcome(trial: Trial, problem: Path, old: list[str], file: str, *command: str | Path) -> Row:
    """The changes are None unless the command leaves a valid plan in the file."""
    code, seconds = trial.run(*command)
    has_answer = code is not None and (trial.folder / file).exists()
    if not has_answer or not trial.is_plan(problem, file):
        return {"seconds": seconds, "kept": None, "changes": None, "invalid": has_answer}
    new = steps_in(trial.folder / file)
    kept = sum((Counter(old) & Counter(new)).values())
    return {"seconds": seconds, "kept": kept / len(old), "changes": len(old) + len(new) - 2 * kept}


def measure(trial: Trial, lpg: Path) -> Row:
    if trial.run(trial.ftsat, "solve", trial.domain, trial.problem, "--plan-file=old")[0] != 0:
        return {}
    if not trial.is_plan(trial.problem, "old"):
        return {"original": {"invalid": True}}
    old, chance = steps_in(trial.folder / "old"), random.Random(trial.name)
    (trial.folder / "old.lpg").write_text("".join(f"{time}:   ({step})  [1]\n" for time, step in enumerate(old)))
    for _ in range(TRIES):
        alteration = Alteration(trial, old, chance)
        kinds = [alteration.change() for _ in range(chance.randint(1, 3))]
        problem = alteration.write()
        if trial.is_plan(problem, "old"):
            continue
        solve: list[str | Path] = [trial.ftsat, "solve", trial.domain, problem, f"--max-time={trial.seconds}"]
        anew = outcome(trial, problem, old, "anew", *solve, "--plan-file=anew")
        if anew.get("invalid"):
            return {"anew": anew}
        if anew["changes"] is not None:
            repair = outcome(trial, problem, old, "repaired", *solve, "--from-plan=old", "--plan-file=repaired")
            flags = ["-n", "1", "-out", "by_lpg", "-input_plan", "old.lpg", "-seed", "1"]
            peer = outcome(trial, problem, old, "by_lpg", lpg, "-o", trial.domain, "-f", problem, *flags)
            return {"kinds": kinds, "length": len(old), "anew": anew, "repair": repair, "lpg": peer}
    return {}


def main() -> None:
    arguments, lpg = parse_arguments(__doc__), ensure_packages("peers") / "up_lpg/lpg"
    print("ftsat", "\n".join(answers.repairs(rows_for(arguments, lambda trial: measure(trial, lpg)))))


if __name__ == "__main__":
    main()
