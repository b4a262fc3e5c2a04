"""What is run for the manual's figures. One experiment on one list is a *part*, in which all planners run side by side."""

from __future__ import annotations

from dataclasses import dataclass, field

AUTOSCALE, COMPETITIONS = "autoscale-benchmarks", "downward-benchmarks"
#: For each list and its held-out twin, the folders that have its domains. Each lies in a checkout of that name.
SOURCES = {
    "hard": [f"{AUTOSCALE}/21.11-agile-strips"],
    "huge": [f"{AUTOSCALE}/21.11-agile-strips"],
    "ipc": [COMPETITIONS],
    "adl": [COMPETITIONS, "axiom_benchmarks"],
    "large": ["planning-benchmarks/data/classical"],
    "wild": ["planning-benchmarks/data/classical"],
    "optimal": [f"{AUTOSCALE}/21.11-optimal-strips"],
    "unsolvable": ["unsolve-ipc-2016/domains/FINAL"],
    "agile": [COMPETITIONS],
}
#: Samples of the tuning lists, with one task of each domain.
SAMPLES = {"sample-autoscale": SOURCES["hard"], "sample-ipc": SOURCES["adl"], "sample-large": SOURCES["large"]}
SOURCES |= SAMPLES
#: These are generated, and have no file in bench/lists.
PUZZLES, POST = "puzzles", "post"
#: The defaults were chosen on the puzzles of seed 1.
PUZZLE_SEED = 2

TUNING = ["hard", "huge", "ipc", "adl", "large", "wild"]
HELD_OUT = [f"{name}-holdout" for name in TUNING]


@dataclass(frozen=True)
class Experiment:
    lists: list[str]
    #: As bench/run takes them.
    planners: list[str] = field(default_factory=list)
    #: In place of planners: a script in bench that runs its own.
    script: str | None = None
    seconds: float = 20
    translate_seconds: float = 20
    memory: int = 4096
    jobs: int = 2


def both_ways(*peers: str) -> list[str]:
    return [f"{peer}+{start}" for peer in peers for start in ("pddl", "own")]


EXPERIMENTS = {
    "first-plans": Experiment([*HELD_OUT, *TUNING], ["ftsat+pddl", *both_ways("lama", "nolan")]),
    "lifted": Experiment(["large-holdout"], ["ftsat+pddl", "tyr+pddl"]),
    "agile": Experiment(["agile"], ["ftsat+pddl", *both_ways("lama")], memory=8192),
    "optimal": Experiment(
        ["optimal-holdout", "optimal"], ["optimal+pddl", "certify-optimal+pddl", *both_ways("symk", "lmcut")]
    ),
    "unsolvable": Experiment(["unsolvable-holdout", "unsolvable"], ["ftsat+pddl", "certify+pddl", *both_ways("blind")]),
    "plugin": Experiment(["hard-holdout", "ipc-holdout"], ["ftsat", "plugin"], translate_seconds=60),
    "wheel": Experiment(["hard-holdout"], ["wheel+pddl", "ftsat+pddl"]),
    "translation": Experiment(["hard-holdout", "ipc-holdout"], ["none", "none+own"], translate_seconds=60),
    "anytime": Experiment(["ipc-holdout"], ["anytime+pddl", *both_ways("lama-anytime")]),
    "threads": Experiment(["huge-holdout"], ["ftsat+pddl", "threads2+pddl"], jobs=1),
    "puzzles": Experiment([PUZZLES], ["ftsat", "lama"]),
    "paper": Experiment(
        ["ipc-holdout"], ["table1", "table2", "ftsplan", "madagascar"], seconds=5, translate_seconds=60
    ),
    "search-levers": Experiment(list(SAMPLES), ["search-levers+pddl"], seconds=5),
    "puzzle-levers": Experiment([PUZZLES], ["puzzle-levers"], seconds=5),
    "cost-levers": Experiment(["hard-holdout"], ["cost-levers+pddl"], seconds=5),
    "anytime-levers": Experiment(["hard-holdout"], ["anytime-levers+pddl"], seconds=5),
    "bound-levers": Experiment(["optimal-holdout"], ["bound-levers+pddl"]),
    "prover-levers": Experiment(["unsolvable-holdout"], ["prover-levers+pddl"], seconds=5),
    "explanations": Experiment(["ipc-holdout"], script="explanations.py"),
    "repairs": Experiment(["hard-holdout"], script="repairs.py"),
    "several-plans": Experiment(["ipc-holdout"], script="several_plans.py"),
    "oversubscription": Experiment([POST], script="oversubscription.py"),
}

PARTS = [f"{name}/{tasks}" for name, experiment in EXPERIMENTS.items() for tasks in experiment.lists]
