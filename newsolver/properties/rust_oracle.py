"""The oracle for Rust: each impl, at each type that a query reaches, is a ground clause.

Whatever has no plain reading, such as a lifetime bound under `for<'a>` or an auto trait, is given
the benefit of the doubt. So a verdict is called wrong only if it is. Outside `for<'a>`, no
goal fails for its lifetimes, so those are erased.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Query
from newsolver.logic.results import NO, YES, PathKind
from newsolver.logic.rust_items.traits import (
    SELF,
    SIZED,
    Impl,
    TraitProgram,
    conjuncts,
    is_local,
    self_type,
)
from newsolver.logic.rust_rules.built_in import unsized_tail
from newsolver.logic.types.inference import Table
from newsolver.logic.types.queries import peel
from newsolver.logic.types.regions import without_regions
from newsolver.logic.types.terms import ALIASES, VARIABLES, Kind, Term, substitute, subterms
from newsolver.properties.oracle import Truth, truth

_MOST_GOALS, _MOST_INSTANCES, _LARGEST_GOAL = 100, 9, 100
_PLAIN = frozenset(
    (Kind.IMPLEMENTED, Kind.ADT, Kind.SCALAR, Kind.TUPLE, Kind.POINTER, Kind.SLICE, Kind.ARRAY),
) | {Kind.PLACEHOLDER, Kind.STATIC}
_ROOT = "root"

Values = dict[Term, Term]


def truth_of_query(
    program: TraitProgram, query: Query, verdict: str, bindings: Mapping[str, str], release: str
) -> Truth | None:
    """A truth about `query.text` that errs, where it must, in favour of `verdict`."""
    assert isinstance(query.goal, Term)
    hypotheses, unknowns, bounds = peel(query.goal, Table())
    env = list(map(without_regions, hypotheses))
    if verdict == "maybe" or not all(_is_a_bare_fact(each, program) for each in env):
        return None
    units = {name: Term(Kind.ADT, name) for name, adt in program.adts.items() if not adt.parameters}
    if verdict == "yes":
        named = [units.get(bindings.get(f"?{number}", "")) for number in range(len(unknowns))]
        instances = [[each for each in named if each]] if all(named) else []
    else:
        # A where-clause may guide inference away from the types for which the goal holds.
        choices = () if env else [each for name, each in units.items() if is_local(name)]
        instances = [*map(list, islice(product(choices, repeat=len(unknowns)), _MOST_INSTANCES))]
    if not instances:
        return None
    grounding = _Grounding(program, env, Literal(None, constant=YES if verdict == "yes" else NO))
    if release == "rustc-1.101":
        grounding.out_of_projections = PathKind.UNKNOWN
    for types in instances:
        instance = substitute(bounds, dict(zip(unknowns, types, strict=True)), VARIABLES)
        grounding.add(_ROOT, list(conjuncts(instance)))
    known = truth(grounding.finish(), release)
    return known and Truth(*(frozenset([query.text] * (_ROOT in each)) for each in known))


def _is_a_bare_fact(hypothesis: Term, program: TraitProgram) -> bool:
    if hypothesis.kind is not Kind.IMPLEMENTED or not _is_plain(hypothesis):
        return hypothesis.kind is Kind.OUTLIVES
    implied = program.traits[hypothesis.name].where
    return hypothesis.name == SIZED or all(self_type(each) is not SELF for each in implied)


def _is_plain(term: Term, *also: Kind) -> bool:
    kinds = (each.kind for each in subterms(term))
    return term.size <= _LARGEST_GOAL and all(kind in _PLAIN or kind in also for kind in kinds)


def _matches(pattern: Term, closed: Term, values: Values) -> bool:
    if pattern.kind is Kind.PARAMETER:
        return values.setdefault(pattern, closed) is closed
    return pattern.constructor == closed.constructor and all(
        _matches(*pair, values) for pair in zip(pattern.args, closed.args, strict=True)
    )


class _Grounding:
    out_of_projections = PathKind.INDUCTIVE

    def __init__(self, program: TraitProgram, env: Sequence[Term], unknown: Literal) -> None:
        self._program = program
        self._env = env
        self._unknown = unknown
        #: While a projection is undecided, a where-clause may give it the wrong value, and so fail.
        self._may_be_misled = unknown.constant is NO and any(each.name != SIZED for each in env)
        self._clauses: list[Clause] = []
        #: By trait goal, and whether it is asked in order to normalize a projection.
        self._names: dict[tuple[Term, bool], str] = {}
        self._pending: list[tuple[str, list[tuple[Impl, Values]], PathKind | None]] = []

    def add(self, head: str, conditions: Sequence[Term], step: PathKind | None = None) -> None:
        body = [part for each in conditions for part in self._literals(without_regions(each))]
        stepped = (Literal(part.goal, step) if part.goal else part for part in body)
        self._clauses.append(Clause(head, tuple(stepped)))

    def finish(self) -> GroundProgram:
        while self._pending:
            head, impls, step = self._pending.pop(0)
            for impl, values in impls:
                self.add(head, [substitute(each, values) for each in impl.where], step)
        return GroundProgram(clauses=tuple(self._clauses))

    def _literals(self, condition: Term) -> Iterator[Literal]:
        needs: list[Literal] = []
        condition = self._normalized(condition, needs)
        yield from needs
        if condition.kind is Kind.PROJECTS_TO and all(map(_is_plain, condition.args)):
            yield Literal(None, constant=YES if condition.args[0] is condition.args[1] else NO)
        elif condition.kind is not Kind.OUTLIVES or condition.flags & ALIASES:
            yield self._goal(condition)

    def _normalized(self, term: Term, needs: list[Literal]) -> Term:
        """A projection that one impl gives is its value, and `needs` that impl's conditions."""
        if not term.flags & ALIASES or term.kind is Kind.BINDER or term.size > _LARGEST_GOAL:
            return term
        term = term.with_args(tuple(self._normalized(each, needs) for each in term.args))
        if term.kind is not Kind.PROJECTION or self._may_be_misled:
            return term
        goal, (declared, _) = self._program.trait_ref_of(term), self._program.declaration_of(term)
        impls = self._impls(goal) or []
        if len(impls) != 1 or goal in self._env or declared.parameters or declared.where:
            return term
        impl, values = impls[0]
        for given in impl.values:
            if given.name == declared.name and not given.value.flags & ALIASES:
                needs.append(self._goal(goal, normalizing=True))
                return without_regions(substitute(given.value, values))
        return term

    def _goal(self, goal: Term, normalizing: bool = False) -> Literal:
        if goal in self._env or self._is_sized(goal):
            return Literal(None)
        if (goal, normalizing) not in self._names:
            if (impls := self._impls(goal)) is None or len(self._names) >= _MOST_GOALS:
                return self._unknown
            is_coinductive = self._program.traits[goal.name].coinductive and not normalizing
            name = f"{'G' if is_coinductive else 'g'}{len(self._names)}"
            self._names[goal, normalizing] = name
            self._pending.append((name, impls, self.out_of_projections if normalizing else None))
        return Literal(self._names[goal, normalizing])

    def _is_sized(self, goal: Term) -> bool:
        adt = self._program.adts.__getitem__
        return goal.name == SIZED and _is_plain(goal) and unsized_tail(goal.args[0], adt) is None

    def _impls(self, goal: Term) -> list[tuple[Impl, Values]] | None:
        """Those whose headers match, or `None` if something else might prove the goal."""
        if goal.kind is not Kind.IMPLEMENTED or not _is_plain(goal) or not is_local(goal.name):
            return None
        trait, matching = self._program.traits[goal.name], []
        if trait.auto or trait.gap:
            return None
        for impl in self._program.impls_of(goal.name):
            values: Values = {}
            if impl.reserved or not _is_plain(impl.header, Kind.PARAMETER):
                return None
            if impl.positive and _matches(impl.header, goal, values):
                matching.append((impl, values))
        return matching
