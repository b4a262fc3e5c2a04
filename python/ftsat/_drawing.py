"""The picture and the partial order of a plan."""

from __future__ import annotations

from collections.abc import Iterable

from ._arguments import TaskFiles, steps_text
from ._child import started
from ._results import Picture, TimedStep


def draw(task: TaskFiles, steps: Iterable[str | TimedStep]) -> Picture:
    with started(["draw", "--plan=plan", *task.paths], {**task.contents, "plan": steps_text(steps)}) as child:
        fields = dict(child.events()).get("picture")
        if fields is None:
            raise child.failure()
        return Picture(**fields)
