//! How an event uses an atom or a function, and which uses depend on each other (Fox and Long, JAIR 2003).

/// A set of the ways below.
pub(crate) type Modes = u8;

pub(crate) const READS: Modes = 1;
/// An assignment to a function counts as both.
pub(crate) const ADDS: Modes = 2;
pub(crate) const DELETES: Modes = 4;
pub(crate) const INCREASES: Modes = 8;
/// An `over all` condition needs it to stay true, or false.
pub(crate) const KEEPS_TRUE: Modes = 16;
pub(crate) const KEEPS_FALSE: Modes = 32;
/// All events that use it so keep their order.
pub(crate) const ORDERS: Modes = 64;
/// With `ADDS`, where that has no condition. A delete by the same event then breaks nothing. It is no use of its own.
pub(crate) const SURELY: Modes = 128;
pub(crate) const WRITES: Modes = ADDS | DELETES | INCREASES;
pub(crate) const MODE_COUNT: usize = 7;

/// What an event does with one *resource*: an atom or a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Access {
    pub resource: u32,
    pub modes: Modes,
    /// The earlier uses that it must follow by a gap, and those that it may coincide with but not precede.
    pub apart_from: Modes,
    pub not_before: Modes,
}

impl Access {
    /// `others` has the modes in which any event uses the resource.
    pub fn new(resource: u32, modes: Modes, others: Modes) -> Self {
        let (breaking, modes) = (if modes & SURELY == 0 { DELETES | INCREASES } else { 0 }, modes & !SURELY);
        let given = |own: Modes, earlier: Modes| if modes & own == 0 { 0 } else { earlier & others };
        let by_one_mode = [READS, ADDS, DELETES, INCREASES].map(|own| given(own, (READS | WRITES) & !own));
        let not_before = given(KEEPS_TRUE | KEEPS_FALSE, WRITES)
            | given(breaking, KEEPS_TRUE)
            | given(ADDS | INCREASES, KEEPS_FALSE)
            | given(ORDERS, ORDERS);
        Self { resource, modes, apart_from: by_one_mode.into_iter().fold(0, |all, own| all | own), not_before }
    }

    /// A number for each of these `modes` of its resource.
    pub fn slots(self, mut modes: Modes) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let mode = (modes != 0).then(|| modes.trailing_zeros() as usize)?;
            modes &= modes - 1;
            Some(self.resource as usize * MODE_COUNT + mode)
        })
    }
}
