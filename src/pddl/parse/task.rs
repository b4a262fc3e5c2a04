//! The frame of both files, and that they belong together.

use super::declarations::Parser;
use super::expression::Expression;
use super::functions::settle_functions;
use super::guards::add_guards;
use super::syntax;
use super::timed::add_time;
use super::unused::drop_unused_variables;
use crate::pddl::lifted::Lifted;
use crate::pddl::source::Sources;
use crate::run::Result;

pub(in crate::pddl) fn parse<'a>(sources: &'a Sources<'a>) -> Result<Lifted<'a>> {
    let mut parser = Parser::new(sources);
    let in_domain_file = syntax::read(sources.domain.text, sources)?;
    let is_one_file = std::ptr::eq(sources.domain.text, sources.problem.text);
    let in_problem_file = if is_one_file { None } else { Some(syntax::read(sources.problem.text, sources)?) };
    let domain = parser.definition_among(&in_domain_file, true)?;
    let problem = parser.definition_among(in_problem_file.as_ref().unwrap_or(&in_domain_file), false)?;
    match (domain.is_domain, problem.is_domain) {
        (true, false) => {}
        (false, true) => {
            return Err(
                sources.error(domain.kind, "this is the problem, and the other file the domain: they are swapped")
            );
        }
        (false, false) => return Err(sources.error(domain.kind, "expected a domain, found a second problem")),
        (true, true) => return Err(sources.error(problem.kind, "expected a problem, found a domain")),
    }
    let definitions = parser.domain_declarations(domain.sections)?;
    let start_and_goal = parser.problem_declarations(problem.kind, problem.sections, domain.name)?;
    parser.rules_and_actions(definitions)?;
    parser.start_and_goal(start_and_goal)?;
    let (activities, initial_cost_place) = (std::mem::take(&mut parser.activities), parser.initial_cost_place);
    parser.task.object_fluents = parser.object_fluents.values().map(|&(predicate, _)| predicate).collect();
    let mut task = parser.finish()?;
    if !activities.is_empty() {
        add_time(&mut task, activities);
    }
    complete(task, initial_cost_place, sources)
}

/// What follows once a task has all its actions. The place is that of the value which `:init` gives `total-cost`.
pub(in crate::pddl) fn complete<'a>(
    mut task: Lifted<'a>,
    initial_cost_place: Option<&str>,
    sources: &Sources,
) -> Result<Lifted<'a>> {
    settle_functions(&mut task, initial_cost_place, sources)?;
    add_guards(&mut task);
    drop_unused_variables(&mut task);
    Ok(task)
}

/// Then a file that is given alone needs no other.
pub(crate) fn defines_a_domain(text: &str) -> bool {
    // The text starts with one definition, and may end with another.
    let (mut rest, mut depth) = (syntax::skip_blanks(text), 0usize);
    while let Some((token, after)) = syntax::next_token(rest) {
        if depth == 0 && syntax::starts_with(rest, &["(", "define", "(", "domain"]) {
            return true;
        }
        depth = (depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
        rest = after;
    }
    false
}

/// `(define (KIND NAME) SECTION ...)`
struct Definition<'n, 'a> {
    is_domain: bool,
    kind: &'a str,
    name: &'n str,
    sections: &'n [Expression<'a>],
}

impl<'a> Parser<'a> {
    /// The only one of a file, or of two the one of the wanted kind.
    fn definition_among<'n>(&self, file: &'n [Expression<'a>], wants_domain: bool) -> Result<Definition<'n, 'a>> {
        let first = self.definition(&file[0])?;
        let Some(second) = file.get(1).map(|node| self.definition(node)).transpose()? else { return Ok(first) };
        if first.is_domain == second.is_domain {
            return Err(self.sources.error(second.kind, format_args!("the file has a second {}", second.kind)));
        }
        Ok(if first.is_domain == wants_domain { first } else { second })
    }

    fn definition<'n>(&self, file: &'n Expression<'a>) -> Result<Definition<'n, 'a>> {
        let Some(("define", [title, sections @ ..])) = file.form() else {
            return Err(self.expected("'(define (domain NAME) ...)' or the same for a problem", file));
        };
        let Some((kind @ ("domain" | "problem"), [name])) = title.form() else {
            return Err(self.expected("'(domain NAME)' or '(problem NAME)'", title));
        };
        Ok(Definition {
            is_domain: kind == "domain",
            kind: title.head_place(),
            name: self.word(name, "a name")?,
            sections,
        })
    }
}
