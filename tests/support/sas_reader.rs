//! Reads a well-formed .sas file into the oracle's model. Nothing here comes from the crate under test.

use super::sas_model::{Atom, Implication, Operator, SasModel, Variable};

pub struct SasFile {
    pub model: SasModel,
    /// Of the operators, and of each variable's values.
    pub names: Vec<String>,
    pub values: Vec<Vec<String>>,
    pub groups: Vec<Vec<Atom>>,
}

/// The lines between `begin_NAME` and `end_NAME`, each time.
fn blocks<'a>(text: &'a str, name: &str) -> Vec<Vec<&'a str>> {
    let lines = |block: &'a str| block.lines().take_while(|line| !line.starts_with("end_")).collect();
    text.split(&format!("begin_{name}\n")).skip(1).map(lines).collect()
}

struct Numbers(std::vec::IntoIter<i64>);

impl Numbers {
    fn of(lines: &[&str]) -> Self {
        Self(
            lines
                .iter()
                .flat_map(|line| line.split(' '))
                .map(|word| word.parse().unwrap())
                .collect::<Vec<_>>()
                .into_iter(),
        )
    }

    /// Nothing for -1.
    fn optional(&mut self) -> Option<usize> {
        self.0.next().unwrap().try_into().ok()
    }

    fn one(&mut self) -> usize {
        self.optional().unwrap()
    }

    fn atoms(&mut self) -> Vec<Atom> {
        (0..self.one()).map(|_| (self.one(), self.one())).collect()
    }

    /// The value that it needs before goes to `needs`.
    fn implication(&mut self, needs: &mut Vec<Atom>) -> Implication {
        let (when, variable) = (self.atoms(), self.one());
        needs.extend(self.optional().map(|before| (variable, before)));
        Implication { when, then: (variable, self.one()) }
    }
}

pub fn read_sas(text: &str) -> SasFile {
    let (variables, operators) = (blocks(text, "variable"), blocks(text, "operator"));
    let mut init = Numbers::of(&blocks(text, "state")[0]);
    let variable =
        |lines: &Vec<&str>| Variable { size: lines.len() - 3, init: init.one(), layer: lines[1].parse().ok() };
    let operator = |lines: &Vec<&str>| {
        let mut numbers = Numbers::of(&lines[1..]);
        let mut needs = numbers.atoms();
        let effects = (0..numbers.one()).map(|_| numbers.implication(&mut needs)).collect();
        Operator { needs, effects, cost: numbers.one() as u64 }
    };
    SasFile {
        model: SasModel {
            variables: variables.iter().map(variable).collect(),
            operators: operators.iter().map(operator).collect(),
            rules: blocks(text, "rule").iter().map(|lines| Numbers::of(lines).implication(&mut Vec::new())).collect(),
            goal: Numbers::of(&blocks(text, "goal")[0]).atoms(),
        },
        names: operators.iter().map(|lines| lines[0].trim().to_owned()).collect(),
        values: variables.iter().map(|lines| lines[3..].iter().map(|&name| name.to_owned()).collect()).collect(),
        groups: blocks(text, "mutex_group").iter().map(|lines| Numbers::of(lines).atoms()).collect(),
    }
}
