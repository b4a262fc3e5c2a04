//! What each kind of step needs. The rest of the encoder asks this table, and never which kind it has.

use crate::run::StepKind;

#[derive(Clone, Copy)]
pub(super) struct Needs {
    pub order: Order,
    pub movers: Movers,
    /// Whether a label that only loops in a factor must also loop in the state after the step.
    pub loops_after_step: bool,
}

/// The order in which a step applies its labels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// Every order gives the same result.
    Any,
    /// A label comes after those that it would disable.
    Disabling,
    /// By relaxed distance first, so that a label comes after those that enable it.
    Enabling,
}

/// Which of the labels that move a factor a step may select together.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Movers {
    /// One label in the whole task.
    OneOfAll,
    OnePerFactor,
    /// Several with one transition, if all of them loop at its target.
    AllLoop,
    /// Several with one transition, if all but the first loop at its target.
    LaterOnesLoop,
    /// Any, each from where the one before has left the factor.
    InTurn,
}

impl Needs {
    pub fn of(kind: StepKind) -> Self {
        match kind {
            StepKind::Sequential => Self { order: Order::Any, movers: Movers::OneOfAll, loops_after_step: true },
            StepKind::SelfLoop => Self { order: Order::Any, movers: Movers::OnePerFactor, loops_after_step: true },
            StepKind::Chains => Self { order: Order::Any, movers: Movers::AllLoop, loops_after_step: true },
            StepKind::Exists => {
                Self { order: Order::Disabling, movers: Movers::LaterOnesLoop, loops_after_step: false }
            }
            StepKind::Sweep => Self { order: Order::Enabling, movers: Movers::InTurn, loops_after_step: false },
        }
    }

    /// Whether a step selects at most one of a factor's moving labels.
    pub fn selects_one_mover(self) -> bool {
        match self.movers {
            Movers::OneOfAll | Movers::OnePerFactor => true,
            Movers::AllLoop | Movers::LaterOnesLoop | Movers::InTurn => false,
        }
    }

    /// Whether the transitions alone lead from one state of each factor to one.
    pub fn keeps_one_state(self) -> bool {
        !self.moves_once()
    }

    /// Whether a factor takes at most one transition in a step.
    pub fn moves_once(self) -> bool {
        match self.movers {
            Movers::OneOfAll | Movers::OnePerFactor | Movers::AllLoop | Movers::LaterOnesLoop => true,
            Movers::InTurn => false,
        }
    }
}
