//! The goal, with the words in which each of its members is written.

use super::constraints::without_preferences;
use super::declarations::{Parser, Part};
use super::expression::Expression;
use super::formula::{Scope, written};
use crate::pddl::lifted::{Formula, Goal, GoalMember, Variables};
use crate::run::Result;

impl<'a> Parser<'a> {
    pub(super) fn goal(&mut self, section: &Expression<'a>) -> Result<Goal<'a>> {
        self.part = Part::Goal;
        let ([whole], mut scope) = (self.operands(section)?, Scope::default());
        self.goal_preferences(whole)?;
        let condition = &without_preferences(whole);
        let nodes = match condition.form() {
            _ if condition.list().is_some_and(<[Expression]>::is_empty) => &[],
            Some(("and", members)) => members,
            _ => std::slice::from_ref(condition),
        };
        let formulas: Vec<_> = nodes.iter().map(|node| self.formula(node, true, &mut scope)).collect::<Result<_>>()?;
        let members = nodes.iter().zip(&formulas).map(|(node, formula)| member(node, formula, &scope.variables));
        let members = members.collect();
        Ok(Goal { place: section.head_place(), members, variables: scope.variables, formula: Formula::And(formulas) })
    }
}

fn member(node: &Expression, mut formula: &Formula, declared: &Variables) -> GoalMember {
    let (mut body, mut variables) = (node, Vec::new());
    while let (Some(("forall", [_, inner_node])), Formula::Forall(own, inner_formula)) = (body.form(), formula) {
        variables.extend(own);
        (body, formula) = (inner_node, inner_formula);
    }
    GoalMember { text: written(node, &[], declared), body: written(body, &variables, declared), variables }
}
