//! Exact numbers, and the values of a metric as callers get them.

use std::fmt;

/// A fraction of any size.
pub(crate) type Number = dashu_ratio::RBig;

/// Of a number as it is written.
pub(crate) const MAX_DIGITS: usize = 40;

/// A decimal such as `-4.50` or `1e6`. Its exponent has at most two digits.
pub(crate) fn read_number(text: &str) -> Option<Number> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_decimal = text.parse::<f64>().is_ok_and(f64::is_finite)
        && digits.bytes().filter(u8::is_ascii_digit).count() <= MAX_DIGITS
        && exponent.trim_start_matches(['+', '-']).len() <= 2;
    text.parse::<i64>().map(Number::from).ok().or_else(|| Number::from_str_decimal(is_decimal.then_some(text)?).ok())
}

/// The nearest double.
pub(crate) fn approximate(number: &Number) -> f64 {
    number.to_f64().value()
}

/// As PDDL: a decimal where one is exact, and else a quotient.
pub(crate) fn exact_text(number: &Number) -> String {
    let decimal = MetricValue::new(number).to_string();
    match read_number(&decimal) {
        Some(own) if own == *number => decimal,
        _ => format!("(/ {} {})", number.numerator(), number.denominator()),
    }
}

/// Nothing for a fraction, or for a number that does not fit.
pub(crate) fn whole<T: TryFrom<dashu_int::IBig>>(number: &Number) -> Option<T> {
    number.is_int().then(|| number.numerator().clone().try_into().ok())?
}

/// What a plan comes to by the task's metric: its cost, unless the task says otherwise. It is computed exactly, and then
/// rounded to the nearest double. A whole number prints as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct MetricValue(f64);

/// It is never NaN.
impl Eq for MetricValue {}

impl MetricValue {
    pub(crate) fn new(number: &Number) -> Self {
        Self::of_double(approximate(number))
    }

    pub(crate) fn of_double(value: f64) -> Self {
        // The sum turns -0 into 0.
        Self(value.clamp(f64::MIN, f64::MAX) + 0.0)
    }

    /// The value as a double.
    pub fn to_f64(self) -> f64 {
        self.0
    }

    /// The nearest whole number from 0.
    pub(crate) fn rounded(self) -> u64 {
        self.0.round() as u64
    }

    pub(crate) fn rounded_up(self) -> u64 {
        self.0.ceil() as u64
    }

    pub(crate) fn rounded_down(self) -> u64 {
        self.0 as u64
    }
}

impl fmt::Display for MetricValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl serde::Serialize for MetricValue {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.0 as i64;
        if whole as f64 == self.0 { serializer.serialize_i64(whole) } else { serializer.serialize_f64(self.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_exactly_and_nothing_else_is() {
        let read = |text: &str| read_number(text).map(|number| number.to_string());
        let fractions =
            [("4.50", "9/2"), ("-0.1", "-1/10"), (".5", "1/2"), ("5.", "5"), ("+2", "2"), ("1e-2", "1/100")];
        for (text, fraction) in fractions {
            assert_eq!(read(text).as_deref(), Some(fraction), "{text}");
        }
        for text in ["", "-", "inf", "nan", "1/3", "0.1(6)", "1_000", "4,5", "1e100", &"9".repeat(41)] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
