"""The parameters that are in scope, and the bounds written on them."""

from collections.abc import Iterator
from typing import NamedTuple

from tree_sitter import Node

from newsolver.logic.terms import Term
from newsolver.syntax.rust.cst import child, child_of_type, parts
from newsolver.syntax.rust.names import Scope


class Parameter(NamedTuple):
    name: str
    is_const: bool
    default: Node | None


class Bounded(NamedTuple):
    """`subject: bounds`, written inline or in a where-clause."""

    subject: Node
    bounds: list[Node]


class Generics:
    """Those of one item, inside those of the impl or trait that it belongs to."""

    def __init__(self, scope: Scope, item: Node | None, outer: "Generics | None" = None) -> None:
        self.scope = scope
        self.outer = outer
        self.own: list[Parameter] = []
        self.bounded: list[Bounded] = []
        #: What `Self` means, and the trait that it is known to implement.
        self.self_type: Term | None = outer.self_type if outer else None
        self.self_trait: Term | None = outer.self_trait if outer else None
        if item:
            self._read(item)
        self.own_names = tuple(each.name for each in self.own)
        self.names: tuple[str, ...] = (*(outer.names if outer else ()), *self.own_names)

    def _read(self, item: Node) -> None:
        file = self.scope.file
        for node in parts(item.child_by_field_name("type_parameters")):
            if node.type in ("type_parameter", "const_parameter"):
                is_const = node.type == "const_parameter"
                default = node.child_by_field_name("value" if is_const else "default_type")
                self.own.append(Parameter(file.name(child(node, "name")), is_const, default))
            if bounds := node.child_by_field_name("bounds"):
                self.bounded.append(Bounded(child(node, "name"), parts(bounds)))
        for predicate in parts(child_of_type(item, "where_clause")):
            subject = child(predicate, "left")
            if subject.type == "higher_ranked_trait_bound":
                subject = child(subject, "type")
            self.bounded.append(Bounded(subject, parts(predicate.child_by_field_name("bounds"))))

    def bounds_on(self, name: str) -> Iterator[Node]:
        """The bounds written directly on the parameter `name`."""
        for subject, bounds in self.bounded:
            if self.scope.file.name(subject) == name:
                yield from bounds
        if self.outer:
            yield from self.outer.bounds_on(name)
