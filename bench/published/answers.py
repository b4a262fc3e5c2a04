"""What the experiments on the other answers come to, each in a sentence for ftsat and one for its peer."""

from __future__ import annotations

import statistics

from bench.figures import Row

PLAN_COUNT = 10


def explanations(rows: list[Row]) -> list[str]:
    def share(kind: str) -> str:
        cases = [case for row in rows for case in row[kind]]
        return f"{sum(case['named'] or case['needed'] for case in cases)} of {len(cases)} deleted {kind}"

    return [f"names {share('atoms')} and {share('effects')}, or an action that needs them", ""]


def repairs(rows: list[Row]) -> list[str]:
    broken = [row for row in rows if "repair" in row]
    ours, theirs = ([row for row in broken if row[name]["changes"] is not None] for name in ("repair", "lpg"))
    both = [row for row in ours if row in theirs]

    def summary(name: str, mended: list[Row]) -> str:
        if not mended:
            return f"0 of {len(broken)}"
        kept = statistics.median(row[name]["kept"] for row in mended)
        time = statistics.median(row[name]["seconds"] / row["anew"]["seconds"] for row in mended)
        changes = sum(row[name]["changes"] for row in both)
        return (
            f"{len(mended)} of {len(broken)}; in the median it keeps {kept:.0%} and takes {time:.2f} of the time"
            f" of planning anew; {changes} changes where both succeed"
        )

    return [summary("repair", ours), "LPG " + summary("lpg", theirs)]


def several_plans(rows: list[Row]) -> list[str]:
    ours, theirs = (sum(row[name]["plans"] >= PLAN_COUNT for row in rows) for name in ("ftsat", "forbiditerative"))
    fewer = sum(row["ftsat"]["no_more"] for row in rows)
    return [f"for {ours} of {len(rows)} tasks, and proves that {fewer} have fewer", f"ForbidIterative for {theirs}"]


def oversubscription(rows: list[Row]) -> list[str]:
    def summary(engine: str) -> str:
        plans = [row[engine] for row in rows if "gain" in row[engine]]
        return f"a plan for {len(plans)} of {len(rows)}, proved best for {sum(plan['is_best'] for plan in plans)}"

    return [summary("ftsat"), "unified-planning's meta-engine " + summary("meta-engine")]
