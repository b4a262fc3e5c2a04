#!/usr/bin/env python3
"""Prints the time to translate a line of .sas, on the examples' domains at two sizes: translation_scaling.py FTSAT"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
REPEATS = 3


def rooftops(roofs: int) -> str:
    """Two drones and five parcels on a ring of roofs."""
    objects = " ".join(f"r{roof}" for roof in range(roofs))
    ring = " ".join(f"(in-range r{roof} r{(roof + 1) % roofs}) (has-charger r{roof})" for roof in range(roofs))
    drones = " ".join(f"(above {drone} r0) (battery {drone} full) (unloaded {drone})" for drone in ("wasp", "moth"))
    start, goal = (" ".join(f"(on p{parcel} r{roof})" for parcel in range(5)) for roof in (0, 1))
    return (
        f"(:objects wasp moth - drone p0 p1 p2 p3 p4 - parcel {objects} - roof empty full - level)"
        f"(:init (below empty full) {ring} {drones} {start}) (:goal (and {goal}))"
    )


def greenhouse(beds: int) -> str:
    """A ring of beds, so the axioms form one long cycle."""
    objects = " ".join(f"b{bed}" for bed in range(beds))
    ring = " ".join(f"(pipe b{bed} b{(bed + 1) % beds})" for bed in range(beds))
    return f"(:objects {objects} - bed) (:init (at b0) (has-tank b0) {ring}) (:goal (forall (?b - bed) (watered ?b)))"


def measure(ftsat: str, domain: str, sections: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        problem, sas = Path(scratch, "problem.pddl"), Path(scratch, "output.sas")
        problem.write_text(f"(define (problem large) (:domain {domain}) {sections})")
        command = [ftsat, "translate", str(EXAMPLES / domain / "domain.pddl"), str(problem), f"--sas-file={sas}"]
        times = []
        for _ in range(REPEATS):
            start = time.monotonic()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            times.append(time.monotonic() - start)
        lines = sas.read_bytes().count(b"\n")
    return f"{1e9 * min(times) / lines:.0f} ns × {lines:,}"


def main(ftsat: str) -> None:
    print("| domain | base | 10 × objects |\n|---|--:|--:|")
    for generate, size in [(rooftops, 1000), (greenhouse, 5000)]:
        cells = [measure(ftsat, generate.__name__, generate(factor * size)) for factor in (1, 10)]
        print(f"| {generate.__name__} | {' | '.join(cells)} |")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
