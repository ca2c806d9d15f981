"""What only a program in chalk's syntax says."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from newsolver.logic.rust_items.traits import STD, Signature, TraitProgram
from newsolver.logic.types.terms import Gap, Kind, Term

TUPLE, FN_PTR = f"{STD}Tuple", f"{STD}FnPtr"
#: It acts as a lifetime of its own, which is related to others only by constraints.
ERASED = Term(Kind.STATIC, "erased")


@dataclass(frozen=True, kw_only=True)
class ChalkProgram(TraitProgram):
    #: By its written name, the name of each lang item: that of the same trait in Rust's library.
    lang_items: Mapping[str, str] = field(default_factory=dict)
    signatures: Mapping[str, Signature] = field(default_factory=dict)
    #: Closures, opaque types and their like, by name.
    unmodelled_types: Mapping[str, Gap] = field(default_factory=dict)
    #: Types and traits, by name.
    upstream: frozenset[str] = frozenset()
    object_safe: frozenset[str] = frozenset()
    #: In place of the engine's own limit on the size of a type.
    size_limit: int | None = None

    def signature_of(self, function: str | tuple[str, str]) -> Signature:
        return self.signatures[str(function)]
