"""What must hold of every program, and how each property is checked."""

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, Protocol

from newsolver.decisions import vocabulary
from newsolver.engines.setup import Setup
from newsolver.errors import BudgetError, Error, InvariantError
from newsolver.events import Event
from newsolver.logic.ground import GroundProgram
from newsolver.logic.programs import Program, Query
from newsolver.logic.rust_items.items import Crate
from newsolver.properties.oracle import OLD_COINDUCTION, Truth, truth
from newsolver.properties.rust_oracle import truth_of_query
from newsolver.rustc.compiler import Compiler, CompilerError, CompilerFault
from newsolver.rustc.crosscheck import crosscheck
from newsolver.rustc.lowering import depth_of
from newsolver.search_graph import RuleSet, rule_set
from newsolver.search_graph.rule_sets import base_of
from newsolver.search_graph.rule_sets.base import HIDDEN_ENTRY, KnownFault
from newsolver.solver import Answer

if TYPE_CHECKING:
    from newsolver.rustc.tracers import Tracer

WRONG_VERDICT = "no-wrong-verdict"
CACHE_OBSERVED = "global-cache-unobservable"
LEFTOVERS = "root-leaves-nothing"
BROKEN_INVARIANT = "invariants-hold"
LOGGING_OBSERVED = "logging-changes-nothing"
ORDER_OBSERVED = "query-order-unobservable"
RUSTC_DISAGREES = "rustc-agrees"
RUSTC_FAILS = "rustc-answers"
DECISIONS_DIFFER = "same-decisions"
NEEDLESS_MAYBE = "needless-maybe"
KNOWN_FAULT = "known-fault"

PROPERTIES = {
    WRONG_VERDICT: "`yes` only if the goal surely holds, and `no` only if it cannot",
    CACHE_OBSERVED: "the same results with the global cache off, cold, warm and rechecked",
    LEFTOVERS: "a root leaves the stack and the provisional cache empty",
    BROKEN_INVARIANT: "each head is lower on the stack than what rests on it",
    LOGGING_OBSERVED: "the same results and the same work with logging on",
    ORDER_OBSERVED: "chalk's engines: the same answer whatever was asked before",
    RUSTC_DISAGREES: "on request: the verdicts of a real compiler",
    RUSTC_FAILS: "on request: a real compiler neither hangs nor crashes",
    DECISIONS_DIFFER: "on request: the decisions of the real search graph, request for request",
}
RECHECK = "recheck-hits"
CHECK_INVARIANTS = "check-invariants"


class Fault(NamedTuple):
    property: str
    #: A program whose last query shows the fault when run under `setup`. In a Rust file without
    #: queries, the errors of `check` show it.
    program: Program
    setup: Setup
    explanation: str
    #: What a scenario should expect of that query.
    expected: str
    #: Whether the release itself is known to have this fault.
    is_known: bool = False
    known_as: str | None = None

    def is_rustcs_own(self) -> bool:
        """Such a fault is counted, and fails no run. That of 1.100 alone does."""
        return self.known_as == HIDDEN_ENTRY.name


class Answered(Protocol):
    @property
    def result(self) -> str: ...


class Solves(Protocol):
    """An implementation under test. Its answers need only a `result`."""

    def solve(self, goal: Hashable, available_depth: int | None, /) -> Answered: ...


