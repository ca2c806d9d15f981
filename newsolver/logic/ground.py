"""Ground programs: named goals and their clauses, as the `.goals` notation writes them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from string import ascii_lowercase, ascii_uppercase

from newsolver.errors import Place, suggestion
from newsolver.logic.cases import Case
from newsolver.logic.programs import Program
from newsolver.logic.results import YES, PathKind, Result

_MOST_UNDEFINED_WARNINGS = 20


@dataclass(frozen=True, slots=True)
class Literal:
    """A goal, or with `goal` unset, the result `constant`."""

    goal: str | None
    #: The kind of the step, where it is not the usual one out of the clause's head.
    step: PathKind | None = None
    #: The verdict after `is`.
    test: str | None = None
    constant: Result = YES
    #: Whether a forced step is `forced B`, which keeps the result, and not `not B`.
    only_forces: bool = False

    @property
    def negated(self) -> bool:
        return self.step is PathKind.FORCED and not self.only_forces

    def __str__(self) -> str:
        if self.goal is None:
            return str(self.constant.verdict)
        prefix = "not " if self.negated else f"{self.step} " if self.step else ""
        return f"{prefix}{self.goal} is {self.test}" if self.test else prefix + self.goal


@dataclass(frozen=True, slots=True)
class Clause:
    head: str
    body: tuple[Literal, ...] = ()
    env: bool = False
    place: Place | None = None

    @property
    def meaning(self) -> tuple[str, tuple[Literal, ...], bool]:
        """All that can change a result: not where the clause stands, nor a `yes` in it."""
        return self.head, tuple(part for part in self.body if part != Literal(None)), self.env

    def __str__(self) -> str:
        body = ", ".join(map(str, self.body)) or "yes"
        return f"{'env ' if self.env else ''}{self.head} :- {body}"


def is_coinductive(goal: str) -> bool:
    return goal[0].isupper()


def usual_step(goal: str, steps_go_by_goal: bool, is_normalizing: bool) -> PathKind:
    """The kind of a step out of `goal` that names none."""
    if is_coinductive(goal):
        return PathKind.COINDUCTIVE
    return PathKind.FORCED if steps_go_by_goal and not is_normalizing else PathKind.UNKNOWN


def goal_name(number: int, coinductive: bool) -> str:
    letters = ascii_uppercase if coinductive else ascii_lowercase
    return letters[number % 26] + (str(number // 26) if number >= 26 else "")


@dataclass(frozen=True, kw_only=True)
class GroundProgram(Program):
    syntax: str = "goals"
    clauses: tuple[Clause, ...] = ()
    cases: tuple[Case, ...] = ()
    #: The goals that stand for normalizes-to goals, which under some rules take no depth.
    normalizing: tuple[str, ...] = ()
    #: Each goal's clauses in the order they are tried: `env` clauses first.
    definitions: dict[str, list[Clause]] = field(init=False, compare=False, repr=False)
    #: The first clause with a step kind or `not`, which only some rules have.
    first_explicit_step: Clause | None = field(init=False, compare=False, repr=False)
    #: Those with two `env` clauses, so that one may be discarded.
    goals_with_rival_env_clauses: set[str] = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        definitions: dict[str, list[Clause]] = {}
        rivals, explicit = set(), None
        for clause in self.clauses:
            for literal in clause.body:
                if literal.step and not explicit:
                    explicit = clause
            if clause.env:
                if clause.head in definitions:
                    rivals.add(clause.head)
                definitions.setdefault(clause.head, []).append(clause)
        for clause in self.clauses:
            if not clause.env:
                definitions.setdefault(clause.head, []).append(clause)
        object.__setattr__(self, "definitions", definitions)
        object.__setattr__(self, "first_explicit_step", explicit)
        object.__setattr__(self, "goals_with_rival_env_clauses", rivals)

    def versions(self) -> "list[GroundProgram]":
        """This program, and what each of its edits makes of it."""
        edited = (query.edited for query in self.queries)
        return [self, *(program for program in edited if isinstance(program, GroundProgram))]

    def goals(self) -> list[str]:
        """Every goal that is defined, needed or asked for, by first mention."""
        return list(dict.fromkeys(goal for goal, _ in self._mentions()))

    def warnings(self) -> list[str]:
        return [*self.notices, *self.undefined_goal_warnings(self._mentions())]

    def undefined_goal_warnings(self, mentions: Iterable[tuple[str, Place | None]]) -> list[str]:
        defined = {goal: None for version in self.versions() for goal in version.definitions}
        defined |= {case.head: None for case in self.cases}
        undefined: dict[str, Place | None] = {}
        for goal, place in mentions:
            if goal not in defined:
                undefined.setdefault(goal, place)
        warnings = []
        for goal, place in list(undefined.items())[:_MOST_UNDEFINED_WARNINGS]:
            message = f"`{goal}` has no clause, so it is `no`{suggestion(goal, list(defined))}"
            warnings.append(place._replace(column=0).annotate(message) if place else message)
        if len(undefined) > len(warnings):
            warnings.append(f"{len(undefined) - len(warnings):,} more goals have no clause")
        return warnings

    def _mentions(self) -> Iterator[tuple[str, Place | None]]:
        for version in self.versions():
            for clause in version.clauses:
                yield clause.head, clause.place
                yield from ((part.goal, clause.place) for part in clause.body if part.goal)
        for case in self.cases:
            yield case.head, case.place
            yield from ((step.goal, case.place) for step in case.steps)
        yield from ((goal, None) for goal in self.normalizing)
        yield from ((str(query.goal), query.place) for query in self.queries)
