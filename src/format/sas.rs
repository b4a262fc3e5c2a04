//! The output of Fast Downward's translator, version 3.

use super::text::excerpt;
use crate::run::{Error, Monitor, Result};
use crate::task::{
    FactorId, MAX_COST, MAX_FACTOR_STATES, MAX_FACTORS, MAX_LABELS, MAX_TRANSITIONS, SasBuilder, State, Task,
};

pub(super) fn read(text: &str, file: &str, monitor: &Monitor) -> Result<Task> {
    let mut reader = Reader { rest: text, line: 1, sizes: Vec::new(), builder: SasBuilder::new(), monitor };
    match reader.task() {
        Ok(()) => reader.builder.build_checking(|work| monitor.spend(work)).map_err(|error| error.at(file)),
        Err(error) => Err(error.at(format_args!("{file}:{}", reader.line))),
    }
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    sizes: Vec<usize>,
    builder: SasBuilder,
    monitor: &'a Monitor,
}

struct Variable<'a> {
    name: &'a str,
    layer: Option<u32>,
    values: Vec<String>,
}

struct Effect {
    conditions: Vec<(FactorId, State)>,
    variable: FactorId,
    before: Option<State>,
    after: State,
}

impl<'a> Reader<'a> {
    fn task(&mut self) -> Result<()> {
        self.keyword("begin_version")?;
        self.keyword("3").map_err(|error| error.at("file version"))?;
        self.keyword("end_version")?;
        self.keyword("begin_metric")?;
        let has_costs = self.below(2, "a metric")? == 1;
        self.keyword("end_metric")?;
        let mut variables = Vec::new();
        self.each(MAX_FACTORS, "a number of variables", |reader| {
            reader.variable().map(|variable| variables.push(variable))
        })?;
        let mut mutex_groups = Vec::new();
        self.each(MAX_TRANSITIONS, "a number of mutex groups", |reader| {
            reader.mutex_group().map(|group| mutex_groups.push(group))
        })?;
        self.keyword("begin_state")?;
        for Variable { name, layer, values } in variables {
            let init = self.below(values.len(), "an initial value")?;
            self.builder.add_named_variable(name, values, State::new(init), layer)?;
        }
        self.keyword("end_state")?;
        mutex_groups.iter().try_for_each(|group| self.builder.add_mutex_group(group))?;
        self.keyword("begin_goal")?;
        self.each(MAX_TRANSITIONS, "a number of goals", |reader| {
            let (variable, value) = reader.fact()?;
            reader.builder.add_goal(variable, value)
        })?;
        self.keyword("end_goal")?;
        self.each(MAX_LABELS, "a number of operators", |reader| reader.operator(has_costs))?;
        self.each(MAX_LABELS, "a number of axioms", Self::axiom)?;
        match self.word() {
            "" => Ok(()),
            extra => Err(unexpected("the end of the file", extra)),
        }
    }

