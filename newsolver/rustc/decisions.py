"""A scenario beside the real search graph, request for request."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from newsolver.archives import Warn
from newsolver.engines.setup import Setup
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Query
from newsolver.rustc.export import as_rust, depth_of, unexportable
from newsolver.rustc.processes import CompilerError
from newsolver.rustc.recording import Allowance, trace_of_text
from newsolver.rustc.tracers import Tracer
from newsolver.syntax import parse, parse_goal
from newsolver.traces import Divergence, Replay, Trace
from newsolver.traces.replay.depths import USUAL_DEPTHS
from newsolver.traces.replay.sequences import Search, agreement
from newsolver.traces.spelling import request_text

ANALYZER_DEPTH = USUAL_DEPTHS["rust-analyzer"]


class DecisionCheck(NamedTuple):
    requests: int
    rules: str
    #: The first place where we decide otherwise, in words.
    difference: str | None
    #: Whether the real search was stopped before its end.
    is_cut_off: bool
    overflows: bool = False


def for_the_analyzer(program: GroundProgram) -> GroundProgram:
    """Its depth is fixed. A query that is to have less gets a chain of goals to use up the rest."""
    if problems := unexportable(replace(program, queries=())):
        raise problems[0]
    taken, clauses, queries = set(program.goals()), list(program.clauses), []
    for number, query in enumerate(program.queries, 1):
        spare = ANALYZER_DEPTH - depth_of(program, query.depth)
        chain = [*_new_names(f"before_{number}", spare, taken), str(query.goal)]
        clauses += (Clause(goal, (Literal(following),)) for goal, following in pairwise(chain))
        queries.append(Query(chain[0], chain[0], None, query.place, edited=query.edited))
    settings = program.settings._replace(depth=ANALYZER_DEPTH)
    return replace(program, settings=settings, clauses=tuple(clauses), queries=tuple(queries))


def _new_names(stem: str, count: int, taken: set[str]) -> Iterator[str]:
    while any(name.startswith(stem) for name in taken):
        stem += "_"
    return (f"{stem}_{number}" for number in range(count))


def compare_scenario(
    program: GroundProgram, tracer: Tracer, setup: Setup, allowance: Allowance, warn: Warn
) -> DecisionCheck:
    """Our engine and the real solver are asked the same of the exported scenario.

    A replay then compares what that leaves out, such as each entry's heads and nested goals.
    """
    text = as_rust(for_the_analyzer(program))
    exported = parse(text, "rust")
    goals = {query.text: query.goal for query in exported.queries}
    trace = trace_of_text(text, tracer, allowance, warn, program.file)
    replay = Replay(trace, setup.rules, setup.without, setup.experiments, is_strict=True)
    # For an error's message, rustc asks for the failed goal's subgoals too. That fills the cache.
    traits = {f"(): {each}" for each in re.findall(r"(?m)^trait (\w+)", text)}
    roots = [root.request for root in replay if request_text(root.request) in traits]
    asked = set(map(request_text, roots))
    if (missing := goals.keys() - asked) and not trace.is_cut_off:
        raise CompilerError(f"{tracer.name} never asked for `{min(missing)}`")
    # Those stand under a goal that has no span, so their depth is read off the trace.
    searches = (
        Search(each, parse_goal(request_text(each), exported), each.available_depth)
        if request_text(each) not in goals or trace.writer == "rustc"
        else Search(each, goals[request_text(each)], ANALYZER_DEPTH)
        for each in roots
    )
    proof = agreement(exported, searches, request_text, replay.variant)
    difference = proof.parting or _first(replay.player.divergences)
    overflows = any(each.stored and each.stored.overflowed for each in roots)
    return DecisionCheck(proof.requests, replay.rules, difference, trace.is_cut_off, overflows)


def compare_trace(trace: Trace, setup: Setup) -> DecisionCheck:
    """For Rust, whose goals the real solver splits in other ways than our engine does."""
    replay = Replay(trace, setup.rules, setup.without, setup.experiments)
    requests = sum(root.size for root in replay)
    return DecisionCheck(
        requests, replay.rules, _first(replay.player.divergences), trace.is_cut_off
    )


def _first(divergences: list[Divergence]) -> str | None:
    for each in divergences[:1]:
        sides = f"the trace has {each.recorded}, and the replay has {each.replayed}"
        return f"at request {each.request:,}, for {each.goal}, {sides}"
    return None
