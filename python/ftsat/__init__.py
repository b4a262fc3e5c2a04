"""A SAT-based planner for PDDL, .sas and FTS JSON. Each call runs the command `ftsat` as a child process."""

from ._options import Options
from ._replanning import Planner
from ._results import (
    Changes,
    Error,
    Explanation,
    InputError,
    InputWarning,
    Link,
    PartialPlan,
    Picture,
    PlannerError,
    Result,
    Status,
    TimedStep,
    Trace,
    TraceStep,
    Validation,
)
from ._solving import Plans, plans, plans_text, solve, solve_text
from ._validating import validate, validate_text

__all__ = [
    "Changes",
    "Error",
    "Explanation",
    "InputError",
    "InputWarning",
    "Link",
    "Options",
    "PartialPlan",
    "Picture",
    "Planner",
    "PlannerError",
    "Plans",
    "Result",
    "Status",
    "TimedStep",
    "Trace",
    "TraceStep",
    "Validation",
    "plans",
    "plans_text",
    "solve",
    "solve_text",
    "validate",
    "validate_text",
]
