//! From what an operator says about one variable to its transitions there.

use super::{Case, Condition, Cube, FactorId, Guard, Relation, State, Transition};

/// One thing that an operator says about a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    Requires(State),
    /// Perhaps only where the variable itself has the value `when`.
    Sets {
        value: State,
        when: Option<State>,
    },
    /// With a condition on some other variable.
    SetsIf {
        value: State,
        when: Cube,
    },
    /// All its transitions. The operator says nothing else about the variable.
    Moves(Relation),
}

pub(super) fn needs_guard(mentions: &[Mention]) -> bool {
    mentions.iter().any(|mention| matches!(mention, Mention::SetsIf { .. }))
}

/// At least as many as the mentions give.
pub(super) fn transition_count(size: usize, mentions: &[Mention]) -> usize {
    if let [Mention::Moves(relation)] = mentions {
        return relation.len();
    }
    let rows = if required_value(mentions).is_some() { 1 } else { size };
    if needs_guard(mentions) { 2 * rows * (mentions.len() + 1) } else { rows }
}

fn required_value(mentions: &[Mention]) -> Option<State> {
    mentions.iter().find_map(|mention| if let Mention::Requires(value) = mention { Some(*value) } else { None })
}

/// The transitions where no condition on another variable holds.
pub(super) fn relation(size: usize, mentions: &[Mention]) -> Relation {
    if let [Mention::Moves(relation)] = mentions {
        return relation.clone();
    }
    let sources = required_value(mentions).map_or(0..size as u32, |value| value.0..value.0 + 1);
    let first = sources.start;
    let mut transitions: Vec<Transition> =
        sources.map(|source| Transition::new(State(source), State(source))).collect();
    for mention in mentions {
        match *mention {
            Mention::Requires(value) if value.0 != first => transitions.clear(),
            Mention::Requires(_) | Mention::SetsIf { .. } | Mention::Moves(_) => {}
            Mention::Sets { value, when: None } => transitions.iter_mut().for_each(|t| t.target = value),
            Mention::Sets { value, when: Some(source) } => {
                if let Some(transition) = transitions.get_mut(source.0.wrapping_sub(first) as usize) {
                    transition.target = value;
                }
            }
        }
    }
    transitions.into_iter().collect()
}

/// The last effect that fires wins, so the cases come in the reverse order of the effects.
pub(super) fn guard(factor: FactorId, size: usize, mentions: &[Mention]) -> Guard {
    let otherwise = relation(size, mentions);
    // For each value of the variable, whether a later effect fires there whatever the other variables are.
    let mut is_decided = vec![false; size];
    let mut cases: Vec<Case> = Vec::new();
    for mention in mentions.iter().rev() {
        match mention {
            Mention::Requires(_) | Mention::Moves(_) => {}
            Mention::Sets { when: None, .. } => break,
            Mention::Sets { when: Some(source), .. } => is_decided[source.index()] = true,
            Mention::SetsIf { value, when } => {
                let can_hold = |t: &Transition| when.iter().all(|read| read.factor != factor || read.allows(t.source));
                let fired =
                    |t: Transition| if is_decided[t.source.index()] { t } else { Transition::new(t.source, *value) };
                let relation = otherwise.iter().filter(can_hold).map(fired).collect();
                let previous = cases.last_mut().filter(|case| case.relation == relation);
                if !previous.is_some_and(|case| widen(&mut case.when, when)) {
                    cases.push(Case { when: when.clone(), relation });
                }
            }
        }
    }
    Guard { factor, cases, otherwise }
}

/// Makes `cube` hold where `other` does too, if the two differ only in the states of one factor. Returns whether they do.
fn widen(cube: &mut Cube, other: &Cube) -> bool {
    if !cube.iter().map(|read| read.factor).eq(other.iter().map(|read| read.factor)) {
        return false;
    }
    let mut differing = cube.iter_mut().zip(other).filter(|(own, other)| own.states != other.states);
    let (Some((own, other)), None) = (differing.next(), differing.next()) else { return false };
    *own = Condition::new(own.factor, own.states.iter().chain(other.states.iter()).copied());
    true
}
