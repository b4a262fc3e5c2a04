"""Names that stand for several configurations of ftsat. Each group has its members' options by their names."""

PARALLELISMS = ["sequential", "self_loop", "chains"]
SCHEDULES = ["one_by_one", "geometric"]
TRANSFORMS = ["none", "lr", "lr_s", "lr_s_m"]
TABLE_1_ROWS = {
    "baseline": "self_loops=false,projections=none",
    "SL": "projections=none",
    "SL+LG": "projections=none,label_groups=true",
    "SL+P": "",
    "SL+P+LG": "label_groups=true",
}

STRATEGIES = ["agenda", "frontier", "width", "horizons", "errands", "flows"]
GROUNDING_LEVERS = ["fold_counters", "partial_work", "resume"]
COMMON_LEVERS = ["h2_work", "progress", "landmarks", "undoing_penalty", "resources", "trim_subplans"]
AGENDA_LEVERS = ["goal_order", "causal_order", "premature_goals", "dead_end_clauses", "supplies", "unchecked_subplans"]
OPEN_LISTS = ["novelty_list", "landmark_list", "type_list"]
FRONTIER_LEVERS = [*OPEN_LISTS, "preferred_subplans", "novel_subplans", "applicable_labels", "frontier_restart"]
WIDTH_LEVERS = ["width_restart", "walks", "symmetry_work"]
SEARCH_LEVERS = [*GROUNDING_LEVERS, *COMMON_LEVERS, *AGENDA_LEVERS, *FRONTIER_LEVERS, *WIDTH_LEVERS]
SEARCH_OPTIONS = ["partial_grounding=false", "transform=none", "mutexes=false", "layers=false", "tuned_solver=false"]
#: Ends a run with its first plan, so that its time and cost are those of the search.
NO_WINDOWS = "first_windows:0"


def ablation(levers: list[str], options: list[str], base: str = "", base_lever: str = "") -> dict[str, str]:
    """`default`, which has the option `base` and the lever `base_lever`; and the same with each lever off and each option set."""

    def with_levers(*more: str) -> str:
        return f"{base},tune={'+'.join(lever for lever in (base_lever, *more) if lever) or 'none'}"

    members = {"default": with_levers()} | {f"no-{lever}": with_levers(f"{lever}:0") for lever in levers}
    return members | {option.split(",")[0]: f"{with_levers()},{option}" for option in options}


def alone(strategy: str) -> str:
    return f"strategies={strategy},provers=none"


GROUPS = {
    "table1": {
        f"{row}.{schedule}.{parallelism}": f"preset=paper,schedule={schedule},parallelism={parallelism},{options}"
        for row, options in TABLE_1_ROWS.items()
        for schedule in SCHEDULES
        for parallelism in PARALLELISMS
        if row != "baseline" or parallelism == "sequential"
    },
    "table2": {
        f"{transform}.{parallelism}": f"preset=paper,transform={transform},parallelism={parallelism}"
        for transform in TRANSFORMS
        for parallelism in PARALLELISMS
    },
    "search-levers": ablation(
        [*(f"{name}_share" for name in STRATEGIES), *SEARCH_LEVERS],
        ["random_seed=1", *SEARCH_OPTIONS, *map(alone, STRATEGIES)],
        base_lever=NO_WINDOWS,
    ),
    "puzzle-levers": ablation(["macros"], ["symmetry=false"], base_lever=NO_WINDOWS),
    "cost-levers": ablation(["windows", "errands", "neighbourhoods"], ["improve_plan=false"]),
    "numeric-levers": ablation(["pursuit", "label_counts", "loops", "intervals_share"], [], base_lever=NO_WINDOWS),
    "time-levers": ablation(["annealing", "anytime_restart"], [], "anytime=true"),
    "anytime-levers": ablation(["anytime_restart", "windows", "errands"], [], "anytime=true"),
    "bound-levers": ablation(["astar_bound", "landmark_cuts", "abstractions", "symbolic_bound"], [], "optimal=true"),
    "prover-levers": ablation(
        ["prover_share"], [f"provers={name}" for name in ("enumeration", "counting", "parity", "pdr")]
    ),
}
