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

#: Every planner is killed at the limit. ftsat is told of one that is this much shorter, so that it writes its statistics.
LAST_WORDS_SECONDS = 0.25
#: For each call of a validator, and for the check of a certificate.
CHECK_SECONDS = 100
LINES_BEFORE_VARIABLES = 6
#: Fast Downward's exit codes for a proof by the translator, and by the search.
UNSOLVABLE = (10, 11)
#: From a complete search this is a proof too, though Scorpion then exits as if it had given up.
EXHAUSTED = "Completely explored state space"
#: What drivers and preprocessors leave behind when they are killed.
LEFTOVERS = ["output.sas", "preprocessed-output.sas", "output", "pruned.sas"]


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
        signal.setitimer(signal.ITIMER_REAL, seconds)
        _, status, usage = os.wait4(planner.pid, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)
        kill()
    return {
        "seconds": time.monotonic() - start,
        "exit_code": os.waitstatus_to_exitcode(status),
        "resident_mib": usage.ru_maxrss / 1024,
    }


def check(*command: str | Path) -> tuple[int | None, str]:
    """The exit code and the output of a validator; no code if it takes too long."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=CHECK_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return None, ""
    return done.returncode, (done.stdout + done.stderr).decode(errors="replace")


def validate(job: dict[str, Any]) -> tuple[str, float | None]:
    """The validator that judged the plan, and the plan's cost if it is valid."""
    if job["pddl"]:
        code, verdict = check(job["val"], *job["pddl"], "sas_plan")
        if value := re.search(r"Plan valid\s+Final value: (\S+)", verdict):
            return "VAL", float(value[1])
        # Only where VAL takes too long, crashes or cannot read the task does our own check decide.
        if code is not None and code >= 0 and val_reads_the_task(job, verdict):
            return "VAL", None
    cost = re.search(
        r"Plan cost: (\S+)", check(job["ftsat"], "validate", *(job["pddl"] or [job["sas"]]), "sas_plan")[1]
    )
    return "ftsat", float(cost[1]) if cost else None


def val_reads_the_task(job: dict[str, Any], verdict: str) -> bool:
    """VAL silently leaves out an action that it cannot read. Only its verdict on a plan with that action shows the errors."""
    return not re.search(r"Errors: [1-9]", verdict) and check(job["val"], *job["pddl"])[0] == 0


def is_whole(plan: Path) -> bool:
    return plan.is_file() and "; cost = " in plan.read_text(errors="replace")


def keep_last_plan() -> None:
    """Makes the last whole one of an anytime run's numbered plans sas_plan."""
    plans = sorted(Path().glob("sas_plan.*"), key=lambda path: int(path.suffix[1:]))
    whole = [path for path in plans if is_whole(path)]
    if whole:
        whole[-1].replace("sas_plan")
    for path in plans:
        path.unlink(missing_ok=True)


def check_certificate(job: dict[str, Any]) -> dict[str, Any]:
    """The file may be large, so it is not kept."""
    certificate, start = Path("certificate.json"), time.monotonic()
    plan_file = ["--plan-file=sas_plan"] if Path("sas_plan").is_file() else []
    task = [job["sas"]] if job["translator"] else job["pddl"]
    code, _ = check(job["ftsat"], "check", *task, certificate, *plan_file)
    size = certificate.stat().st_size
    certificate.unlink()
    return {
        "certified": int(code == 0),
        "certificate_refused": int(code not in (0, None)),
        "certificate_bytes": size,
        "check_seconds": time.monotonic() - start,
    }


def figures(log: str) -> dict[str, Any]:
    """What a planner says of its own run."""
    if Path("statistics.json").is_file():
        statistics = json.loads(Path("statistics.json").read_text())
        phases = {f"{phase}_seconds": seconds for phase, seconds in statistics["seconds"].items()}
        search = {key: statistics[key] for key in ("found_by", "work", "lower_bound")}
        return phases | search | (statistics["transformed_task"] or {})
    if found := re.search(r"Transform time: (\S+)s\nMain task: FTSTask with (\d+) \w+, (\d+) labels, (\d+) facts", log):
        sizes = dict(zip(["factors", "labels", "states"], map(int, found.groups()[1:])))
        return {"transform_seconds": float(found[1]), **sizes}
    return {}


def plan(job: dict[str, Any], translation: float) -> dict[str, Any]:
    sas, seconds = Path(job["sas"] if job["translator"] else os.devnull), job["seconds"]
    domain, problem = job["pddl"] or ["", ""]
    told = max(seconds - LAST_WORDS_SECONDS, seconds / 2)
    command = [word.format(sas=sas, domain=domain, problem=problem, seconds=told) for word in job["command"]]
    # A planner that reads PDDL, where others get a translation for free, has the translator's time on top.
    allowance = translation if "{domain}" in job["command"] else 0
    result = run_limited(command, sas, seconds + allowance, job["memory"])
    if "transform" in command:
        # Its output is no log but the whole task, which may be large.
        Path("planner.out").write_text("")
    log = Path("planner.out").read_text(errors="replace")
    result |= figures(log)
    result["seconds"] = max(0, result["seconds"] - allowance)
    is_proved = result["exit_code"] in UNSOLVABLE or (job["is_optimal"] and EXHAUSTED in log)
    result |= {"coverage": 0, "invalid": 0, "proved": int(is_proved)}
    keep_last_plan()
    if is_whole(Path("sas_plan")) or (result["exit_code"] == 0 and Path("sas_plan").is_file()):
        result["validator"], result["cost"] = validate(job)
        is_valid = result["cost"] is not None
        is_optimal = job["is_optimal"] or "Plan is optimal." in log
        result |= {"coverage": int(is_valid), "invalid": int(not is_valid), "optimal": int(is_valid and is_optimal)}
    if Path("certificate.json").is_file():
        result |= check_certificate(job)
    for name in LEFTOVERS:
        Path(name).unlink(missing_ok=True)
    return result


def main() -> None:
    job = json.loads(sys.argv[1])
    translation = translate(job) if job["pddl"] and job["translator"] else {"exit_code": 0, "seconds": 0}
    if translation["exit_code"] == 0:
        result = plan(job, translation["seconds"])
    else:
        result = {"coverage": 0, "invalid": 0, "exit_code": "untranslated"}
    result |= {f"translator_{key}": value for key, value in translation.items()}
    in_time = result["coverage"] and translation["seconds"] + result["seconds"] <= job["seconds"]
    Path("result.json").write_text(json.dumps(result | {"coverage_from_pddl": int(in_time)}))


if __name__ == "__main__":
    main()
