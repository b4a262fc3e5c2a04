"""What happens at one instant: an action without a duration, or the start or the end of one that has a duration."""

from __future__ import annotations

from dataclasses import dataclass, field

from unified_planning.model import Action, DurativeAction, Effect, FNode, Problem


@dataclass
class Event:
    preconditions: list[FNode] = field(default_factory=list)
    effects: list[Effect] = field(default_factory=list)


def has_time(problem: Problem) -> bool:
    is_durative = (isinstance(each, DurativeAction) for each in problem.actions)
    return bool(problem.timed_effects or problem.timed_goals or any(is_durative))


def events_of(action: Action) -> list[Event]:
    """The start comes first."""
    if not isinstance(action, DurativeAction):
        return [Event(action.preconditions, action.effects)]
    start, end = Event(), Event()
    for interval, conditions in action.conditions.items():
        bounds = {interval.lower: interval.is_left_open(), interval.upper: interval.is_right_open()}
        for timing in (timing for timing, is_open in bounds.items() if not is_open):
            (start if timing.is_from_start() else end).preconditions += conditions
    for timing, effects in action.effects.items():
        (start if timing.is_from_start() else end).effects += effects
    return [start, end]


def all_events(problem: Problem) -> list[Event]:
    return [event for action in problem.actions for event in events_of(action)]


def conditions_over_all(action: Action) -> list[FNode]:
    intervals = action.conditions.items() if isinstance(action, DurativeAction) else []
    return [each for interval, conditions in intervals if interval.lower != interval.upper for each in conditions]


def duration_bounds(action: Action) -> list[FNode]:
    return [action.duration.lower, action.duration.upper] if isinstance(action, DurativeAction) else []
