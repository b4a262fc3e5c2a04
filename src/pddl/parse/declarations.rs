//! The names that are declared so far, and the checks of each use against them.

use super::syntax::Node;
use super::unsupported::{REQUIREMENTS, refusal};
use crate::error::{Error, Result};
use crate::pddl::lifted::{Lifted, Number, Object, Predicate, PredicateId, Role, Type, TypeId};
use crate::pddl::source::Sources;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

const ANY_OBJECT: TypeId = 0;

pub(super) struct Parser<'a> {
    pub sources: Sources<'a>,
    pub task: Lifted<'a>,
    pub predicates: FxHashMap<String, PredicateId>,
    /// With their numbers and arities.
    pub functions: FxHashMap<String, (usize, usize)>,
    pub objects: FxHashMap<String, Object>,
    types: FxHashMap<String, TypeId>,
    /// For each type, those that include it directly.
    supertypes: Vec<Vec<TypeId>>,
    object_types: Vec<TypeId>,
}

/// An item of a list such as `a b - t c`, and its type if it has one.
pub(super) type Typed<'n, 'a> = (&'n Node<'a>, Option<&'n Node<'a>>);

/// A list, and what follows its first word.
pub(super) type Section<'n, 'a> = (&'n Node<'a>, &'n [Node<'a>]);

impl<'a> Parser<'a> {
    pub fn new(sources: Sources<'a>) -> Self {
        let (predicates, functions, objects, types) = Default::default();
        let mut parser = Self {
            sources,
            task: Lifted::default(),
            predicates,
            functions,
            objects,
            types,
            supertypes: Vec::new(),
            object_types: Vec::new(),
        };
        parser.declare_type("object");
        parser.declare_predicate("=", 2);
        parser
    }

    pub fn expected(&self, what: &str, found: &Node) -> Error {
        self.sources.error(found.place, format_args!("expected {what}, found {}", found.described()))
    }