def check(
    program: Program,
    setup: Setup | str | RuleSet | None = None,
    *,
    thorough: bool = True,
    counts: Counter[str] | None = None,
    also_needless: bool = False,
) -> Fault | None:
    """The first property that the queries of `program` break under `setup`, if any.

    `setup` may also be a rule set, or words such as `rustc-1.96 without rebase`.
    Unless `thorough`, the three costliest runs are left out: cold, rechecked and logged.
    `counts` gains the decisions of the logged run, and the needless `maybe`s, which only
    `also_needless` makes a fault.
    """
    if isinstance(setup, str):
        setup = Setup().amended(setup)
    elif not isinstance(setup, Setup):
        setup = Setup(rules=setup and rule_set(setup))
    fault = _first_fault(program, setup, thorough, also_needless, counts)
    if not fault or fault.property != CACHE_OBSERVED or setup.engine != "next":
        return fault

    def fault_with(*mended: KnownFault) -> Fault | None:
        repaired = setup._replace(experiments=(*setup.experiments, *(e.repair for e in mended)))
        return _first_fault(program, repaired, thorough, also_needless)

    # It is rustc's own only if the repairs leave no fault at all.
    rules = setup.resolved(program).rule_set
    known = [
        e for e in (rules.known_fault, HIDDEN_ENTRY) if e and e.repair not in setup.experiments
    ]
    for mended in dict.fromkeys((*zip(known), tuple(known))):
        if mended and not fault_with(*mended):
            cause, repair, _ = mended[0]
            explanation = (
                f"{fault.explanation} This is a known fault of {base_of(rules)}: {cause}. "
                f"The experiment {repair} mends it."
            )
            return fault._replace(explanation=explanation, is_known=True, known_as=mended[0].name)
    return (rules.known_fault in known and fault_with(known[0])) or fault


def _first_fault(
    program: Program,
    setup: Setup,
    thorough: bool,
    also_needless: bool,
    counts: Counter[str] | None = None,
) -> Fault | None:
    run = _Run(program, setup, Counter() if counts is None else counts)
    try:
        fault = next(run.faults(thorough, also_needless), None)
    except Error:
        raise
    except Exception:
        if broken := _broken_invariant(program, setup):
            return broken
        raise
    if fault and fault.property == LEFTOVERS and (broken := _broken_invariant(program, setup)):
        # Its results may well be right, and then only this scenario fails.
        explanation = f"{fault.explanation} {broken.explanation}"
        return broken._replace(property=LEFTOVERS, explanation=explanation)
    return fault or (_broken_invariant(program, setup) if thorough else None)


def _broken_invariant(program: Program, setup: Setup) -> Fault | None:
    if setup.engine != "next":
        return None
    checking, answered = setup._replace(experiments=(*setup.experiments, CHECK_INVARIANTS)), 0
    try:
        for _ in checking.solver(program).run():
            answered += 1
    except InvariantError as error:
        shown, explanation = _up_to(program, answered), f"A{error.message[1:]}."
        *_, usual = Setup(rules=base_of(setup.resolved(program).rule_set)).solver(shown).run()
        return Fault(BROKEN_INVARIANT, shown, checking, explanation, usual.text)
    return None


def check_implementation(
    program: GroundProgram, make_solver: Callable[[GroundProgram], Solves]
) -> Fault | None:
    """Check your own solver: no wrong verdict, and the same results cold and warm."""
    setup = Setup(rules=program.settings.rules)
    warm = make_solver(program)
    for index, (query, version) in enumerate(program.queries_in_force()):
        assert isinstance(version, GroundProgram)
        warm = make_solver(version) if query.edited else warm
        result = warm.solve(query.goal, query.depth).result
        known = known_to(setup, version)
        if wrong := wrong_verdict(query.text, result, known):
            return Fault(WRONG_VERDICT, _up_to(program, index), setup, *wrong)
        cold = make_solver(version).solve(query.goal, query.depth).result
        if cold != result:
            explanation = f"`{query.text}` is {result}, but {cold} when it is asked first."
            return Fault(CACHE_OBSERVED, _up_to(program, index), setup, explanation, cold)
    return None


def check_with_rustc(program: Program, setup: Setup, compiler: Compiler) -> Fault | None:
    """Raises `CompilerError` where rustc stops early, or rejects more than a query."""
    try:
        if isinstance(program, Crate) and not program.queries:
            return _errors_beside(compiler, program, setup)
        comparisons, other_errors = crosscheck(program, compiler, setup)
    except CompilerFault as error:
        return Fault(RUSTC_FAILS, program, setup, f"{compiler.version}: {error}.", "")
    if other_errors:
        raise CompilerError(f"rustc rejects line {other_errors[0].line}")
    for index, (answer, verdict) in enumerate(comparisons):
        if answer.verdict != verdict:
            explanation = f"`{answer.goal}` is {answer}, but {verdict} in {compiler.version}."
            return Fault(RUSTC_DISAGREES, _up_to(program, index), setup, explanation, verdict)
    return None


