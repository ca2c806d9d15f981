"""From one root of a trace to a `.goals` scenario that makes the same decisions."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from newsolver.engines.setup import Setup
from newsolver.errors import Place, UsageError, printable
from newsolver.limits import MAX_FILE_BYTES, past_limit
from newsolver.logic.cases import Case, Constrained
from newsolver.logic.ground import Clause, GroundProgram, Literal
from newsolver.logic.programs import Settings
from newsolver.logic.results import AMBIGUITY
from newsolver.syntax.goals.reader import read_program
from newsolver.syntax.goals.writer import directive_lines
from newsolver.syntax.source import Source
from newsolver.traces.debug_text import kind_of, simplest
from newsolver.traces.extraction.behaviour import Behaviour, behaviours
from newsolver.traces.extraction.clauses import clauses_for
from newsolver.traces.extraction.sources import Sources
from newsolver.traces.records import Answer, Request, Root
from newsolver.traces.replay.sequences import Agreement, Search, agreement
from newsolver.traces.spelling import env_text, goal_text, result_text

__all__ = ["Extraction", "Sources", "extract"]

_LONGEST_REMARK = 200


class Extraction(NamedTuple):
    text: str
    goals: int
    #: How many queries come before the root's own.
    earlier_searches: int
    #: What running the scenario showed.
    agreement: Agreement


def extract(root: Root, sources: Sources, variant: Setup, trace_name: str) -> Extraction:
    """`sources` must have watched the trace being played under `variant`, up to `root`."""
    if not root.request.goal:
        message = f"the trace stops before it shows anything of root {root.number}"
        raise UsageError(message, Place(trace_name, root.request.line))
    searches = sources.searches_for(root.request)
    searches = [*_unseen_entries(searches), *searches]
    found = behaviours(searches, sources, variant.rule_set.steps_go_by_goal)

    def name_of(request: Request) -> str:
        return found[request.goal].name if request.goal else ""

    depth = root.request.available_depth
    body = [line for each in found.values() for line in _definition(each)]
    body += ["", *(_query(each, name_of(each), depth) for each in searches)]
    if sum(map(len, body)) > MAX_FILE_BYTES * 0.9:
        body = [line for line in body if not line.startswith("#")]
    if sum(len(line.encode()) + 1 for line in body) > MAX_FILE_BYTES * 0.99:
        raise past_limit(f"the size in bytes of root {root.number}'s scenario", MAX_FILE_BYTES)

    # Which goals take no depth is said only if it matters.
    free = tuple(each.name for each in found.values() if each.goal.input.is_normalizing)
    for normalizing in dict.fromkeys(((), free if variant.rule_set.normalizing_is_free else ())):
        start = GroundProgram(
            settings=Settings(variant.rule_set.name, depth), normalizing=normalizing
        )
        text = "\n".join((*directive_lines(start), *body, ""))
        program = read_program(Source(text))
        asked = (
            Search(search, query.goal, depth if query.depth is None else query.depth)
            for search, query in zip(searches, program.queries, strict=True)
        )
        proof = agreement(program, asked, name_of, variant)
        if not proof.parting:
            break
    heading = _heading(root, trace_name, proof, list(found.values()))
    lines = textwrap.wrap(heading, 100, initial_indent="# ", subsequent_indent="# ")
    return Extraction("\n".join((*lines, text)), len(found), len(searches) - 1, proof)


def _unseen_entries(searches: Sequence[Request]) -> list[Request]:
    """Evaluations that stand for those before the start of the trace."""
    requests = [each for search in searches for each in search.walk()]
    evaluated = {each.goal for each in requests if each.answer is Answer.EVALUATION}
    hits = (each for each in requests if each.is_taken_on_trust and each.goal not in evaluated)
    depth = searches[-1].available_depth
    made = {
        hit.goal: Request(
            hit.input, hit.step, hit.line, result=hit.result, goal=hit.goal, available_depth=depth
        )
        for hit in hits
    }
    return list(made.values())


def _heading(root: Root, trace_name: str, proof: Agreement, goals: list[Behaviour]) -> str:
    words = [f"Root {root.number} of {_remark(trace_name)}, from line {root.request.line:,}."]
    if proof.parting:
        words.append(f"This scenario is NOT faithful: {proof.parting}.")
    else:
        words.append(f"It was run, and makes the trace's decisions in {proof.requests:,} requests.")
    if root.request.result is None:
        words.append("The trace stops inside the last query, so what follows that is a guess.")
    if any(each.is_simplified for each in goals):
        words.append(
            "Results are simplified: their constraints are left out where a comment says so."
        )
    # In a comment, an arrow would be taken for an expectation.
    return " ".join(words).replace("=>", "giving")


def _definition(behaviour: Behaviour) -> Iterator[str]:
    name, runs = behaviour.name, behaviour.runs
    yield ""
    yield f"# {name} is {_remark(goal_text(behaviour.goal))}"
    if env := env_text(behaviour.goal.input):
        yield f"#   given {_remark(env)}"
    for outcome, value in behaviour.results.items():
        if isinstance(value, Constrained):
            yield f"#   {value} stands for {_remark(result_text(outcome))}"
        elif simplest(outcome) is not value:
            yield f"#   simplified to {value}: {_remark(result_text(outcome))}"
    if not runs:
        yield "#   never evaluated in the trace, so it is left in doubt"
        yield str(Clause(name, (Literal(name),)))
        return
    if not any(run.result for run in runs):
        yield "#   unfinished where the trace stops"
    if (clauses := clauses_for(name, runs)) is not None:
        yield from map(str, clauses)
        return
    for run in sorted(runs, key=lambda each: each.result is None):
        yield str(Case(name, run.steps, run.result or AMBIGUITY))
    if any(run.steps for run in runs):
        yield f"{name} :- maybe  # after any other results than the trace has"


def _query(search: Request, name: str, depth: int) -> str:
    # Without an overflow, more depth changes nothing.
    overflows = (
        search.answer is not Answer.EVALUATION or not search.stored or search.stored.overflowed
    )
    needs_depth = search.available_depth > depth or (overflows and search.available_depth != depth)
    expected = f" => {kind_of(search.result)}" if search.result else ""
    return f"?- {name}{f' @ {search.available_depth}' * needs_depth}{expected}"


def _remark(text: str) -> str:
    """One line of a comment, in which nothing reads as an expectation."""
    text = printable(" ".join(text[: 2 * _LONGEST_REMARK].split())).replace("=>", "->")
    text = text.replace("= >", "->")
    return text if len(text) <= _LONGEST_REMARK else f"{text[:_LONGEST_REMARK]}…"
