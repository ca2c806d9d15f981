"""The steps from one goal to the next, in the file's own terms."""

from collections.abc import Iterator, Sequence

from newsolver.checking.causes.searches import Request
from newsolver.checking.report import Link, LinkKind
from newsolver.checking.session import Session
from newsolver.checking.structure import with_members
from newsolver.engines.traits.attempts import WHERE_CLAUSES
from newsolver.engines.traits.canonical import split
from newsolver.errors import Place
from newsolver.logic.rust_items.items import (
    AdtItem,
    FunctionItem,
    ImplItem,
    Item,
    Written,
)
from newsolver.logic.rust_items.traits import STD, UNSIZE, Impl, is_local
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.terms import Kind, Term, subterms
from newsolver.syntax.rust.printer import impl_text

_COERCION = f"{STD}CoerceUnsized"
_HOLDERS = {
    Kind.CLOSURE: "what the closure captures",
    Kind.COROUTINE: "what the future holds",
    Kind.OPAQUE: "the type behind the `impl Trait`",
}


class Linker:
    def __init__(self, session: Session) -> None:
        self.session, items = session, session.crate.items
        self._adts = {each.name: each for each in items if isinstance(each, AdtItem)}
        functions = (each for each in with_members(items) if isinstance(each, FunctionItem))
        self._definers = {opaque.name: each for each in functions for opaque in each.opaques}
        self._impls = {id(each.impl): each for each in items if isinstance(each, ImplItem)}

    def goal_text(self, request: Request) -> str:
        predicate = split(request.evaluation.goal)[1]
        is_open = predicate.kind is Kind.PROJECTS_TO and predicate.args[1].kind is Kind.VARIABLE
        if is_open or predicate.kind is Kind.NORMALIZES_TO:
            return f"to know `{self.session.text(predicate.args[0])}`"
        if predicate.kind is Kind.EQUAL:
            known = [
                f"`{self.session.text(e)}`" for e in predicate.args if e.kind is not Kind.VARIABLE
            ]
            return f"{known[0]} to be {known[1]}" if known[1:] else f"to know {''.join(known)}"
        return f"`{self.session.text(predicate)}`"

    def place_of(self, written: Written | Item) -> Place:
        return self.session.place(written.span)

    def place_of_type(self, of: Term) -> Place | None:
        item = self._adts.get(of.name) if of.kind is Kind.ADT else None
        return self.place_of(item) if item else None

    def declaration_of(self, alias: Term) -> Place | None:
        """Of an associated type, or of the method whose `impl Trait` it stands for."""
        if alias.kind is not Kind.PROJECTION or not is_local(alias.name[0]):
            return None
        members = self.session.crate.trait_item(alias.name[0]).members.all()
        name = alias.name[1].partition("::")[0]
        return next((self.place_of(member) for each, member in members if each == name), None)

    def is_in_the_library(self, request: Request) -> bool:
        goal = request.evaluation.predicate
        of = goal.args[0] if goal.kind is Kind.IMPLEMENTED else goal
        return of.kind is Kind.ADT and not is_local(of.name)

    def at(self, place: Place) -> str:
        is_here = place.file == self.session.crate.file
        return f"on line {place.line}" if is_here else f"on line {place.line} of {place.file}"

    def impl_words(self, impl: Impl) -> str:
        if not impl.place:
            return f"the standard library's `{impl_text(impl, self.session.crate)}`"
        item = self._impls.get(id(impl))
        is_derived = item is not None and item.derived_from is not None
        return f"the {'derive' if is_derived else 'impl'} {self.at(impl.place)}"

    def links(self, path: Sequence[Request], near: Place) -> Iterator[tuple[Link, Request]]:
        """Each with the request that it leads to. Steps that the user never wrote are left out."""
        start = 0
        while start < len(path) - 1 and (end := _next_visible(path, start)) is not None:
            goal = self.goal_text(path[end])
            if link := self._link(path[start], path[start + 1], goal, near):
                yield link._replace(goal=goal.strip("`")), path[end]
            start = end

    def _link(self, parent: Request, asked: Request, goal: str, near: Place) -> Link | None:
        origin = asked.candidate.origin if asked.candidate else None
        predicate = parent.evaluation.predicate
        if predicate.name == _COERCION:
            return None
        if predicate.name == UNSIZE and predicate.args[1].kind is Kind.DYNAMIC:
            words = f"making it a `{self.session.text(predicate.args[1])}` needs {goal}"
            return Link(LinkKind.PART, words)
        if isinstance(origin, Impl):
            item, place = self._impls.get(id(origin)), origin.place
            clauses = item.generics.own_where if item else ()
            bound = next((self.place_of(e) for e in clauses if e.term is asked.source), place)
            where = f", {self.at(bound)}" if bound and place and bound.line != place.line else ""
            return Link(LinkKind.BOUND, f"{self.impl_words(origin)} needs {goal}{where}", bound)
        if isinstance(origin, Term):
            is_clause = asked.candidate and asked.candidate.source in WHERE_CLAUSES
            text, place = self.session.text(origin), self.where_clause(origin, near)
            words = f"the {'where-clause' if is_clause else 'bound'} `{text}`"
            words += f" {self.at(place)}" if place else ""
            return Link(LinkKind.WHERE_CLAUSE, f"trying {words} needs {goal}", place)
        if asked.evaluation.predicate.kind is Kind.IMPLEMENTED and (opaque := _defined_by(parent)):
            function = self._definers.get(opaque.name)
            place = self.place_of(function.output) if function else None
            words = f"the `impl Trait` {self.at(place)}" if place else "that `impl Trait`"
            return Link(
                LinkKind.BOUND, f"{words}, in the body that defines it, needs {goal}", place
            )
        if predicate.kind is Kind.WELL_FORMED:
            return self._well_formed(predicate.args[0], asked, goal)
        if isinstance(asked.source, int) and predicate.kind is Kind.IMPLEMENTED:
            return self._part(predicate.args[0], asked.source, goal)
        if goal == self.goal_text(parent) or predicate.kind in (Kind.EQUAL, Kind.PROJECTS_TO):
            return None if asked.evaluation.predicate.kind is not Kind.IMPLEMENTED else _plain(goal)
        return _plain(goal)

    def _part(self, of: Term, index: int, goal: str) -> Link:
        item = self._adts.get(of.name) if of.kind is Kind.ADT else None
        if not item:
            holder = _HOLDERS.get(of.kind, f"what `{self.session.text(of)}` holds")
            return Link(LinkKind.PART, f"{holder} needs {goal}")
        variants = self.session.crate.adts[of.name].variants
        names = [
            f"{each.name}.{name}" if item.keyword == "enum" else name
            for each in variants
            for name in each.field_names
        ]
        fields = [each for variant in item.fields for each in variant]
        # `Sized` asks only of the last field.
        index = index if index >= 0 else len(fields) - 1
        if index >= min(len(fields), len(names)):
            return _plain(goal)
        place, owner = self.place_of(fields[index]), of.name.rpartition("::")[2]
        words = f"the field `{names[index]}` of `{owner}` {self.at(place)}"
        return Link(LinkKind.FIELD, f"{words} needs {goal}", place)

    def _well_formed(self, of: Term, asked: Request, goal: str) -> Link:
        wanted = asked.evaluation.predicate
        for each in subterms(of):
            item = self._adts.get(each.name) if each.kind is Kind.ADT else None
            for clause in item.generics.own_where if item else ():
                if body_of(clause.term).constructor == wanted.constructor:
                    place = self.place_of(clause)
                    words = f"the bound of `{each.name}` {self.at(place)} needs {goal}"
                    return Link(LinkKind.BOUND, words, place)
        return _plain(goal)

    def where_clause(self, clause: Term, near: Place) -> Place | None:
        """Where it was written: the last such clause that starts before or on the error's line."""
        text, found = self.session.text(clause), list[Place]()
        for owner in with_members(self.session.crate.items):
            start, clauses = self.place_of(owner), owner.generics.own_where
            if start.file == near.file and start.line <= near.line:
                found += (self.place_of(e) for e in clauses if self.session.text(e.term) == text)
        return max(found, default=None)


