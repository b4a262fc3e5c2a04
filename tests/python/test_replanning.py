"""A planner that keeps its task, unified-planning's replanner, and the picture of a result."""

import os
import signal
from fractions import Fraction
from pathlib import Path

import ftsat
import ftsat.up
import pytest
import unified_planning.shortcuts as up
from support import COURIER, DOMAIN, PROBLEM, children
from test_answers import delivery
from unified_planning.exceptions import UPUsageError

EXAMPLES = Path(__file__).parents[2] / "examples"


def is_valid(planner, result, domain=DOMAIN):
    return ftsat.validate_text(domain.read_text(), planner.problem, result.schedule or result.plan).valid


def test_a_plan_that_works_stays_and_one_that_fails_is_repaired():
    with ftsat.Planner(PROBLEM, max_time=60) as planner:
        first = planner.solve()
        planner.advance(first.plan[:2])
        assert planner.solve().plan == first.plan[2:]
        planner.change(add_objects="maps - parcel", add="(on maps depot)", add_goals="(on maps school)")
        repaired = planner.solve()
        assert is_valid(planner, repaired) and repaired.changes.kept > 0 and "(on maps school)" in planner.goals
        best = planner.solve(optimal=True)
        assert (best.optimal, best.cost) == (
            True,
            ftsat.solve_text(DOMAIN.read_text(), planner.problem, optimal=True).cost,
        )
        planner.change(remove="(on maps depot)")
        assert planner.solve().explanation.clashing_goals == ["on(maps, school)"]
        assert planner.solve(soft_goals=True, goal_weights={"(on maps school)": 3}).partial_plan.lost_weight == 3
        planner.change(remove_objects="maps")
        assert is_valid(planner, planner.solve()) and "maps" not in planner.problem
        planner.change(remove_goals=planner.goals)
        assert planner.solve().plan == []
        assert len(children()) == 1
    assert children() == []


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"add": "(abvoe wasp mill)"}, "did you mean 'above'?"),
        ({"remove": "(above wasp mil)"}, "did you mean 'mill'?"),
        ({"add": "(above mill wasp)"}, "type"),
        ({"add": "(above wasp mill"}, "has unbalanced parentheses"),
        ({"add": "(above wasp mill)) (:goal (and)"}, "has unbalanced parentheses"),
        ({"add": "above"}, "is not one formula"),
        ({"remove_goals": "(on books mill)"}, "is no member of the goal"),
        ({"add_objects": "wasp - drone"}, "is an object already"),
        ({"add_objects": "bee - dorne"}, "did you mean 'drone'?"),
        ({"remove_objects": "bee"}, "is no object of the problem"),
        ({"values": {"(total-cost)": "many"}}, "many"),
    ],
)
def test_a_bad_change_is_refused_and_changes_nothing(change, fault):
    with ftsat.Planner(DOMAIN, PROBLEM) as planner:
        before = planner.problem, planner.facts, planner.solve().plan
        with pytest.raises(ftsat.InputError, match="^the change is refused: ") as refusal:
            planner.change(**{"add_goals": "(above wasp mill)", **change})
        assert fault in str(refusal.value)
        assert (planner.problem, planner.facts, planner.solve().plan) == before


def test_values_stay_exact_along_the_steps():
    domain = "(define (domain d) (:functions (x)) (:action split :effect (scale-down (x) 3)) (:action triple :effect (scale-up (x) 3)))"
    with ftsat.Planner.from_text(
        domain, "(define (problem p) (:domain d) (:init (= (x) 1)) (:goal (= (x) 1)))"
    ) as planner:
        planner.advance(["split", "split"])
        assert (planner.facts, planner.solve().plan) == (["(= (x) (/ 1 9))"], ["triple", "triple"])
        planner.change(values={"(x)": Fraction(1, 3)})
        assert planner.solve(optimal=True).plan == ["triple"]
        with pytest.raises(ftsat.InputError, match="is no action"):
            planner.advance(["split", "quarter"])
        assert planner.facts == ["(= (x) (/ 1 3))"]


def test_a_free_plan_is_not_called_optimal_where_another_action_gains():
    domain = """(define (domain d) (:predicates (may)) (:functions (paid))
      (:action earn :precondition (may) :effect (and (not (may)) (decrease (paid) 1))))"""
    problem = "(define (problem p) (:domain d) (:init (= (paid) 0)) (:goal (and)) (:metric minimize (paid)))"
    with ftsat.Planner.from_text(domain, problem) as planner:
        assert planner.solve().optimal
        planner.change(add="(may)")
        assert (planner.solve().optimal, planner.solve(optimal=True).cost) == (False, -1)


def test_time_passes_with_the_steps():
    with ftsat.Planner(EXAMPLES / "pottery/problem.pddl", max_time=60) as planner:
        step = planner.solve().schedule[0]
        planner.advance([step])
        assert f"(at {60 - step.duration:g} (not (van-waits)))" in planner.facts
        rest = planner.solve()
        assert is_valid(planner, rest, EXAMPLES / "pottery/domain.pddl") and step.action not in rest.plan


def test_what_it_cannot_keep_is_refused():
    with pytest.raises(ftsat.InputError, match="only a PDDL task"):
        ftsat.Planner(COURIER)
    with (
        ftsat.Planner(EXAMPLES / "airlock/problem.pddl") as planner,
        pytest.raises(ftsat.InputError, match="constraint"),
    ):
        planner.advance(planner.solve().plan[:1])
    assert children() == []


def test_after_a_crash_it_goes_on_with_its_changes_and_its_plan():
    with ftsat.Planner(PROBLEM) as planner:
        planner.change(remove="(above moth clinic)", add="(above moth school)")
        plan = planner.solve().plan
        os.kill(children()[0], signal.SIGKILL)
        with pytest.raises(ftsat.PlannerError, match="signal 9"):
            planner.solve()
        again = planner.solve()
        assert (again.plan, again.changes.added) == (plan, 0) and "(above moth school)" in planner.facts


def test_the_replanner_starts_from_its_last_plan():
    ftsat.up.register()
    problem = delivery("ABC")
    visited, van = problem.fluent("visited"), problem.fluent("van")
    with up.Replanner(problem, name="ftsat") as replanner:
        assert [str(step) for step in replanner.resolve().plan.actions] == ["Go(B)", "Go(C)"]
        replanner.update_initial_value(visited(problem.object("B")), True)
        assert [str(step) for step in replanner.resolve().plan.actions] == ["Go(C)"]
        replanner.add_goal(up.Equals(van, problem.object("A")))
        assert replanner.resolve().status.name == "UNSOLVABLE_PROVEN"
        replanner.remove_goal(up.Equals(van, problem.object("A")))
        replanner.remove_action("Go")
        assert replanner.resolve().plan is None
        replanner.add_action(problem.action("Go"))
        assert len(replanner.resolve().plan.actions) == 1
        with pytest.raises(UPUsageError, match="no action Fly"):
            replanner.remove_action("Fly")


def test_a_result_has_a_picture_and_a_partial_order():
    result = ftsat.solve(COURIER)
    picture = result.picture()
    assert (picture.waits_for, picture.longest_chain) == ([[], [0], [1], [2]], [0, 1, 2, 3])
    assert result._repr_svg_() == picture.svg and picture.svg.startswith("<svg")
    assert "makespan" in ftsat.solve(EXAMPLES / "pottery/problem.pddl").picture().svg
    assert ftsat.solve(COURIER, bound=3)._repr_svg_() is None
