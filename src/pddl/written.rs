//! A goal in the user's own words. A [`Formula`](super::lifted::Formula) has lost its `imply`, and moved its `not`.

/// In lower case.
#[derive(Clone)]
pub(super) enum Written {
    Word(String),
    /// One that each instance of the goal has a value for.
    Variable(usize),
    List(Vec<Written>),
}

impl Written {
    /// A literal has the name of its fact, such as `not at(a, b)`. All else is PDDL.
    pub fn name(&self, value_of: &dyn Fn(usize) -> String) -> String {
        let negated = match self {
            Self::List(items) => match &items[..] {
                [Self::Word(word), atom] if word == "not" => atom.as_atom(value_of).map(|name| format!("not {name}")),
                _ => None,
            },
            _ => None,
        };
        negated.or_else(|| self.as_atom(value_of)).unwrap_or_else(|| self.text(value_of))
    }

    fn as_atom(&self, value_of: &dyn Fn(usize) -> String) -> Option<String> {
        let Self::List(items) = self else { return None };
        let [Self::Word(predicate), arguments @ ..] = &items[..] else { return None };
        if ["and", "or", "<", "<=", ">=", ">"].contains(&predicate.as_str())
            || arguments.iter().any(|each| matches!(each, Self::List(_)))
        {
            return None;
        }
        Some(format!("{predicate}({})", Vec::from_iter(arguments.iter().map(|each| each.text(value_of))).join(", ")))
    }

    fn text(&self, value_of: &dyn Fn(usize) -> String) -> String {
        match self {
            Self::Word(word) => word.clone(),
            Self::Variable(variable) => value_of(*variable),
            Self::List(items) => {
                format!("({})", Vec::from_iter(items.iter().map(|each| each.text(value_of))).join(" "))
            }
        }
    }
}
