#!/usr/bin/env python3
"""Writes small tasks that make the search work, a folder for each: samples.py OUT_DIR.

tests/product/work.rs keeps a snapshot of the work that they take.
"""

from __future__ import annotations

import random
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from bench import puzzles
from bench.families import Task, both_ways, doors, hanoi, row, square


def towers(blocks: int) -> Task:
    """Blocks that go from random towers to others, so goals come in an order."""
    actions = """
(:action lift :parameters (?a) :precondition (and (free) (clear ?a) (low ?a))
 :effect (and (held ?a) (not (free)) (not (clear ?a)) (not (low ?a))))
(:action lower :parameters (?a) :precondition (held ?a) :effect (and (not (held ?a)) (free) (clear ?a) (low ?a)))
(:action take :parameters (?a ?b) :precondition (and (free) (clear ?a) (on ?a ?b))
 :effect (and (held ?a) (clear ?b) (not (free)) (not (clear ?a)) (not (on ?a ?b))))
(:action put :parameters (?a ?b) :precondition (and (held ?a) (clear ?b))
 :effect (and (not (held ?a)) (not (clear ?b)) (free) (clear ?a) (on ?a ?b)))"""
    rng = random.Random(blocks)

    def stacked() -> list[str]:
        order = rng.sample(range(blocks), blocks)
        piles = [order[: blocks // 3], order[blocks // 3 :]]
        ends = [f"(low o{pile[0]}) (clear o{pile[-1]})" for pile in piles]
        return ends + [f"(on o{upper} o{lower})" for pile in piles for lower, upper in zip(pile, pile[1:])]

    start, goal = stacked(), [atom for atom in stacked() if atom.startswith("(on")]
    return Task("(free) (held ?a) (clear ?a) (low ?a) (on ?a ?b)", actions, blocks, ["(free)", *start], goal)


def deliveries(side: int, parcels: int, fuel: int) -> Task:
    """A van on a square of places, whose fuel only runs down. Objects serve as places, parcels and levels of fuel."""
    actions = """
(:action drive :parameters (?a ?b ?old ?new) :precondition (and (at ?a) (way ?a ?b) (fuel ?old) (less ?new ?old))
 :effect (and (not (at ?a)) (at ?b) (not (fuel ?old)) (fuel ?new)))
(:action load :parameters (?p ?a) :precondition (and (at ?a) (lies ?p ?a)) :effect (and (not (lies ?p ?a)) (in ?p)))
(:action unload :parameters (?p ?a) :precondition (and (at ?a) (in ?p)) :effect (and (lies ?p ?a) (not (in ?p))))"""
    rng, places = random.Random(parcels), side * side
    trips = [rng.sample(range(places), 2) for _ in range(parcels)]
    start = [f"(at o0) (fuel o{fuel})", *both_ways(square(side)), *(f"(less o{a} o{b})" for a, b in row(fuel + 1))]
    start += [f"(lies o{parcel} o{trip[0]})" for parcel, trip in enumerate(trips)]
    goal = [f"(lies o{parcel} o{trip[1]})" for parcel, trip in enumerate(trips)]
    predicates = "(at ?a) (way ?a ?b) (fuel ?a) (less ?a ?b) (lies ?p ?a) (in ?p)"
    return Task(predicates, actions, max(places, parcels, fuel + 1), start, goal)


def round_trip(side: int, parcels: int) -> Task:
    """Two vans deliver parcels one by one, and are to be back in the end."""
    actions = """
(:action drive :parameters (?v ?a ?b) :precondition (and (at ?v ?a) (way ?a ?b))
 :effect (and (not (at ?v ?a)) (at ?v ?b)))
(:action load :parameters (?p ?v ?a) :precondition (and (at ?v ?a) (lies ?p ?a) (empty ?v))
 :effect (and (not (lies ?p ?a)) (in ?p ?v) (not (empty ?v))))
(:action unload :parameters (?p ?v ?a) :precondition (and (at ?v ?a) (in ?p ?v))
 :effect (and (lies ?p ?a) (not (in ?p ?v)) (empty ?v)))"""
    vans, last = ["(at o0 o0)", "(at o1 o0)"], side * side - 1
    start = [*vans, "(empty o0) (empty o1)", *both_ways(square(side))]
    start += [f"(lies o{parcel} o{1 + parcel})" for parcel in range(parcels)]
    goal = [*vans, *(f"(lies o{parcel} o{last})" for parcel in range(parcels))]
    return Task("(at ?v ?a) (way ?a ?b) (lies ?p ?a) (in ?p ?v) (empty ?v)", actions, side * side, start, goal)


def diets(guests: int) -> Task:
    """There is a meal for each guest. Every other guest takes only the plain ones, and the rest take any."""
    actions = """
(:action serve :parameters (?g ?m) :precondition (and (ready ?m) (takes ?g ?m))
 :effect (and (not (ready ?m)) (fed ?g)))"""
    everyone = range(guests)
    start = [f"(ready o{meal})" for meal in everyone]
    start += [f"(takes o{guest} o{meal})" for guest in everyone for meal in range(guests // (1 + guest % 2))]
    return Task("(ready ?m) (takes ?g ?m) (fed ?g)", actions, guests, start, [f"(fed o{guest})" for guest in everyone])


def one_way(length: int) -> Task:
    """Keys lie along a way with no return. Each opens one of the boxes at its end."""
    actions = """
(:action go :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b)) :effect (and (not (at ?a)) (at ?b)))
(:action take :parameters (?k) :precondition (and (at ?k) (lies ?k)) :effect (and (not (lies ?k)) (held ?k)))
(:action open :parameters (?b ?k ?a) :precondition (and (at ?a) (end ?a) (held ?k) (new ?k))
 :effect (and (not (new ?k)) (opened ?b)))"""
    start = [f"(at o0) (end o{length})", *(f"(way o{a} o{b}) (lies o{a}) (new o{a})" for a, b in row(length + 1))]
    predicates = "(at ?a) (way ?a ?b) (end ?a) (lies ?k) (held ?k) (new ?k) (opened ?b)"
    return Task(predicates, actions, length + 1, start, [f"(opened o{box})" for box in range(length - 2)])


def floor(side: int) -> Task:
    """A painter may not step on paint, and paints only the tile ahead. Most orders are dead ends."""
    actions = """
(:action step :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b) (dry ?b))
 :effect (and (not (at ?a)) (at ?b) (dry ?a) (not (dry ?b))))
(:action paint :parameters (?a ?b) :precondition (and (at ?a) (reaches ?a ?b) (dry ?b))
 :effect (and (painted ?b) (not (dry ?b))))"""
    tiles = range(side * side)
    start = ["(at o0)", *both_ways(square(side)), *(f"(dry o{tile})" for tile in tiles[1:])]
    start += [f"(reaches o{a} o{b}) (reaches o{b} o{a})" for a, b in square(side) if b - a == side]
    goal = [f"(painted o{tile})" for tile in tiles[side:]]
    return Task("(at ?a) (way ?a ?b) (reaches ?a ?b) (dry ?a) (painted ?a)", actions, len(tiles), start, goal)


def crates(side: int, count: int) -> Task:
    """Crates that nothing tells apart. A worker walks round them and pushes each to the hatch in a corner."""
    actions = """
(:action walk :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b) (empty ?b)) :effect (and (not (at ?a)) (at ?b)))
(:action push :parameters (?x ?a ?b ?c) :precondition (and (at ?a) (line ?a ?b ?c) (lies ?x ?b) (empty ?c))
 :effect (and (not (at ?a)) (at ?b) (not (lies ?x ?b)) (lies ?x ?c) (empty ?b) (not (empty ?c))))
(:action ship :parameters (?x ?a) :precondition (and (lies ?x ?a) (hatch ?a))
 :effect (and (not (lies ?x ?a)) (empty ?a) (shipped ?x)))"""
    places, inner = side * side, range(1, side - 1)
    taken = random.Random(count).sample([side * y + x for y in inner for x in inner], count)
    lines = [(a, b, c) for a, b in square(side) for middle, c in square(side) if middle == b and c - b == b - a]
    start = [f"(at o{places - 1}) (hatch o0)", *both_ways(square(side))]
    start += [f"(line o{a} o{b} o{c}) (line o{c} o{b} o{a})" for a, b, c in lines]
    start += [f"(lies o{taken.index(a)} o{a})" if a in taken else f"(empty o{a})" for a in range(places)]
    predicates = "(at ?a) (way ?a ?b) (line ?a ?b ?c) (lies ?x ?a) (empty ?a) (hatch ?a) (shipped ?x)"
    return Task(predicates, actions, places, start, [f"(shipped o{crate})" for crate in range(count)])


def sliding(side: int, moves: int, *, is_solvable: bool = True) -> Task:
    """Tiles that slide into a gap, after some random moves. Goals must be undone on the way."""
    actions = """
(:action slide :parameters (?t ?a ?b) :precondition (and (lies ?t ?a) (gap ?b) (way ?a ?b))
 :effect (and (not (lies ?t ?a)) (lies ?t ?b) (gap ?a) (not (gap ?b))))"""
    rng, ways = random.Random(moves), square(side) + [(b, a) for a, b in square(side)]
    # The place of each tile. Tile 0 is the gap.
    places = list(range(side * side))
    for _ in range(moves):
        tile = places.index(rng.choice([b for a, b in ways if a == places[0]]))
        places[0], places[tile] = places[tile], places[0]
    if not is_solvable:
        places[1], places[2] = places[2], places[1]
    tiles = range(1, side * side)
    start = [f"(gap o{places[0]})", *both_ways(square(side)), *(f"(lies o{tile} o{places[tile]})" for tile in tiles)]
    goal = [f"(lies o{tile} o{tile})" for tile in tiles]
    return Task("(lies ?t ?a) (gap ?a) (way ?a ?b)", actions, side * side, start, goal)


def shopping(items: int) -> Task:
    """One coin is too few, but a relaxed plan never spends it. So the first partial task has no way to earn another."""
    actions = """
(:action visit :parameters (?a) :precondition (and) :effect (seen ?a))
(:action buy :parameters (?a) :precondition (and (coin) (seen ?a)) :effect (and (not (coin)) (owned ?a)))
(:action craft :parameters (?a ?b) :precondition (and (seen ?a) (seen ?b)) :effect (ware ?a ?b))
(:action sell :parameters (?a ?b) :precondition (ware ?a ?b) :effect (and (not (ware ?a ?b)) (coin)))"""
    goal = [*(f"(seen o{item})" for item in range(items)), "(owned o0)", "(owned o1)"]
    return Task("(coin) (seen ?a) (owned ?a) (ware ?a ?b)", actions, items, ["(coin)"], goal)


def mill(stages: int) -> Task:
    """Two of each stage make one of the next, and the first stage can be made of nothing."""
    actions = """
(:action dig :parameters (?a) :precondition (raw ?a) :effect (increase (stock ?a) 1))
(:action grind :parameters (?a ?b) :precondition (and (way ?a ?b) (>= (stock ?a) 2))
 :effect (and (decrease (stock ?a) 2) (increase (stock ?b) 1)))"""
    start = [
        "(raw o0)",
        *(f"(way o{a} o{b})" for a, b in row(stages)),
        *(f"(= (stock o{each}) 0)" for each in range(stages)),
    ]
    goal = [f"(>= (stock o{each}) 3)" for each in range(stages)]
    return Task("(raw ?a) (way ?a ?b)", actions, stages, start, goal, "(stock ?a)")


def caravan(places: int) -> Task:
    """Each move takes one of the four loads that fit, and all loads start at the first place."""
    actions = """
(:action move :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b) (>= (carried) 1))
 :effect (and (not (at ?a)) (at ?b) (decrease (carried) 1)))
(:action take :parameters (?a) :precondition (and (at ?a) (>= (stock ?a) 1) (< (carried) 4))
 :effect (and (decrease (stock ?a) 1) (increase (carried) 1)))
(:action leave :parameters (?a) :precondition (and (at ?a) (>= (carried) 1))
 :effect (and (increase (stock ?a) 1) (decrease (carried) 1)))"""
    start = [
        "(at o0) (= (carried) 0)",
        *(f"(way o{a} o{b}) (way o{b} o{a})" for a, b in row(places)),
        *(f"(= (stock o{each}) {0 if each else 400})" for each in range(places)),
    ]
    return Task("(at ?a) (way ?a ?b)", actions, places, start, [f"(at o{places - 1})"], "(stock ?a) (carried)")


def robots(count: int) -> Task:
    """They carry two boxes each from one corridor's rooms to others. A robot holds one box."""
    actions = """
(:durative-action move :parameters (?r ?a ?b) :duration (= ?duration 5)
 :condition (and (at start (in ?r ?a)) (over all (way ?a ?b)))
 :effect (and (at start (not (in ?r ?a))) (at end (in ?r ?b))))
(:durative-action pick :parameters (?r ?box ?a) :duration (= ?duration 2)
 :condition (and (at start (free ?r)) (at start (lies ?box ?a)) (over all (in ?r ?a)))
 :effect (and (at start (not (free ?r))) (at start (not (lies ?box ?a))) (at end (holds ?r ?box))))
(:durative-action drop :parameters (?r ?box ?a) :duration (= ?duration 1)
 :condition (and (at start (holds ?r ?box)) (over all (in ?r ?a)))
 :effect (and (at start (not (holds ?r ?box))) (at end (free ?r)) (at end (lies ?box ?a))))"""
    rng, rooms = random.Random(count), 6
    start = [f"(way o{a} o{b}) (way o{b} o{a})" for a, b in row(rooms)]
    start += [f"(free o{rooms + each}) (in o{rooms + each} o0)" for each in range(count)]
    errands = [(rooms + count + each, *rng.sample(range(rooms), 2)) for each in range(2 * count)]
    start += [f"(lies o{box} o{source})" for box, source, _ in errands]
    goal = [f"(lies o{box} o{target})" for box, _, target in errands]
    return Task(
        "(in ?r ?a) (way ?a ?b) (free ?r) (lies ?box ?a) (holds ?r ?box)", actions, rooms + 3 * count, start, goal
    )


def sights(side: int) -> Task:
    """A walk that ends at home. Each sight is worth some steps, and a toll is due for coming to a cell again."""
    actions = (
        "(:action move :parameters (?a ?b) :precondition (and (at ?a) (way ?a ?b)) :effect (and (not (at ?a)) (at ?b)))"
    )
    rng, cells = random.Random(side), range(side * side)
    worths = {cell: rng.randrange(1, 9) for cell in rng.sample(cells[1:], 2 * side)}
    wishes = [f"(preference see{cell} (sometime (at o{cell})))" for cell in worths]
    wishes += [f"(preference once (at-most-once (at o{cell})))" for cell in cells[1:]]
    terms = " ".join(f"(* {worth} (is-violated see{cell}))" for cell, worth in worths.items())
    ending = f"(:constraints (and {' '.join(wishes)})) (:metric minimize (+ (total-time) (is-violated once) {terms}))"
    return Task(
        "(at ?a) (way ?a ?b)", actions, len(cells), ["(at o0)", *both_ways(square(side))], ["(at o0)"], "", ending
    )


def main(out: Path) -> None:
    tasks = {
        "towers-6": towers(6),
        "towers-12": towers(12),
        "towers-24": towers(24),
        "deliveries-3": deliveries(3, 3, 20),
        "deliveries-5": deliveries(4, 5, 30),
        "deliveries-8": deliveries(4, 8, 32),
        "deliveries-tight": deliveries(3, 4, 10),
        "deliveries-short": deliveries(3, 4, 8),
        "round-trip": round_trip(3, 4),
        "diets-12": diets(12),
        "shopping-40": shopping(40),
        "caravan-9": caravan(9),
        "caravan-11": caravan(11),
        "mill-4": mill(4),
        "mill-6": mill(6),
        "robots-2": robots(2),
        "robots-20": robots(20),
        "sights-3": sights(3),
        "sights-8": sights(8),
        "one-way-8": one_way(8),
        "crates-4": crates(6, 4),
        "floor-3": floor(3),
        "floor-4": floor(4),
        "floor-6": floor(6),
        "sliding-2-odd": sliding(2, 10, is_solvable=False),
        "sliding-3": sliding(3, 200),
        "sliding-3-odd": sliding(3, 50, is_solvable=False),
        "sliding-4": sliding(4, 120),
        "doors-30": doors(30),
        "hanoi-4": hanoi(3**4),
        "hanoi-7": hanoi(3**7),
    }
    for name, task in tasks.items():
        (out / name).mkdir(parents=True, exist_ok=True)
        task.write(out / name)
    puzzles.pancakes(out / "pancakes-9" / "task.sas", 9, random.Random(1))
    puzzles.topspin(out / "topspin-12" / "task.sas", 12, random.Random(1))
    puzzles.rubik(out / "cube-4" / "task.sas", 4, random.Random(1))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
