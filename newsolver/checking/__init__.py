"""What rustc asks of a whole Rust file. This package states the goals, and decides none.

Start at `crate.py`.
"""

from collections.abc import Iterable
from dataclasses import replace
from heapq import nlargest

from newsolver.checking.crate import check_crate
from newsolver.checking.proof_trees import account_for_proof_trees
from newsolver.checking.report import Diagnostic, Report, Unchecked
from newsolver.checking.session import Cause, Session
from newsolver.checking.work import SLOW_SECONDS, Hotspot
from newsolver.engines import Options, names_of
from newsolver.errors import Place, UsageError
from newsolver.limits import DEFAULT_BUDGET, Budget, room_to_nest
from newsolver.logic.items import Crate
from newsolver.logic.programs import Program, Query
from newsolver.logic.terms import Kind, Term
from newsolver.recording import Recorder
from newsolver.search_graph import RuleSet, rule_set
from newsolver.search_graph.rule_sets import label_of

__all__ = [
    "CHECK_RULES",
    "Diagnostic",
    "Hotspot",
    "Report",
    "Unchecked",
    "check",
    "with_obligations",
]

CHECK_RULES = "rustc-1.96"
DEFAULT_EFFORT = 6_000

_MOST_HOTSPOTS = 5


def check(
    program: Program,
    rules: str | RuleSet | None = None,
    without: Iterable[str] = (),
    *,
    experiments: Iterable[str] = (),
    budget: int = DEFAULT_BUDGET,
    effort: int = DEFAULT_EFFORT,
) -> Report:
    """Prove all that rustc would of a Rust program, with one global cache.

    `rules` is a rule set's name, else the file's directive, else rustc-1.96. `budget` is the most
    goal evaluations for one obligation; one that needs more is unchecked. `effort` is about how
    many more may go into work that rustc does only for its messages; with 0, that is left out.
    """
    session, options = _checked(program, rules, without, experiments, budget, keeps_roots=False)
    if effort and session.overlaps:
        account_for_proof_trees(session, options, effort)
    seconds = {cause: account.seconds for cause, account in session.accounts.items()}
    hotspots = (
        session.accounts[cause].as_hotspot(*_origin(session, cause))
        for cause in nlargest(_MOST_HOTSPOTS, seconds, seconds.__getitem__)
    )
    # A single goal that is past the usual budget is taken to grow exponentially.
    blows_up = session.exhausted and budget >= DEFAULT_BUDGET

    def position(each: Diagnostic | Unchecked) -> tuple[bool, Place]:
        return each.place.file != program.file, each.place

    return Report(
        program.file,
        session.crate.revision,
        label_of(options.rules),
        tuple(sorted(session.errors.values(), key=position)),
        tuple(sorted(session.unchecked.values(), key=position)),
        session.evaluations,
        blows_up or sum(seconds.values()) >= SLOW_SECONDS,
        session.exhausted,
        sum(seconds.values()),
        tuple(hotspots),
    )


def _origin(session: Session, cause: Cause) -> tuple[Place, str]:
    sources = session.crate.sources
    return sources.place(cause.span.start), f"{cause.what} `{sources.excerpt(cause.span)}`"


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


def _checked(
    program: Program,
    rules: str | RuleSet | None,
    without: Iterable[str],
    experiments: Iterable[str],
    budget: int,
    keeps_roots: bool,
) -> tuple[Session, Options]:
    if not isinstance(program, Crate):
        place = Place(program.file) if isinstance(program, Program) else None
        raise UsageError("only a Rust program has obligations to check", place)
    chosen = rule_set(rules or program.settings.rules or CHECK_RULES)
    options = Options(
        chosen, names_of(without), names_of(experiments), Recorder(), Budget.of(budget)
    )
    session = Session(program, options, keeps_roots)
    with room_to_nest("the nesting of types or expressions", Place(program.file)):
        check_crate(session)
    return session, options
