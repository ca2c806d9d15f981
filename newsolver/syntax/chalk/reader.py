"""chalk text to a trait program."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from newsolver.errors import Place
from newsolver.limits import MAX_NESTING, past_limit
from newsolver.logic.programs import Program, Query
from newsolver.logic.rust_items.chalk_programs import ChalkProgram
from newsolver.logic.rust_items.traits import (
    Adt,
    AssociatedType,
    AssociatedValue,
    CustomClause,
    Impl,
    Signature,
    Trait,
)
from newsolver.logic.types.terms import UNIT, Kind, Term, parameter
from newsolver.syntax.chalk.outline import Outline, attributes_of, of_kind
from newsolver.syntax.chalk.terms import Terms
from newsolver.syntax.chalk.tests import Test, only
from newsolver.syntax.chalk.types import Names
from newsolver.syntax.grammars import Grammar, Parsed
from newsolver.syntax.source import Source

QUERY_HELP = "write a query such as `?- exists<T> { Vec<T>: A }`, or give a goal after the file"

_GRAMMAR = Grammar(
    Path(__file__).with_name("grammar.lark"),
    starts=("program", "goal"),
    words={
        **dict.fromkeys(("NAME", "UNKNOWN", "IMPLEMENTED", "PREDICATE", "MODE"), "a name"),
        **dict.fromkeys(("_SOLVE", "_COMPATIBLE"), "a name"),
        **dict.fromkeys(("_MAIN", "UNMODELLED"), "`fn`"),
        "_INNER_ATTRIBUTE": "`#`",
        "ABI": "`extern`",
        "LIFETIME": "a lifetime",
        "NUMBER": "a number",
    },
    lexer="contextual",
    spans=True,
)


def read_goal(source: Source, program: Program) -> Term:
    assert isinstance(program, ChalkProgram)
    return Terms(source, program).whole_goal(_parse(source, "goal").children[0])


def read_query(source: Source, program: ChalkProgram) -> Query:
    """`source` holds just the goal."""
    goal = _parse(source, "goal").children[0]
    return _Items(source, program).query(goal, goal, goal.meta.end_line)


def read_program(source: Source) -> ChalkProgram:
    items = _parse(source, "program").children
    reader = _Items(source, Outline(source, items).program)
    outline = reader.program
    adts = map(reader.adt, of_kind(items, "struct", "enum"))
    traits = map(reader.trait, of_kind(items, "trait"))
    program = replace(
        outline,
        adts={**outline.adts, **{adt.name: adt for adt in adts}},
        traits={**outline.traits, **{trait.name: trait for trait in traits}},
        signatures=dict(map(reader.function, of_kind(items, "function_item"))),
        impls=tuple(map(reader.impl, of_kind(items, "impl"))),
        clauses=tuple(
            each for node in of_kind(items, "clause", "fact") for each in reader.clauses(node)
        ),
    )
    asked = of_kind(items, "query")
    queries = (reader.query(e.children[0], e.children[1], e.meta.end_line) for e in asked)
    return replace(program, queries=tuple(queries))


def read_first_test(source: Source, tests: list[Test]) -> ChalkProgram:
    """Its program, with its goals as the queries."""
    first, *others = tests
    program = read_program(only(source, first.start, first.end))
    queries = tuple(read_query(only(source, *goal), program) for goal in first.goals)
    notice = Place(source.name).annotate(f"of its {len(tests)} tests, the first is read")
    notices = (*source.notices, *[notice] * bool(others))
    return replace(program, text=source.text, queries=queries, notices=notices)


def _parse(source: Source, start: str) -> Parsed:
    tree = _GRAMMAR.parse(source, start)
    pending: list[tuple[Parsed, int]] = [(tree, 0)]
    while pending:
        node, level = pending.pop()
        if level > MAX_NESTING:
            raise past_limit("the nesting", MAX_NESTING, source.place(node.meta.line))
        for each in node.children:
            if getattr(each, "children", None):
                pending.append((each, level + (each.data not in ("arguments", "conjunction"))))
    return tree


class _Items(Terms):
    def adt(self, node: Parsed) -> Adt:
        _, name, _, where, *members = node.children
        names, attributes = self.program.adts[name].parameters, attributes_of(node)
        fields = tuple(self.type(each, names) for each in members if each.data != "label")
        if "phantom_data" in attributes:
            # An auto trait looks at its arguments, and yet it is always sized.
            fields = (*(parameter(each) for each in names if each[0] != "'"), UNIT)
        return Adt(
            name.value,
            names,
            self.where(where, names),
            fields,
            node.data == "struct",
            fundamental="fundamental" in attributes,
        )

    def trait(self, node: Parsed) -> Trait:
        _, name, _, where, *members = node.children
        outline, attributes = self.trait_named(name), attributes_of(node)
        names, auto = outline.parameters, "auto" in attributes
        if auto and (len(names) > 1 or where.children or members):
            message = "an auto trait takes no parameters, where clauses or associated types"
            raise self.error(name, message)
        return replace(
            outline,
            where=self.where(where, names),
            associated_types=tuple(self._associated_type(outline, each) for each in members),
            auto=auto,
            coinductive=auto or "coinductive" in attributes,
            non_enumerable="non_enumerable" in attributes,
        )

    def _associated_type(self, trait: Trait, node: Parsed) -> AssociatedType:
        _, name, _, bounds, where = node.children
        declared = trait.associated_type(name)
        names = (*trait.parameters, *declared.parameters)
        projection = Term(Kind.PROJECTION, (trait.name, name.value), tuple(map(parameter, names)))
        predicates = tuple(self.bounds(projection, bounds, names))
        return replace(declared, bounds=predicates, where=self.where(where, names))

    def function(self, node: Parsed) -> tuple[str, Signature]:
        _, unsafe, abi, name, _, inputs, output, where = node.children
        names = self.program.signatures[name].parameters
        pointer = self.signature(unsafe, abi, inputs.children[1::2], output, names)
        return name.value, Signature(names, self.where(where, names), pointer)

    def impl(self, node: Parsed) -> Impl:
        _, keyword, parameters, negative, bound, subject, where, *members = node.children
        names = self.declare((each.children[0] for each in parameters.children), ())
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
            for name, each in zip(names, parameters.children, strict=True)
            for predicate in self.bounds(parameter(name), each.children[1], names)
        )
        where_clauses = (*inline, *self.where(where, names))
        return Impl(names, header, where_clauses, values, not negative, self.place(keyword))

    def _value(self, trait: str, node: Parsed, names: Names) -> AssociatedValue:
        name, parameters, value = node.children
        own, declared = self.declare(parameters.children, names), self.associated_type(trait, name)
        self.check_arguments(name, declared.parameters, list(map(parameter, own)))
        return AssociatedValue(name.value, own, self.type(value, (*names, *own)))

    def clauses(self, node: Parsed) -> Iterator[CustomClause]:
        keyword, *parts = node.children
        names = self.declare(parts.pop(0).children, ()) if node.data == "clause" else ()
        head, *written = parts
        conditions = tuple(self.goal(each, names) for each in written)
        for leaf in self.leaves(head, names):
            yield CustomClause(names, leaf, conditions, self.place(keyword))

    def query(self, mark: Parsed, goal: Parsed, last_line: int) -> Query:
        written = self.source.text[goal.meta.start_pos : goal.meta.end_pos]
        text = " ".join(re.sub(r"//.*", "", written).split())
        return Query(self.whole_goal(goal), text, None, self.place(mark), last_line)