    fn variable(&mut self) -> Result<Variable<'a>> {
        self.keyword("begin_variable")?;
        let name = self.name("a variable's name")?;
        let layer = self.word();
        let layer = u32::try_from(layer.parse::<i32>().map_err(|_| unexpected("an axiom layer", layer))?).ok();
        let mut values = Vec::new();
        self.each(MAX_FACTOR_STATES, "a number of values", |reader| {
            reader.name("a value's name").map(|name| values.push(name.to_owned()))
        })?;
        if values.is_empty() {
            return Err(unexpected("at least one value", "0"));
        }
        self.keyword("end_variable")?;
        self.sizes.push(values.len());
        Ok(Variable { name, layer, values })
    }

    fn mutex_group(&mut self) -> Result<Vec<(FactorId, State)>> {
        self.keyword("begin_mutex_group")?;
        let mut facts = Vec::new();
        self.each(MAX_TRANSITIONS, "a number of facts", |reader| reader.fact().map(|fact| facts.push(fact)))?;
        self.keyword("end_mutex_group")?;
        Ok(facts)
    }

    fn operator(&mut self, has_costs: bool) -> Result<()> {
        self.keyword("begin_operator")?;
        let name = self.name("an operator's name")?;
        self.builder.add_operator(name, 1)?;
        self.each(MAX_TRANSITIONS, "a number of prevail conditions", |reader| {
            let (variable, value) = reader.fact()?;
            reader.builder.add_precondition(variable, value)
        })?;
        self.each(MAX_TRANSITIONS, "a number of effects", Self::effect)?;
        let cost = self.below(MAX_COST as usize + 1, "a cost")?;
        if has_costs {
            self.builder.set_cost(cost as u32);
        }
        self.keyword("end_operator")
    }

    fn effect(&mut self) -> Result<()> {
        let Effect { conditions, variable, before, after } = self.effect_line("a number of effect conditions")?;
        before.map_or(Ok(()), |value| self.builder.add_precondition(variable, value))?;
        self.builder.add_effect(variable, after, &conditions)
    }

    /// As in Fast Downward, the value that a rule names as the one before is not looked at.
    fn axiom(&mut self) -> Result<()> {
        self.keyword("begin_rule")?;
        let Effect { conditions, variable, after, .. } = self.effect_line("a number of conditions")?;
        self.builder.add_axiom(variable, after, &conditions)?;
        self.keyword("end_rule")
    }

    fn effect_line(&mut self, count: &str) -> Result<Effect> {
        let mut conditions = Vec::new();
        self.each(MAX_TRANSITIONS, count, |reader| reader.fact().map(|fact| conditions.push(fact)))?;
        let variable = self.below(self.sizes.len(), "a variable")?;
        let before = match self.word() {
            "-1" => None,
            value => Some(State::new(parse_below(value, self.sizes[variable], "-1 or a value")?)),
        };
        let after = State::new(self.below(self.sizes[variable], "a value")?);
        Ok(Effect { conditions, variable: FactorId::new(variable), before, after })
    }

    /// Reads a count and then that many items, so the count itself allocates nothing.
    fn each(&mut self, limit: usize, what: &str, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        for _ in 0..self.below(limit + 1, what)? {
            self.monitor.spend(4)?;
            item(self)?;
        }
        Ok(())
    }

    fn fact(&mut self) -> Result<(FactorId, State)> {
        let variable = self.below(self.sizes.len(), "a variable")?;
        Ok((FactorId::new(variable), State::new(self.below(self.sizes[variable], "a value")?)))
    }

    fn below(&mut self, limit: usize, what: &str) -> Result<usize> {
        parse_below(self.word(), limit, what)
    }

    fn keyword(&mut self, keyword: &str) -> Result<()> {
        let word = self.word();
        if word == keyword { Ok(()) } else { Err(unexpected(&format!("'{keyword}'"), word)) }
    }

    /// The next line that is not blank.
    fn name(&mut self, what: &str) -> Result<&'a str> {
        let name = self.take_until(|letter| letter == '\n').trim_end();
        if name.is_empty() || name == "end_variable" { Err(unexpected(what, name)) } else { Ok(name) }
    }

    fn word(&mut self) -> &'a str {
        self.take_until(char::is_whitespace)
    }

    /// Skips white space first. At the end of the file the line stays the last one with content.
    fn take_until(&mut self, ends: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest.trim_start();
        if !start.is_empty() {
            self.line += self.rest[..self.rest.len() - start.len()].bytes().filter(|&byte| byte == b'\n').count();
        }
        let (taken, rest) = start.split_at(start.find(ends).unwrap_or(start.len()));
        self.rest = rest;
        taken
    }
}

fn parse_below(word: &str, limit: usize, what: &str) -> Result<usize> {
    word.parse().ok().filter(|&number| number < limit).ok_or_else(|| unexpected(&format!("{what} below {limit}"), word))
}

fn unexpected(expected: &str, found: &str) -> Error {
    let found = if found.is_empty() { "the end of the file".into() } else { excerpt(found) };
    Error::invalid(format!("expected {expected}, found {found}"))
}
