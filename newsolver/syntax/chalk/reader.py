"""chalk text to a trait program."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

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
    words={"NAME": "a name"},
    lexer="contextual",
    spans=True,
)
_ATTRIBUTES = ["auto", "marker", "non_enumerable", "coinductive"]


def read_goal(source: Source, program: Program) -> Term:
    assert isinstance(program, TraitProgram)
    return Terms(source, program).goal(_parse(source, "goal").children[0], ())


def read_program(source: Source) -> TraitProgram:
    items = _parse(source, "program").children
    reader = _Items(source, _signatures(source, items))
    program = replace(
        reader.program,
        adts={adt.name: adt for adt in map(reader.adt, _of_kind(items, "struct", "enum"))},
        traits={trait.name: trait for trait in map(reader.trait, _of_kind(items, "trait"))},
        impls=tuple(map(reader.impl, _of_kind(items, "impl"))),
        clauses=tuple(each for node in _of_kind(items, "clause") for each in reader.clauses(node)),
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
    program = TraitProgram(
        syntax="chalk",
        file=source.name,
        text=source.text,
        settings=comment_directives(source),
        notices=tuple(source.notices),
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
    return program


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
        names = self.declare(parameters, ())
        *equality, header = self.predicates(self.type(subject, names), bound, names)
        if equality:
            raise self.error(bound, "an impl gives associated types in its body")
        if negative and members:
            raise self.error(members[0], "a negative impl has no associated types")
        values = tuple(self._value(header.name, each, names) for each in members)
        if len({each.name for each in values}) < len(values):
            raise self.error(members[-1], "this impl gives an associated type twice")
        where_clauses = self.where(where, names)
        return Impl(names, header, where_clauses, values, not negative, self.place(keyword))

    def _value(self, trait: str, node: Any, names: Names) -> AssociatedValue:
        name, parameters, value = node.children
        own = self.declare(parameters, names)
        self.check_count(name, self.associated_type(trait, name).parameters, own)
        return AssociatedValue(name.value, own, self.type(value, (*names, *own)))

    def clauses(self, node: Any) -> Iterator[CustomClause]:
        keyword, parameters, head, *written = node.children
        names = self.declare(parameters, ())
        conditions = tuple(self.goal(each, names) for each in written)
        for leaf in self.leaves(head, names):
            yield CustomClause(names, leaf, conditions, self.place(keyword))

    def query(self, node: Any) -> Query:
        mark, goal = node.children
        written = self.source.text[goal.meta.start_pos : goal.meta.end_pos]
        text = " ".join(re.sub(r"//.*", "", written).split())
        return Query(self.goal(goal, ()), text, None, self.place(mark), node.meta.end_line)
