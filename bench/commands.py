"""The commands of the planners that are more than options of ftsat.

{sas}, {domain} and {problem} are the task, and a word that names a program of bench/programs.py stands for its path.
"""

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

#: These have the .sas task on their standard input.
FROM_SAS = {
    "lama": ["fast-downward", "--search", LAMA],
    "lama-anytime": ["fast-downward", *LAMA_ANYTIME],
    "lmcut": ["fast-downward", "--search", "astar(lmcut())"],
    "symk": ["/bin/sh", "-c", SYMK_PREPROCESSED, "sh", "symk-preprocess", "symk", "--search", "sym_bd()"],
    "nolan": ["/bin/sh", "-c", PREPROCESSED, "sh", "preprocess-h2", "scorpion", *NOLAN],
    "blind": ["/bin/sh", "-c", PREPROCESSED, "sh", "preprocess-h2", "fast-downward", "--search", "astar(blind())"],
    "ftsplan": ["ftsplan", "--transform", FTSPLAN_TRANSFORM, *FTSPLAN_SEARCH],
    # It reads only PDDL, so beside planners that get a translation for free it has the translator's time on top.
    "madagascar": ["madagascar", "{domain}", "{problem}", "-Q", "-o", "sas_plan"],
    "plugin": ["downward", "--search", "fts_sat(max_time={seconds})"],
    "host": ["python", "plan", "{sas}"],
    "host-paper": ["python", "plan", "{sas}", "--search", "fts_sat(preset=paper)"],
    # It solves nothing, so that only its translator is measured.
    "none": ["true"],
    # It solves nothing, and shows the transformation's time and memory by themselves.
    "transform": ["ftsat", "transform", "{sas}", "--stats-json", "statistics.json"],
}

PDDL = ["{domain}", "{problem}"]
#: What every run of `ftsat solve` gets, whichever build it is.
SOLVE_FLAGS = ["--stats-json", "statistics.json", "--max-time={seconds}"]
#: As their authors ship them, with their own drivers, translators and preprocessors.
FROM_PDDL = {
    "lama": ["python", "fast-downward-driver", "--alias", "lama-first", *PDDL],
    "lama-anytime": ["python", "fast-downward-driver", "--alias", "lama", *PDDL],
    "lmcut": ["python", "fast-downward-driver", "--alias", "seq-opt-lmcut", *PDDL],
    "symk": ["python", "symk-driver", *PDDL, "--search", "sym_bd()"],
    "nolan": ["python", "scorpion-driver", "--preprocess", "--alias", "nolan", *PDDL],
    "blind": ["python", "scorpion-driver", "--preprocess", *PDDL, "--search", "astar(blind())"],
    "madagascar": FROM_SAS["madagascar"],
    "tyr": ["python", "tyr", *PDDL],
    "host": ["python", "plan", *PDDL],
    "wheel": ["wheel", "solve", *PDDL, *SOLVE_FLAGS],
}

#: Whatever plan these give is proved cheapest.
OPTIMAL = {"lmcut", "symk", "blind"}
