//! A translation as a .sas file.

use super::conditions::{FALSE, TRUE, value_in};
use super::translation::{SasEffect, SasOperator, SasVariable, Translation};
use super::variables::Fact;
use std::io::{self, Write};

impl Translation {
    /// Writes it as a .sas file of version 3.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_sas(&self, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut io::BufWriter::with_capacity(1 << 16, out);
        writeln!(
            out,
            "begin_version\n3\nend_version\nbegin_metric\n{}\nend_metric\n{}",
            u8::from(self.has_metric),
            self.variables.len()
        )?;
        for (number, SasVariable { values, layer, .. }) in self.variables.iter().enumerate() {
            let layer = layer.map_or(-1, i64::from);
            writeln!(
                out,
                "begin_variable\nvar{number}\n{layer}\n{}\n{}\nend_variable",
                values.len(),
                values.join("\n")
            )?;
        }
        writeln!(out, "{}", self.groups.len())?;
        for group in &self.groups {
            write_facts(out, "begin_mutex_group\n", group.iter())?;
            writeln!(out, "end_mutex_group")?;
        }
        writeln!(out, "begin_state")?;
        self.variables.iter().try_for_each(|variable| writeln!(out, "{}", variable.init))?;
        write_facts(out, "end_state\nbegin_goal\n", self.goal.iter())?;
        writeln!(out, "end_goal\n{}", self.operators.len())?;
        self.operators.iter().try_for_each(|operator| write_operator(out, operator))?;
        writeln!(out, "{}", self.rules.len())?;
        for SasEffect { fact, condition } in &self.rules {
            write_facts(out, "begin_rule\n", condition.iter())?;
            writeln!(out, "{} {FALSE} {TRUE}\nend_rule", fact.0)?;
        }
        out.flush()
    }
}

fn write_facts<'a>(
    out: &mut impl Write,
    before: &str,
    mut facts: impl Iterator<Item = &'a Fact> + Clone,
) -> io::Result<()> {
    writeln!(out, "{before}{}", facts.clone().count())?;
    facts.try_for_each(|(variable, value)| writeln!(out, "{variable} {value}"))
}

fn write_operator(
    out: &mut impl Write,
    SasOperator { name, cost, precondition, effects, .. }: &SasOperator,
) -> io::Result<()> {
    // Fast Downward's translator ends a name without arguments in a space, and its plans show that.
    write!(out, "begin_operator\n{name}{}", if name.contains(' ') { "" } else { " " })?;
    let is_changed = |variable: u32| effects.binary_search_by_key(&variable, |effect| effect.fact.0).is_ok();
    write_facts(out, "\n", precondition.iter().filter(|fact| !is_changed(fact.0)))?;
    writeln!(out, "{}", effects.len())?;
    for SasEffect { fact: (variable, after), condition } in effects {
        write!(out, "{}", condition.len())?;
        condition.iter().try_for_each(|(variable, value)| write!(out, " {variable} {value}"))?;
        writeln!(out, " {variable} {} {after}", value_in(precondition, *variable).map_or(-1, i64::from))?;
    }
    writeln!(out, "{cost}\nend_operator")
}
