"""PDDL names for the things of a problem, and the way back."""

from __future__ import annotations

import re
from collections.abc import Iterable

from unified_planning.model import Action, Fluent, Object, Parameter, Type, Variable

from ._values import Unknown, Value, Values

NAME = re.compile(r"\??[a-z][a-z0-9_-]*-\d+")


def form(*words: str) -> str:
    return f"({' '.join(words)})"


class Names:
    """Truth values and numbers that serve as arguments are objects too."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._names: dict[object, str] = {}
        #: By PDDL name.
        self._originals: dict[str, str] = {}
        self.objects: dict[str, Value] = {}
        self._types_of_objects: dict[str, list[str]] = {}
        #: With their lines in the domain. A type may occur in a quantifier alone.
        self._types: dict[Type, str] = {}
        for each in values.problem.all_objects:
            self._types_of_objects[self.of_value(each)].append(self.of_type(each.type))

    def fresh(self, original: str, mark: str = "") -> str:
        """The number keeps it apart from every other name and keyword."""
        plain = re.sub(r"^[^a-z]|[^a-z0-9_-]", "x", original.lower()) or "x"
        name = f"{mark}{plain}-{len(self._originals)}"
        self._originals[name] = original
        return name

    def of(self, item: Action | Fluent | Unknown) -> str:
        if item not in self._names:
            self._names[item] = self.fresh(item.name, "?" if isinstance(item, (Parameter, Variable)) else "")
        return self._names[item]

    def of_value(self, value: Value) -> str:
        # Python takes True for 1.
        key = (isinstance(value, bool), value)
        if key not in self._names:
            name = self._names[key] = self.fresh(str(value))
            self.objects[name], self._types_of_objects[name] = value, []
        return self._names[key]

    def of_namesake(self, value: Value) -> str:
        """For a value of another problem. One that this problem lacks gets a name that no action has."""
        if isinstance(value, Object) and self._values.problem.has_object(value.name):
            value = self._values.problem.object(value.name)
        return self._names.get((isinstance(value, bool), value)) or self.fresh(str(value))

    def of_type(self, kind: Type) -> str:
        if kind not in self._names:
            name = self._names[kind] = self.fresh(kind.name if kind.is_user_type() else str(kind))
            has_father = kind.is_user_type() and kind.father is not None
            self._types[kind] = f"{name} - {self.of_type(kind.father) if has_father else 'object'}"
            for value in [] if kind.is_user_type() else self._values.of_type(kind):
                self._types_of_objects[self.of_value(value)].append(name)
        return self._names[kind]

    def typed(self, unknowns: Iterable[Unknown]) -> list[str]:
        return [f"{self.of(each)} - {self.of_type(each.type)}" for each in unknowns]

    def declarations(self) -> str:
        """Of the types and objects that were named so far."""
        objects = (f"{name} - {form('either', *types or ['object'])}" for name, types in self._types_of_objects.items())
        return form(":types", *self._types.values()) + "\n" + form(":constants", *objects)

    def restore(self, message: str) -> str:
        """A message of the command, in the problem's own names and without the files that the user never saw."""
        message = re.sub(r"\b(domain|problem)\.pddl:\d+:\d+: (?!warning: )", "", message)
        return NAME.sub(lambda name: self._originals.get(name[0], name[0]), message)
