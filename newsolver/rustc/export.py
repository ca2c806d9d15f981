"""A `.goals` scenario as a Rust file in the style of a compiler UI test."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from newsolver.checking import CHECK_RULES, check
from newsolver.errors import LimitError, Place, UnsupportedError
from newsolver.limits import DEFAULT_BUDGET
from newsolver.logic.ground import Clause, GroundProgram, Literal, is_coinductive
from newsolver.logic.programs import Settings
from newsolver.logic.results import AMBIGUITY, NO, PathKind
from newsolver.logic.rust_items.traits import SCALARS
from newsolver.rustc.lowering import depth_of as depth_of
from newsolver.rustc.lowering import lowered
from newsolver.search_graph import rule_set
from newsolver.search_graph.graph import DEFAULT_DEPTH
from newsolver.solver import Answer, Solver
from newsolver.syntax import parse

_ERROR_WORDS = {"E0277": "is not satisfied", "E0275": "overflow"}

# fmt: off
_RESERVED = {
    "Self", "Sized", "_", "abstract", "as", "async", "await", "become", "box", "break", "const",
    "continue", "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for",
    "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override",
    "priv", "pub", "ref", "return", "self", "static", "struct", "super", "trait", "true", "try",
    "type", "typeof", "union", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
    "auto", "default", "raw", "bool", "char", "str", *SCALARS,
}
# fmt: on


def unexportable(program: GroundProgram) -> list[UnsupportedError]:
    """All that Rust cannot say of `program` goal for goal, each with its line."""
    return [UnsupportedError(message, place) for message, place in _unsayable(program)]


def _unsayable(program: GroundProgram) -> Iterator[tuple[str, Place | None]]:
    for clause in program.clauses:
        if clause.env:
            why = "a where-clause is normalized before it is used, so it has no conditions"
            yield f"Rust cannot say `env`: {why}", clause.place
        for literal in clause.body:
            if literal.test or literal.step or literal.constant is AMBIGUITY:
                yield f"Rust cannot say `{literal}`", clause.place
    for case in program.cases:
        yield "Rust cannot say `%case`", case.place
    if program.normalizing:
        yield "a trait cannot be `%normalizing`", Place(program.file)
    if program.settings.fixpoint_limit != Settings().fixpoint_limit:
        yield "rustc's fixpoint limit is always 8", Place(program.file)
    if program.settings.overflow_divisor != Settings().overflow_divisor:
        yield "rustc's overflow divisor is always 4", Place(program.file)
    for query in program.queries:
        if query.edited:
            yield "Rust cannot edit between queries", query.place
        if depth_of(program, query.depth) != depth_of(program, program.queries[0].depth):
            message = "a Rust file has one recursion limit, but this query has another depth"
            yield message, query.place


def inexpressible(program: GroundProgram) -> list[UnsupportedError]:
    """What Rust cannot say even with helper goals."""
    program = lowered(program)
    clauses = (replace(each, body=()) if _is_inductive(each) else each for each in program.clauses)
    return unexportable(replace(program, clauses=tuple(clauses)))


def _is_inductive(clause: Clause) -> bool:
    steps = {part.test or part.step for part in clause.body if part.goal}
    return steps == {PathKind.INDUCTIVE}


def as_rust(program: GroundProgram, answers: Sequence[Answer] = (), exactly: bool = True) -> str:
    """Each goal is a marker trait and each clause an impl. `answers` become the expectations.

    Unless `exactly`, helper goals stand in for what Rust cannot say directly.
    """
    if problems := unexportable(program) if exactly else inexpressible(program):
        raise problems[0]
    program = lowered(program)
    program = replace(program, clauses=tuple(map(_up_to_failure, program.clauses)))
    taken = {*program.goals(), *_RESERVED}
    traits = {g: _unused(g, taken) if g in _RESERVED else g for g in program.goals()}
    parameter, never = _unused("T", taken), _unused("Never", taken)
    asked = dict.fromkeys(str(query.goal) for query in program.queries)
    functions = {goal: _unused(f"is_{goal.lower()}", taken) for goal in asked}

    lines = ["//@ compile-flags: -Znext-solver"]
    if answers:
        lines += [f"//@ check-{'pass' if all(a.verdict == 'yes' for a in answers) else 'fail'}"]
        lines += [f"//% rules: {answers[0].rules}"]
    lines += [
        "#![feature(rustc_attrs, marker_trait_attr)]",
        "#![allow(dead_code, internal_features, non_camel_case_types, non_snake_case)]",
    ]
    if program.queries and (depth := depth_of(program, program.queries[0].depth)) != DEFAULT_DEPTH:
        lines.append(f'#![recursion_limit = "{depth}"]')
    for goal, trait in traits.items():
        clauses = program.definitions.get(goal, ())
        argument = f"<{parameter} = ()>" * any(map(_is_inductive, clauses))
        lines += ["", "#[marker]", *["#[rustc_coinductive]"] * is_coinductive(goal)]
        lines.append(f"trait {trait}{argument} {{}}")
        for clause in clauses:
            needs = [traits[part.goal] if part.goal else never for part in clause.body]
            where = " where " * bool(needs) + ", ".join(f"{parameter}: {need}" for need in needs)
            if not _is_inductive(clause):
                lines.append(f"impl<{parameter}: ?Sized> {trait} for {parameter}{where} {{}}")
                continue
            alias = _unused(f"{trait}Needs", taken)
            lines += [
                "// The steps that normalize an alias in an impl's header are inductive.",
                f"impl {trait}<<() as {alias}>::Out> for () {{}}",
                f"trait {alias} {{ type Out; }}",
                f"impl<{parameter}: ?Sized> {alias} for {parameter}{where} {{ type Out = (); }}",
            ]
    if any(part.goal is None for clause in program.clauses for part in clause.body):
        lines += ["", "// Stands for `no`: nothing implements it.", f"trait {never} {{}}"]
    lines.append("")
    lines += (f"fn {f}<{parameter}: ?Sized + {traits[g]}>() {{}}" for g, f in functions.items())
    # rustc hides a function's ambiguities once it has an error, so each query gets its own.
    for number, query in enumerate(program.queries, 1):
        name = "main" if number == len(program.queries) else f"query_{number}"
        call = f"    {functions[str(query.goal)]}::<()>();"
        lines += ["", f"fn {name}() {{", *_expecting(call, answers[number - 1 : number]), "}"]
    return "\n".join(lines) + "\n"


def _expecting(call: str, answers: Sequence[Answer]) -> list[str]:
    if not answers:
        return [call]
    verdict = answers[0].verdict
    code = {"no": "E0277", "maybe": "E0275"}.get(verdict)
    return [f"{call} //=> {verdict}", *([f"    //~^ ERROR {_ERROR_WORDS[code]}"] if code else [])]


def as_ui_test(
    program: GroundProgram,
    answers: Sequence[Answer],
    budget: int = DEFAULT_BUDGET,
    on_progress: Callable[[float, str], object] | None = None,
) -> str:
    """As `as_rust`, with the errors too that rustc gives for the impls themselves."""
    lines, program = as_rust(program, answers, exactly=False).split("\n"), lowered(program)
    rules = (answers[0].rules if answers else None) or CHECK_RULES
    has_aliases = any(map(_is_inductive, program.clauses))
    if not has_aliases and all(_headers_hold(program, rules, budget, on_progress)):
        return "\n".join(lines)
    report = check(
        parse("\n".join(lines), "rust"), budget=budget, effort=0, on_progress=on_progress
    )
    if report.unchecked:
        raise LimitError(f"cannot tell which errors rustc gives: {report.unchecked[0].construct}")
    at_impls = [each for each in report.errors if lines[each.line - 1].startswith("impl")]
    for line, errors in groupby(reversed(at_impls), lambda each: each.line):
        words = (_ERROR_WORDS.get(each.code or "", each.code) for each in errors)
        lines[line:line] = (f"//~{'|' if n else '^'} ERROR {each}" for n, each in enumerate(words))
    text = "\n".join(lines)
    return text.replace("//@ check-pass", "//@ check-fail") if at_impls else text


def _headers_hold(
    program: GroundProgram,
    rules: str,
    budget: int,
    on_progress: Callable[[float, str], object] | None,
) -> Iterator[bool]:
    """rustc proves each impl's bounds and header under its where-clauses, and they nearly always
    hold. Ground clauses show that much faster than the exported Rust would."""
    never = Literal(_unused("Never", set(program.goals())))
    clauses = tuple(
        replace(clause, body=tuple(part if part.goal else never for part in clause.body))
        for clause in map(_up_to_failure, program.clauses)
    )
    depth = depth_of(program, program.queries[0].depth if program.queries else None)
    # 1.85 tries a where-clause after the impls, and later releases instead of them.
    goes_first = rule_set(rules).release != "rustc-1.85"
    for number, clause in enumerate(clauses):
        if on_progress:
            on_progress(number / len(clauses), clause.head)
        bounds = [str(part.goal) for part in clause.body]
        given = (Clause(each, env=goes_first) for each in dict.fromkeys(bounds))
        solver = Solver(GroundProgram(clauses=(*clauses, *given)), rules=rules, budget=budget)
        yield all(solver.solve(each, depth).verdict == "yes" for each in (*bounds, clause.head))


def _up_to_failure(clause: Clause) -> Clause:
    """Without `yes`, and without what a `no` keeps from being evaluated."""
    body = []
    for literal in clause.body:
        if literal.goal or literal.constant is NO:
            body.append(literal)
        if literal.constant is NO:
            break
    return replace(clause, body=tuple(body))


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    taken.add(name)
    return name