def check_decisions(program: Program, setup: Setup, tracer: "Tracer") -> Fault | None:
    from newsolver.rustc.decisions import compare_scenario
    from newsolver.rustc.recording import FOR_A_FILE

    assert isinstance(program, GroundProgram)
    found = compare_scenario(program, tracer, setup, FOR_A_FILE, warnings.warn)
    if found.difference:
        return Fault(DECISIONS_DIFFER, program, setup, f"{found.difference}.", "")
    if found.is_cut_off:
        raise CompilerError(f"{tracer.name} was stopped")
    return None


def _errors_beside(compiler: Compiler, crate: Crate, setup: Setup) -> Fault | None:
    from newsolver.rustc.whole_files import compare_errors

    comparison = compare_errors(crate, compiler, setup)
    if comparison.outcome != "disagree":
        return None
    who = "`check`" if comparison.only_ours else compiler.version
    return Fault(RUSTC_DISAGREES, crate, setup, f"An item has an error only in {who}.", "")


def _errors(crate: Crate, setup: Setup) -> set[tuple[int, str]]:
    report = setup.report(crate)
    if report.is_past_budget:
        raise BudgetError(f"an obligation is past the budget of {setup.budget:,} goal evaluations")
    return {(each.line, each.code or "error") for each in report.errors}


def without_cache(setup: Setup) -> Setup:
    return setup._replace(without=(*setup.without, "global-cache"))


class _Run:
    def __init__(self, program: Program, setup: Setup, counts: Counter[str]) -> None:
        self.program = program
        self.setup = setup
        self.counts = counts
        self.solver = setup.solver(program)
        self.answers: list[Answer] = []

    def faults(self, thorough: bool, also_needless: bool) -> Iterator[Fault]:
        program, setup = self.program, self.setup
        if isinstance(program, Crate) and not program.queries and setup.engine == "next":
            yield from self._whole_file(program)
        yield from self._verdicts(also_needless)
        if setup.engine != "next":
            yield from self._differences(ORDER_OBSERVED, self._cold(), "when it is asked first")
        elif thorough or self.solver.global_hits:
            # A run that never hit the global cache is the run with it off.
            uncached = without_cache(setup).solver(program).run()
            yield from self._differences(CACHE_OBSERVED, uncached, "with the global cache off")
            if thorough:
                yield from self._other_cache_states()
        if thorough:
            yield from self._logged()

    def _whole_file(self, crate: Crate) -> Iterator[Fault]:
        cached, uncached = _errors(crate, self.setup), _errors(crate, without_cache(self.setup))
        for error in sorted(cached ^ uncached)[:1]:
            state = "on" if error in cached else "off"
            explanation = f"An {error[1]} is reported only with the global cache {state}."
            yield Fault(CACHE_OBSERVED, crate, self.setup, explanation, "")

    def _verdicts(self, also_needless: bool) -> Iterator[Fault]:
        solver = self.solver
        known, known_for = None, None
        for index, answer in enumerate(solver.run()):
            self.answers.append(answer)
            version = solver.program
            if version is not known_for and isinstance(version, GroundProgram):
                known, known_for = known_to(self.setup, version), version
            if wrong := wrong_verdict(answer.goal, answer.verdict, known or self._of_rust(index)):
                yield self._fault(WRONG_VERDICT, index, *wrong)
            if not solver.is_at_rest():
                explanation = f"`{answer.goal}` left the stack or the provisional cache in use."
                yield self._fault(LEFTOVERS, index, explanation, answer.text)
            query = self.program.queries[index]
            if known and is_needless(self.program, query, answer.result, known):
                self.counts[NEEDLESS_MAYBE] += 1
                if also_needless:
                    right = known.verdict(answer.goal)
                    words = f"`{answer.goal}` is {answer.result}, though it is surely {right}."
                    yield self._fault(NEEDLESS_MAYBE, index, words, right)

    def _of_rust(self, index: int) -> Truth | None:
        program, answer = self.program, self.answers[index]
        if not isinstance(program, Crate) or self.setup.engine != "next":
            return None
        query, rules = program.queries[index], _rules_of_truth(self.setup, program)
        return truth_of_query(program, query, answer.verdict, answer.bindings, rules)

    def _cold(self) -> Iterator[Answer]:
        yield from self.answers[:1]
        for query, version in self.program.queries_in_force()[1:]:
            yield self.setup.solver(version).solve(query)

    def _other_cache_states(self) -> Iterator[Fault]:
        """Warm agrees with off by now, so whatever differs from warm is at fault."""
        program, setup = self.program, self.setup
        for warm, cold, (query, version) in zip(
            self.answers, self._cold(), program.queries_in_force(), strict=True
        ):
            if cold.text != warm.text:
                alone = replace(version, queries=(query._replace(edited=None),))
                explanation = _difference(cold, warm, "with the global cache off")
                yield Fault(CACHE_OBSERVED, alone, setup, explanation, warm.text)
        rechecking = setup._replace(experiments=(*setup.experiments, RECHECK))
        for index, answer in enumerate(rechecking.solver(program).run()):
            warm = self.answers[index]
            if answer.text != warm.text:
                explanation = _difference(answer, warm, "if no global hit is evaluated again")
                yield Fault(
                    CACHE_OBSERVED, _up_to(program, index), rechecking, explanation, warm.text
                )

    def _logged(self) -> Iterator[Fault]:
        def count(event: Event) -> None:
            self.counts[vocabulary.key(event)] += 1

        for index, logged in enumerate(self.setup.solver(self.program, [count]).run()):
            silent = self.answers[index]
            if logged != silent:
                explanation = (
                    f"`{silent.goal}` is {silent} after {silent.evaluations} evaluations, but "
                    f"{logged} after {logged.evaluations} with logging on."
                )
                expected = f"{logged} in {logged.evaluations} evaluations"
                yield self._fault(LOGGING_OBSERVED, index, explanation, expected)

    def _differences(self, name: str, reference: Iterator[Answer], how: str) -> Iterator[Fault]:
        for index, other in enumerate(reference):
            answer = self.answers[index]
            if (answer.text, answer.warnings) != (other.text, other.warnings):
                yield self._fault(name, index, _difference(answer, other, how), other.text)

    def _fault(self, name: str, index: int, explanation: str, expected: str) -> Fault:
        return Fault(name, _up_to(self.program, index), self.setup, explanation, expected)