def _defined_by(request: Request) -> Term | None:
    """The opaque type whose bounds this goal asks for, or is handed to ask for."""
    evaluation = request.evaluation
    handing = evaluation.runs[0].requests if evaluation.predicate.kind is Kind.EQUAL else []
    goals = (evaluation.predicate, *(each.evaluation.predicate for each in handing))
    aliases = (each.args[0] for each in goals if each.kind is Kind.NORMALIZES_TO)
    return next((each for each in aliases if each.kind is Kind.OPAQUE), None)


def _plain(goal: str) -> Link:
    return Link(LinkKind.PART, f"it needs {goal}")


def _next_visible(path: Sequence[Request], start: int) -> int | None:
    """`None` if the path ends inside a type of the library, whose fields are only a model."""
    outer, asked = path[start].evaluation.predicate, path[start + 1]
    of = outer.args[0] if outer.kind is Kind.IMPLEMENTED else None
    if of is None or not isinstance(asked.source, int):
        return start + 1
    if of.kind in (Kind.CLOSURE, Kind.COROUTINE):
        # What they hold is one tuple.
        return min(start + 2, len(path) - 1)
    if of.kind is not Kind.ADT or is_local(of.name):
        return start + 1
    inside = {each for argument in of.args for each in subterms(argument)}
    for index in range(start + 1, len(path)):
        predicate = path[index].evaluation.predicate
        if predicate.kind is not Kind.IMPLEMENTED or _is_like_one_of(predicate.args[0], inside):
            return index
    return None


def _is_like_one_of(of: Term, types: set[Term]) -> bool:
    """Each goal numbers its variables and lifetimes anew."""
    alike = (each.constructor == of.constructor and each.size == of.size for each in types)
    return of.kind is Kind.VARIABLE or any(alike)


def short_name(name: str) -> str:
    return name.removeprefix(STD)
