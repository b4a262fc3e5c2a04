//! Whole numbers in JSON.

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer};

/// A whole number, also where a program wrote it as `2.0` or `1e3`.
#[derive(Clone, Copy)]
pub(super) struct Whole(pub u32);

/// The same for the cost of a whole plan, which may need more than 32 bits.
#[derive(Clone, Copy)]
pub(super) struct TotalCost(pub u64);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_f64(UpTo(u32::MAX.into())).map(|number| Self(number as u32))
    }
}

impl<'de> Deserialize<'de> for TotalCost {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_f64(UpTo(u64::MAX)).map(Self)
    }
}

/// From here on, a number with a point may have been rounded to another whole one.
const FIRST_INEXACT: u64 = 1 << f64::MANTISSA_DIGITS;

struct UpTo(u64);

impl de::Visitor<'_> for UpTo {
    type Value = u64;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a whole number from 0 to {}", self.0)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> std::result::Result<u64, E> {
        if number <= self.0 { Ok(number) } else { Err(E::invalid_value(Unexpected::Unsigned(number), &self)) }
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> std::result::Result<u64, E> {
        let unsigned = number.try_into().map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))?;
        self.visit_u64(unsigned)
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> std::result::Result<u64, E> {
        let whole = number as u64;
        if whole as f64 == number && whole <= self.0 && whole < FIRST_INEXACT {
            Ok(whole)
        } else {
            Err(E::invalid_value(Unexpected::Float(number), &self))
        }
    }
}
