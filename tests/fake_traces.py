"""Traces in rustc's layout, written by our own search graph, for what no compiler here can log."""

import io
import lzma
from random import Random

from support import FIXTURES, json_lines

import newsolver
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.generators.goals_programs import ground_program
from newsolver.fuzz.generators.goals_shapes import SHAPES
from newsolver.rustc.decisions import for_the_analyzer
from newsolver.rustc.export import as_rust
from newsolver.rustc.recording import FOR_A_FILE, trace_of_text
from newsolver.rustc.tracers import Analyzer
from newsolver.search_graph import SearchGraph, rule_set
from newsolver.search_graph.logging.observer import Observer
from newsolver.search_graph.structures.endings import Ending
from newsolver.traces import Replay, Trace
from newsolver.traces.extraction import Sources, extract

with lzma.open(FIXTURES / "conformance/traces.jsonl.xz", "rt", encoding="utf-8") as lines:
    RECORDED = {f"{each['id']}.{each['form']}": each for each in json_lines(lines.read())}

MODULE = "rustc_type_ir::search_graph"
KINDS = ["Unknown", "Inductive", "Unknown", "Coinductive", "ForcedAmbiguity"]
FLAGS = ["EMPTY", "INDUCTIVE", "UNKNOWN", "COINDUCTIVE", "FORCED_AMBIGUITY"]
CERTAINTIES = {
    "yes": "Yes",
    "maybe:ambiguity": "Maybe { cause: Ambiguity }",
    "maybe:cycle": "Maybe { cause: Overflow { suggest_increasing_limit: false } }",
    "maybe:depth": "Maybe { cause: Overflow { suggest_increasing_limit: true } }",
}


def input_of(predicate):
    return (
        "CanonicalQueryInput { canonical: Canonical { value: QueryInput { goal: Goal { param_env: "
        f"ParamEnv {{ caller_bounds: [] }}, predicate: Binder {{ value: {predicate}, bound_vars: "
        "[] } }, predefined_opaques_in_body: [] }, max_universe: U0, var_kinds: [] }, typing_mode: "
        "Analysis { defining_opaque_types_and_generators: [] } }"
    )


def result_of(result):
    if result == "no":
        return "Err(NoSolution)"
    return (
        f"Ok(Canonical {{ value: Response {{ certainty: {CERTAINTIES[result]}, var_values: "
        "CanonicalVarValues { var_values: [] }, external_constraints: ExternalConstraintsData { "
        "region_constraints: [] } }, max_universe: U0, var_kinds: [] })"
    )


class Writer(Observer):
    def __init__(self, graph):
        self.graph, self.lines = graph, graph.lines
        self.was_refused = False

    def text_of(self, goal):
        if self.graph.evaluator.is_normalizing(goal):
            return input_of(f"NormalizesTo({goal}, ^c_0)")
        return input_of(f"TraitPredicate(<() as {goal}>, polarity:Positive)")

    def event(self, text, height):
        self.lines.append(f"{'  ' * height}   0ms DEBUG {MODULE} {text}")

    def open(self, goal, step, height):
        fields = f"input={self.text_of(goal)}, step_kind_from_parent={KINDS[step]}"
        self.lines.append(f"{'  ' * height} {MODULE}::evaluate_goal {fields}")
        if self.was_refused:
            self.event("cache entry not applicable due to stack", height)
        self.was_refused = False

    def answer(self, goal, step, event, result):
        height = len(self.graph.stack.entries)
        self.open(goal, step, height)
        self.event(event, height)
        self.event(f"return={result_of(result)}", height)

    def nested_on_stack(self, entry, goals):
        self.was_refused = True

    nested_provisional = nested_on_stack

    def overflow(self, goal, step):
        self.answer(goal, step, "encountered stack overflow", "maybe:depth")

    def provisional_hit(self, entry, step):
        record = entry.record
        fields = f"head_index={record.highest_head}, path_from_head={KINDS[record.path_from_head]}"
        self.answer(entry.goal, step, f"provisional cache hit, {fields}", record.result)

    def global_hit(self, entry, step, depth):
        event = f"global cache hit, required_depth={entry.required_depth}"
        self.answer(entry.goal, step, event, entry.result)

    def cycle(self, head, step, path, result):
        event = f"encountered cycle with depth {head.index}, path_kind={KINDS[path]}"
        self.answer(head.goal, step, event, result)

    def enter(self, entry):
        self.open(entry.goal, entry.step, entry.index)

    def rerun(self, head, usages):
        result = result_of(head.provisional_result)
        self.event(f"fixpoint changed provisional results, result={result}", head.index)

    def head_done(self, head, ending, usages, result):
        if ending is Ending.OVERFLOW:
            self.event("canonical cycle overflow", head.index)

    def provisional_insert(self, entry):
        record = entry.record
        heads = ", ".join(
            f"{head}: CycleHead {{ paths_to_head: {paths(record.head_paths.kinds_of(head))}, "
            f"usages: HeadUsages {{ {usages(record.head_usages.kinds_of(head))} }} }}"
            for head in record.heads
        )
        facts = f"heads: {{{heads}}}, path_from_head: {KINDS[record.path_from_head]}"
        self.store("provisional_cache_entry=Entry", record, facts)

    def global_insert(self, entry, replaced):
        nested = entry.nested_goals
        listed = ", ".join(
            f"{self.text_of(*self.graph.stack.goals_in([each]))}: {paths(nested.kinds_of(each))}"
            for each in nested.numbers()
        )
        facts = f"required_depth: {entry.required_depth}, "
        facts += f"nested_goals: NestedGoals {{ nested_goals: {{{listed}}} }}"
        self.store("insert global cache, evaluation_result=EvaluationResult", entry, facts)

    def store(self, event, entry, facts):
        height, result = len(self.graph.stack.entries), result_of(entry.result)
        overflow = f"encountered_overflow: {str(entry.overflowed).lower()}"
        self.event(f"{event} {{ {overflow}, {facts}, result: {result} }}", height)
        self.event(f"return={result}", height)


