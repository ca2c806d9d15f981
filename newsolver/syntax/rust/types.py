"""Rust's types and bounds as terms."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from tree_sitter import Node

from newsolver.errors import ParseError, suggestion
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.terms import PARAMETERS, Kind, Term, implemented, parameter, substitute
from newsolver.logic.traits import SCALARS, SIZED, STD, bind
from newsolver.syntax.rust.cst import child, child_of_type, parts
from newsolver.syntax.rust.generics import Generics
from newsolver.syntax.rust.names import Item, segments

ADT_ITEMS = ("struct_item", "enum_item", "union_item")
ASSOCIATED_TYPES = ("associated_type", "type_item")
SELF = parameter("Self")

_INTEGER = re.compile(r"(-?\d[\d_]{0,40})(?:[iu](?:\d+|size))?")
_HOLE = re.compile(r"_\d*")
#: The standard traits that are not modelled, and have one that is as a supertrait.
_IMPLIES_SIZED = re.compile(r"(.*::)?(Default|(Try)?(From|Into)|FromIterator|FromStr|Sum|Product)")
_UNMODELLED = {
    "dynamic_type": "trait objects",
    "bounded_type": "trait objects",
    "function_type": "function types",
    "abstract_type": "`impl Trait`",
}


def generics_of(item: Item) -> Generics:
    if item.generics is None:
        generics = item.generics = Generics(item.scope, item.node)
        arguments = tuple(map(parameter, generics.names))
        if item.node.type == "trait_item":
            generics.names = ("Self", *generics.names)
            generics.self_type = SELF
            generics.self_trait = implemented(item.name, SELF, *arguments)
        elif item.node.type in ADT_ITEMS:
            generics.self_type = Term(Kind.ADT, item.name, arguments)
    known: Generics = item.generics
    return known


class Types:
    """Reads types and bounds. What is not modelled becomes a gap, not an error."""

    def __init__(
        self, traits: dict[str, Item], gaps: dict[Item, Term], implicitly_sized: bool = True
    ) -> None:
        self.traits = traits
        #: For each item, what makes it uncertain that it is there.
        self.gaps = gaps
        self.implicitly_sized = implicitly_sized
        #: In a query, the inference variables that `_` has stood for.
        self.holes: list[str] | None = None
        self._aliases: dict[Item, Term] = {}
        self._nesting = 0

    def type(self, node: Node, generics: Generics) -> Term:
        file = generics.scope.file
        if self._nesting >= MAX_NESTING:
            what = "the nesting of this type, with its aliases and defaults,"
            raise past_limit(what, MAX_NESTING, file.place(node))
        self._nesting += 1
        try:
            return self._type(node, generics)
        finally:
            self._nesting -= 1

    def _type(self, node: Node, generics: Generics) -> Term:
        file = generics.scope.file
        match node.type:
            case "type_identifier" | "identifier" | "primitive_type" | "scoped_type_identifier":
                return self._named(node, None, generics)
            case "generic_type":
                return self._named(child(node, "type"), child(node, "type_arguments"), generics)
            case "pointer_type" | "reference_type":
                mutable = child_of_type(node, "mutable_specifier") is not None
                names = ("*const", "*mut") if node.type == "pointer_type" else ("&", "&mut")
                return Term(
                    Kind.POINTER, names[mutable], (self.type(child(node, "type"), generics),)
                )
            case "tuple_type" | "unit_type":
                elements = [self.type(each, generics) for each in parts(node)]
                if len(elements) == 1 and not child_of_type(node, ","):
                    return elements[0]
                return Term(Kind.TUPLE, None, tuple(elements))
            case "array_type":
                element = self.type(child(node, "element"), generics)
                if length := node.child_by_field_name("length"):
                    return Term(Kind.ARRAY, None, (element, self._constant(length, generics)))
                return Term(Kind.SLICE, None, (element,))
            case "never_type":
                return Term(Kind.SCALAR, "!")
            case "bracketed_type":
                return self.type(parts(node)[0], generics)
        if node.type in _UNMODELLED:
            return file.unmodelled(node, _UNMODELLED[node.type], node.type != "abstract_type")
        return file.unmodelled(node, "macros or expressions as types", distinct=False)

    def _constant(self, node: Node, generics: Generics) -> Term:
        file = generics.scope.file
        text = file.text(node).strip("{ }")
        if text in generics.names:
            return parameter(text)
        if _HOLE.fullmatch(text) and self.holes is not None:
            return self._hole(text, self.holes)
        if number := _INTEGER.fullmatch(text):
            return Term(Kind.SCALAR, str(int(number[1].replace("_", ""))))
        if text in ("true", "false"):
            return Term(Kind.SCALAR, text)
        return file.unmodelled(node, "constant expressions", distinct=False)

    def _hole(self, name: str, holes: list[str]) -> Term:
        name = f"_#{len(holes)}" if name == "_" else name
        if name not in holes:
            holes.append(name)
        return parameter(name)

    def _named(self, path: Node, arguments: Node | None, generics: Generics) -> Term:
        scope, file = generics.scope, generics.scope.file
        names = segments(file, path)
        if names is None or (len(names) > 1 and names[0] in ("Self", *generics.names)):
            return self._projection(path, arguments, generics)
        name = names[-1]
        if name[0] in "(!":
            return Term(Kind.SCALAR, name) if name == "!" else Term(Kind.TUPLE)
        if len(names) == 1:
            if name == "Self" and generics.self_type:
                return generics.self_type
            if name in generics.names:
                return parameter(name)
            if self.holes is not None and _HOLE.fullmatch(name):
                return self._hole(name, self.holes)
        item = scope.find(names)
        if item and item.node.type in (*ADT_ITEMS, "type_item"):
            return self._applied(item, self.arguments(item, arguments, path, generics))
        if len(names) == 1 and (name in SCALARS or name == "str"):
            return Term(Kind.SCALAR, name)
        if item:
            return file.gap(path, f"`{name}` is not a type")
        return self._unknown("type", path, generics)

    def _applied(self, item: Item, arguments: Sequence[Term]) -> Term:
        if item.node.type != "type_item":
            return Term(Kind.ADT, item.name, tuple(arguments))
        if item in self.gaps:
            return self.gaps[item]
        if item not in self._aliases:
            with self._outside_query():
                self._aliases[item] = self.type(child(item.node, "type"), generics_of(item))
        return substitute(self._aliases[item], bind(generics_of(item).names, arguments))

    def _unknown(self, what: str, path: Node, generics: Generics) -> Term:
        name = generics.scope.file.excerpt(path)
        problem = f"the {what} `{name}` is neither in this file nor in newsolver's prelude"
        hint = suggestion(name, generics.scope.known_names()) if self.holes is not None else ""
        return generics.scope.file.gap(path, problem + hint)

    def arguments(
        self, item: Item, written: Node | None, at: Node, generics: Generics, *first: Term
    ) -> list[Term]:
        """The arguments of `item`: `first`, those written, then the defaults."""
        declared = generics_of(item)
        if written is None and not declared.own:
            return list(first)
        nodes = [node for node, bounds in _split_arguments(written) if _is_argument(node, bounds)]
        required = sum(each.default is None for each in declared.own)
        if not required <= len(nodes) <= len(declared.own):
            count = f"{len(declared.own)} type argument{'s' * (len(declared.own) != 1)}"
            message = f"`{item.name.removeprefix(STD)}` takes {count}, not {len(nodes)}"
            raise ParseError(message, generics.scope.file.place(at))
        values = list(first)
        for index, each in enumerate(declared.own):
            read = self._constant if each.is_const else self.type
            if index < len(nodes):
                values.append(read(nodes[index], generics))
            elif each.default:
                with self._outside_query():
                    default = read(each.default, declared)
                values.append(substitute(default, bind(declared.names[: len(values)], values)))
        return values

    @contextmanager
    def _outside_query(self) -> Iterator[None]:
        holes, self.holes = self.holes, None
        try:
            yield
        finally:
            self.holes = holes

    # Associated types

    def _projection(self, path: Node, arguments: Node | None, generics: Generics) -> Term:
        """`<T as Trait>::Name`, or `T::Name` with the trait taken from the bounds on `T`."""
        file = generics.scope.file
        base = path.child_by_field_name("path")
        if base is None:
            return file.unmodelled(path, "this path", distinct=False)
        name = file.name(child(path, "name"))
        if base.type == "bracketed_type":
            base = parts(base)[0]
        if base.type == "qualified_type":
            subject = self.type(child(base, "type"), generics)
            candidates = [self.trait_ref(child(base, "alias"), subject, generics)]
        else:
            candidates = self._bounds_naming(name, base, generics)
        for trait_ref in candidates:
            if trait_ref.kind is Kind.OPAQUE:
                return Term(Kind.OPAQUE, trait_ref.name._replace(distinct=False))
            if projection := self._project(trait_ref, name, arguments, generics):
                return projection
        problem = f"no bound here has an associated type `{name}`"
        return file.gap(path, problem, distinct=False)

    def _bounds_naming(self, name: str, base: Node, generics: Generics) -> list[Term]:
        """The traits that bound `base` and could have `name`. Others may mention `base::name`."""
        subject_name = generics.scope.file.name(base)
        if subject_name not in ("Self", *generics.names):
            return []
        subject = self.type(base, generics)
        found = [generics.self_trait] if subject_name == "Self" and generics.self_trait else []
        unmodelled: list[Term] = []
        for bound in filter(_names_a_trait, generics.bounds_on(subject_name)):
            item = self._trait_item(bound, generics)
            if item is None or self._declares(item, name, set()):
                (found if item else unmodelled).append(self.trait_ref(bound, subject, generics))
        return found + unmodelled

    def _declares(self, trait: Item, name: str, seen: set[Item]) -> bool:
        if trait in seen:
            return False
        seen.add(trait)
        supertraits = (
            self._trait_item(bound, generics_of(trait)) for bound in supertraits_of(trait)
        )
        return _declaration(trait, name) is not None or any(
            each and self._declares(each, name, seen) for each in supertraits
        )

    def _project(
        self, trait_ref: Term, name: str, arguments: Node | None, generics: Generics
    ) -> Term | None:
        """The projection `name` from `trait_ref`, or from the supertrait that declares it."""
        for _ in range(MAX_NESTING):
            trait = self.traits[trait_ref.name]
            inside = generics_of(trait)
            if declaration := _declaration(trait, name):
                own = Item(f"{trait.name}::{name}", declaration, [], trait.scope)
                values = self.arguments(own, arguments, arguments or declaration, generics)
                return Term(Kind.PROJECTION, (trait.name, name), (*trait_ref.args, *values))
            for bound in supertraits_of(trait):
                item = self._trait_item(bound, inside)
                if item and self._declares(item, name, {trait}):
                    values_here = bind(inside.names, trait_ref.args)
                    trait_ref = substitute(self.trait_ref(bound, SELF, inside), values_here)
                    break
            else:
                break
        return None

    # Bounds

    def _trait_item(self, bound: Node, generics: Generics) -> Item | None:
        names = segments(generics.scope.file, _split_bound(bound)[0])
        item = generics.scope.find(names) if names else None
        return item if item and item.node.type == "trait_item" else None

    def trait_ref(self, bound: Node, subject: Term, generics: Generics) -> Term:
        path, arguments = _split_bound(bound)
        if path.type == "function_type":
            return generics.scope.file.unmodelled(path, "the `Fn` traits")
        item = self._trait_item(bound, generics)
        if item is None:
            return self._unknown("trait", path, generics)
        return implemented(item.name, *self.arguments(item, arguments, path, generics, subject))

    def predicates(self, subject: Term, bounds: list[Node], generics: Generics) -> Iterator[Term]:
        """What `subject: bounds` says, in rustc's order."""
        file = generics.scope.file
        for bound in bounds:
            if bound.type == "lifetime":
                file.warn(bound, "lifetimes are erased, so this bound is taken to hold")
            elif _names_a_trait(bound):
                if "'" in file.text(bound):
                    file.warn(bound, "lifetimes are erased, so this bound is the same for all")
                trait_ref = self.trait_ref(bound, subject, generics)
                yield trait_ref
                if trait_ref.kind is Kind.OPAQUE and _IMPLIES_SIZED.fullmatch(trait_ref.name.text):
                    yield implemented(SIZED, subject)
                if trait_ref.kind is Kind.IMPLEMENTED:
                    yield from self._constraints(trait_ref, _split_bound(bound)[1], generics)

    def _constraints(
        self, trait_ref: Term, arguments: Node | None, generics: Generics
    ) -> Iterator[Term]:
        """Those of `Trait<Name = Type>` and `Trait<Name: Bounds>`."""
        file = generics.scope.file
        for node, bounds in _split_arguments(arguments):
            if node.type != "type_binding" and bounds is None:
                continue
            is_binding = node.type == "type_binding"
            path = child(node, "name") if is_binding else _split_bound(node)[0]
            own = node.child_by_field_name("type_arguments")
            projection = self._project(trait_ref, file.name(path), own, generics)
            if projection is None:
                yield file.gap(path, f"`{trait_ref.name}` has no type `{file.excerpt(path)}`")
            elif is_binding:
                value = self.type(child(node, "type"), generics)
                yield Term(Kind.PROJECTS_TO, None, (projection, value))
            else:
                yield from self.predicates(projection, parts(bounds), generics)

    def where_clauses(self, generics: Generics) -> list[Term]:
        """An item's own predicates: `Sized` for each parameter, then its bounds as written.

        A repeated bound stays. rustc asks it again, which shows once the depth has been divided.
        """
        file = generics.scope.file
        written: list[Term] = []
        for subject, bounds in generics.bounded:
            bounded = SELF if subject.type == "lifetime" else self.type(subject, generics)
            if not bounded.flags & PARAMETERS and "'" in file.text(subject):
                file.warn(subject, "lifetimes are erased, so this clause is global")
            written += self.predicates(bounded, bounds, generics)
        sized = (
            implemented(SIZED, parameter(each.name))
            for each in generics.own
            if not each.is_const and self.is_sized_by_default(generics.bounds_on(each.name))
        )
        return [*(each for each in sized if each not in written), *written]

    def is_sized_by_default(self, bounds: Iterable[Node]) -> bool:
        return self.implicitly_sized and not any(map(_is_relaxed, bounds))


