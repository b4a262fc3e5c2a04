//! Typed lists, and the declarations of types and objects.

use super::declarations::{Parser, Part};
use super::expression::Expression;
use super::hierarchy::{ANY_OBJECT, ROOT};
use crate::pddl::lifted::{Lifted, Object, Type, TypeId};
use crate::pddl::source::suggestion;
use crate::run::Result;
use fixedbitset::FixedBitSet;

/// An item of a list such as `a b - t c`, and its type if it has one.
pub(super) type Typed<'n, 'a> = (&'n Expression<'a>, Option<Expression<'a>>);

impl<'a> Parser<'a> {
    pub fn typed_list<'n>(&self, items: &'n [Expression<'a>]) -> Result<Vec<Typed<'n, 'a>>> {
        self.typed_list_where(items, |_| true)
    }

    /// `-t` is read as `- t` if `is_type` agrees.
    fn typed_list_where<'n>(
        &self,
        mut items: &'n [Expression<'a>],
        is_type: impl Fn(&Expression) -> bool,
    ) -> Result<Vec<Typed<'n, 'a>>> {
        let glued = |item: &Expression<'a>| item.after_dash().filter(&is_type);
        let mut typed = Vec::new();
        while let Some(dash) = items.iter().position(|item| item.word() == Some("-") || glued(item).is_some()) {
            let (place, is_glued) = (items[dash].place, items[dash].word() != Some("-"));
            let kind = glued(&items[dash]).or_else(|| items.get(dash + 1).cloned());
            let kind = kind.ok_or_else(|| self.sources.error(place, "expected a type after '-'"))?;
            if dash == 0 {
                self.sources.warn(place, "nothing comes before this '-'");
            } else if is_glued {
                self.sources.warn(place, format_args!("'{place}' lacks a space, and is read as '- {}'", kind.place));
            }
            typed.extend(items[..dash].iter().map(|item| (item, Some(kind.clone()))));
            items = &items[dash + if is_glued { 1 } else { 2 }..];
        }
        typed.extend(items.iter().map(|item| (item, None)));
        Ok(typed)
    }

    pub fn declare_type(&mut self, name: &str) -> TypeId {
        *self.types.by_name.entry(name.to_owned()).or_insert_with(|| {
            self.task.types.push(Type { name: name.to_owned(), members: FixedBitSet::new() });
            self.types.supertypes.push(vec![ANY_OBJECT]);
            self.task.types.len() - 1
        })
    }

    /// The names in `t` or `(either t u)`.
    fn type_names<'n>(&self, node: &'n Expression<'a>) -> Result<&'n [Expression<'a>]> {
        match node.form() {
            Some(("either", names @ [_, ..])) if names.iter().all(|name| name.word().is_some()) => Ok(names),
            _ => self.word(node, "a type or '(either ...)'").map(|_| std::slice::from_ref(node)),
        }
    }

    /// A type that is only named as another's supertype is declared by that.
    pub fn declare_types(&mut self, items: &[Expression<'a>]) -> Result<()> {
        let declared = self.typed_list(items)?;
        // As for VAL, `object` is then a type like any other. The root keeps its members, under a name that no file can have.
        let is_below_another =
            |(item, kind): &Typed| item.word() == Some(ROOT) && kind.iter().any(|kind| kind.word() != Some(ROOT));
        if declared.iter().any(is_below_another) && self.types.by_name.get(ROOT) == Some(&ANY_OBJECT) {
            self.types.by_name.remove(ROOT);
            self.types.by_name.insert("(any)".into(), ANY_OBJECT);
            self.task.types[ANY_OBJECT].name = "(any)".into();
        }
        for (item, kind) in declared {
            let own = self.declare_type(self.word(item, "the name of a type")?);
            for name in kind.as_ref().map_or(Ok(&[][..]), |kind| self.type_names(kind))? {
                let above = self.declare_type(self.word(name, "a type")?);
                self.types.supertypes[own].push(above);
            }
        }
        self.types.declared_count = self.task.types.len();
        Ok(())
    }

    /// An undeclared type is taken for a new one, unless it looks like a typo, or a domain with types lacks it.
    fn named_types(&mut self, kind: Option<&Expression<'a>>) -> Result<Vec<TypeId>> {
        let Some(kind) = kind else { return Ok(vec![ANY_OBJECT]) };
        let mut named = Vec::new();
        for node in self.type_names(kind)? {
            let name = self.word(node, "a type")?;
            if !self.types.by_name.contains_key(name) {
                let declared =
                    self.task.types[..self.types.declared_count.max(1)].iter().map(|kind| kind.name.as_str());
                let is_foreign = self.part != Part::Domain && self.types.declared_count > 0;
                if is_foreign || name.starts_with(['?', '-']) || !suggestion(name, declared.clone()).is_empty() {
                    return Err(self.sources.unknown(node.place, "undeclared type", declared));
                }
                self.sources.warn(node.place, format_args!("the type '{name}' is missing in ':types'"));
            }
            named.push(self.declare_type(name));
        }
        Ok(named)
    }

    fn joined_name(&self, word: &str, members: &[TypeId]) -> String {
        members.iter().fold(format!("({word}"), |text, &member| text + " " + &self.task.types[member].name) + ")"
    }

    /// For a variable, which takes the objects of any type in an `either`.
    pub fn type_of(&mut self, kind: Option<&Expression<'a>>) -> Result<TypeId> {
        let members = self.named_types(kind)?;
        if let [only] = members[..] {
            return Ok(only);
        }
        let (count, union) = (self.task.types.len(), self.declare_type(&self.joined_name("either", &members)));
        members.into_iter().filter(|_| union == count).for_each(|member| self.types.supertypes[member].push(union));
        Ok(union)
    }

    /// For an object that is of all these types.
    fn common_subtype(&mut self, members: Vec<TypeId>) -> TypeId {
        if let [only] = members[..] {
            return only;
        }
        let own = self.declare_type(&self.joined_name("and", &members));
        self.types.supertypes[own] = members;
        own
    }

    /// An object with an `either`, or with two declarations, is of each of those types.
    pub fn declare_objects(&mut self, items: &[Expression<'a>]) -> Result<()> {
        let is_type = |node: &Expression| node.word().is_some_and(|name| self.types.by_name.contains_key(name));
        for (item, kind) in self.typed_list_where(items, is_type)? {
            let name = item.word().filter(|name| !name.starts_with('?'));
            let name = name.ok_or_else(|| self.expected("the name of an object", item))?;
            if let Some(kind) = item.after_dash() {
                self.sources.warn(
                    item.place,
                    format_args!("'{name}' is read as an object, as there is no type '{}'", kind.place),
                );
            }
            let named = self.named_types(kind.as_ref())?;
            let kind = self.common_subtype(named);
            let Some(&earlier) = self.objects.get(name) else {
                self.declare_object(name, kind);
                continue;
            };
            self.sources.warn(item.place, format_args!("the object '{name}' is declared twice"));
            let own = self.types.of_objects[earlier as usize];
            if !self.types.includes(kind, own) {
                self.types.of_objects[earlier as usize] = self.common_subtype(vec![own, kind]);
            }
        }
        Ok(())
    }

    pub fn declare_object(&mut self, name: &str, kind: TypeId) -> Object {
        let object = self.task.objects.len() as Object;
        self.objects.insert(name.to_owned(), object);
        self.task.objects.push(name.to_owned());
        self.types.of_objects.push(kind);
        object
    }

    /// Gives each type its objects.
    pub fn finish(mut self) -> Result<Lifted<'a>> {
        let count = self.task.objects.len();
        for kind in &mut self.task.types {
            self.sources.monitor.spend(count / 64)?;
            kind.members.grow(count);
        }
        for (object, &own) in self.types.of_objects.iter().enumerate() {
            let mut pending = vec![own];
            while let Some(kind) = pending.pop() {
                self.sources.monitor.spend(1)?;
                if !self.task.types[kind].members.put(object) {
                    pending.extend(&self.types.supertypes[kind]);
                }
            }
        }
        Ok(self.task)
    }
}