def _difference(answer: Answer, other: Answer, how: str) -> str:
    own, others = (f"{each}{' with a warning' * bool(each.warnings)}" for each in (answer, other))
    return f"`{answer.goal}` is {own}, but {others} {how}."


def is_needless(program: Program, query: Query, result: str, known: Truth) -> bool:
    """Whether it is a `maybe` where truth is decided, with depth to spare."""
    if result in ("yes", "no", "maybe:depth") or known.verdict(query.text) == "maybe":
        return False
    assert isinstance(program, GroundProgram)
    return depth_of(program, query.depth) > len(program.definitions)


def wrong_verdict(goal: str, result: str, known: Truth | None) -> tuple[str, str] | None:
    """What is wrong with `result`, and what to expect instead."""
    if known and result == "yes" and goal not in known.surely:
        why = "has no proof" if goal not in known.possibly else "has only doubtful proofs"
        return f"`{goal}` is yes, but it {why}.", "not yes"
    if known and result == "no" and goal in known.possibly:
        why = "has a proof" if goal in known.surely else "may hold"
        return f"`{goal}` is no, but it {why}.", "not no"
    return None


def known_to(setup: Setup, program: GroundProgram) -> Truth | None:
    """The truth that the engine of `setup` must keep to."""
    if setup.engine == "next":
        return truth(program, _rules_of_truth(setup, program))
    # chalk accepts the same cycles as rustc 1.85, and refuses all others.
    known = truth(program, "rustc-1.85")
    return known and Truth(known.surely, known.surely)


def _rules_of_truth(setup: Setup, program: Program) -> str:
    release = setup.resolved(program).rule_set.release
    is_old = OLD_COINDUCTION in setup.experiments and release == "rustc-1.96"
    return OLD_COINDUCTION if is_old else release


def _up_to(program: Program, index: int) -> Program:
    return replace(program, queries=program.queries[: index + 1])
