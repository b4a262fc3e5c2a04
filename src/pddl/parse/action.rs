//! Actions, with their effects.

use super::declarations::Parser;
use super::expression::Expression;
use super::formula::Scope;
use super::numeric::UPDATES;
use crate::pddl::lifted::{Action, EQUALS, Effect, Formula, Literal, Role};
use crate::run::Result;

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];

/// The effects of an action while they are read. The first has no condition.
struct Effects {
    groups: Vec<Effect>,
    /// That each object fluent has a value where an effect reads it.
    requirements: Vec<Formula>,
}

impl Effects {
    /// A new effect within the one at position `group`. Returns its position.
    fn add_within(&mut self, group: usize, variables: &[usize], conditions: Vec<Formula>) -> usize {
        let Effect { variables: outer, condition, .. } = &self.groups[group];
        let condition = conditions.into_iter().fold(condition.clone(), |all, more| Formula::And(vec![all, more]));
        self.groups.push(Effect::new([outer, variables].concat(), condition));
        self.groups.len() - 1
    }

    /// The position for what was just read: that of `group`, unless it has looked up object fluents.
    fn with_lookups(&mut self, group: usize, scope: &mut Scope) -> usize {
        let (variables, lookups) = scope.take_lookups();
        if variables.is_empty() {
            return group;
        }
        let (outer, declared) = (&self.groups[group], &mut scope.variables);
        let have_values = Formula::Exists(variables.clone(), Formula::And(lookups.clone()).into());
        let where_it_fires = Formula::Or(vec![outer.condition.negated(declared, &[]), have_values]);
        self.requirements.push(Formula::Forall(outer.variables.clone(), where_it_fires.into()).copied(declared));
        self.add_within(group, &variables, lookups)
    }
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
        let mut effects = Effects { groups: vec![Effect::unconditional()], requirements: Vec::new() };
        match effect {
            Some(effect) => self.effect(effect, 0, &mut effects, &mut scope)?,
            None => self.sources.warn(name.place, format_args!("the action '{own_name}' has no :effect")),
        }
        let Effects { groups: mut effects, mut requirements } = effects;
        effects.retain(|effect| !effect.is_empty());
        requirements.extend(self.assignments_agree(&effects, &mut scope.variables));
        let mut action = Action {
            counter_moves: Vec::new(),
            name: own_name.to_owned(),
            place: name.place,
            variables: scope.variables,
            parameter_count,
            precondition,
            effects,
        };
        action.require(requirements);
        Ok(action)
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
    fn effect(&mut self, node: &Expression<'a>, group: usize, effects: &mut Effects, scope: &mut Scope) -> Result<()> {
        if node.list().is_some_and(<[Expression]>::is_empty) {
            return Ok(());
        }
        let (word, rest) = self.form(node, "an effect")?;
        let is_an_update = UPDATES.contains(&word) && !self.predicates.contains_key(word);
        match (word, rest.first().and_then(|target| self.object_fluent(target))) {
            ("and", _) => rest.iter().try_for_each(|part| self.effect(part, group, effects, scope))?,
            ("forall", _) => {
                let [variables, body] = self.operands(node)?;
                let own = self.bind(self.list(variables, "a list of variables")?, scope)?;
                self.effect(body, effects.add_within(group, &own, Vec::new()), effects, scope)?;
                scope.forget(&own);
            }
            ("when", _) => {
                let [condition, body] = self.operands(node)?;
                let condition = self.formula(condition, true, scope)?;
                self.effect(body, effects.add_within(group, &[], vec![condition]), effects, scope)?;
            }
            ("assign", Some(fluent)) if is_an_update => {
                let (old, deletion, new) = self.object_assignment(node, fluent, scope)?;
                let group = effects.with_lookups(group, scope);
                let for_all_values = effects.add_within(group, &[old], Vec::new());
                effects.groups[group].literals.extend(new);
                effects.groups[for_all_values].literals.push(deletion);
            }
            _ if is_an_update => {
                let (update, group) = (self.update(node, word, scope)?, effects.with_lookups(group, scope));
                effects.groups[group].updates.push(update);
            }
            _ => {
                let atom = if word == "not" { &self.operands::<1>(node)?[0] } else { node };
                let (literal, group) = (self.changed(atom, word != "not", scope)?, effects.with_lookups(group, scope));
                effects.groups[group].literals.push(literal);
            }
        }
        Ok(())
    }

    fn changed(&mut self, node: &Expression<'a>, is_positive: bool, scope: &mut Scope) -> Result<Literal> {
        if let Some(comparison) = self.comparison(node, is_positive, scope)?.map(|_| node.head_place()) {
            let fault = format!("no effect can change '{comparison}'; 'assign' gives a function a value");
            return Err(self.sources.error(comparison, fault));
        }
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
