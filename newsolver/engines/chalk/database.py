"""Which clauses a goal sees."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cache, partial
from typing import NamedTuple

from newsolver.engines.chalk import clauses
from newsolver.engines.chalk.built_in import (
    LANG_ITEMS,
    lang_item_clauses,
    object_clauses,
    structural_clause,
)
from newsolver.engines.chalk.clauses import Clause
from newsolver.engines.chalk.goals import InEnv, leaf_key
from newsolver.engines.chalk.ground import as_trait_program
from newsolver.engines.chalk.locality import locality_clauses
from newsolver.engines.chalk.well_formed import well_formed_clauses
from newsolver.errors import UnsupportedError
from newsolver.logic.ground import GroundProgram, is_coinductive
from newsolver.logic.programs import Program
from newsolver.logic.rust_items.chalk_programs import ChalkProgram
from newsolver.logic.rust_items.erasure import ErasedProgram
from newsolver.logic.rust_items.traits import Trait, TraitProgram, is_local, outer_shape, self_type
from newsolver.logic.types.terms import NUMBER_VARIABLE_KINDS, Kind, Term, all_of, subterms
from newsolver.syntax.chalk.printer import goal_text


class Seen(NamedTuple):
    """The two solvers try these in different orders."""

    own: list[Clause]
    custom: list[Clause]
    hypotheses: list[Clause]


class _Impls(NamedTuple):
    by_head: dict[Hashable, list[Clause]]
    #: Of their self types, negative impls included.
    shapes: set[Hashable]


class Database:
    def __init__(self, program: Program) -> None:
        if isinstance(program, GroundProgram):
            program = as_trait_program(program)
        assert isinstance(program, TraitProgram)
        if program.syntax == "rust":
            program = ErasedProgram.of(program)
        self.program = program
        self.size_limit = program.size_limit if isinstance(program, ChalkProgram) else None
        self._custom = _by_head(map(clauses.custom_clause, program.clauses))
        self._hypotheses: dict[Term, dict[Hashable, list[Clause]]] = {}
        self._text = cache(partial(goal_text, program=program))
        self._impls: dict[str, _Impls] = {}

    def _impls_of(self, trait: str) -> _Impls:
        if trait not in self._impls:
            impls, own = self.program.impls_of(trait), list[Clause]()
            for impl in impls:
                if impl.positive:
                    own += clauses.impl_clause(impl), *clauses.value_clauses(impl, self.program)
            self._impls[trait] = _Impls(_by_head(own), {impl.key[1] for impl in impls})
        return self._impls[trait]

    def is_coinductive(self, goal: InEnv) -> bool:
        leaf = goal.args[1]
        while leaf.kind is Kind.FORALL:
            leaf = leaf.args[0]
        if leaf.kind is not Kind.IMPLEMENTED:
            return leaf.kind is Kind.WELL_FORMED and leaf.args[0].kind is Kind.IMPLEMENTED
        return self._trait(leaf.name).coinductive if leaf.args else is_coinductive(leaf.name)

    def clauses_for(self, goal: InEnv) -> Seen | None:
        """`None` if the lookup flounders."""
        env, leaf = goal.args
        if self._flounders(leaf):
            return None
        if env not in self._hypotheses:
            self._hypotheses[env] = _by_head(self._with_implied(env))
        key = leaf_key(leaf)
        own = [each for each in self._own(leaf) if leaf_key(each.head) == key]
        return Seen(own, self._custom.get(key, []), self._hypotheses[env].get(key, []))

    def describe(self, goal: InEnv) -> str:
        return self._text(goal.args[1])

    def naming(self, goal: InEnv) -> dict[str, str]:
        """The fields by which an event names `goal`."""
        env = "; ".join(map(self._text, goal.args[0].args))
        return {"goal": self.describe(goal)} | ({"env": env} if env else {})

    def describe_clause(self, clause: Clause) -> str:
        """With its conditions in the order in which they are solved."""
        conditions = (
            each.args[0] if each.kind is Kind.FORALL and not each.name else each
            for each in reversed(clause.conditions)
        )
        return goal_text(Term(Kind.CLAUSE, None, (clause.head, *conditions)), self.program)

    def _trait(self, name: str) -> Trait:
        trait = self.program.traits[name]
        if trait.gap:
            raise trait.gap.error()
        return trait

    def _flounders(self, leaf: Term) -> bool:
        if leaf.kind in (Kind.WELL_FORMED, Kind.LOCALITY):
            return leaf.args[0].kind is Kind.VARIABLE
        if leaf.kind not in (Kind.IMPLEMENTED, Kind.NORMALIZES_TO) or not leaf.args:
            return False
        trait = self._trait(leaf.name or leaf.args[0].name[0])
        cannot_list = trait.auto or trait.non_enumerable or trait.name in LANG_ITEMS
        return cannot_list and self_type(leaf).kind is Kind.VARIABLE

    def _own(self, leaf: Term) -> Iterable[Clause]:
        program = self.program
        match leaf.kind:
            case Kind.OUTLIVES:
                return [clauses.outlives_clause(leaf)]
            case Kind.WELL_FORMED:
                return well_formed_clauses(leaf.args[0], program)
            case Kind.LOCALITY if isinstance(program, ChalkProgram):
                return locality_clauses(leaf, program)
            case Kind.DYN_COMPATIBLE if isinstance(program, ChalkProgram):
                return [Clause((), leaf)] * (leaf.name in program.object_safe)
            case Kind.NORMALIZES_TO:
                return self._of_impls_and_lang_items(leaf.args[0].name[0], leaf)
            case Kind.IMPLEMENTED | Kind.PROJECTS_TO if leaf.args:
                return self._by_self_type(leaf)
        return ()

    def _by_self_type(self, leaf: Term) -> Iterator[Clause]:
        subject = self_type(leaf)
        if subject.kind is Kind.PROJECTION:
            yield clauses.through_projection(leaf)
            return
        if subject.kind is Kind.RIGID:
            yield from self._declaration(subject)
        if subject.kind is Kind.DYNAMIC:
            yield from object_clauses(subject, self.program)
        if leaf.kind is Kind.PROJECTS_TO:
            yield from self._declaration(leaf.args[0])
            return
        trait = self._trait(leaf.name)
        is_special = trait.auto or trait.name in LANG_ITEMS or is_local(trait.name)
        if subject.kind is Kind.FUNCTION and not is_special:
            raise UnsupportedError("newsolver does not model the library's impls for every `fn`")
        yield clauses.from_env_rule(trait)
        yield from self._of_impls_and_lang_items(trait.name, leaf)
        if trait.auto and outer_shape(subject) not in self._impls_of(trait.name).shapes:
            of, names = clauses.generalized(subject)
            parts = () if subject.kind in NUMBER_VARIABLE_KINDS else self.program.components(of)
            if parts is not None:
                yield structural_clause(trait.name, of, names, parts)

    def _of_impls_and_lang_items(self, trait: str, leaf: Term) -> Iterator[Clause]:
        yield from self._impls_of(trait).by_head.get(leaf_key(leaf), ())
        if trait in LANG_ITEMS:
            yield from lang_item_clauses(trait, self_type(leaf), self.program)

    def _declaration(self, projection: Term) -> Iterator[Clause]:
        trait = self._trait(projection.name[0])
        return clauses.declaration_clauses(trait, trait.associated_type(projection.name[1]))

    def _with_implied(self, env: Term) -> list[Clause]:
        """The hypotheses, and what the `FromEnv` leaves in them bring in, transitively."""
        found = list(dict.fromkeys(map(clauses.hypothesis_clause, env.args)))
        known, expanded = set(found), set()
        for clause in found:
            terms = subterms(all_of(clause.head, *clause.conditions))
            for assumed in (each.args[0] for each in terms if each.kind is Kind.FROM_ENV):
                if assumed.constructor not in expanded:
                    expanded.add(assumed.constructor)
                    new = [each for each in self._brought_in_by(assumed) if each not in known]
                    known.update(new)
                    found += new
        return found

    def _brought_in_by(self, assumed: Term) -> Iterable[Clause]:
        match assumed.kind:
            case Kind.IMPLEMENTED:
                return clauses.trait_clauses(self.program.traits[assumed.name])
            case Kind.ADT:
                return clauses.type_clauses(assumed, self.program.adts[assumed.name])
            case Kind.FUNCTION_ITEM:
                return clauses.type_clauses(assumed, self.program.signature_of(assumed.name))
            case Kind.PROJECTION | Kind.RIGID:
                return self._declaration(assumed)
        return ()


def _by_head(every: Iterable[Clause]) -> dict[Hashable, list[Clause]]:
    index: dict[Hashable, list[Clause]] = {}
    for clause in every:
        index.setdefault(leaf_key(clause.head), []).append(clause)
    return index
