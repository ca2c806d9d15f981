"""chalk text to a trait program."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from lark import Tree

from newsolver.errors import unknown_name
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.programs import Program, Query
from newsolver.logic.terms import Kind, Term, parameter
from newsolver.logic.traits import (
    SCALARS,
    Adt,
    AssociatedType,
    AssociatedValue,
    CustomClause,
    Impl,
    Trait,
    TraitProgram,
)
from newsolver.syntax.chalk.terms import Names, Terms
from newsolver.syntax.directives import comment_directives
from newsolver.syntax.grammars import Grammar
from newsolver.syntax.source import Source

QUERY_HELP = "write a query such as `?- exists<T> { Vec<T>: A }`, or give a goal after the file"

_GRAMMAR = Grammar(
    Path(__file__).with_name("grammar.lark"),
    starts=("program", "goal"),
    words={
        "NAME": "a name",
        "IMPLEMENTED": "`Implemented`",
        "UNKNOWN": "a name",
        "_SOLVE": "`(`",
        "_INNER_ATTRIBUTE": "`#`",
    },
    lexer="contextual",
    spans=True,
)
_ATTRIBUTES = ["auto", "marker", "non_enumerable", "coinductive"]
_WELL_KNOWN = {"Vec": ("T",), "Box": ("T",), "Option": ("T",), "Result": ("T", "E")}


def read_goal(source: Source, program: Program) -> Term:
    assert isinstance(program, TraitProgram)
    return Terms(source, program).whole_goal(_parse(source, "goal").children[0])


def read_program(source: Source) -> TraitProgram:
    items = _parse(source, "program").children
    reader = _Items(source, _signatures(source, items))
    adts = map(reader.adt, _of_kind(items, "struct", "enum"))
    traits = map(reader.trait, _of_kind(items, "trait"))
    program = replace(
        reader.program,
        adts={**reader.program.adts, **{adt.name: adt for adt in adts}},
        traits={**reader.program.traits, **{trait.name: trait for trait in traits}},
        impls=tuple(map(reader.impl, _of_kind(items, "impl"))),
        clauses=tuple(
            each for node in _of_kind(items, "clause", "fact") for each in reader.clauses(node)
        ),
    )
    return replace(program, queries=tuple(map(reader.query, _of_kind(items, "query"))))


def _parse(source: Source, start: str) -> Any:
    tree = _GRAMMAR.parse(source, start)
    pending: list[tuple[Any, int]] = [(tree, 0)]
    while pending:
        node, level = pending.pop()
        if level > MAX_NESTING:
            raise past_limit("the nesting", MAX_NESTING, source.place(node.meta.line))
        for each in node.children:
            if getattr(each, "children", None):
                pending.append((each, level + (each.data not in ("arguments", "conjunction"))))
    return tree


def _of_kind(items: list[Any], *kinds: str) -> list[Any]:
    return [item for item in items if item.data in kinds]


def _signatures(source: Source, items: list[Any]) -> TraitProgram:
    """Every name and its parameters, so that an item may mention those after it."""
    adts: dict[str, Adt] = {}
    traits: dict[str, Trait] = {}
    notices = list(source.notices)
    settings = comment_directives(source, notices)
    program = TraitProgram(
        syntax="chalk",
        file=source.name,
        text=source.text,
        settings=settings,
        notices=tuple(notices[:20]),
        adts=adts,
        traits=traits,
    )
    terms = Terms(source, program)
    for item in _of_kind(items, "struct", "enum", "trait"):
        name, parameters, _, *members = item.children[item.data == "trait" :]
        if name in (traits if item.data == "trait" else adts):
            raise terms.error(name, f"`{name}` is defined twice")
        if item.data != "trait" and name in SCALARS:
            raise terms.error(name, f"`{name}` is a built-in type")
        if item.data != "trait":
            adts[name.value] = Adt(name.value, terms.declare(parameters, ()))
            continue
        names = ("Self", *terms.declare(parameters, ("Self",)))
        declared = tuple(
            AssociatedType(each.children[0].value, terms.declare(each.children[1], names))
            for each in members
        )
        if len({each.name for each in declared}) < len(declared):
            raise terms.error(name, f"`{name}` declares an associated type twice")
        traits[name.value] = Trait(name.value, names, associated_types=declared)
    _declare_the_obvious(items, adts, traits)
    return program


def _declare_the_obvious(items: list[Any], adts: dict[str, Adt], traits: dict[str, Trait]) -> None:
    """chalk's book leaves out `Vec` and its like, and a list of clauses declares no trait."""
    is_a_clause_list = not traits and bool(_of_kind(items, "clause", "fact"))
    for node in (each for item in items for each in item.iter_subtrees()):
        if node.data == "named" and (name := node.children[0].value) in _WELL_KNOWN:
            adts.setdefault(name, Adt(name, _WELL_KNOWN[name]))
        elif node.data == "bound" and is_a_clause_list:
            name, *arguments = node.children
            parameters = ("Self", *(f"P{number}" for number in range(len(arguments))))
            traits.setdefault(name.value, Trait(name.value, parameters))


