"""However a run ends, the interpreter lives and no process stays. conftest.py checks the latter after each test."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import ftsat
import pytest
from support import NO_PROOF, PIGEONS, children, pigeons, status_of, wait_until


def endless_plans():
    return ftsat.plans_text(PIGEONS, pigeons(14, hotel=True), **NO_PROOF)


def test_leaving_a_loop_or_a_with_ends_the_planner():
    for _ in endless_plans():
        assert len(children()) == 1
        break
    assert children() == []
    with endless_plans() as run:
        first = next(run)
    assert children() == [] and run.result == first


def test_a_run_outlives_the_thread_that_started_it():
    with endless_plans() as run:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(next, run).result()
        os.kill(children()[0], signal.SIGXCPU)
        assert run.finish().status == "solved"


@pytest.mark.parametrize("crash", [signal.SIGABRT, signal.SIGKILL])
def test_a_crash_raises_and_keeps_the_best_plan(crash):
    run = endless_plans()
    first = next(run)
    os.kill(children()[0], crash)
    with pytest.raises(ftsat.PlannerError, match=f"by signal {int(crash)}") as caught:
        run.finish()
    assert caught.value.best.cost <= first.cost


def test_a_log_that_fails_ends_the_planner():
    with open(os.devnull) as unwritable, pytest.raises(OSError, match="not writable"):
        ftsat.solve_text(PIGEONS, pigeons(14), log=unwritable, **NO_PROOF)


@pytest.mark.parametrize(("ending", "last_words"), [(signal.SIGINT, "interrupted"), (signal.SIGKILL, "")])
def test_the_planner_ends_with_its_caller(ending, last_words, tmp_path):
    program = f"""import ftsat, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ftsat.solve_text({PIGEONS!r}, {pigeons(14)!r}, log=sys.stdout, **{NO_PROOF})
except KeyboardInterrupt:
    print("interrupted", file=sys.stderr, flush=True)
    sys.stdin.read()"""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen([sys.executable, "-c", program], text=True, env=environment, **pipes) as caller:
        assert caller.stdout.readline()
        [planner] = children(caller.pid)
        caller.send_signal(ending)
        assert caller.stderr.readline().strip() == last_words
        wait_until(lambda: (status_of(planner) or "Z")[0] == "Z")
