//! The parts of PDDL that ftsat does not read, so that each is refused by its name.

const FEATURES: &[(&str, &[&str])] = &[
    ("continuous effects", &[":continuous-effects", "#t"]),
    ("processes and events", &[":time", ":process", ":event"]),
    ("probabilistic effects", &[":probabilistic-effects", ":rewards", "probabilistic"]),
    (
        "nondeterministic effects and uncertain states",
        &[":non-deterministic", ":contingent", ":observe", "oneof", "unknown"],
    ),
    ("hierarchical tasks", &[":hierarchy", ":method-preconditions", ":task", ":method", ":htn"]),
    ("several agents", &[":multi-agent", ":unfactored-privacy", ":factored-privacy", ":agent"]),
    ("the axioms and local variables of PDDL 1.2", &[":domain-axioms", ":axiom", ":vars"]),
];

pub(super) const REQUIREMENTS: &[&str] = &[
    ":strips",
    ":typing",
    ":adl",
    ":equality",
    ":negation",
    ":negative-preconditions",
    ":disjunctive-preconditions",
    ":existential-preconditions",
    ":universal-preconditions",
    ":quantified-preconditions",
    ":conditional-effects",
    ":derived-predicates",
    ":action-costs",
    ":fluents",
    ":numeric-fluents",
    ":object-fluents",
    ":durative-actions",
    ":duration-inequalities",
    ":timed-initial-literals",
    ":timed-initial-fluents",
    ":preferences",
    ":constraints",
    ":goal-utilities",
];

/// Requirements under which the same text would mean another task.
pub(super) const CHANGE_THE_MEANING: &[&str] = &[":open-world", ":true-negation"];

/// The part that a word belongs to.
pub(super) fn feature_of(word: &str) -> Option<&'static str> {
    FEATURES.iter().find(|(_, words)| words.contains(&word)).map(|&(feature, _)| feature)
}

pub(super) fn refusal(word: &str) -> Option<String> {
    feature_of(word).map(|feature| format!("'{word}' belongs to {feature}, which ftsat does not support"))
}
