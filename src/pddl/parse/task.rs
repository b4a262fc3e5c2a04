//! The frame of both files, and that they belong together.

use super::declarations::Parser;
use super::syntax::{self, Node};
use super::unused::drop_unused_variables;
use crate::error::Result;
use crate::pddl::lifted::Lifted;
use crate::pddl::source::Sources;

pub(in crate::pddl) fn parse<'a>(sources: &'a Sources<'a>) -> Result<Lifted<'a>> {
    let mut parser = Parser::new(sources);
    let (domain, problem) = (syntax::read(sources.domain.text, sources)?, syntax::read(sources.problem.text, sources)?);
    let (domain, problem) = (parser.definition(&domain)?, parser.definition(&problem)?);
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
    let mut task = parser.finish()?;
    drop_unused_variables(&mut task);
    Ok(task)
}

/// `(define (KIND NAME) SECTION ...)`
struct Definition<'n, 'a> {
    is_domain: bool,
    kind: &'a str,
    name: &'n str,
    sections: &'n [Node<'a>],
}

impl<'a> Parser<'a> {
    fn definition<'n>(&self, file: &'n Node<'a>) -> Result<Definition<'n, 'a>> {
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
