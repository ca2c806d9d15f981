"""rustc's main branch of August 2026, which was to become 1.100.

These rules come from reading its source, and have not been run against a compiler.
"""

from typing import ClassVar

from newsolver.search_graph.rule_sets.base import KnownFault
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196


class Rustc1100(Rustc196):
    """Its `release` stays 1.96: truth is the same, and so is the evaluation of Rust goals."""

    name = "rustc-1.100"
    caveat = (
        "come from reading rustc's source, and have not been run against a compiler. "
        "Rust goals are otherwise evaluated as in 1.96"
    )

    # rust-lang/rust#155914 (`bail-drops-entries`)
    drops_instead_of_tainting = True
    # rust-lang/rust#159224 (`overflow-is-retried`)
    retries_overflow = True
    # rust-lang/rust#157718 and #158705 (`normalizing-is-free`)
    normalizing_is_free = True
    # rust-lang/rust#157718. A request is still refused at depth 0 before a cycle is looked for,
    # so the global cache can be observed, until 1.101:
    #
    #     ?- A @ 0     maybe:depth
    #     ?- A @ 1     yes, and cached with the required depth 0
    #          A
    #     ?- A @ 0     a hit: yes (`cycle-requires-no-depth`)
    cycles_require_depth = False
    known_fault: ClassVar[KnownFault | None] = KnownFault(
        "an entry's required depth leaves out the level that closed a cycle",
        "count-cycle-depth",
        "cycle-requires-no-depth",
    )
