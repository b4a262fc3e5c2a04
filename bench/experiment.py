"""The Lab experiment that bench/run describes in $FTSAT_BENCH/settings.json."""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any

from lab.environments import LocalEnvironment, SlurmEnvironment
from lab.experiment import Experiment
from lab.parser import Parser

from bench import report


def environment_for(settings: dict[str, Any]) -> LocalEnvironment | SlurmEnvironment:
    if not settings["slurm"]:
        return LocalEnvironment(processes=settings["jobs"])
    return SlurmEnvironment(
        partition=settings["slurm"],
        qos="normal",
        time_limit_per_task="2:00:00",
        memory_per_cpu=f"{settings['memory'] + 256}M",
        export=["PATH", "PYTHONPATH", "FTSAT_BENCH"],
    )


def add_result(content: str, properties: dict[str, Any]) -> None:
    properties.update(json.loads(content) if content else {"coverage": 0, "invalid": 0, "exit_code": "no result"})


def main() -> None:
    folder = Path(os.environ["FTSAT_BENCH"])
    settings = json.loads((folder / "settings.json").read_text())
    environment = environment_for(settings)
    environment.MAX_TASKS = 1000
    experiment = Experiment(str(folder / "runs"), environment)
    shared = {key: settings[key] for key in ("seconds", "memory", "val", "ftsat")}
    for task in settings["tasks"]:
        for planner in settings["planners"]:
            run = experiment.add_run()
            job = json.dumps(shared | task | planner).replace("{", "{{").replace("}", "}}")
            run.add_command("job", [sys.executable, str(Path(__file__).with_name("job.py")), job])
            identity = {"algorithm": planner["name"], "domain": task["domain"], "problem": task["problem"]}
            for name, value in {**identity, "id": list(identity.values())}.items():
                run.set_property(name, value)
    parser = Parser()
    parser.add_function(add_result, file="result.json")
    experiment.add_parser(parser)
    experiment.add_step("build", experiment.build)
    experiment.add_step("start", experiment.start_runs)
    experiment.add_step("parse", experiment.parse)
    experiment.add_fetcher(name="fetch")
    experiment.add_step("report", report.write, folder)
    experiment.run_steps()


if __name__ == "__main__":
    main()
