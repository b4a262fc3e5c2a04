"""The planners that the benchmark knows by name. In a command, {sas}, {domain} and {problem} are the task."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from tools.shell import INPUT_ERROR, Failure


class Planner(TypedDict):
    name: str
    #: It writes sas_plan, and has the .sas task on its standard input.
    command: list[str]
    threads: int
    translator: str


#: After a planner's name: it gets ftsat's translation, in place of Fast Downward's.
OWN_TRANSLATION = "+own"
#: Fast Downward 26.6's alias lama-first.
LAMA = (
    "let(hlm, eval_modify_costs(landmark_sum(lm_factory=lm_reasonable_orders_hps(lm_rhw()),pref=false),cost_type=one),"
    "let(hff, eval_modify_costs(ff(),cost_type=one),"
    "lazy_greedy([hff,hlm],preferred=[hff,hlm],cost_type=one,reopen_closed=false)))"
)
LANDMARKS = "landmark_sum(lm_reasonable_orders_hps(lm_rhw()),pref=false)"
WEIGHTED = ",".join(f"lazy_wastar([hff,hlm],preferred=[hff,hlm],w={weight})" for weight in (5, 3, 2, 1))
#: Its alias lama, which goes on to cheaper plans.
LAMA_ANYTIME = [
    "--search",
    "--if-unit-cost",
    f"let(hlm,{LANDMARKS},let(hff,ff(),iterated([lazy_greedy([hff,hlm],preferred=[hff,hlm]),{WEIGHTED}],repeat_last=true)))",
    "--if-non-unit-cost",
    (
        f"let(hlm1,eval_modify_costs({LANDMARKS},cost_type=one),let(hff1,eval_modify_costs(ff(),cost_type=one),"
        f"let(hlm,eval_modify_costs({LANDMARKS},cost_type=plusone),let(hff,eval_modify_costs(ff(),cost_type=plusone),"
        "iterated([lazy_greedy([hff1,hlm1],preferred=[hff1,hlm1],cost_type=one,reopen_closed=false),"
        f"lazy_greedy([hff,hlm],preferred=[hff,hlm],reopen_closed=false),{WEIGHTED}],repeat_last=true)))))"
    ),
    "--always",
]
#: Scorpion's alias nolan.
NOLAN = [
    "--evaluator",
    "hlm=landmark_sum(lm_factory=lm_reasonable_orders_hps(lm_rhw()),transform=adapt_costs(one),pref=false)",
    "--evaluator",
    "hff=ff(transform=adapt_costs(one))",
    "--search",
    (
        "lazy(alt([single(hff),single(hff,pref_only=true),single(hlm,pref_only=true),"
        "tiebreaking([novelty(width=2,evals=[hlm]),hlm,g()])],boost=1000),"
        "preferred=[hff,hlm],cost_type=one,reopen_closed=false)"
    ),
]
#: Scorpion's preprocessor and then its search, both on the run's time. They are $1 and $2, and the search's options follow.
PREPROCESSED = '"$1" --h2-time-limit 5 --outfile pruned.sas && shift && exec < pruned.sas && rm pruned.sas && exec "$@"'
#: The same for SymK, whose driver sets no limit for its preprocessor.
SYMK_PREPROCESSED = '"$1" && shift && exec < output.sas && rm output.sas && exec "$@"'
#: The two halves of FTSPlan's alias seq-agl-fts-ff.
FTSPLAN_TRANSFORM = (
    "transform_merge_and_shrink(shrink_strategy=shrink_weak_bisimulation(ignore_irrelevant_tau_groups=false),"
    "label_reduction=exact(max_time=300,atomic_fts=true,before_shrinking=true,before_merging=false),"
    "shrink_atomic_fts=true,run_main_loop=false,max_time=900,cost_type=one,prune_transitions_from_goal=true)"
)
FTSPLAN_SEARCH = [
    "--heuristic",
    "hff=ff(cost_type=one)",
    "--search",
    "lazy_greedy([hff],preferred=[hff],cost_type=one)",
]

#: A word that names a program stands for its path.
COMMANDS = {
    "lama": ["lama", "--search", LAMA],
    "lama-anytime": ["lama", *LAMA_ANYTIME],
    "lmcut": ["lama", "--search", "astar(lmcut())"],
    "symk": ["/bin/sh", "-c", SYMK_PREPROCESSED, "sh", "symk-preprocess", "symk", "--search", "sym_bd()"],
    "nolan": ["/bin/sh", "-c", PREPROCESSED, "sh", "preprocess-h2", "scorpion", *NOLAN],
    "blind": ["/bin/sh", "-c", PREPROCESSED, "sh", "preprocess-h2", "lama", "--search", "astar(blind())"],
    "ftsplan": ["ftsplan", "--transform", FTSPLAN_TRANSFORM, *FTSPLAN_SEARCH],
    "madagascar": ["madagascar", "{domain}", "{problem}", "-Q", "-o", "sas_plan"],
    "host": ["plan", "{sas}"],
    "host-paper": ["plan", "{sas}", "--search", "fts_sat(preset=paper)"],
    # It solves nothing, so that only its translator is measured.
    "none": ["true"],
    # It solves nothing, and shows the transformation's time and memory by themselves.
    "transform": ["ftsat", "transform", "{sas}", "--stats-json", "statistics.json"],
}

OPTIONS = {
    "ftsat": "",
    "paper": "preset=paper",
    "threads2": "threads=2",
    "anytime": "anytime=true",
    "certify": "certificate=certificate.json",
    "optimal": "optimal=true",
    "certify-optimal": "optimal=true,certificate=certificate.json",
}

PARALLELISMS = ["sequential", "self_loop", "chains"]
TABLE_1_ROWS = {
    "baseline": "self_loops=false,projections=none",
    "SL": "projections=none",
    "SL+LG": "projections=none,label_groups=true",
    "SL+P": "",
    "SL+P+LG": "label_groups=true",
}
LEVERS = {
    "no-mutexes": "mutexes=false",
    "no-layers": "layers=false",
    "no-tuned-solver": "tuned_solver=false",
    "no-agenda": "schedule=geometric",
    "no-sweep": "parallelism=exists",
    "no-symmetry": "symmetry=false",
    "no-transform": "transform=none",
    "no-improvement": "improve_plan=false",
}

#: Names that stand for several configurations: the cells of the paper's tables, and each lever turned off.
GROUPS = {
    "table1": [
        f"{row}.{schedule}.{parallelism}:preset=paper,schedule={schedule},parallelism={parallelism},{options}"
        for row, options in TABLE_1_ROWS.items()
        for schedule in ["one_by_one", "geometric"]
        for parallelism in PARALLELISMS
        if row != "baseline" or parallelism == "sequential"
    ],
    "table2": [
        f"{transform}.{parallelism}:preset=paper,transform={transform},parallelism={parallelism}"
        for transform in ["none", "lr", "lr_s", "lr_s_m"]
        for parallelism in PARALLELISMS
    ],
    "levers": [f"{name}:{options}" for name, options in LEVERS.items()],
}


def choose(specifications: list[str], programs: Mapping[str, Path | None]) -> list[Planner]:
    expanded = [member for given in specifications for member in GROUPS.get(given, [given])]
    chosen = [planner_for(specification, programs) for specification in expanded]
    if len({planner["name"] for planner in chosen}) < len(chosen):
        raise Failure("two planners have the same name", INPUT_ERROR)
    return chosen


def planner_for(specification: str, programs: Mapping[str, Path | None]) -> Planner:
    title, colon, options = specification.partition(":")
    name = title.removesuffix(OWN_TRANSLATION)
    if colon or name in OPTIONS:
        settings = [setting.partition("=") for setting in (options if colon else OPTIONS[name]).split(",") if setting]
        flags = [f"--{option.replace('_', '-')}={value}" for option, _, value in settings]
        command = ["ftsat", "solve", "{sas}", "--stats-json", "statistics.json", "--max-time={seconds}", *flags]
    elif name in COMMANDS:
        command = COMMANDS[name]
    else:
        raise Failure(f"unknown planner {name}; known are {', '.join([*OPTIONS, *COMMANDS, *GROUPS])}", INPUT_ERROR)
    for word in command:
        if word in programs and programs[word] is None:
            raise Failure(f"{name} needs --{word}", INPUT_ERROR)
    threads = re.findall(r"threads=(\d+)", " ".join(command)) or ["1"]
    return Planner(
        name=title,
        command=[str(programs.get(word, word)) for word in command],
        threads=int(threads[-1]),
        translator="fast-downward" if name == title else "ftsat",
    )
