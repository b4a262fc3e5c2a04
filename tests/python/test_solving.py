import io
import json
import math
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ftsat
import pytest
from ftsat import InputError, Status
from support import COURIER, COURIER_PLAN, DOMAIN, NO_PROOF, PIGEONS, PROBLEM, ROOT, pigeons


def test_each_format_gives_its_plan():
    result = ftsat.solve(str(COURIER))
    assert (result.status, result.plan, result.cost, result.optimal) == ("solved", COURIER_PLAN, 8, False)
    assert result.statistics["plan_cost"] == 8
    assert ftsat.solve(ROOT / "tests/data/dial.sas").plan == ["turn dial", "turn dial", "light lamp"]
    result = ftsat.solve(DOMAIN, PROBLEM)
    assert ftsat.validate(DOMAIN, PROBLEM, result.plan) == ftsat.Validation(True, result.cost)
    assert ftsat.solve(PROBLEM).plan == ftsat.solve_text(DOMAIN.read_text(), PROBLEM.read_text()).plan == result.plan


def test_an_empty_plan_is_a_plan():
    result = ftsat.solve_text(PIGEONS, "(define (problem p) (:domain pigeons) (:init (hotel)) (:goal (hotel)))")
    assert (result.status, result.plan, result.cost, result.optimal) == (Status.SOLVED, [], 0, True)


@pytest.mark.parametrize(
    ("holes", "options", "status", "message"),
    [
        (3, {}, Status.UNSOLVABLE, "the task is unsolvable"),
        (14, {"max_horizon": 0, **NO_PROOF}, Status.NO_PLAN_WITHIN_BOUNDS, "max_horizon=0"),
        (14, {"max_time": 0.2, **NO_PROOF}, Status.OUT_OF_TIME, "time"),
        (14, {"max_memory": 1, **NO_PROOF}, Status.OUT_OF_MEMORY, "memory"),
    ],
)
def test_an_ending_without_a_plan_is_a_status(holes, options, status, message):
    result = ftsat.solve_text(PIGEONS, pigeons(holes), **options)
    assert (result.status, result.plan, result.cost) == (status, None, None)
    assert message in result.message


def test_strategies_that_give_up_prove_nothing():
    result = ftsat.solve(PROBLEM, strategies="macros", provers="none")
    assert (result.status, result.plan) == (Status.GAVE_UP, None)
    assert ftsat.solve(PROBLEM, strategies="frontier", tune="type_list:0").statistics["found_by"] == "frontier"


def test_options_take_python_values():
    log = io.StringIO()
    result = ftsat.solve(COURIER, log=log, anytime=True, max_time=math.inf, bound=None, growth=2.5, transform="lr")
    assert (result.cost, result.optimal) == (8, True)
    assert "Transformed by lr " in log.getvalue() and "Plan is optimal.\n" in log.getvalue()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threads": 0}, "^option threads: expected a whole number from 1 to 256, found '0'$"),
        ({"threads": "--help"}, "found '--help'"),
        ({"plan_file": "here"}, "unknown option 'plan_file'"),
        ({"preset": "a\0b"}, "null byte"),
        ({"certificate": True}, "expected the path of a file"),
        ({"prove_first": True, "provers": "none"}, "cannot be combined"),
    ],
)
def test_a_bad_option_raises(options, message):
    with pytest.raises(InputError, match=message):
        ftsat.solve(COURIER, **options)


def test_a_bad_task_raises_with_its_place():
    with pytest.raises(InputError, match=r"^problem\.pddl:2:\d+: .*'fre'.*did you mean 'free'"):
        ftsat.solve_text(PIGEONS, pigeons(2).replace("(free h1)", "(fre h1)"))
    with pytest.raises(InputError, match="missing.pddl"):
        ftsat.solve(DOMAIN, "missing.pddl")
    with pytest.raises(InputError, match="solve_text"):
        ftsat.solve(PIGEONS, pigeons(2))
    with pytest.raises(TypeError):
        ftsat.solve_text(DOMAIN, PROBLEM)


