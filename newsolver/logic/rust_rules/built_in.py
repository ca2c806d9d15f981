"""Rust's rules for `Sized`, `Copy` and `Clone` that no impl states."""

from collections.abc import Callable, Sequence

from newsolver.logic.rust_items.traits import CLONE, COPY, SIZED, STR, Adt, bind
from newsolver.logic.types.terms import (
    NUMBER_VARIABLE_KINDS,
    Kind,
    Term,
    implemented,
    parameter,
    substitute,
)

#: Looks a struct or enum up by name.
Adts = Callable[[str], Adt]

_COPY_KINDS = {Kind.FUNCTION, Kind.BINDER, Kind.FUNCTION_ITEM, *NUMBER_VARIABLE_KINDS, Kind.ERROR}
_SIZED_KINDS = {Kind.SCALAR, Kind.POINTER, Kind.ARRAY, Kind.CLOSURE, Kind.COROUTINE, *_COPY_KINDS}
_COMPOUND_KINDS = (Kind.ADT, Kind.TUPLE)
#: A struct that contains itself never reaches a tail. rustc rejects it, and takes it as sized.
_MOST_TAILS = 1_000


def built_in_conditions(trait: str, of: Term, adts: Adts) -> Sequence[Term] | None:
    """The types that must have `trait` for the type `of` to have it, if there is such a rule."""
    if trait in (COPY, CLONE):
        if of.kind is Kind.CLOSURE:
            return of.args[-1:]
        return of.args if of.kind is Kind.TUPLE else () if of.kind in _COPY_KINDS else None
    if trait != SIZED:
        return None
    if of.kind is Kind.TUPLE:
        return of.args[-1:]
    if of.kind is not Kind.ADT:
        return () if unsized_tail(of, adts) is None else None
    # rustc works a struct's tail out once, from its definition.
    names = adts(of.name).parameters
    tail = unsized_tail(of.with_args(tuple(map(parameter, names))), adts)
    return () if tail is None else (substitute(tail, bind(names, of.args)),)


def unsized_tail(of: Term, adts: Adts) -> Term | None:
    """The innermost part on which the type's being `Sized` depends; `None` if it plainly is."""
    for _ in range(_MOST_TAILS):
        if of.kind not in _COMPOUND_KINDS:
            return None if of.kind in _SIZED_KINDS and of is not STR else of
        if of.kind is Kind.TUPLE:
            if not of.args:
                break
            of = of.args[-1]
            continue
        adt = adts(of.name)
        if not adt.is_struct or not adt.fields:
            break
        last = adt.fields[-1]
        while last.kind is Kind.TUPLE and last.args:
            last = last.args[-1]
        if adt.where and implemented(SIZED, last) in adt.where:
            break
        of = substitute(last, bind(adt.parameters, of.args)) if of.args else last
    return None


def is_plainly_copy(of: Term) -> bool:
    pending, seen = [of], set[Term]()
    while pending:
        each = pending.pop()
        if each.kind is Kind.TUPLE:
            pending += (part for part in each.args if part not in seen)
            seen.update(each.args)
        elif each is STR or not (each.kind is Kind.SCALAR or each.kind in _COPY_KINDS):
            return False
    return True
