"""Easy PDDL tasks of any size. A family's `size` is about proportional to its ground task and its plan together."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

MOVE = "(:action move :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b)) :effect (and (not (at ?a)) (at ?b)))"


@dataclass
class Task:
    predicates: str
    actions: str
    #: They are named o0, o1 and so on.
    objects: int
    start: list[str]
    goal: list[str]
    functions: str = ""
    #: Sections of the problem that follow the goal.
    ending: str = ""

    def write(self, folder: Path) -> list[Path]:
        """Returns the domain and the problem."""
        domain, problem = folder / "domain.pddl", folder / "problem.pddl"
        functions = f"(:functions {self.functions})\n" if self.functions else ""
        domain.write_text(
            f"(define (domain family) (:requirements :adl :derived-predicates)\n"
            f"(:predicates {self.predicates})\n{functions}{self.actions})\n"
        )
        names = " ".join(f"o{number}" for number in range(self.objects))
        problem.write_text(
            f"(define (problem member) (:domain family) (:objects {names})\n"
            f"(:init {' '.join(self.start)})\n(:goal (and {' '.join(self.goal)})){self.ending})\n"
        )
        return [domain, problem]


def both_ways(pairs: Iterable[tuple[int, int]]) -> list[str]:
    return [f"(way o{a} o{b}) (way o{b} o{a})" for a, b in pairs]


def row(cells: int) -> list[tuple[int, int]]:
    return [(cell - 1, cell) for cell in range(1, cells)]


def square(side: int) -> list[tuple[int, int]]:
    cells = range(side * side)
    return [(cell - 1, cell) for cell in cells if cell % side] + [(cell - side, cell) for cell in cells[side:]]


def walk(cells: int, pairs: list[tuple[int, int]]) -> Task:
    return Task("(at ?a) (way ?a ?b)", MOVE, cells, ["(at o0)", *both_ways(pairs)], [f"(at o{cells - 1})"])


def corridor(size: int) -> Task:
    return walk(size, row(size))


def grid(size: int) -> Task:
    side = math.isqrt(size)
    return walk(side * side, square(side))


def maze(size: int) -> Task:
    """A random spanning tree of a grid, by Kruskal's algorithm."""
    side = math.isqrt(size)
    parents, pairs, passages = list(range(side * side)), square(side), []

    def root(cell: int) -> int:
        while parents[cell] != cell:
            parents[cell] = parents[parents[cell]]
            cell = parents[cell]
        return cell

    random.Random(1).shuffle(pairs)
    for a, b in pairs:
        if root(a) != root(b):
            parents[root(a)] = root(b)
            passages.append((a, b))
    return walk(side * side, passages)


def fetch(size: int) -> Task:
    """To the far end of a corridor for a parcel, and back with it."""
    actions = f"""{MOVE}
(:action take :parameters (?a) :precondition (and (at ?a) (lies ?a)) :effect (and (held) (not (lies ?a))))
(:action deliver :parameters (?a) :precondition (and (at ?a) (home ?a) (held)) :effect (and (delivered) (not (held))))"""
    start = ["(at o0) (home o0)", f"(lies o{size - 1})", *both_ways(row(size))]
    return Task("(at ?a) (way ?a ?b) (lies ?a) (home ?a) (held) (delivered)", actions, size, start, ["(delivered)"])


def counter(size: int) -> Task:
    """Two digits that count up, the high one whenever the low one wraps around. The plan has `size` steps."""
    base = math.isqrt(size)
    actions = """
(:action tick :parameters (?a ?b) :precondition (and (low ?a) (next ?a ?b)) :effect (and (not (low ?a)) (low ?b)))
(:action carry :parameters (?top ?zero ?a ?b) :precondition (and (low ?top) (wraps ?top ?zero) (high ?a) (next ?a ?b))
 :effect (and (not (low ?top)) (low ?zero) (not (high ?a)) (high ?b)))"""
    start = ["(low o0) (high o0)", f"(wraps o{base - 1} o0)", *(f"(next o{a} o{b})" for a, b in row(base))]
    goal = [f"(low o{base - 1}) (high o{base - 1})"]
    return Task("(low ?a) (high ?a) (next ?a ?b) (wraps ?a ?b)", actions, base, start, goal)


def switches(size: int) -> Task:
    actions = """
(:action on :parameters (?a) :precondition (not (lit ?a)) :effect (lit ?a))
(:action off :parameters (?a) :precondition (lit ?a) :effect (not (lit ?a)))"""
    return Task("(lit ?a)", actions, size, [], [f"(lit o{number})" for number in range(size)])


def dominoes(size: int) -> Task:
    """Each falls only after the one before it."""
    actions = "(:action push :parameters (?a ?b) :precondition (and (down ?a) (next ?a ?b)) :effect (down ?b))"
    start = ["(down o0)", *(f"(next o{a} o{b})" for a, b in row(size))]
    return Task("(down ?a) (next ?a ?b)", actions, size, start, [f"(down o{size - 1})"])


def doors(size: int) -> Task:
    """A room is reached through open doors, by a recursive rule."""
    actions = """
(:derived (reached ?b) (or (entrance ?b) (exists (?a) (and (reached ?a) (way ?a ?b) (open ?b)))))
(:action unlock :parameters (?a ?b) :precondition (and (reached ?a) (way ?a ?b)) :effect (open ?b))"""
    start = ["(entrance o0)", *both_ways(row(size))]
    return Task("(open ?a) (way ?a ?b) (entrance ?a) (reached ?a)", actions, size, start, [f"(reached o{size - 1})"])


def wide_forall(size: int) -> Task:
    """One action wipes a relation of five places, and another needs it empty."""
    every, atom = "forall (?a ?b ?c ?d ?e)", "(mark ?a ?b ?c ?d ?e)"
    actions = f"""
(:action wipe :parameters () :effect ({every} (not {atom})))
(:action finish :parameters () :precondition ({every} (not {atom})) :effect (done))"""
    start = [f"(mark o{number} o0 o{number} o0 o{number})" for number in range(size)]
    return Task(f"{atom} (done)", actions, size, start, ["(done)"])


def hanoi(size: int) -> Task:
    """With about `size` states. The last three objects are the pegs."""
    discs = round(math.log(size, 3))
    actions = """
(:action move :parameters (?disc ?from ?to) :precondition (and (on ?disc ?from) (free ?disc) (free ?to) (fits ?disc ?to))
 :effect (and (on ?disc ?to) (free ?from) (not (on ?disc ?from)) (not (free ?to))))"""
    fits = [f"(fits o{disc} o{below})" for disc in range(discs) for below in range(disc + 1, discs + 3)]
    tower = [f"(on o{a} o{b})" for a, b in row(discs)]
    start = [f"(on o{discs - 1} o{discs}) (free o0) (free o{discs + 1}) (free o{discs + 2})", *tower, *fits]
    goal = [f"(on o{discs - 1} o{discs + 2})", *tower]
    return Task("(on ?a ?b) (free ?a) (fits ?a ?b)", actions, discs + 3, start, goal)


#: Each with its smaller size.
FAMILIES: dict[Callable[[int], Task], int] = {
    corridor: 4000,
    grid: 4000,
    maze: 4000,
    fetch: 4000,
    counter: 4000,
    switches: 1000,
    dominoes: 1000,
    doors: 400,
    wide_forall: 1000,
    hanoi: 17_700,
}
