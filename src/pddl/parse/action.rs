//! Actions, with their effects and costs.

use super::declarations::Parser;
use super::expression::Expression;
use super::formula::Scope;
use crate::pddl::lifted::{Action, Cost, EQUALS, Effect, Formula, Literal, Role};
use crate::run::Result;

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];

/// The effects of an action while they are read. The first has no condition.
struct Effects<'a> {
    groups: Vec<Effect>,
    costs: Vec<Cost<'a>>,
    /// That each conditional cost has a value where it is paid.
    requirements: Vec<Formula>,
}

impl<'a> Parser<'a> {
    pub(super) fn action(&mut self, node: &Expression<'a>, items: &[Expression<'a>]) -> Result<Action<'a>> {
        let (name, fields) = items.split_first().ok_or_else(|| self.expected("an action with a name", node))?;
        let own_name = name
            .word()
            .filter(|word| !word.starts_with(':'))
            .ok_or_else(|| self.expected("the action's name", name))?;
        let [parameters, precondition, effect] = self.fields(fields)?;
        let mut scope = Scope::default();
        let parameters = parameters.map_or(Ok(&[][..]), |list| self.list(list, "a list of parameters"))?;
        let parameter_count = self.bind(parameters, &mut scope)?.len();
        let precondition =
            precondition.map_or(Ok(Formula::And(Vec::new())), |node| self.formula(node, true, &mut scope))?;
        let always = Effect { variables: Vec::new(), condition: Formula::And(Vec::new()), literals: Vec::new() };
        let mut effects = Effects { groups: vec![always], costs: Vec::new(), requirements: Vec::new() };
        match effect {
            Some(effect) => self.effect(effect, 0, &mut effects, &mut scope)?,
            None => self.sources.warn(name.place, format_args!("the action '{own_name}' has no :effect")),
        }
        effects.groups.retain(|group| !group.literals.is_empty());
        let Effects { groups: effects, costs, requirements } = effects;
        let precondition = requirements.into_iter().fold(precondition, |all, more| Formula::And(vec![all, more]));
        Ok(Action {
            counter_moves: Vec::new(),
            name: own_name.to_owned(),
            place: name.place,
            variables: scope.variables,
            parameter_count,
            precondition,
            effects,
            costs,
        })
    }

    fn fields<'n>(&self, items: &'n [Expression<'a>]) -> Result<[Option<&'n Expression<'a>>; 3]> {
        let mut found = [None; 3];
        for pair in items.chunks(2) {
            let key = self.word(&pair[0], "':parameters', ':precondition' or ':effect'")?;
            let position = FIELDS.iter().position(|&field| field == key);
            let position =
                position.ok_or_else(|| self.unknown(pair[0].place, "unknown part of an action", FIELDS.into_iter()))?;
            let value = pair
                .get(1)
                .ok_or_else(|| self.sources.error(pair[0].place, format_args!("nothing follows '{key}'")))?;
            if found[position].replace(value).is_some() {
                return Err(self.sources.error(pair[0].place, format_args!("'{key}' is given twice")));
            }
        }
        Ok(found)
    }

    /// Adds to the effect at position `group`, and to new ones within it.
    fn effect(
        &mut self,
        node: &Expression<'a>,
        group: usize,
        effects: &mut Effects<'a>,
        scope: &mut Scope,
    ) -> Result<()> {
        if node.list().is_some_and(<[Expression]>::is_empty) {
            return Ok(());
        }
        let (word, rest) = self.form(node, "an effect")?;
        match word {
            "and" => rest.iter().try_for_each(|part| self.effect(part, group, effects, scope))?,
            "forall" | "when" => {
                let [first, body] = self.operands(node)?;
                let Effect { variables, condition, .. } = &effects.groups[group];
                let (mut variables, mut condition, mut own) = (variables.clone(), condition.clone(), Vec::new());
                if word == "forall" {
                    own = self.bind(self.list(first, "a list of variables")?, scope)?;
                    variables.extend(&own);
                } else {
                    condition = Formula::And(vec![condition, self.formula(first, true, scope)?]);
                }
                effects.groups.push(Effect { variables, condition, literals: Vec::new() });
                self.effect(body, effects.groups.len() - 1, effects, scope)?;
                scope.forget(&own);
            }
            "increase" if !self.predicates.contains_key(word) => {
                let cost = self.cost(node, group == 0, scope)?;
                if group == 0 {
                    effects.costs.push(cost);
                } else {
                    effects.requirements.extend(self.has_value_where(&effects.groups[group], &cost, scope));
                }
            }
            "not" => effects.groups[group].literals.push(self.changed(&self.operands::<1>(node)?[0], false, scope)?),
            _ => effects.groups[group].literals.push(self.changed(node, true, scope)?),
        }
        Ok(())
    }

    fn changed(&mut self, node: &Expression<'a>, is_positive: bool, scope: &Scope) -> Result<Literal> {
        let literal = self.literal(node, is_positive, scope)?;
        let predicate = &mut self.task.predicates[literal.predicate];
        if literal.predicate == EQUALS || predicate.role == Role::Derived {
            let kind = if literal.predicate == EQUALS { "" } else { "the derived predicate " };
            return Err(self
                .sources
                .error(node.head_place(), format_args!("no effect can change {kind}'{}'", predicate.name)));
        }
        predicate.role = Role::Fluent;
        Ok(literal)
    }
}
