"""Downward Lab's own parsers read the plugin's log, and find nothing unexplained in it."""

import subprocess

import pytest
from support import DOMAIN, PIGEONS, PROBLEM, ROOT, pigeons

pytest.importorskip("lab", reason="Downward Lab needs Python 3.10")

from downward.parsers.anytime_search_parser import AnytimeSearchParser
from downward.parsers.exitcode_parser import ExitcodeParser
from downward.parsers.single_search_parser import SingleSearchParser
from lab.tools import Properties


@pytest.fixture(autouse=True, scope="module")
def host():
    """Setting it up writes to the error stream."""
    subprocess.run([ROOT / "plan", "--set-up"], check=True)


def parsed(folder, parser, search, *task):
    """Lab's run script writes the exit code, and Fast Downward's driver names the component that it is from."""
    done = subprocess.run(
        [ROOT / "plan", *task, "--search", search], cwd=folder, capture_output=True, text=True, check=False
    )
    (folder / "run.log").write_text(f"{done.stdout}search exit code: {done.returncode}\n")
    (folder / "driver.log").write_text(f"planner exit code: {done.returncode}\n")
    properties = Properties()
    for each in (ExitcodeParser(), parser):
        each.parse(folder, properties)
    assert "unexplained_errors" not in properties and done.stderr == ""
    return properties


def test_a_plan(tmp_path):
    found = parsed(tmp_path, SingleSearchParser(), "fts_sat(optimal=true)", DOMAIN, PROBLEM)
    steps = (tmp_path / "sas_plan").read_text().count("\n") - 1
    assert (found["error"], found["coverage"], found["cost"], found["plan_length"]) == ("success", 1, 20, steps)
    assert 0 < found["search_time"] <= found["total_time"] and found["memory"] > 0


def test_ever_cheaper_plans(tmp_path):
    found = parsed(tmp_path, AnytimeSearchParser(), "fts_sat(anytime=true)", DOMAIN, PROBLEM)
    assert (found["coverage"], found["cost"], len(found["cost:all"])) == (1, 20, len(list(tmp_path.glob("sas_plan.*"))))


@pytest.mark.parametrize(
    ("holes", "search", "error"),
    [
        (3, "fts_sat()", "search-unsolvable"),
        (14, "fts_sat(max_time=0.1, provers=none, mutexes=false)", "search-unsolved-incomplete"),
    ],
)
def test_no_plan(tmp_path, holes, search, error):
    (tmp_path / "domain.pddl").write_text(PIGEONS)
    (tmp_path / "problem.pddl").write_text(pigeons(holes))
    found = parsed(tmp_path, SingleSearchParser(), search, "problem.pddl")
    assert (found["error"], found["coverage"], found["unsolvable"]) == (error, 0, error == "search-unsolvable")
