"""A ground program as `.goals` text."""

from collections.abc import Iterator, Sequence

from newsolver.logic.ground import Clause, GroundProgram
from newsolver.logic.programs import Settings


def write_program(program: GroundProgram) -> str:
    lines = [*directive_lines(program), *map(str, (*program.cases, *program.clauses))]
    clauses = program.clauses
    for query in program.queries:
        if isinstance(query.edited, GroundProgram):
            lines += _edits(clauses, query.edited.clauses)
            clauses = query.edited.clauses
        depth = "" if query.depth is None else f" @ {query.depth}"
        expected = f" => {query.expected}" if query.expected else ""
        lines.append(f"?- {query.goal}{depth}{expected}")
    return "".join(line + "\n" for line in lines)


def directive_lines(program: GroundProgram) -> Iterator[str]:
    for name, value, default in zip(Settings._fields, program.settings, Settings(), strict=True):
        if value != default:
            yield f"%{name.replace('_', '-')} {value}"
    if program.normalizing:
        yield f"%normalizing {', '.join(program.normalizing)}"


def _edits(before: Sequence[Clause], after: Sequence[Clause]) -> Iterator[str]:
    """`%remove` takes the first such clause and `%add` appends, so a goal's are redone in full."""
    for head in dict.fromkeys(clause.head for clause in (*before, *after)):
        old, new = ([c for c in clauses if c.head == head] for clauses in (before, after))
        if [c.meaning for c in old] == [c.meaning for c in new[: len(old)]]:
            old, new = [], new[len(old) :]
        yield from (f"%remove {clause}" for clause in old)
        yield from (f"%add {clause}" for clause in new)
