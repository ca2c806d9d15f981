"""Which types belong to the crate, as the orphan rule and the overlap check ask."""

from newsolver.logic.rust_items.traits import is_local
from newsolver.logic.rust_rules.built_in import Adts
from newsolver.logic.types.terms import Kind, Term


def wrapped_by_fundamental(of: Term, adts: Adts) -> Term | None:
    """The `T` of `&T`, `Box<T>` or `Pin<T>`, which count as `T` itself."""
    is_reference = of.kind is Kind.POINTER and of.name[0] == "&"
    is_wrapper = of.kind is Kind.ADT and adts(of.name).fundamental and not is_local(of.name)
    return of.args[0] if is_reference or is_wrapper else None


def is_local_type(of: Term) -> bool:
    return of.kind in (Kind.ADT, Kind.DYNAMIC) and of.name is not None and is_local(of.name)
