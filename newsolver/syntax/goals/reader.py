"""`.goals` text to a ground program."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from lark import Token, Tree

from newsolver.errors import ParseError, Place, printable, unknown_name
from newsolver.limits import MAX_EDITED_CLAUSES, past_limit
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Program, Query
from newsolver.logic.results import AMBIGUITY, EXPECTABLE, NO, YES, PathKind
from newsolver.syntax import reports
from newsolver.syntax.directives import Directives, whole_number
from newsolver.syntax.goals.cases import read_case
from newsolver.syntax.grammars import Grammar, Parsed
from newsolver.syntax.source import Source

QUERY_HELP = "write a clause such as `A :- B, c`, and a query such as `?- A`"

_GRAMMAR = Grammar(
    Path(__file__).with_name("grammar.lark"),
    starts=("program", "goal"),
    words={
        "NAME": "a goal",
        "FORCED": "a goal",
        "NUMBER": "a depth",
        "EXPECTED": "`=>`",
        "EDIT": "a directive",
        "DIRECTIVE": "a directive",
        "CASE": "a directive",
        "NORMALIZING": "a directive",
        "_COMMA": "`,`",
    },
    lexer="basic",
)
_DIAGRAM = re.compile(r"\s*(?:```\w*\s+)?graph (?:TB|TD|LR)\b")
_ARROW = re.compile(r"\s*(\w+)\s*-->\s*(\w+)\s*")
_CONSTANTS = {"YES": YES, "NO": NO, "MAYBE": AMBIGUITY}
RESERVED = {"yes", "no", "maybe", "not", "is", "env", "inductive", "unknown", "coinductive"}


def read_goal(source: Source, program: Program) -> str:
    name: Parsed = _GRAMMAR.parse(source, "goal").children[0]
    return _Reader(source).name(name)


def read_program(source: Source) -> GroundProgram:
    source = _code_in(source)
    if _DIAGRAM.match(source.text):
        source = source.edited(_as_clauses(source.lines))
    return _Reader(source).program(_GRAMMAR.parse(source, "program", suffix="\n"))


def _code_in(source: Source) -> Source:
    """Of a report with prose around it, the first block that is ours."""
    if reports.is_named_as_a_report(source.name) or reports.has_a_fence(source.text):
        blocks = reports.blocks_in(source.text)
        ours = (e for e in blocks if any(":-" in line or _DIAGRAM.match(line) for line in e.lines))
        if (block := next(ours, None)) and not re.search(r"(?m)^\?-", _outside(block, source)):
            return source.edited(block.in_place(source))
    return source


def _outside(block: reports.Block, source: Source) -> str:
    return "\n".join(source.lines[: block.start] + source.lines[block.start + len(block.lines) :])


def _as_clauses(lines: Sequence[str]) -> str:
    """In a Mermaid diagram, a goal needs all that it points to."""
    needs: dict[str, list[str]] = {}
    for arrow in filter(None, map(_ARROW.fullmatch, lines)):
        needs.setdefault(arrow[1], []).append(arrow[2])
    leaves = {goal: None for goals in needs.values() for goal in goals if goal not in needs}

    def rewritten(line: str) -> str:
        if not (arrow := _ARROW.fullmatch(line)):
            return "" if _DIAGRAM.match(line) else line
        return f"{arrow[1]} :- {', '.join(needs.pop(arrow[1]))}" if arrow[1] in needs else ""

    return "\n".join((*map(rewritten, lines), *leaves))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source

    def place(self, token: Token) -> Place:
        return self.source.place(token.line, token.column)

    def program(self, tree: Tree[Token]) -> GroundProgram:
        notices = list(self.source.notices)
        directives = Directives(notices)
        clauses, script, cases, normalizing = [], [], [], list[str]()
        for statement in tree.children:
            if isinstance(statement, Token) and statement.type == "CASE":
                cases.append(read_case(statement, self.place(statement), _checked_name))
            elif isinstance(statement, Token) and statement.type == "NORMALIZING":
                names = statement.replace(",", " ").split()[1:]
                normalizing += (_checked_name(each, self.place(statement)) for each in names)
            elif isinstance(statement, Token):
                name, *value = statement[1:].replace(":", " ").split(maxsplit=1) or [""]
                directives.apply(name, "".join(value).strip(), self.place(statement))
            elif statement.data == "clause":
                clauses.append(self.clause(*statement.children))
            else:
                script.append(statement)
        program = GroundProgram(
            file=self.source.name,
            text=self.source.text,
            settings=directives.settings,
            clauses=tuple(clauses),
            cases=tuple(cases),
            normalizing=tuple(normalizing),
            notices=tuple(notices[:20]),
        )
        queries = self.queries(script, program)
        if not queries and (clauses or cases):
            queries = [Query(first := (clauses or cases)[0].head, first)]
        return replace(program, queries=tuple(queries))

    def queries(self, script: list[Parsed], program: GroundProgram) -> list[Query]:
        """The queries, each with the program that the edits before it have left."""
        queries = []
        clauses = list(program.clauses)
        pending_edit = None
        edited_clauses = 0
        for statement in script:
            if statement.data == "edit":
                pending_edit, clause = statement.children
                edited_clauses += len(clauses)
                if edited_clauses > MAX_EDITED_CLAUSES:
                    place = self.place(pending_edit)
                    raise past_limit("edits times clauses", MAX_EDITED_CLAUSES, place)
                _edit(clauses, pending_edit, self.clause(*clause.children))
                continue
            query = self.query(*statement.children)
            if pending_edit:
                query = query._replace(edited=replace(program, clauses=tuple(clauses)))
                pending_edit = None
            queries.append(query)
        if pending_edit:
            raise ParseError("no query follows this edit", self.place(pending_edit))
        return queries

    def clause(self, env: Parsed, head: Parsed, *body: Parsed) -> Clause:
        literals = tuple(map(self.literal, body))
        return Clause(self.name(head), literals, env is not None, self.place(env or head))

    def literal(self, node: Parsed) -> Literal:
        if isinstance(node, Token):
            if node.type == "NAME":
                return Literal(self.name(node))
            return Literal(None, constant=_CONSTANTS[node.type])
        parts = list(node.children)
        word = None if parts[0].type == "NAME" else parts.pop(0)
        step = word and (PathKind.FORCED if word == "not" else PathKind(word.value))
        test = parts[1].value if parts[1:] else None
        return Literal(self.name(parts[0]), step, test, only_forces=word == "forced")

    def query(self, name: Parsed, depth: Parsed, expectation: Parsed) -> Query:
        expected = expectation and expectation.removeprefix("=>").strip()
        if expectation and expected not in EXPECTABLE:
            raise unknown_name("result", expected, EXPECTABLE, self.place(expectation))
        if depth is not None:
            depth = whole_number(depth, "the depth", self.place(depth))
        goal = self.name(name)
        return Query(goal, goal, depth, self.place(name), name.line, expected)

    def name(self, token: Token) -> str:
        name: str = token.value
        return name if name.isascii() else _checked_name(name, self.place(token))


def _checked_name(name: str, place: Place) -> str:
    # Editors disagree on how to store an accent; Rust compares names in this form too.
    normal = unicodedata.normalize("NFC", name)
    if not normal.isidentifier() or normal in RESERVED:
        raise ParseError(f"`{printable(name[:40])}` is not a name", place)
    return normal


def _edit(clauses: list[Clause], edit: str, clause: Clause) -> None:
    if edit == "%add":
        clauses.append(clause)
        return
    for index, other in enumerate(clauses):
        if other.head == clause.head and other.meaning == clause.meaning:
            del clauses[index]
            return
    raise ParseError(f"there is no clause `{clause}` to remove", clause.place)
