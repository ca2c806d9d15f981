"""What made a root costly, in a sentence."""

from newsolver.traces.profile.summary import RERUN, ROOT_DONE, Cost

#: A search with fewer evaluations has no cause worth the name.
_LEAST_EVALUATIONS = 30

_RERUNS = (RERUN, "provisional.drop/rerun")
_DEPTHS = (
    "global.refuse/other-depth",
    "global.refuse/too-little-depth",
    "provisional.skip/overflowed",
)
_PATHS = ("provisional.drop/path-changes", "provisional.skip/path-differs")
_UNCHECKED = ("provisional.drop/unused-head", "provisional.drop/wrong-guess")
_ENTRANCES = (ROOT_DONE, "global.refuse/nested-on-stack", "global.refuse/nested-provisional")
_CAUSES = {
    _RERUNS: "cycle heads run again, and each rerun drops the provisional entries on its head",
    _DEPTHS: "the search overflows, and a result with an overflow is only used at its own depth",
    _PATHS: "cycles of different kinds share goals, so provisional entries seldom fit",
    _UNCHECKED: "discarded candidates hide cycles from their heads, whose entries are then dropped",
    _ENTRANCES: "a cycle is entered at several goals, and only its root is ever cached",
}


def cause_of(cost: Cost) -> str | None:
    if cost.evaluations < _LEAST_EVALUATIONS:
        return None
    repeats = cost.repeats.total()
    if 2 * repeats > cost.evaluations:
        keys = max(_CAUSES, key=lambda keys: sum(cost.repeats[key] for key in keys))
        cause = _CAUSES[keys]
        if keys is _RERUNS and cost.nested_reruns > 1:
            cause = (
                f"nested cycle heads run again, up to {cost.nested_reruns} on one stack, and each "
                "rerun repeats all the work above it"
            )
        return f"{cause}. Its {cost.goals:,} goals take {cost.evaluations:,} evaluations"
    if cost.overflows:
        return (
            f"the search overflows. It meets {cost.goals:,} different goals, in chains of up to "
            f"{cost.height:,}, so they may grow without end"
        )
    if cost.requests > 10 * cost.evaluations:
        return f"its {cost.goals:,} goals ask {cost.requests:,} times for what the caches have"
    return f"it needs {cost.goals:,} different goals, and evaluates few of them twice"
