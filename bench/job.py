"""One run, in Lab's run directory: translate if no run has yet, plan under the limits, validate, write result.json."""

from __future__ import annotations

import contextlib
import fcntl
import itertools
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
LINES_BEFORE_VARIABLES = 6
OPTIMAL_SEARCHES = {"astar(lmcut())", "sym_bd()"}
UNSOLVABLE = 11


def translate(job: dict[str, Any]) -> dict[str, Any]:
    """How the translator did, now or in an earlier run. One that failed under other limits gets another try."""
    sas, limits = Path(job["sas"]), [job["translate_seconds"], job["memory"]]
    record = sas.with_suffix(".json")
    sas.parent.mkdir(parents=True, exist_ok=True)
    with sas.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        result: dict[str, Any] = json.loads(record.read_text()) if record.is_file() else {}
        if result.get("exit_code") != 0 and result.get("limits") != limits:
            command = [*job["translate"], *job["pddl"], "--sas-file", str(sas)]
            result = run_limited(command, Path(os.devnull), *limits) | {"limits": limits}
            if result["exit_code"] == 0:
                with sas.open() as text:
                    result["variables"] = int(next(itertools.islice(text, LINES_BEFORE_VARIABLES, None)))
            record.write_text(json.dumps(result))
    return result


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
        # Only where VAL cannot read the task does our own check decide. It may say so and still exit with 0.
        task = subprocess.run([job["val"], *job["pddl"]], capture_output=True, check=False)
        if task.returncode == 0 and not re.search(rb"Errors: [1-9]", task.stdout + task.stderr):
            return "VAL", None
    command = [job["ftsat"], "validate", *(job["pddl"] or [job["sas"]]), "sas_plan"]
    cost = re.search(r"Plan cost: (\d+)", subprocess.run(command, capture_output=True, text=True, check=False).stdout)
    return "ftsat", float(cost[1]) if cost else None


def keep_last_plan() -> bool:
    """Makes the last whole one of an anytime run's numbered plans sas_plan, and says whether there is one."""
    plans = sorted(Path().glob("sas_plan.*"), key=lambda path: int(path.suffix[1:]))
    whole = [path for path in plans if "; cost = " in path.read_text(errors="replace")]
    if whole:
        whole[-1].replace("sas_plan")
    for path in plans:
        path.unlink(missing_ok=True)
    return bool(whole)


def check_certificate(job: dict[str, Any]) -> dict[str, Any]:
    """The file may be large, so it is not kept."""
    certificate, start = Path("certificate.json"), time.monotonic()
    plan_file = ["--plan-file=sas_plan"] if Path("sas_plan").is_file() else []
    command = [job["ftsat"], "check", job["sas"], certificate, *plan_file]
    verdict = subprocess.run(command, capture_output=True, check=False)
    size = certificate.stat().st_size
    certificate.unlink()
    return {
        "certified": int(verdict.returncode == 0),
        "certificate_bytes": size,
        "check_seconds": time.monotonic() - start,
    }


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


def plan(job: dict[str, Any], translation: float) -> dict[str, Any]:
    sas, seconds = Path(job["sas"]), job["seconds"]
    reads_pddl = "{domain}" in job["command"]
    domain, problem = job["pddl"] or ["", ""]
    command = [word.format(sas=sas, domain=domain, problem=problem, seconds=seconds) for word in job["command"]]
    # A planner that reads PDDL itself gets the translator's time on top.
    allowance = translation if reads_pddl else 0
    result = run_limited(command, sas, seconds + allowance, job["memory"]) | figures()
    result["seconds"] = max(0, result["seconds"] - allowance)
    result["coverage"] = result["invalid"] = 0
    is_anytime = keep_last_plan()
    if is_anytime or (result["exit_code"] == 0 and Path("sas_plan").is_file()):
        result["validator"], result["cost"] = validate(job)
        result["invalid"] = int(result["cost"] is None)
        result["coverage"] = int(result["cost"] is not None and (is_anytime or result["seconds"] <= seconds))
        log = Path("planner.out").read_text(errors="replace")
        is_optimal = not OPTIMAL_SEARCHES.isdisjoint(command) or "Plan is optimal." in log
        result["optimal"] = int(result["coverage"] and is_optimal)
    result["proved"] = int(result["exit_code"] == UNSOLVABLE and result["seconds"] <= seconds)
    if Path("certificate.json").is_file():
        result |= check_certificate(job)
    if "transform" in command:
        Path("planner.out").unlink()
    return result


def main() -> None:
    job = json.loads(sys.argv[1])
    translation = translate(job) if job["pddl"] else {"exit_code": 0, "seconds": 0}
    if translation["exit_code"] == 0:
        result = plan(job, translation["seconds"])
    else:
        result = {"coverage": 0, "invalid": 0, "exit_code": "untranslated"}
    result |= {f"translator_{key}": value for key, value in translation.items()}
    in_time = result["coverage"] and translation["seconds"] + result["seconds"] <= job["seconds"]
    Path("result.json").write_text(json.dumps(result | {"coverage_from_pddl": int(in_time)}))


if __name__ == "__main__":
    main()