@pytest.mark.parametrize("name", ["-", "--help", "a b; $(c) 'd\"", "line\nPlan cost: 1", "größe", os.fsdecode(b"\xff")])
def test_paths_stay_data(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(COURIER, name)
    assert ftsat.solve(name).plan == COURIER_PLAN
    assert ftsat.validate(name, COURIER_PLAN).cost == 8
    assert os.listdir() == [name]


def test_a_certificate_goes_where_the_caller_says(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert ftsat.solve_text(PIGEONS, pigeons(2), certificate=Path("none")).status is Status.UNSOLVABLE
    assert json.loads(Path("none").read_text())["format"] == 3


def test_names_stay_data(tmp_path):
    names = ["a\nb", "a\\nb; c", "(x) \u2028\x85\t\x1b", ' Größe "1" ']
    task = json.loads(COURIER.read_text())
    for label, name in zip(task["labels"], names):
        label["name"] = name
    (tmp_path / "task").write_text(json.dumps(task))
    result = ftsat.solve(tmp_path / "task")
    assert result.plan == [names[1], names[2], names[0], names[3]]
    assert ftsat.validate(tmp_path / "task", result.plan).cost == 8


def test_an_invalid_plan_is_a_verdict_and_a_bad_task_is_not(tmp_path):
    verdict = ftsat.validate(COURIER, COURIER_PLAN[1:])
    assert not verdict and verdict.cost is None and "step 1, (load a)" in verdict.message
    assert not ftsat.validate(DOMAIN, PROBLEM, ["teleport wasp"])
    assert "goal" in ftsat.validate_text(PIGEONS, pigeons(1, hotel=True), ["put p0 h0"]).message
    (tmp_path / "plan").write_text("0: (PUT p0 h0)\n1: (book p1)\n")
    assert ftsat.validate_text(PIGEONS, pigeons(1, hotel=True), tmp_path / "plan").cost == 101
    for task, plan in [(tmp_path / "plan", COURIER_PLAN), (COURIER, tmp_path / "missing")]:
        with pytest.raises(InputError):
            ftsat.validate(task, plan)


def test_plans_get_cheaper_until_one_is_optimal():
    problem = pigeons(4, hotel=True)
    run = ftsat.plans_text(PIGEONS, problem, improve_plan=False)
    found = list(run)
    costs = [each.cost for each in found]
    assert len(costs) > 1 and costs == sorted(set(costs), reverse=True)
    assert [ftsat.validate_text(PIGEONS, problem, each.plan).cost for each in found] == costs
    assert (run.result.plan, run.result.cost, run.result.optimal) == (found[-1].plan, 104, True)


def test_a_run_without_plans_says_why():
    run = ftsat.plans(COURIER, bound=8)
    assert list(run) == [] and run.result.status is Status.NO_PLAN_WITHIN_BOUNDS


def test_a_time_limit_leaves_the_best_plan():
    result = ftsat.solve_text(PIGEONS, pigeons(14, hotel=True), anytime=True, max_time=1, **NO_PROOF)
    assert (result.status, result.optimal) == (Status.SOLVED, False)
    assert ftsat.validate_text(PIGEONS, pigeons(14, hotel=True), result.plan).cost == result.cost


def test_threads_get_their_own_answers():
    def cost(holes):
        return ftsat.solve_text(PIGEONS, pigeons(holes, hotel=True), anytime=True).cost

    sizes = [1, 2, 3, 4] * 6
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(cost, sizes)) == [100 + holes for holes in sizes]


def test_the_lines_of_a_plan_file_are_a_plan_and_garbage_is_told_apart(tmp_path):
    lines = ["; found by hand\n", "0: (PUT p0 h0)\n", "\n", "1: (book p1) [1]"]
    assert ftsat.validate_text(PIGEONS, pigeons(1, hotel=True), lines).cost == 101
    invalid = ftsat.validate_text(PIGEONS, pigeons(1, hotel=True), lines[:2])
    assert (invalid.valid, invalid.readable) == (False, True) and "goal" in invalid.message
    (tmp_path / "plan").write_text("Search stopped without finding a solution.\n")
    garbage = ftsat.validate(COURIER, tmp_path / "plan")
    assert (garbage.valid, garbage.readable) == (False, False) and "cannot read the plan" in garbage.message


def test_warnings_point_at_the_caller_and_stay_out_of_messages():
    domain = "(define (domain lamp) (:requirements :time) (:predicates (lit)) (:action on :effect (lit)))"
    problem = "(define (problem dusk) (:domain lamp) (:init) (:goal (lit)))"
    with pytest.warns(ftsat.InputWarning, match="^domain.pddl:1:38: ':time' is ignored") as caught:
        solved, checked = ftsat.solve_text(domain, problem), ftsat.validate_text(domain, problem, [])
    assert solved.plan == ["on"] and checked.message.startswith("plan: invalid plan")
    assert [each.filename for each in caught] == [__file__] * 2
