"""What rustc asks of a whole Rust file. This package states the goals, and decides none.

Start at `crate.py`.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from heapq import nlargest

from newsolver.checking.crate import Progress, check_crate
from newsolver.checking.least_limit import MOST_DEPTH_TRIED
from newsolver.checking.least_limit import least_limit as find_least_limit
from newsolver.checking.report import Diagnostic, Link, Report, Retry, Unchecked
from newsolver.checking.session import Cause, Session
from newsolver.checking.work import SLOW_SECONDS, Hotspot
from newsolver.engines import Setup, names_of
from newsolver.errors import Place, UsageError
from newsolver.limits import DEFAULT_BUDGET, room_to_nest
from newsolver.logic.programs import Program, Query
from newsolver.logic.rust_items.items import Crate
from newsolver.logic.rust_items.spans import Span
from newsolver.logic.types.terms import Kind, Term
from newsolver.search_graph import RuleSet
from newsolver.search_graph.rule_sets import label_of

__all__ = [
    "CHECK_RULES",
    "Diagnostic",
    "Hotspot",
    "Link",
    "Report",
    "Retry",
    "Unchecked",
    "check",
    "with_failed_goals",
    "with_obligations",
]

CHECK_RULES = "rustc-1.96"
DEFAULT_EFFORT = 6_000

_MOST_HOTSPOTS = 5
_MOST_LIMIT = 8_192


def check(
    program: Program,
    rules: str | RuleSet | None = None,
    without: Iterable[str] = (),
    *,
    experiments: Iterable[str] = (),
    budget: int = DEFAULT_BUDGET,
    effort: int = DEFAULT_EFFORT,
    least_limit: bool = False,
    on_progress: Progress | None = None,
) -> Report:
    """Prove all that rustc would of a Rust program, with one global cache.

    `rules` is a rule set's name, else the file's directive, else rustc-1.96. `budget` is the most
    goal evaluations for one obligation or item; what needs more is unchecked. `effort` is about how
    many more may go into work that rustc does only for its messages; with 0, that is left out, and
    so are the causes of errors. `least_limit` asks for the least `recursion_limit` that will do.
    """
    without, experiments = names_of(without), names_of(experiments)
    session, options = _checked(program, rules, without, experiments, budget, False, on_progress)

    @cache
    def least() -> int | None:
        def checked_with(limit: int) -> Session:
            changed = replace(program, settings=program.settings._replace(depth=limit))
            return _checked(changed, rules, without, experiments, budget, keeps_roots=False)[0]

        most = max(_MOST_LIMIT if least_limit else MOST_DEPTH_TRIED, 4 * session.depth)
        return find_least_limit(session, checked_with, most)

    # A file that passes needs neither of these, so it does not wait for their import.
    if effort and session.errors:
        from newsolver.checking.causes import Causes

        with _as_far_as_it_goes(session):
            Causes(session, options, least).explain_all()
    # A single goal that is past the usual budget is taken to grow exponentially.
    blows_up = session.exhausted and budget >= DEFAULT_BUDGET
    if effort and session.overlaps and not blows_up:
        from newsolver.checking.proof_trees import account_for_proof_trees

        with _as_far_as_it_goes(session):
            account_for_proof_trees(session, options, effort)
    seconds = {cause: account.seconds for cause, account in session.accounts.items()}
    hotspots = (
        session.accounts[cause].as_hotspot(*_origin(session, cause))
        for cause in nlargest(_MOST_HOTSPOTS, seconds, seconds.__getitem__)
    )

    def position(each: Diagnostic | Unchecked | Retry) -> tuple[bool, Place]:
        return each.place.file != program.file, each.place

    return Report(
        program.file,
        session.crate.revision,
        label_of(options.rule_set),
        tuple(sorted(session.errors.values(), key=position)),
        tuple(sorted(session.unchecked.values(), key=position)),
        session.evaluations,
        blows_up or sum(seconds.values()) >= SLOW_SECONDS,
        session.exhausted,
        sum(seconds.values()),
        tuple(hotspots),
        least() if least_limit else None,
        session.crate.block,
        tuple(sorted(session.warnings.values(), key=position)),
        session.engine.nested_goals_stored,
    )


@contextmanager
def _as_far_as_it_goes(session: Session) -> Iterator[None]:
    with (
        room_to_nest("the nesting of types or expressions"),
        session.as_far_as_modelled(Span(0, 1)),
    ):
        yield


def _origin(session: Session, cause: Cause) -> tuple[Place, str]:
    return session.place(cause.span), session.origin(cause)


def with_obligations(
    program: Program,
    rules: str | RuleSet | None = None,
    without: Iterable[str] = (),
    *,
    experiments: Iterable[str] = (),
    budget: int = DEFAULT_BUDGET,
    line: int | None = None,
) -> Program:
    """`program` with the root goals that `check` asks as its queries, or those of one `line`."""
    session, _ = _checked(program, rules, without, experiments, budget, keeps_roots=True)
    queries = dict[object, Query]()
    for goal, cause, depth in session.roots or ():
        (place, origin), root = _origin(session, cause), Term(Kind.ROOT, None, (goal,))
        if line in (None, place.line):
            own_depth = None if depth == session.depth else depth
            query = Query(root, session.engine.describe(root), own_depth, place, origin=origin)
            queries.setdefault((root, depth, place.file, place.line), query)
    notices = (
        each.place.annotate(f"unchecked: {each.construct}") for each in session.unchecked.values()
    )
    return replace(
        session.crate, queries=tuple(queries.values()), notices=(*program.notices, *notices)[:20]
    )


def with_failed_goals(
    program: Program,
    rules: str | RuleSet | None = None,
    without: Iterable[str] = (),
    *,
    experiments: Iterable[str] = (),
    budget: int = DEFAULT_BUDGET,
    errors: Iterable[Diagnostic],
) -> Program:
    """`program` with the goals of some of its `errors` as its queries."""
    session, _ = _checked(program, rules, without, experiments, budget, keeps_roots=False)
    roots = ((Term(Kind.ROOT, None, (each.root,)), each) for each in errors if each.root)
    queries = (
        Query(root, error.goal or "", None, error.place, origin=error.origin or "an error")
        for root, error in roots
    )
    return replace(session.crate, queries=tuple(queries))


def _checked(
    program: Program,
    rules: str | RuleSet | None,
    without: Iterable[str],
    experiments: Iterable[str],
    budget: int,
    keeps_roots: bool,
    on_progress: Progress | None = None,
) -> tuple[Session, Setup]:
    if not isinstance(program, Crate):
        place = Place(program.file) if isinstance(program, Program) else None
        raise UsageError("only a Rust program has obligations to check", place)
    chosen = Setup("next", rules or None, names_of(without), names_of(experiments), budget)
    options = chosen.resolved(program, CHECK_RULES)
    session = Session(program.past_slips(), options, keeps_roots)
    with _as_far_as_it_goes(session):
        check_crate(session, on_progress)
    return session, options
