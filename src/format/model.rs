//! A model as SAT solvers print it.

use super::text::excerpt;
use crate::run::{Error, Result};
use fixedbitset::FixedBitSet;

/// The variables that are true, of those from 1 to `count`. It takes the competitions' `v` lines, and MiniSat's bare numbers.
pub(crate) fn read_model(text: &str, file: &str, count: usize) -> Result<FixedBitSet> {
    let (mut model, mut has_a_number) = (FixedBitSet::with_capacity(count + 1), false);
    for (line, number) in text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.starts_with('c')) {
        let fault = |fault: String| Error::invalid(fault).at(format_args!("{file}:{number}"));
        for word in line.split_whitespace().filter(|word| !["v", "s", "SAT", "SATISFIABLE"].contains(word)) {
            match word.parse::<isize>() {
                Ok(literal) if literal.unsigned_abs() <= count => model.set(literal.unsigned_abs(), literal > 0),
                Ok(literal) => {
                    return Err(fault(format!(
                        "the formula has only {count} variables, and the model has {literal}; give the options that it was encoded with"
                    )));
                }
                Err(_) if word.starts_with("UNSAT") => {
                    return Err(fault("the solver has found no model, so there is no plan of that horizon".into()));
                }
                Err(_) => return Err(fault(format!("expected the literals of a model, found {}", excerpt(word)))),
            }
            has_a_number = true;
        }
    }
    has_a_number.then_some(model).ok_or_else(|| Error::invalid("expected the literals of a model, found none").at(file))
}
