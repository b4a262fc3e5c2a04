"""Runs Tyr's lifted lazy greedy search with h-FF on DOMAIN PROBLEM, and writes sas_plan."""

from __future__ import annotations

import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools.packages import ensure_packages

sys.path.insert(0, str(ensure_packages("tyr")))

from pypddl.formalism import ParserOptions
from pytyr.formalism.planning import Parser
from pytyr.planning import lifted
from pyyggdrasil.execution import ExecutionContext

NO_PLAN_FOUND = 12


def main() -> None:
    domain, problem = sys.argv[1:]
    task = lifted.Task(Parser(domain, ParserOptions()).parse_task(problem, ParserOptions()))
    one_thread = ExecutionContext(1)
    result = lifted.gbfs_lazy.find_solution(
        task,
        lifted.StateRepositoryFactory().create(task),
        lifted.AxiomEvaluatorFactory().create(task, one_thread),
        lifted.SuccessorGeneratorFactory().create(task, one_thread),
        lifted.FFRPGHeuristic(task, one_thread),
        lifted.gbfs_lazy.Options(),
    )
    if result.plan is None:
        sys.exit(NO_PLAN_FOUND)
    Path("sas_plan").write_text(f"{result.plan}\n")


if __name__ == "__main__":
    main()
