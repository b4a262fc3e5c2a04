"""One run, in Lab's run directory: translate if no run has yet, plan under the limits, validate, write result.json."""

from __future__ import annotations

import contextlib
import fcntl
import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

#: A planner that keeps its own time limit gets this long to say so, but no plan counts after the limit.
GRACE = 1.0


def translate(pddl: list[str], sas: Path) -> float:
    """Returns the processor seconds that the translator took, now or earlier."""
    timing = sas.with_suffix(".seconds")
    sas.parent.mkdir(parents=True, exist_ok=True)
    with sas.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not timing.is_file():
            start = os.times()
            command = [sys.executable, "-m", "fast_downward.translate", *pddl, "--sas-file", str(sas)]
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            end = os.times()
            timing.write_text(
                str(end.children_user + end.children_system - start.children_user - start.children_system)
            )
    return float(timing.read_text())


def run_limited(command: list[str], sas: Path, seconds: float, memory: int) -> dict[str, Any]:
    def limit() -> None:
        os.setsid()
        resource.setrlimit(resource.RLIMIT_AS, (memory << 20, memory << 20))

    def kill(*_: object) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(planner.pid, signal.SIGKILL)

    with sas.open() as task, open("planner.out", "w") as out, open("planner.err", "w") as err:
        start = time.monotonic()
        planner = subprocess.Popen(command, stdin=task, stdout=out, stderr=err, preexec_fn=limit)  # noqa: PLW1509
        signal.signal(signal.SIGALRM, kill)
        signal.setitimer(signal.ITIMER_REAL, seconds + (GRACE if "--stats-json" in command else 0))
        _, status, usage = os.wait4(planner.pid, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)
    return {
        "seconds": time.monotonic() - start,
        "exit_code": os.waitstatus_to_exitcode(status),
        "resident_mib": usage.ru_maxrss / 1024,
    }


def validate(job: dict[str, Any]) -> tuple[str, float | None]:
    """The validator that judged the plan, and the plan's cost if it is valid."""
    if job["pddl"]:
        verdict = subprocess.run([job["val"], *job["pddl"], "sas_plan"], capture_output=True, text=True, check=False)
        if value := re.search(r"Plan valid\s+Final value: (\S+)", verdict.stdout):
            return "VAL", float(value[1])
        # Only where VAL cannot read the task at all does the .sas file decide.
        task = subprocess.run([job["val"], *job["pddl"]], capture_output=True, check=False)
        if task.returncode == 0:
            return "VAL", None
    command = [job["ftsat"], "validate", job["sas"], "sas_plan"]
    cost = re.search(r"Plan cost: (\d+)", subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    return "ftsat", float(cost[1]) if cost else None


def figures() -> dict[str, Any]:
    """What a planner says of its own phases."""
    if Path("statistics.json").is_file():
        statistics = json.loads(Path("statistics.json").read_text())
        phases = {f"{phase}_seconds": seconds for phase, seconds in statistics["seconds"].items()}
        return phases | (statistics["transformed_task"] or {})
    log = Path("planner.out").read_text(errors="replace")
    if found := re.search(r"Transform time: (\S+)s\nMain task: FTSTask with (\d+) \w+, (\d+) labels, (\d+) facts", log):
        sizes = dict(zip(["factors", "labels", "states"], map(int, found.groups()[1:])))
        return {"transform_seconds": float(found[1]), **sizes}
    return {}


def main() -> None:
    job = json.loads(sys.argv[1])
    sas, seconds = Path(job["sas"]), job["seconds"]
    translation = translate(job["pddl"], sas) if job["pddl"] else 0
    reads_pddl = "{domain}" in job["command"]
    domain, problem = job["pddl"] or ["", ""]
    command = [word.format(sas=sas, domain=domain, problem=problem, seconds=seconds) for word in job["command"]]
    # A planner that reads PDDL itself gets the translator's time on top.
    allowance = translation if reads_pddl else 0
    result = run_limited(command, sas, seconds + allowance, job["memory"]) | figures()
    result["seconds"] = max(0, result["seconds"] - allowance)
    result["coverage"] = result["invalid"] = 0
    if result["exit_code"] == 0 and Path("sas_plan").is_file():
        result["validator"], result["cost"] = validate(job)
        result["invalid"] = int(result["cost"] is None)
        result["coverage"] = int(result["cost"] is not None and result["seconds"] <= seconds)
    if "transform" in command:
        Path("planner.out").unlink()
    Path("result.json").write_text(json.dumps(result))


if __name__ == "__main__":
    main()
