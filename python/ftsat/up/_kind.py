"""Which problems the engine takes."""

from unified_planning.model import ProblemKind

FEATURES = (
    "ACTION_BASED",
    "FLAT_TYPING",
    "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS",
    "DISJUNCTIVE_CONDITIONS",
    "EQUALITIES",
    "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS",
    "STATE_INVARIANTS",
    "CONDITIONAL_EFFECTS",
    "FORALL_EFFECTS",
    "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "PLAN_LENGTH",
    "ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST",
    "INT_NUMBERS_IN_ACTIONS_COST",
    "REAL_NUMBERS_IN_ACTIONS_COST",
    # Without numeric fluents in conditions and effects, these two concern only the tables of costs.
    "BOUNDED_TYPES",
    "UNDEFINED_INITIAL_NUMERIC",
)


class UnsupportedProblem(Exception):
    """Also for what a kind does not show, such as a negative cost."""


def supported_kind() -> ProblemKind:
    return ProblemKind(FEATURES, version=3)
