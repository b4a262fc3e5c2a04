//! The names that are declared so far, and the checks of each use against them.

use super::expression::Expression;
use super::hierarchy::{ROOT, Types};
use super::unsupported::{CHANGE_THE_MEANING, REQUIREMENTS, feature_of, refusal};
use crate::pddl::arithmetic::{Function, FunctionId};
use crate::pddl::lifted::{Activity, Lifted, Object, PredicateId, Term, TypeId};
use crate::pddl::source::{Sources, suggestion};
use crate::run::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};

/// Its predicate, and the type of its values.
pub(super) type ObjectFluent = (PredicateId, TypeId);

pub(super) struct Parser<'a> {
    pub sources: &'a Sources<'a>,
    pub task: Lifted<'a>,
    /// The durative actions, and then the timed literals.
    pub activities: Vec<Activity<'a>>,
    pub part: Part,
    pub predicates: FxHashMap<String, PredicateId>,
    /// For each predicate in `:predicates`, the types of its arguments. They restrict nothing, as in Fast Downward.
    pub signatures: Vec<Vec<TypeId>>,
    pub functions: FxHashMap<String, FunctionId>,
    /// Those in `:functions` come first.
    pub declared_functions: usize,
    /// Of the value that `:init` gives `total-cost`.
    pub initial_cost_place: Option<&'a str>,
    /// For each name of a preference, where it first stands.
    pub preference_places: Vec<&'a str>,
    pub object_fluents: FxHashMap<String, ObjectFluent>,
    /// The values that `:init` gives those.
    pub initial_objects: FxHashMap<(PredicateId, Vec<Object>), Term>,
    pub objects: FxHashMap<String, Object>,
    /// The objects that only the problem declares, until the domain names them.
    pub problem_objects: FxHashSet<Object>,
    pub types: Types,
}

/// Where the parser is, which decides what an undeclared name means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Domain,
    Objects,
    Init,
    Goal,
    Metric,
}

/// A list, and what follows its first word.
pub(super) type Section<'n, 'a> = (&'n Expression<'a>, &'n [Expression<'a>]);

impl<'a> Parser<'a> {
    pub fn new(sources: &'a Sources<'a>) -> Self {
        let (task, predicates, functions, object_fluents, initial_objects, objects, problem_objects, types) =
            Default::default();
        let mut parser = Self {
            sources,
            task,
            activities: Vec::new(),
            part: Part::Domain,
            predicates,
            signatures: vec![Vec::new()],
            functions,
            declared_functions: 0,
            initial_cost_place: None,
            preference_places: Vec::new(),
            object_fluents,
            initial_objects,
            objects,
            problem_objects,
            types,
        };
        parser.declare_type(ROOT);
        parser.declare_predicate("=", 2);
        parser
    }

    pub fn expected(&self, what: &str, found: &Expression) -> Error {
        self.sources.error(found.place, format_args!("expected {what}, found {}", found.described()))
    }

    /// For a word that is none of the `known` ones. It may be PDDL that ftsat does not support.
    pub fn unknown<'k>(&self, place: &str, what: &str, known: impl Iterator<Item = &'k str>) -> Error {
        match refusal(&place.to_lowercase()) {
            Some(refusal) => self.sources.error(place, refusal),
            None => self.sources.unknown(place, what, known),
        }
    }

    pub fn word<'n>(&self, node: &'n Expression, what: &str) -> Result<&'n str> {
        node.word().ok_or_else(|| self.expected(what, node))
    }

    pub fn list<'n>(&self, node: &'n Expression<'a>, what: &str) -> Result<&'n [Expression<'a>]> {
        node.list().ok_or_else(|| self.expected(what, node))
    }

    pub fn form<'n>(&self, node: &'n Expression<'a>, what: &str) -> Result<(&'n str, &'n [Expression<'a>])> {
        node.form().ok_or_else(|| self.expected(what, node))
    }

    /// What follows the first word of a list, if it is `N` items.
    pub fn operands<'n, const N: usize>(&self, node: &'n Expression<'a>) -> Result<&'n [Expression<'a>; N]> {
        let rest = node.form().map_or(&[][..], |(_, rest)| rest);
        rest.try_into().map_err(|_| self.wrong_count(node, N, rest.len()))
    }

    pub fn wrong_count(&self, node: &Expression, wanted: usize, found: usize) -> Error {
        let (name, plural) = (node.head_place(), if wanted == 1 { "" } else { "s" });
        self.sources.error(name, format_args!("'{name}' takes {wanted} argument{plural}, found {found}"))
    }

    /// For each of `keys`, the sections that start with it, in any order. The first `unique` keys may have one at most.
    pub fn sections<'n, const N: usize>(
        &self,
        nodes: &'n [Expression<'a>],
        keys: [&str; N],
        unique: usize,
    ) -> Result<[Vec<Section<'n, 'a>>; N]> {
        let mut found: [Vec<Section>; N] = std::array::from_fn(|_| Vec::new());
        for node in nodes {
            let (key, items) = self.form(node, &format!("a section such as '({} ...)'", keys[N - 1]))?;
            let position = keys.iter().position(|&known| known == key);
            let position =
                position.ok_or_else(|| self.unknown(node.head_place(), "unknown section", keys.into_iter()))?;
            if position < unique && !found[position].is_empty() {
                return Err(self.sources.error(node.head_place(), format_args!("'{key}' is given twice")));
            }
            found[position].push((node, items));
        }
        Ok(found)
    }

    /// Nothing depends on them, so a missing or needless one does no harm. What is unsupported is refused where it is used.
    pub fn check_requirements(&self, items: &[Expression]) -> Result<()> {
        for item in items {
            let word = self.word(item, "a requirement")?;
            if CHANGE_THE_MEANING.contains(&word) {
                return Err(self.sources.error(item.place, format_args!("the requirement '{word}' is not supported")));
            } else if let Some(feature) = feature_of(word) {
                self.sources.warn(item.place, format_args!("'{word}' is ignored, as ftsat does not support {feature}"));
            } else if !REQUIREMENTS.contains(&word) {
                let nearest = suggestion(word, REQUIREMENTS.iter().copied());
                self.sources.warn(item.place, format_args!("unknown requirement '{word}'{nearest}"));
            }
        }
        Ok(())
    }

    pub fn declare_predicate(&mut self, name: &str, arity: usize) -> PredicateId {
        self.predicates.insert(name.to_owned(), self.task.predicates.len());
        self.task.add_predicate(name.to_owned(), arity)
    }

    pub fn declare_function(&mut self, name: &str, arity: usize) -> FunctionId {
        self.functions.insert(name.to_owned(), self.task.functions.len());
        self.task.functions.push(Function { name: name.to_owned(), arity, ..Function::default() });
        self.task.functions.len() - 1
    }
}
