#!/usr/bin/env python3
"""Counts the tasks for which ftsat and the diverse planner of forbiditerative each give ten plans."""

from __future__ import annotations

import json
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench.figures import Row
from bench.pddl_text import steps_in
from bench.published import answers
from bench.published.answers import PLAN_COUNT
from bench.trials import Trial, parse_arguments, rows_for
from tools.packages import ensure_packages


def by_ftsat(trial: Trial) -> Row:
    """Only valid plans count, and those with the same actions once."""
    _, seconds = trial.run(
        trial.ftsat, "solve", trial.domain, trial.problem, f"--plans={PLAN_COUNT}", "--plan-file=plan"
    )
    no_more, files = "No more plans" in trial.output(), list(trial.folder.glob("plan.*"))
    valid = [file for file in files if trial.is_plan(trial.problem, file.name)]
    count = len({tuple(sorted(steps_in(file))) for file in valid})
    return {"plans": count, "faulty": len(files) - count, "no_more": no_more, "seconds": seconds}


def by_peer(trial: Trial, packages: Path) -> Row:
    """As the package's function `plan_diverse_agl` calls it. Its plans count unchecked."""
    results = trial.folder / "results"
    _, seconds = trial.run(
        *(sys.executable, "-B", "-m", "forbiditerative.plan"),
        *("--build", packages / "forbiditerative/builds/release/bin"),
        *("--planner", "diverse", "--number-of-plans", str(PLAN_COUNT)),
        *("--domain", trial.domain, "--problem", trial.problem),
        *("--symmetries", "--use-local-folder", "--clean-local-folder", "--suppress-planners-output"),
        *("--plans-as-json", "--results-file", results),
        environment={"PYTHONPATH": str(packages)},
    )
    plans = json.loads(results.read_text())["plans"] if results.exists() and results.stat().st_size else []
    return {"plans": len(plans), "seconds": seconds}


def main() -> None:
    arguments, packages = parse_arguments(__doc__), ensure_packages("peers")
    rows = rows_for(arguments, lambda trial: {"ftsat": by_ftsat(trial), "forbiditerative": by_peer(trial, packages)})
    print(f"{PLAN_COUNT} plans: ftsat", "\n".join(answers.several_plans(rows)))
    print(
        f"Of ftsat's plans {sum(row['ftsat']['faulty'] for row in rows)} are invalid or repeat the actions of another."
    )


if __name__ == "__main__":
    main()
