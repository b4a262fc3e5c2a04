"""The options, generated from src/options/table.rs by `FTSAT_UPDATE=1 cargo test --release generated`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    preset: Literal["auto", "paper"] | None
    parallelism: Literal["auto", "sequential", "self_loop", "chains", "exists", "sweep"] | None
    self_loops: bool | None
    label_groups: bool | None
    projections: str | None
    frame_axioms: bool | Literal["auto"] | None
    pairwise_limit: int | None
    at_most_one: Literal["binary", "ladder"] | None
    mutexes: bool | None
    layers: bool | None
    symmetry: bool | None
    tuned_solver: bool | None
    strategies: str | None
    tune: str | None
    schedule: Literal["auto", "one_by_one", "geometric"] | None
    first_horizon: int | None
    growth: float | None
    live_horizons: int | None
    transform: Literal["none", "lr", "lr_s", "lr_s_m"] | None
    merge_strategy: Literal["dfp", "miasm"] | None
    max_factor_size: int | None
    partial_grounding: bool | None
    improve_plan: bool | None
    provers: Literal["all", "none", "enumeration", "counting", "parity", "pdr"] | None
    max_time: float | None
    max_memory: int | None
    threads: int | None
    random_seed: int | None
    prove_first: bool | None
    certificate: str | PathLike[str] | None
    explain: Literal["brief", "full", "none"] | None
    max_horizon: int | None
    bound: float | None
    epsilon: float | None
    anytime: bool | None
    optimal: bool | None
    from_plan: str | PathLike[str] | Iterable[str] | None
    plans: int | None
    soft_goals: bool | None
    goal_weights: str | PathLike[str] | Mapping[str, int | Literal["hard"]] | None


PATH_OPTIONS = ["certificate", "from_plan", "goal_weights"]
