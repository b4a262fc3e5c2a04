//! How limits reach CaDiCaL.

use super::monitor::Monitor;
use cadical_sys::Terminator;

pub(crate) struct Interrupt(pub Monitor);

impl Terminator for Interrupt {
    fn terminated(&mut self) -> bool {
        self.0.under_pressure() || self.0.check().is_err()
    }
}
