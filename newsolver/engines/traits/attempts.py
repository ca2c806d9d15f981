"""A candidate whose header matches its goal."""

from enum import Enum, auto
from typing import NamedTuple

from newsolver.engines.traits.conditions import Conditions
from newsolver.engines.traits.responses import CERTAIN, Certainty
from newsolver.logic.rust_items.traits import Impl
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.enums import read_often
from newsolver.logic.types.terms import Kind, Term
from newsolver.syntax.rust.printer import impl_text, rust_text


@read_often
class Source(Enum):
    #: A where-clause that mentions a parameter.
    WHERE_CLAUSE = auto()
    #: One that mentions none.
    GLOBAL_WHERE_CLAUSE = auto()
    #: A bound declared on a rigid alias.
    ALIAS_BOUND = auto()
    #: The rule for `Sized`.
    TRIVIAL = auto()
    BUILT_IN = auto()
    #: A bound of a trait object.
    OBJECT = auto()
    IMPL = auto()


WHERE_CLAUSES = (Source.WHERE_CLAUSE, Source.GLOBAL_WHERE_CLAUSE)
ASSUMPTIONS = (*WHERE_CLAUSES, Source.ALIAS_BOUND)


class Attempt(NamedTuple):
    """Its text is its name in the log."""

    source: Source
    #: The impl, the assumption, or the name of the rule.
    origin: Impl | Term | str
    conditions: Conditions
    #: For a normalizes-to goal, the value that it gives.
    value: Term | None = None
    #: The best that it can answer.
    certainty: Certainty = CERTAIN

    def __str__(self) -> str:
        program = self.conditions.context.lookup.program
        if isinstance(self.origin, Term):
            kind = "where" if self.source in WHERE_CLAUSES else "bound"
            return f"{kind} {rust_text(self.origin, program)}"
        return impl_text(self.origin, program) if isinstance(self.origin, Impl) else self.origin


def matched(subject: Term, clause: Term, source: Source, base: Conditions) -> Attempt | None:
    """`clause` as a candidate for `subject`, which is a trait goal or a projection."""
    body = body_of(clause)
    gives_a_value = subject.kind is Kind.PROJECTION
    if body.kind is not (Kind.PROJECTS_TO if gives_a_value else Kind.IMPLEMENTED):
        return None
    if (body.args[0] if gives_a_value else body).name != subject.name:
        return None
    conditions = base.copy()
    body = conditions.table.for_some(clause)
    stated, value = body.args if gives_a_value else (body, None)
    if not conditions.equate(subject.args, stated.args):
        return None
    return Attempt(source, clause, conditions, value)
