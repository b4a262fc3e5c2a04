//! Actions, with their effects.

use super::constraints::without_preferences;
use super::declarations::Parser;
use super::expression::Expression;
use super::formula::Scope;
use super::numeric::UPDATES;
use crate::pddl::arithmetic::Update;
use crate::pddl::lifted::{Action, EQUALS, Effect, Formula, Literal, Role};
use crate::run::Result;

const FIELDS: [&str; 3] = [":parameters", ":precondition", ":effect"];

/// The effects of an action while they are read. The first has no condition.
pub(super) struct Effects {
    groups: Vec<Effect>,
    /// That each object fluent has a value where an effect reads it.
    requirements: Vec<Formula>,
}

impl Effects {
    pub fn new() -> Self {
        Self { groups: vec![Effect::unconditional()], requirements: Vec::new() }
    }

    pub fn add_literal(&mut self, variables: &[usize], conditions: Vec<Formula>, literal: Literal) {
        let group = self.add_within(0, variables, conditions);
        self.groups[group].literals.push(literal);
    }

    pub fn add_update(&mut self, variables: &[usize], condition: Formula, update: Update) {
        let group = self.add_within(0, variables, vec![condition]);
        self.groups[group].updates.push(update);
    }

    /// A new effect within the one at position `group`. Returns its position.
    pub fn add_within(&mut self, group: usize, variables: &[usize], conditions: Vec<Formula>) -> usize {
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
        let (mut scope, mut effects) = (Scope::default(), Effects::new());
        let (mut action, [_, precondition, effect]) = self.heading(node, items, FIELDS, &mut scope)?;
        if let Some(node) = precondition {
            action.precondition = self.formula(&without_preferences(node), true, &mut scope)?;
            self.visit_preferences(node, &mut scope, |parser, body, variables, count, scope| {
                parser.formula(body, false, scope).map(|is_violated| effects.add_update(variables, is_violated, count))
            })?;
        }
        effect.map_or(Ok(()), |effect| self.effect(effect, 0, &mut effects, &mut scope))?;
        self.give_effects(&mut action, effects, &mut scope);
        Ok(Action { variables: scope.variables, ..action })
    }

    /// An action that has only its name and the number of its parameters, and what follows each of the `keys`. The first of those is
    /// for the parameters, and the last for the effect.
    pub(super) fn heading<'n, const N: usize>(
        &mut self,
        node: &Expression<'a>,
        items: &'n [Expression<'a>],
        keys: [&str; N],
        scope: &mut Scope,
    ) -> Result<(Action<'a>, [Option<&'n Expression<'a>>; N])> {
        let (name, fields) = items.split_first().ok_or_else(|| self.expected("an action with a name", node))?;
        let own_name = name
            .word()
            .filter(|word| !word.starts_with(':'))
            .ok_or_else(|| self.expected("the action's name", name))?;
        let fields = self.fields(fields, keys)?;
        if fields[N - 1].is_none() {
            self.sources.warn(name.place, format_args!("the action '{own_name}' has no :effect"));
        }
        let parameters = fields[0].map_or(Ok(&[][..]), |list| self.list(list, "a list of parameters"))?;
        let parameter_count = self.bind(parameters, scope)?.len();
        Ok((Action { parameter_count, ..Action::new(own_name.to_owned(), name.place) }, fields))
    }

    pub(super) fn give_effects(
        &self,
        action: &mut Action,
        Effects { groups, mut requirements }: Effects,
        scope: &mut Scope,
    ) {
        action.effects = groups.into_iter().filter(|effect| !effect.is_empty()).collect();
        requirements.extend(self.assignments_agree(&action.effects, &mut scope.variables));
        action.require(requirements);
    }

    fn fields<'n, const N: usize>(
        &self,
        items: &'n [Expression<'a>],
        keys: [&str; N],
    ) -> Result<[Option<&'n Expression<'a>>; N]> {
        let (mut found, any_key) = ([None; N], format!("'{}' or '{}'", keys[..N - 1].join("', '"), keys[N - 1]));
        for pair in items.chunks(2) {
            let key = self.word(&pair[0], &any_key)?;
            let position = keys.iter().position(|&field| field == key);
            let position =
                position.ok_or_else(|| self.unknown(pair[0].place, "unknown part of an action", keys.into_iter()))?;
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
    pub(super) fn effect(
        &mut self,
        node: &Expression<'a>,
        group: usize,
        effects: &mut Effects,
        scope: &mut Scope,
    ) -> Result<()> {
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
