"""Why the solvers differ. A reason is given only if a counterfactual bears it out: newsolver has
the next solver's answer, and gets the old solver's once that one rule is changed."""

from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from newsolver.checking import DEFAULT_EFFORT, Diagnostic, Report, check, with_obligations
from newsolver.checking.report import LinkKind
from newsolver.checking.work import Burden
from newsolver.engines.setup import Setup
from newsolver.errors import LimitError, Place, UnsupportedError
from newsolver.logic.programs import Query
from newsolver.logic.results import DEPTH
from newsolver.logic.rust_items.items import Crate
from newsolver.recording import Event
from newsolver.triage.runs import OVERFLOW_CODE, Ending, Pair, Subject

CACHED_DEPTH, CYCLE_RULE, UNKNOWN = "cached-depth", "cycle-rule", "unknown"
OLD_BLOWS_UP, NEXT_BLOWS_UP = "old-solver-blows-up", "next-solver-blows-up"

#: A search that this does not finish is taken to blow up still.
_BUDGET_OF_A_CURE = 10_000
_HIGH_LIMIT = 4_096
#: The guards that the old solver's cache lacks, the refusals that they make, and that in words.
_BLIND_CACHES = (
    (("required-depth",), ("too-little-depth",), "stops counting depth"),
    (
        ("required-depth", "nested-on-stack", "nested-provisional"),
        ("nested-on-stack", "nested-provisional"),
        "stops counting depth and looking for cycles",
    ),
)


class _Refusal(NamedTuple):
    event: Event
    #: The query that made the entry, and the one that could not use it.
    warming: Query
    failing: Query


class Reason(NamedTuple):
    kind: str
    #: Sentences, and the steps of a ring.
    lines: list[str]
    least_recursion_limit: int | None = None
    #: Of `cached-depth`: the goal that was cached first, and what asked for it.
    warming_goal: str | None = None
    warming_place: Place | None = None


class Evidence(NamedTuple):
    subject: Subject
    #: `None` without a compiler.
    pair: Pair | None
    #: `None` if newsolver cannot read the file.
    crate: Crate | None
    ours: Report | None


def reason_for(evidence: Evidence) -> Reason | None:
    """`None` where the solvers agree. Without a compiler, it is one for which they could differ."""
    subject, pair, crate, ours = evidence
    if pair and not pair.differs:
        return None
    if pair and pair.old.outcome is Ending.HANGS:
        words = f"The old solver does not finish, and the next one takes {pair.next.seconds:.1f} s."
        return Reason(OLD_BLOWS_UP, [words, "newsolver has no model of the old solver to say why."])
    if pair and pair.next.outcome is Ending.HANGS:
        words = f"The next solver does not finish, and the old one takes {pair.old.seconds:.1f} s."
        return Reason(NEXT_BLOWS_UP, [words, *_where_the_work_goes(crate, ours)])
    doubt = _doubt(pair, ours)
    if crate and ours and not doubt:
        tests: list[Callable[[Evidence, Crate, Report], Reason | None]] = [_warm_cache, _cycle]
        if found := next(filter(None, (each(evidence, crate, ours) for each in tests)), None):
            return found
        doubt = "Neither the global cache's count of depth nor the rule for cycles explains it."
    if not pair:
        return None
    lines = [doubt] if doubt else []
    for run in (each for each in (pair.old, pair.next) if each.codes == [OVERFLOW_CODE]):
        if least := _least_limit(pair, run.solver, subject):
            lines.append(f"The {run.solver} solver compiles it with a recursion_limit of {least}.")
    return Reason(UNKNOWN, lines)


def _doubt(pair: Pair | None, ours: Report | None) -> str | None:
    """Why a change to our rules would say nothing about this difference."""
    if pair and Ending.CRASHES in (pair.old.outcome, pair.next.outcome):
        return "One solver crashes, which newsolver does not model."
    if not ours:
        return "newsolver cannot read this file, so it could test no reason."
    if pair and set(pair.next.codes) != {each.code for each in ours.errors} - {None}:
        return "newsolver does not get the next solver's answer, so it could test no reason."
    return None


def _warm_cache(evidence: Evidence, crate: Crate, ours: Report) -> Reason | None:
    if not ours.errors or any(each.result != DEPTH for each in ours.errors):
        return None
    for guards, refusals, change in _BLIND_CACHES:
        blind = Setup(rules=ours.rules, without=guards).report(crate)
        passes = not blind.errors and len(blind.unchecked) <= len(ours.unchecked)
        if passes and (refusal := _first_refusal(crate, ours.rules, refusals)):
            tested = f"Tested: the file passes once newsolver's global cache {change}."
            return _cached_depth(evidence, crate, ours, refusal, tested)
    return None


