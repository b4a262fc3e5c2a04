"""Tasks and processes."""

import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOMAIN, PROBLEM = ROOT / "examples/rooftops/domain.pddl", ROOT / "examples/rooftops/problem.pddl"
COURIER = ROOT / "examples/courier.json"
COURIER_PLAN = ["drive b a", "load a", "drive a b", "unload b"]

#: A pigeon takes a free hole, or a dear hotel room if there is a hotel.
PIGEONS = """(define (domain pigeons) (:requirements :adl :action-costs) (:types pigeon hole)
(:predicates (free ?h - hole) (housed ?p - pigeon) (hotel)) (:functions (total-cost))
(:action put :parameters (?p - pigeon ?h - hole) :precondition (and (free ?h) (not (housed ?p)))
  :effect (and (housed ?p) (not (free ?h)) (increase (total-cost) 1)))
(:action book :parameters (?p - pigeon) :precondition (hotel) :effect (and (housed ?p) (increase (total-cost) 100))))"""
#: With these and a dozen holes, a run does not end by itself.
NO_PROOF = {"provers": "none", "mutexes": False}


def pigeons(holes, hotel=False):
    """There is one pigeon too many."""
    birds, places = [f"p{n}" for n in range(holes + 1)], [f"h{n}" for n in range(holes)]
    return f"""(define (problem p) (:domain pigeons) (:objects {" ".join(birds)} - pigeon {" ".join(places)} - hole)
    (:init (= (total-cost) 0) {"(hotel)" * hotel} {"".join(f"(free {hole})" for hole in places)})
    (:goal (and {"".join(f"(housed {bird})" for bird in birds)})) (:metric minimize (total-cost)))"""


def status_of(process):
    """The state and the parent, or None once it is gone."""
    try:
        state, parent, *_ = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    return state, int(parent)


def children(parent=None):
    processes = [int(name) for name in os.listdir("/proc") if name.isdigit()]
    return [each for each in processes if (status := status_of(each)) and status[1] == (parent or os.getpid())]


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value
