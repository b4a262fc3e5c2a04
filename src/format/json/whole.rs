//! Whole numbers in JSON.

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize};

/// A whole number, also where a program wrote it as `2.0` or `1e3`.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Whole(pub u32);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_f64(WholeVisitor)
    }
}

struct WholeVisitor;

impl de::Visitor<'_> for WholeVisitor {
    type Value = Whole;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "a whole number from 0 to {}", u32::MAX)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> std::result::Result<Whole, E> {
        number.try_into().map(Whole).map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> std::result::Result<Whole, E> {
        number.try_into().map(Whole).map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> std::result::Result<Whole, E> {
        let whole = number as u32;
        if f64::from(whole) == number {
            Ok(Whole(whole))
        } else {
            Err(E::invalid_value(Unexpected::Float(number), &self))
        }
    }
}