def paths(kinds):
    return f"PathsToNested({' | '.join(FLAGS[kind] for kind in kinds)})"


def usages(kinds):
    return ", ".join(f"{FLAGS[kind].lower()}: {int(kind in kinds)}" for kind in range(1, 5))


class Tracing(SearchGraph):
    lines: list

    def start_search(self, root):
        super().start_search(root)
        self.observer = Writer(self)


def trace_of(program, rules="rustc-1.96", **options):
    """`program` may be `.goals` text."""
    program = newsolver.parse(program) if isinstance(program, str) else program
    Tracing.lines = []
    list(newsolver.Solver(program, rules=rules, experiments=[Tracing], **options).run())
    return "".join(line + "\n" for line in Tracing.lines)


def recorded(source):
    """rust-analyzer's trace of a program, of `.goals` text, or of Rust that has a function."""
    if isinstance(source, str) and "fn " not in source:
        source = newsolver.parse(source)
    rust = source if isinstance(source, str) else as_rust(for_the_analyzer(source))
    return trace_of_text(rust, Analyzer(), FOR_A_FILE, print)._stream.getvalue().decode()


def random_programs(count, rules="rustc-1.96", shapes=SHAPES):
    dice = seeded(Random(19))
    shapes = [each._replace(fixpoint_limits=(8,), overflow_divisors=(4,)) for each in shapes]
    return [ground_program(dice, shapes[n % len(shapes)], rule_set(rules)) for n in range(count)]


def opened(text, warnings=None):
    data = text.encode() if isinstance(text, str) else text
    return Trace(io.BytesIO(data), "t.log", (warnings if warnings is not None else []).append)


def replayed(text, *arguments, **options):
    replay = Replay(opened(text), *arguments, **options)
    replay.roots = list(replay)
    return replay


def events_of_trace(text, *arguments, root=None):
    events, replay = [], Replay(opened(text), *arguments)
    replay.log_to([events.append], root)
    list(replay)
    return events


def extractions(trace, rules=None):
    """One for each root."""
    replay, sources = Replay(opened(trace), rules), Sources()
    replay.watch(sources)
    return [extract(root, sources, replay.variant, "t.log") for root in replay]


def requests_in(events):
    """As the conformance file lists them: depth, event, runs and verdict."""
    listed, stack = [], []
    for event in events:
        name, verdict = event["event"], event.get("result", "").partition(":")[0].split(" ")[0]
        if name in ("overflow", "provisional.hit", "global.hit", "cycle", "goal.enter"):
            listed.append([event["depth"], name, 1, verdict])
            stack += listed[-1:] * (name == "goal.enter")
        elif name == "goal.exit":
            stack.pop()[2:] = event["runs"], verdict
    return listed