def _cached_depth(
    evidence: Evidence, crate: Crate, ours: Report, refusal: _Refusal, tested: str
) -> Reason:
    event, warming, failing = refusal
    where = "inside its own cycle, and so has to go through that cycle again"
    if "required_depth" in event:
        where = (
            f"with {event['available_depth']} levels left, and it takes {event['required_depth']}"
        )
    least = check(crate, ours.rules, effort=0, least_limit=True).least_recursion_limit
    maker = "earlier in the same proof" if warming is failing else f"for {_asker(warming)}"
    lines = [
        f"`{event['goal']}` was proved and cached {maker}.",
        f"The proof of `{failing.text}`, on line {failing.line}, meets it again {where}.",
        "The old solver reuses a cached result wherever it is asked for. The next solver does not, "
        f"and overflows. {tested}",
        "So order matters: the old solver passes only because that goal comes first.",
    ]
    if least:
        lines.append(f'The least limit that will do is `#![recursion_limit = "{least}"]`.')
    if least and evidence.pair:
        confirmed = _compiles(evidence.pair, "next", evidence.subject.with_limit(least))
        verb = (
            "compiles with it" if confirmed else "needs more, as its library may differ from ours"
        )
        lines[-1] += f" The next solver of {evidence.pair.next.version} {verb}."
    return Reason(CACHED_DEPTH, lines, least, event["goal"], warming.place)


def _asker(query: Query) -> str:
    return f"{query.origin} on line {query.line}"


def _first_refusal(crate: Crate, rules: str, reasons: tuple[str, ...]) -> _Refusal | None:
    """In the first query that overflows."""
    program = with_obligations(crate, rules)
    makers: dict[int, Query] = {}
    refusals: list[Event] = []

    def note(event: Event) -> None:
        if event["event"] == "global.insert":
            makers[event["entry"]] = query
        elif event["event"] == "global.refuse" and event["reason"] in reasons:
            refusals.append(event)

    solver = Setup(rules=rules).solver(program, [note])
    with suppress(LimitError, UnsupportedError):
        for query in program.queries:
            refusals.clear()
            if solver.solve(query).result == DEPTH and refusals:
                return _Refusal(refusals[0], makers[refusals[0]["entry"]], query)
    return None


def _compiles(pair: Pair, solver: str, subject: Subject) -> bool:
    return pair.toolchain.run(subject, solver).outcome is Ending.COMPILES


def _least_limit(pair: Pair, solver: str, subject: Subject) -> int | None:
    """By asking the real compiler."""

    def is_enough(limit: int) -> bool:
        return _compiles(pair, solver, subject.with_limit(limit))

    limits = range(_HIGH_LIMIT)
    return bisect_left(limits, True, 1, key=is_enough) if is_enough(_HIGH_LIMIT) else None


def _cycle(evidence: Evidence, crate: Crate, ours: Report) -> Reason | None:
    strict = Setup(rules=ours.rules, experiments=("old-coinduction",)).report(crate, DEFAULT_EFFORT)
    if bool(strict.errors) == bool(ours.errors) or len(strict.unchecked) > len(ours.unchecked):
        return None
    error = next(filter(_has_a_ring, strict.errors or ours.errors), None)
    if not error:
        return None
    ring = [f"  {each.text}" for each in error.trail if each.kind is not LinkKind.RING]
    rule = (
        "The old solver accepts a cycle only if all its goals are coinductive, as `Send` is, and "
        "takes any other for an overflow. The next solver accepts one with any step through the "
        "impl of a coinductive trait, and rejects one that is plainly inductive."
    )
    tested = f"Tested: with the old rule, newsolver {'rejects' if strict.errors else 'passes'} it."
    start = f"The proof of `{error.goal}`, on line {error.line}, goes round a cycle:"
    codes = {each.code for each in strict.errors}
    others = (
        [each for each in evidence.pair.old.codes if each not in codes] if evidence.pair else []
    )
    tested += f" That does not explain the old solver's {', '.join(others)}." * bool(others)
    return Reason(CYCLE_RULE, [start, *ring, rule, tested])


def _has_a_ring(error: Diagnostic) -> bool:
    return any(each.kind is LinkKind.RING for each in error.trail)


def _where_the_work_goes(crate: Crate | None, ours: Report | None) -> list[str]:
    if not (crate and ours and (ours.slow_in_rustc or ours.is_past_budget) and ours.hotspots):
        return ["newsolver does not see why. `newsolver trace` records what the real solver does."]
    place, origin, burden, _, _, detail = ours.hotspots[0]
    lines = [f"Most of the work is for {origin} on line {place.line}: {burden}; {detail}."]
    if burden in (Burden.GOALS, Burden.LARGE_CYCLE):
        cure = Setup("next", ours.rules, (), ("rounds-when-nested",), _BUDGET_OF_A_CURE)
        cured = cure.report(crate)
        if not cured.is_past_budget and 4 * cured.evaluations < ours.evaluations:
            lines.append(
                "Nested cycle heads run again, and each rerun repeats all the work above it. "
                f"Tested: with `--with rounds-when-nested`, which ends that, the file takes "
                f"{cured.evaluations:,} evaluations."
            )
    return lines
