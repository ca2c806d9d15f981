"""rustc's nightly of 2026-10-27, which was to become 1.101."""

from newsolver.search_graph.rule_sets.rustc_1_100 import Rustc1100


class Rustc1101(Rustc1100):
    """A cycle holds only if it has a coinductive goal, and nothing else but projections."""

    name = release = "rustc-1.101"
    caveat = (
        "match recordings of rustc's search graph, but have not been run against a compiler. "
        "Rust goals are otherwise evaluated as in 1.96"
    )

    # rust-lang/rust#163159 and #163496. A forced cycle is never a fixpoint in the first run:
    #
    #     ?- A         maybe:cycle, where 1.96 has yes
    #          b
    #            A     the step out of `b` is forced (`one-plain-goal-forces-a-cycle`)
    steps_go_by_goal = True
    # This mends the fault of 1.100.
    cycles_require_depth = True
    known_fault = None
    # `discarding-forgets-own-cycles`
    discards_own_usages = True