class _Items(Terms):
    def adt(self, node: Any) -> Adt:
        name, _, where, *members = node.children
        names = self.program.adts[name].parameters
        fields = tuple(self.type(each, names) for each in members if each.data != "label")
        return Adt(name.value, names, self.where(where, names), fields, node.data == "struct")

    def trait(self, node: Any) -> Trait:
        attributes, name, _, where, *members = node.children
        for attribute in attributes.children:
            if attribute not in _ATTRIBUTES:
                raise unknown_name("attribute", attribute, _ATTRIBUTES, self.place(attribute))
        signature = self.program.traits[name]
        names, auto = signature.parameters, "auto" in attributes.children
        if auto and (len(names) > 1 or where.children or members):
            message = "an auto trait takes no parameters, where clauses or associated types"
            raise self.error(name, message)
        return replace(
            signature,
            where=self.where(where, names),
            associated_types=tuple(self._associated_type(signature, each) for each in members),
            auto=auto,
            coinductive=auto or "coinductive" in attributes.children,
            non_enumerable="non_enumerable" in attributes.children,
        )

    def _associated_type(self, trait: Trait, node: Any) -> AssociatedType:
        name, _, bounds, where = node.children
        declared = trait.associated_type(name)
        names = (*trait.parameters, *declared.parameters)
        projection = Term(Kind.PROJECTION, (trait.name, name.value), tuple(map(parameter, names)))
        predicates = (
            predicate
            for binder, bound in (each.children for each in bounds.children)
            for predicate in self.quantified(binder, projection, bound, names)
        )
        return replace(declared, bounds=tuple(predicates), where=self.where(where, names))

    def impl(self, node: Any) -> Impl:
        keyword, parameters, negative, bound, subject, where, *members = node.children
        names = self.declare(Tree("parameters", [e.children[0] for e in parameters.children]), ())
        *equality, header = self.predicates(self.type(subject, names), bound, names)
        if equality:
            raise self.error(bound, "an impl gives associated types in its body")
        if negative and members:
            raise self.error(members[0], "a negative impl has no associated types")
        values = tuple(self._value(header.name, each, names) for each in members)
        if len({each.name for each in values}) < len(values):
            raise self.error(members[-1], "this impl gives an associated type twice")
        inline = (
            predicate
            for name, bounds in (each.children for each in parameters.children)
            for binder, own in (each.children for each in bounds.children)
            for predicate in self.quantified(binder, parameter(name.value), own, names)
        )
        where_clauses = (*inline, *self.where(where, names))
        return Impl(names, header, where_clauses, values, not negative, self.place(keyword))

    def _value(self, trait: str, node: Any, names: Names) -> AssociatedValue:
        name, parameters, value = node.children
        own = self.declare(parameters, names)
        self.check_count(name, self.associated_type(trait, name).parameters, own)
        return AssociatedValue(name.value, own, self.type(value, (*names, *own)))

    def clauses(self, node: Any) -> Iterator[CustomClause]:
        keyword, *parts = node.children
        names = self.declare(parts.pop(0), ()) if node.data == "clause" else ()
        head, *written = parts
        conditions = tuple(self.goal(each, names) for each in written)
        for leaf in self.leaves(head, names):
            yield CustomClause(names, leaf, conditions, self.place(keyword))

    def query(self, node: Any) -> Query:
        mark, goal = node.children
        written = self.source.text[goal.meta.start_pos : goal.meta.end_pos]
        text = " ".join(re.sub(r"//.*", "", written).split())
        return Query(self.whole_goal(goal), text, None, self.place(mark), node.meta.end_line)
