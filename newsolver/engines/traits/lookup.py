"""Reading the program. Every lookup is noted, found or not, so that an edit can be traced."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

from newsolver.errors import UnsupportedError
from newsolver.logic.rust_items.chalk_programs import FN_PTR, TUPLE
from newsolver.logic.rust_items.items import Crate
from newsolver.logic.rust_items.traits import (
    FLOATS,
    INTEGERS,
    STD,
    Adt,
    Alias,
    AssociatedType,
    CustomClause,
    Impl,
    ImplKey,
    Trait,
    TraitProgram,
    bind,
    conjuncts,
    instantiated,
    outer_shape,
)
from newsolver.logic.rust_rules.dyn_compatibility import dyn_obstacle
from newsolver.logic.rust_rules.elaboration import elaborated
from newsolver.logic.rust_rules.impl_index import ImplIndex
from newsolver.logic.rust_rules.implied_bounds import split_outlives
from newsolver.logic.rust_rules.objects import identity
from newsolver.logic.types.binders import body_of
from newsolver.logic.types.inference import Table
from newsolver.logic.types.terms import Kind, Term, all_of, scalar, substitute

K = TypeVar("K")

#: The key for the file's recursion limit.
RECURSION_LIMIT = ("the recursion limit", "")
#: The key for all of signatures, aliases and where-clauses of types, which edits seldom touch.
_DECLARATIONS = ("the declarations", "")

_MOST_TRIED_IN_TURN = 3

_NUMBERS = {
    Kind.INTEGER_VARIABLE: [outer_shape(scalar(name)) for name in INTEGERS],
    Kind.FLOAT_VARIABLE: [outer_shape(scalar(name)) for name in FLOATS],
}


class HiddenTypeNeeded(UnsupportedError):
    """A search has to see through an opaque type whose defining body has not been checked."""

    def __init__(self, opaque: str) -> None:
        super().__init__(f"the type behind `{opaque}` is not known")
        self.opaque = opaque


class Lookup:
    read: Callable[[Hashable], None]

    def __init__(self, program: TraitProgram) -> None:
        self.program = program
        self._clauses = list(map(_as_impl, program.clauses))
        self._impls: dict[ImplKey, list[Impl]] = {}
        self._sieves: dict[ImplKey, ImplIndex] = {}
        self._instances: dict[tuple[int, int, int], tuple[dict[Term, Term], Term, Term]] = {}
        #: For some predicates: what they imply, and the traits that were read to find that.
        self._implied: dict[tuple[Term, ...], tuple[list[Term], list[str]]] = {}
        self._dyn_compatible: dict[str, bool] = {}
        self._implies_outlives: dict[str, bool] = {}

    def declared_trait(self, name: str) -> Trait:
        self.read(("trait", name))
        traits = self.program.traits
        if self.program.syntax == "chalk" and (name in (TUPLE, FN_PTR) or name not in traits):
            what = f"`{name.removeprefix(STD)}`"
            problem = f"has no rule for {what}" if name in traits else f"needs the lang item {what}"
            raise UnsupportedError(f"the next solver {problem}; use --engine recursive or slg")
        return traits[name]

    def trait(self, name: str) -> Trait:
        """A trait whose impls are all known."""
        trait = self.declared_trait(name)
        if trait.gap:
            raise trait.gap.error()
        return trait

    def adt(self, name: str) -> Adt:
        self.read(("type", name))
        return self.program.adts[name]

    def declarations(self) -> TraitProgram:
        self.read(_DECLARATIONS)
        return self.program

    def is_dyn_compatible(self, trait: str) -> bool:
        program = self.declarations()
        if trait not in self._dyn_compatible:
            if not isinstance(program, Crate):
                raise UnsupportedError("the next solver takes `dyn` only in Rust; use --engine slg")
            self._dyn_compatible[trait] = not dyn_obstacle(trait, program)
        return self._dyn_compatible[trait]

    @property
    def asked_as_objects(self) -> Collection[str]:
        return self._dyn_compatible.keys()

    def alias(self, of: Term) -> tuple[Alias, dict[Term, Term]]:
        """An opaque type or a lazy alias, and the values of its parameters in `of`."""
        alias = self.declarations().aliases[of.name]
        return alias, bind(alias.parameters, of.args)

    def hidden_type(self, opaque: Term) -> Term:
        if opaque.name not in self.program.hidden_types:
            raise HiddenTypeNeeded(opaque.name)
        return substitute(self.program.hidden_types[opaque.name], self.alias(opaque)[1])

    def pointer_of(self, function: Term) -> Term:
        """The function pointer type that a function item coerces to."""
        signature = self.declarations().signature_of(function.name)
        return substitute(signature.pointer, bind(signature.parameters, function.args))

    def components(self, of: Term) -> Sequence[Term] | None:
        if of.kind is Kind.ADT:
            self.read(("type", of.name))
        return self.program.components(of)

    def declaration_of(self, projection: Term) -> tuple[AssociatedType, dict[Term, Term]]:
        self.trait(projection.name[0])
        return self.program.declaration_of(projection)

    def alias_bounds(self, of: Term) -> list[Term]:
        """What is declared of a projection or an opaque type, with all that it implies."""
        declared, values = self.alias(of) if of.kind is Kind.OPAQUE else self.declaration_of(of)
        return self.elaborated(instantiated(declared.bounds, values))

    def impls(self, trait: str, of: Term, arguments: tuple[Term, ...] = ()) -> list[Impl]:
        """The impls that could match a self type: those for its constructor, then blanket ones.

        With all the trait's `arguments`, some that cannot match those may be left out.
        """
        found: list[Impl] = []
        shape = outer_shape(of)
        for each in (*_NUMBERS.get(of.kind, (shape,) if shape else ()), None):
            self.read(key := (trait, each))
            if (impls := self._impls.get(key)) is None:
                own = self._own_impls.get(key, ())
                impls = self._impls[key] = [*self.program.library_impls(*key), *own]
            is_worth_sifting = arguments and len(impls) > _MOST_TRIED_IN_TURN
            found += self._sieve(impls, key).fitting(arguments) if is_worth_sifting else impls
        return found

    def _sieve(self, impls: list[Impl], key: ImplKey) -> ImplIndex:
        if key not in self._sieves:
            sieve = ImplIndex()
            for number, impl in enumerate(impls):
                sieve.add(number, impl)
            self._sieves[key] = sieve
        return self._sieves[key]

    def elaborated(self, predicates: Iterable[Term]) -> list[Term]:
        key = tuple(predicates)
        if key not in self._implied:
            implied = elaborated(key, self.declared_trait)
            traits = (each.name for each in map(body_of, implied) if each.kind is Kind.IMPLEMENTED)
            self._implied[key] = implied, list(dict.fromkeys(traits))
        for name in self._implied[key][1]:
            self.read(("trait", name))
        return self._implied[key][0].copy()

    def instance_of(self, impl: Impl, table: Table) -> tuple[dict[Term, Term], Term, Term]:
        """New variables for its parameters; and with those, its header and its where-clauses."""
        key = id(impl), table.count, table.universe
        if key in self._instances:
            table.count += len(impl.parameters)
        else:
            values = table.fresh_for(impl.parameters)
            where = all_of(*instantiated(impl.where, values))
            self._instances[key] = values, substitute(impl.header, values), where
        return self._instances[key]

    def outlived_by_supertraits(self, impl: Impl) -> Sequence[Term]:
        """With `trait A: 'static`, an impl's type must outlive that, and so must its parts."""
        trait = impl.header.name
        if trait not in self._implies_outlives:
            self._implies_outlives[trait] = bool(
                self._outlives(identity(self.declared_trait(trait)))
            )
        if not self._implies_outlives[trait]:
            return ()
        bounds = self._outlives(impl.header)
        parts = (
            part for each in bounds if each.kind is Kind.OUTLIVES for part in split_outlives(each)
        )
        return list(dict.fromkeys((*bounds, *parts)))

    def _outlives(self, trait_ref: Term) -> list[Term]:
        return [e for e in self.elaborated([trait_ref]) if body_of(e).kind is Kind.OUTLIVES]

    def changes_to(self, other: "Lookup") -> set[Hashable]:
        old, new = self.program, other.program
        changed: set[Hashable] = set(_differing(self._own_impls, other._own_impls))
        changed.update(("trait", name) for name in _differing(old.traits, new.traits))
        changed.update(("type", name) for name in _differing(old.adts, new.adts))
        if old.settings.depth != new.settings.depth:
            changed.add(RECURSION_LIMIT)
        if old.text != new.text or old.hidden_types != new.hidden_types:
            changed.add(_DECLARATIONS)
        return changed

    @cached_property
    def _own_impls(self) -> dict[ImplKey, list[Impl]]:
        index: dict[ImplKey, list[Impl]] = {}
        for impl in (*self.program.impls, *self._clauses):
            index.setdefault(impl.key, []).append(impl)
        return index


def describe_key(key: Any) -> str:
    first, second = key
    if isinstance(second, str):
        return f"{first} {second.removeprefix(STD)}".strip()
    types = "any type" if second is None else second[1] or f"{second[0].name.lower()}s"
    return f"the impls of {first.removeprefix(STD)} for {str(types).removeprefix(STD)}"


def _differing(old: Mapping[K, object], new: Mapping[K, object]) -> list[K]:
    return [key for key in old.keys() | new.keys() if old.get(key) != new.get(key)]


def _as_impl(clause: CustomClause) -> Impl:
    """chalk's custom clauses count as impls, where they prove a trait."""
    if clause.head.kind is not Kind.IMPLEMENTED:
        message = "the next solver has only clauses that prove a trait; use chalk's engines"
        raise UnsupportedError(message, clause.place)
    where = tuple(part for each in clause.conditions for part in conjuncts(each))
    return Impl(clause.parameters, clause.head, where, place=clause.place)
