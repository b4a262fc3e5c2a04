"""The Lab experiment that bench/run describes in $FTSAT_BENCH/settings.json."""

from __future__ import annotations

import json
import math
import os
import sys
from pathlib import Path
from typing import Any

from lab.environments import LocalEnvironment, SlurmEnvironment
from lab.experiment import Experiment
from lab.parser import Parser

from bench import report
from bench.job import CHECK_SECONDS

#: Slurm's default limit on the size of a job array.
MAX_ARRAY_SIZE = 1000
#: VAL twice, `ftsat validate` and `ftsat check`, and one more for all else.
SPARE_SECONDS = 5 * CHECK_SECONDS


def environment_for(settings: dict[str, Any]) -> LocalEnvironment | SlurmEnvironment:
    if not settings["slurm"]:
        return LocalEnvironment(processes=settings["jobs"])
    # Lab bundles runs so that the array fits, and a bundle runs them one after another.
    bundled = math.ceil(len(settings["tasks"]) * len(settings["planners"]) / MAX_ARRAY_SIZE)
    # A run translates, or waits for one that does. A planner that reads PDDL then has as long again for its own translation.
    minutes = math.ceil(bundled * (2 * settings["translate_seconds"] + settings["seconds"] + SPARE_SECONDS) / 60)
    cpus = max(planner["threads"] for planner in settings["planners"])
    environment = Cluster(
        partition=settings["slurm"],
        qos=settings["qos"] or "",
        time_limit_per_task=f"{minutes // 60}:{minutes % 60:02}:00",
        cpus_per_task=cpus,
        memory_per_cpu=f"{math.ceil((settings['memory'] + 256) / cpus)}M",
        # A cluster's Python often comes from a module, which sets the path of its libraries.
        export=["PATH", "LD_LIBRARY_PATH", "PYTHONPATH", "FTSAT_BENCH", "FTSAT_HOME"],
    )
    environment.MAX_TASKS = MAX_ARRAY_SIZE
    return environment


class Cluster(SlurmEnvironment):  # type: ignore[misc]
    """Lab always names a QOS. Without one, the cluster's default applies."""

    def _get_job_header(self, step: object, is_last: bool) -> str:
        header: str = super()._get_job_header(step, is_last)
        return header.replace("#SBATCH --qos=\n", "")


def add_result(content: str, properties: dict[str, Any]) -> None:
    properties.update(json.loads(content) if content else {"coverage": 0, "invalid": 0, "exit_code": "no result"})


def main() -> None:
    folder = Path(os.environ["FTSAT_BENCH"])
    settings = json.loads((folder / "settings.json").read_text())
    experiment = Experiment(str(folder / "runs"), environment_for(settings))
    shared = {key: settings[key] for key in ("seconds", "translate_seconds", "memory", "val", "ftsat")}
    for task in settings["tasks"]:
        for planner in settings["planners"]:
            run = experiment.add_run()
            translation = {"translate": settings["translators"].get(planner["translator"])}
            if planner["translator"] == "ftsat" and task["pddl"]:
                # Ours changes with each build, so its output is kept with the experiment.
                translation["sas"] = str(folder / "sas" / Path(task["sas"]).name)
            job = json.dumps(shared | task | planner | translation).replace("{", "{{").replace("}", "}}")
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
    if settings["slurm"]:
        print(
            f"Submitted. The last job writes {folder}/report; the jobs' errors go to {folder}/runs-grid-steps/slurm.err."
        )


if __name__ == "__main__":
    main()
