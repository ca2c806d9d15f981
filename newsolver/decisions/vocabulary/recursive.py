"""The events of chalk's recursive solver."""

from newsolver.decisions.vocabulary.roles import Meaning, Role

EVENTS = {
    "recursive.cache_hit": Meaning(
        Role.LEAF, "{goal} cache hit", "{goal} is answered from cache entry #{entry}: {result}."
    ),
    "recursive.graph_hit": Meaning(
        Role.LEAF,
        "{goal} search graph hit (dfn {dfn})",
        "{goal} is off the stack but still in the search graph as dfn {dfn}, so its interim result "
        "is used, whatever the path: {result}.",
    ),
    "recursive.cycle": Meaning(
        Role.LEAF,
        "{goal} {path} cycle (dfn {dfn})",
        "{under} asks for {goal}, which is on the stack as dfn {dfn}: the cycle is {path}, and for "
        "now it is answered {result}.",
    ),
    "recursive.mixed_cycle": Meaning(
        Role.LEAF,
        "{goal} mixed cycle",
        "{under} asks for {goal}, which is on the stack. The cycle has goals of both kinds, so "
        "this use fails and no dependency is recorded.",
    ),
    "recursive.enter": Meaning(
        Role.OPEN,
        "{goal} (dfn {dfn})",
        "{goal} is pushed with depth-first number {dfn}. It is {path}, so it starts as {result}.",
    ),
    "recursive.flounder": Meaning(
        Role.NOTE,
        "floundered: the self type is unknown",
        "{goal} flounders: its impls cannot be listed while the self type is unknown.",
    ),
    "recursive.too_big": Meaning(
        Role.NOTE,
        "too big, and dropped: {goal}",
        "{goal} is past the size limit. It is dropped, and leaves {under} ambiguous.",
    ),
    "recursive.rerun": Meaning(
        Role.NOTE,
        "changed from {was}: rerun, assuming {result}",
        "The head {goal} changed from {was} to {result}, so it runs again.",
    ),
    "recursive.rollback": Meaning(
        Role.NOTE,
        "rolled back {goal} (dfn {dfn})",
        "{goal} leaves the search graph, as the head {under} runs again.",
    ),
    "recursive.fixpoint/unchanged": Meaning(
        Role.NOTE,
        "fixpoint reached in run {run}",
        "The head {goal} reaches its fixpoint in run {run}: {result}.",
    ),
    "recursive.fixpoint/ambiguous": Meaning(
        Role.NOTE,
        "ambiguous: stop without a fixpoint",
        "The head {goal} is ambiguous, so it stops in run {run} without a fixpoint.",
    ),
    "recursive.exit": Meaning(Role.CLOSE, "", "{goal} is popped with the result {result}."),
    "recursive.keep": Meaning(
        Role.AFTER,
        "stays in the graph: minimum {minimum}",
        "{goal} depends on dfn {minimum}, below its own {dfn}, so it stays in the search graph.",
    ),
    "recursive.move_to_cache/root": Meaning(
        Role.AFTER,
        "moved to cache",
        "{goal} depends on nothing below it, so it moves to the cache as #{entry}, and dfn {dfn} "
        "is free again.",
    ),
    "recursive.move_to_cache/participant": Meaning(
        Role.AFTER,
        "{goal} moved to cache",
        "{goal} moves to the cache as #{entry}, with the rest of its finished cycle: {result}.",
    ),
}