    /// For a word that is none of the `known` ones. It may be PDDL that ftsat does not support.
    pub fn unknown<'k>(&self, place: &str, what: &str, known: impl Iterator<Item = &'k str>) -> Error {
        match refusal(&place.to_lowercase()) {
            Some(refusal) => self.sources.error(place, refusal),
            None => self.sources.unknown(place, what, known),
        }
    }

    pub fn word<'n>(&self, node: &'n Node, what: &str) -> Result<&'n str> {
        node.word().ok_or_else(|| self.expected(what, node))
    }

    pub fn list<'n>(&self, node: &'n Node<'a>, what: &str) -> Result<&'n [Node<'a>]> {
        node.list().ok_or_else(|| self.expected(what, node))
    }

    pub fn form<'n>(&self, node: &'n Node<'a>, what: &str) -> Result<(&'n str, &'n [Node<'a>])> {
        node.form().ok_or_else(|| self.expected(what, node))
    }

    /// What follows the first word of a list, if it is `N` items.
    pub fn operands<'n, const N: usize>(&self, node: &'n Node<'a>) -> Result<&'n [Node<'a>; N]> {
        let rest = node.form().map_or(&[][..], |(_, rest)| rest);
        rest.try_into().map_err(|_| self.wrong_count(node, N, rest.len()))
    }

    pub fn wrong_count(&self, node: &Node, wanted: usize, found: usize) -> Error {
        let (name, plural) = (node.head_place(), if wanted == 1 { "" } else { "s" });
        self.sources.error(name, format_args!("'{name}' takes {wanted} argument{plural}, found {found}"))
    }

    /// For each of `keys`, the sections that start with it, in any order. The first `unique` keys may have one at most.
    pub fn sections<'n, const N: usize>(
        &self,
        nodes: &'n [Node<'a>],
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

    /// A whole number from 0, also where it is written as `2.0`.
    pub fn number(&self, node: &Node<'a>) -> Result<Number<'a>> {
        let word = self.word(node, "a number")?;
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        if whole.is_empty()
            || !whole.bytes().all(|byte| byte.is_ascii_digit())
            || fraction.bytes().any(|byte| byte != b'0')
        {
            return Err(
                self.expected("a whole number from 0, as negative and fractional costs are not supported", node)
            );
        }
        Ok((whole.parse().unwrap_or(u64::MAX), node.place))
    }

    /// Nothing depends on them, so a missing one does no harm.
    pub fn check_requirements(&self, items: &[Node]) -> Result<()> {
        for item in items {
            if !REQUIREMENTS.contains(&self.word(item, "a requirement")?) {
                return Err(self.unknown(item.place, "unknown requirement", REQUIREMENTS.iter().copied()));
            }
        }
        Ok(())
    }

    pub fn typed_list<'n>(&self, mut items: &'n [Node<'a>]) -> Result<Vec<Typed<'n, 'a>>> {
        let mut typed = Vec::new();
        while let Some(dash) = items.iter().position(|item| item.word() == Some("-")) {
            let kind = items
                .get(dash + 1)
                .ok_or_else(|| self.sources.error(items[dash].place, "expected a type after '-'"))?;
            if dash == 0 {
                self.sources.warn(items[0].place, "nothing comes before this '-'");
            }
            typed.extend(items[..dash].iter().map(|item| (item, Some(kind))));
            items = &items[dash + 2..];
        }
        typed.extend(items.iter().map(|item| (item, None)));
        Ok(typed)
    }

    fn declare_type(&mut self, name: &str) -> TypeId {
        *self.types.entry(name.to_owned()).or_insert_with(|| {
            self.task.types.push(Type { name: name.to_owned(), members: FixedBitSet::new() });
            self.supertypes.push(vec![ANY_OBJECT]);
            self.task.types.len() - 1
        })
    }

    /// The names in `t` or `(either t u)`.
    fn type_names<'n>(&self, node: &'n Node<'a>) -> Result<&'n [Node<'a>]> {
        match node.form() {
            Some(("either", names @ [_, ..])) if names.iter().all(|name| name.word().is_some()) => Ok(names),
            _ => self.word(node, "a type or '(either ...)'").map(|_| std::slice::from_ref(node)),
        }
    }

    /// A type that is only named as another's supertype is declared by that.
    pub fn declare_types(&mut self, items: &[Node<'a>]) -> Result<()> {
        for (item, kind) in self.typed_list(items)? {
            let own = self.declare_type(self.word(item, "the name of a type")?);
            for name in kind.map_or(Ok(&[][..]), |kind| self.type_names(kind))? {
                let above = self.declare_type(self.word(name, "a type")?);
                self.supertypes[own].push(above);
            }
        }
        Ok(())
    }

    pub fn type_of(&mut self, kind: Option<&Node<'a>>) -> Result<TypeId> {
        let Some(kind) = kind else { return Ok(ANY_OBJECT) };
        let mut members = Vec::new();
        for name in self.type_names(kind)? {
            let found = self.types.get(self.word(name, "a type")?).copied();
            members.push(found.ok_or_else(|| {
                self.sources.unknown(name.place, "undeclared type", self.types.keys().map(String::as_str))
            })?);
        }
        if let [only] = members[..] {
            return Ok(only);
        }
        let names: Vec<&str> = members.iter().map(|&member| &*self.task.types[member].name).collect();
        let union = self.declare_type(&format!("(either {})", names.join(" ")));
        members.into_iter().for_each(|member| self.supertypes[member].push(union));
        Ok(union)
    }

    pub fn declare_predicate(&mut self, name: &str, arity: usize) -> PredicateId {
        self.predicates.insert(name.to_owned(), self.task.predicates.len());
        self.task.predicates.push(Predicate { name: name.to_owned(), arity, role: Role::Static });
        self.task.predicates.len() - 1
    }

    pub fn declare_objects(&mut self, items: &[Node<'a>]) -> Result<()> {
        for (item, kind) in self.typed_list(items)? {
            let name = self.word(item, "the name of an object")?;
            if name.starts_with('?') {
                return Err(self.expected("the name of an object", item));
            }
            let kind = self.type_of(kind)?;
            match self.objects.get(name) {
                Some(&earlier) if self.object_types[earlier as usize] == kind => {
                    self.sources.warn(item.place, format_args!("the object '{name}' is declared twice"));
                }
                Some(_) => {
                    return Err(self.sources.error(
                        item.place,
                        format_args!("the object '{name}' is declared twice, with different types"),
                    ));
                }
                None => {
                    self.objects.insert(name.to_owned(), self.task.objects.len() as Object);
                    self.task.objects.push(name.to_owned());
                    self.object_types.push(kind);
                }
            }
        }
        Ok(())
    }

    /// Gives each type its objects.
    pub fn finish(mut self) -> Result<Lifted<'a>> {
        let count = self.task.objects.len();
        for kind in &mut self.task.types {
            self.sources.monitor.spend(count / 64)?;
            kind.members.grow(count);
        }
        for (object, &own) in self.object_types.iter().enumerate() {
            let mut pending = vec![own];
            while let Some(kind) = pending.pop() {
                self.sources.monitor.spend(1)?;
                if !self.task.types[kind].members.put(object) {
                    pending.extend(&self.supertypes[kind]);
                }
            }
        }
        Ok(self.task)
    }
}
