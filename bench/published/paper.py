"""The two tables of Filipe, Torralba and Behnke (IJCAI 2026), each cell with the paper's own count in parentheses."""

from __future__ import annotations

from bench.figures import Runs, count
from bench.groups import PARALLELISMS, SCHEDULES
from bench.markdown import table
from bench.published.results import Results, runs_of

TABLE_1: dict[str, list[int | None]] = {
    "baseline": [603, None, None, 764, None, None],
    "SL": [659, 985, 1096, 1097, 1270, 1271],
    "SL+LG": [668, 1001, 1116, 1014, 1221, 1271],
    "SL+P": [708, 1080, 1196, 1219, 1418, 1431],
    "SL+P+LG": [712, 1065, 1184, 1113, 1336, 1393],
}
TABLE_2 = {
    "none": [979, 1236, 1288],
    "lr": [1095, 1338, 1344],
    "lr_s": [1219, 1418, 1431],
    "lr_s_m": [1039, 1241, 1210],
}
#: The planners of its other columns, each with its row and its count there.
PEERS = {"ftsplan": ("lr_s", 1627), "madagascar": ("none", 1431)}


def cell(runs: Runs, planner: str, theirs: int | None) -> str:
    return f"{count(runs[planner])} ({theirs})" if theirs else ""


def table_1(results: Results) -> str:
    runs = runs_of(results, "paper")
    columns = [f"{schedule}.{parallelism}" for schedule in SCHEDULES for parallelism in PARALLELISMS]
    rows = [
        [row, *(cell(runs, f"{row}.{column}", theirs) for column, theirs in zip(columns, counts))]
        for row, counts in TABLE_1.items()
    ]
    return table(["", "one by one: Seq", "S-L", "Chains", "Algorithm C: Seq", "S-L", "Chains"], rows)


def table_2(results: Results) -> str:
    runs = runs_of(results, "paper")
    rows = [
        [
            f"`{row}`",
            *(cell(runs, f"{row}.{column}", theirs) for column, theirs in zip(PARALLELISMS, counts)),
            *(cell(runs, peer, theirs if at == row else None) for peer, (at, theirs) in PEERS.items()),
        ]
        for row, counts in TABLE_2.items()
    ]
    return table(["`transform`", "Seq", "S-L", "Chains", "FTSPlan's FF p.o.", "MpC ∃"], rows)