def _is_relaxed(bound: Node) -> bool:
    return bound.text is not None and bound.text.lstrip(b"( ").startswith(b"?")


def _names_a_trait(bound: Node) -> bool:
    return bound.type != "lifetime" and not bound.is_missing and not _is_relaxed(bound)


def supertraits_of(trait: Item) -> list[Node]:
    written = parts(trait.node.child_by_field_name("bounds"))
    return [*written, *generics_of(trait).bounds_on("Self")]


def _declaration(trait: Item, name: str) -> Node | None:
    for node in parts(trait.node.child_by_field_name("body")):
        if node.type in ASSOCIATED_TYPES and trait.scope.file.name(child(node, "name")) == name:
            return node
    return None


def _split_bound(bound: Node) -> tuple[Node, Node | None]:
    """A bound's path and its arguments, without `for<'a>` or parentheses."""
    while bound.type in ("higher_ranked_trait_bound", "tuple_type"):
        bound = parts(bound)[-1]
    if bound.type == "generic_type":
        return child(bound, "type"), child(bound, "type_arguments")
    return bound, None


def _split_arguments(arguments: Node | None) -> list[tuple[Node, Node | None]]:
    """Each entry between `<` and `>`, with the bounds that follow it."""
    entries: list[tuple[Node, Node | None]] = []
    for node in parts(arguments):
        if node.type == "trait_bounds":
            entries[-1] = entries[-1][0], node
        else:
            entries.append((node, None))
    return entries


def _is_argument(node: Node, bounds: Node | None) -> bool:
    return bounds is None and node.type not in ("lifetime", "type_binding")
