//! Times and durations of a timed task, as whole numbers of ticks.

use super::number::{Number, whole};

pub(crate) type Time = i64;

/// In one unit of the user's time.
pub(crate) const TICKS: Time = 1_000_000;
/// No event is later. A few such times can be added without an overflow.
pub(crate) const MAX_TIME: Time = 1_000_000_000_000 * TICKS;
/// VAL takes events that are no further apart for simultaneous, unless it is given a tolerance.
pub(crate) const RESOLUTION: Time = TICKS / 1000;
/// The least gap of three decimals that is beyond that.
pub(crate) const USUAL_GAP: Time = 2 * RESOLUTION;

/// Rounded down and up. A number beyond the limit stays beyond it.
pub(crate) fn ticks_around(number: &Number) -> (Time, Time) {
    let limit = Number::from(MAX_TIME + 1);
    let ticks = (number * Number::from(TICKS)).clamp(-limit.clone(), limit);
    [ticks.floor(), ticks.ceil()].map(|rounded| whole(&rounded.into()).expect("it is within the limit")).into()
}

pub(crate) fn in_units(time: Time) -> Number {
    Number::from(time) / Number::from(TICKS)
}

/// With three decimals, or as many more as it needs.
pub(crate) fn time_text(time: Time) -> String {
    let decimals = format!("{:06}", time % TICKS);
    format!("{}.{:0<3}", time / TICKS, decimals.trim_end_matches('0'))
}
