//! Conditions, and the variables in them.

use super::declarations::Parser;
use super::expression::Expression;
use crate::pddl::lifted::{Formula, Literal, Variable, Variables};
use crate::pddl::written::Written;
use crate::run::Result;

/// Grounding recurses once for each variable that is visible at a point. Real files stay below 50.
const MAX_VISIBLE_VARIABLES: usize = 1000;

/// The variables of an action, a rule or the goal.
#[derive(Default)]
pub(super) struct Scope {
    pub variables: Variables,
    /// The innermost come last.
    visible: Vec<Variable>,
    /// For the object fluents in the atom or effect that is being read, each with the variable that it binds.
    pub lookups: Vec<(Variable, Literal)>,
}

impl Scope {
    /// With their names, the innermost first.
    pub fn visible(&self) -> impl Iterator<Item = (Variable, &str)> + Clone {
        self.visible.iter().rev().map(|&variable| (variable, self.variables.names[variable].as_str()))
    }

    pub fn take_lookups(&mut self) -> (Vec<Variable>, Vec<Formula>) {
        self.lookups.drain(..).map(|(variable, lookup)| (variable, Formula::Literal(lookup))).unzip()
    }

    pub fn forget(&mut self, innermost: &[Variable]) {
        self.visible.truncate(self.visible.len() - innermost.len());
    }
}

impl<'a> Parser<'a> {
    /// Declares the variables of a typed list.
    pub(super) fn bind(&mut self, items: &[Expression<'a>], scope: &mut Scope) -> Result<Vec<Variable>> {
        let first = scope.variables.names.len();
        for (item, kind) in self.typed_list(items)? {
            let name = item.word().filter(|name| name.starts_with('?'));
            let name = name.ok_or_else(|| self.expected("a variable, which starts with '?'", item))?;
            if scope.variables.names[first..].iter().any(|earlier| earlier == name) {
                return Err(self.sources.error(item.place, format_args!("the variable '{name}' is declared twice")));
            }
            if scope.visible.len() == MAX_VISIBLE_VARIABLES {
                return Err(self
                    .sources
                    .error(item.place, format_args!("more than {MAX_VISIBLE_VARIABLES} variables are declared here")));
            }
            scope.visible.push(scope.variables.add(name.to_owned(), self.type_of(kind.as_ref())?));
        }
        Ok((first..scope.variables.names.len()).collect())
    }

    /// With `is_positive` false, the negation of what `node` says.
    pub(super) fn formula(&mut self, node: &Expression<'a>, is_positive: bool, scope: &mut Scope) -> Result<Formula> {
        if node.list().is_some_and(<[Expression]>::is_empty) {
            return Ok(junction(is_positive, Vec::new()));
        }
        let (word, rest) = self.form(node, "a condition")?;
        match word {
            "and" | "or" => {
                let parts = rest.iter().map(|part| self.formula(part, is_positive, scope)).collect::<Result<_>>()?;
                Ok(junction((word == "and") == is_positive, parts))
            }
            "not" => self.formula(&self.operands::<1>(node)?[0], !is_positive, scope),
            "imply" => {
                let [premise, conclusion] = self.operands(node)?;
                Ok(junction(
                    !is_positive,
                    vec![self.formula(premise, !is_positive, scope)?, self.formula(conclusion, is_positive, scope)?],
                ))
            }
            "exists" | "forall" => {
                let [variables, body] = self.operands(node)?;
                let variables = self.bind(self.list(variables, "a list of variables")?, scope)?;
                let body = Box::new(self.formula(body, is_positive, scope)?);
                scope.forget(&variables);
                Ok(if (word == "exists") == is_positive {
                    Formula::Exists(variables, body)
                } else {
                    Formula::Forall(variables, body)
                })
            }
            _ => {
                let atomic = match self.comparison(node, is_positive, scope)? {
                    Some(comparison) => Formula::Comparison(comparison.into()),
                    None => Formula::Literal(self.literal(node, is_positive, scope)?),
                };
                let (variables, mut parts) = scope.take_lookups();
                parts.push(atomic);
                Ok(if variables.is_empty() {
                    parts.remove(0)
                } else {
                    Formula::Exists(variables, Formula::And(parts).into())
                })
            }
        }
    }
}

fn junction(is_and: bool, parts: Vec<Formula>) -> Formula {
    if is_and { Formula::And(parts) } else { Formula::Or(parts) }
}

/// Of two `visible` variables with one name, the later hides the earlier.
pub(super) fn written(node: &Expression, visible: &[Variable], declared: &Variables) -> Written {
    if let Some(word) = node.word() {
        let variable = visible.iter().rfind(|&&variable| declared.names[variable] == word);
        return variable.map_or_else(|| Written::Word(word.to_owned()), |&variable| Written::Variable(variable));
    }
    let mut visible = visible.to_vec();
    if let Some(("forall" | "exists", [own, _])) = node.form() {
        let own = Vec::from_iter(own.list().into_iter().flatten().filter_map(Expression::word));
        visible.retain(|&variable| !own.contains(&declared.names[variable].as_str()));
    }
    Written::List(node.list().into_iter().flatten().map(|item| written(item, &visible, declared)).collect())
}
