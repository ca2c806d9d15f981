"""Traces of the real rustc, and traces with a planted cause."""

import bz2
import io
import json
import lzma
import re
import zipfile
from functools import cache

import pytest
import zstandard
from support import FIXTURES, cli, needs_analyzer, needs_posix

from newsolver import jobs
from newsolver.short_names import ShortNames
from newsolver.traces.profile.change import change_between
from newsolver.traces.profile.screen import ProfileScreen
from newsolver.traces.profile.source_lines import SourceLines
from newsolver.traces.profile.subjects import trait_and_family
from newsolver.traces.records import Origin

FOLDER = FIXTURES / "conformance/rustc-traces"
INDEX = {e["id"]: e for e in map(json.loads, (FOLDER / "index.jsonl").read_text().splitlines())}
RAW = re.compile(r"Term::|AliasTy|Alias \{|DefId|Binder|\^c_")


@cache
def text_of(name):
    return lzma.decompress((FOLDER / f"{name}.log.xz").read_bytes()).decode()


def as_nightly(text):
    text = re.sub(r"(step_kind_from_parent=\w+)", r"\1, lower_available_depth=Yes", text)
    text = re.sub(r'("step_kind_from_parent":"\w+")', r'\1,"lower_available_depth":"Yes"', text)
    text = re.sub(r"(required_depth(?:: |=))(\d+)", r"\1RequiredDepth(\2)", text)
    text = re.sub(r"(Trait|Projection)Predicate\(", r"\1Clause(", text)
    text = re.sub(
        r"(?m)(search_graph return=)(.*)$", r"\1(\2, AccessedOpaques { rerun: No })", text
    )
    return text.replace("AliasTy {", "Alias {").replace("(Analysis {", "(Typeck {")


@pytest.fixture
def traced(tmp_path):
    def run(data, **options):
        (path := tmp_path / "a.log").write_bytes(data.encode() if isinstance(data, str) else data)
        return jobs.trace(str(path), **options)

    return run


def facts_of(found):
    return ProfileScreen(found.profile, found.sources, "rustc").as_json()


@pytest.mark.parametrize("spelling", [str, as_nightly])
@pytest.mark.parametrize("name", [each for each in INDEX if each != "threads"])
def test_a_real_trace_replays_and_gives_its_lines_and_its_planted_cause(
    name, spelling, traced, caplog
):
    expected, found = INDEX[name], traced(spelling(text_of(name)))
    assert (found.summary.requests, found.replay.player.divergences) == (expected["requests"], [])
    assert caplog.messages == []
    facts = facts_of(found)
    lines = [{key: e[key] for key in ("file", "line", "requests")} for e in facts["by_line"]]
    assert lines[: len(expected["by_line"])] == expected["by_line"]
    assert expected["cause"] in (None, facts["causes"][0]["kind"])
    screen = "\n".join(
        e for _, own in ProfileScreen(found.profile, found.sources, "rustc").sections() for e in own
    )
    assert not RAW.search(screen + str([each.goal for each in found.summary.costliest]))
    assert ("The caches work" in screen) == (name == "many-goals")


def test_a_required_depth_of_nightly_is_compared_and_an_unknown_field_is_reported(traced, caplog):
    text = as_nightly(text_of("overlap"))
    assert traced(text.replace("RequiredDepth(1)", "RequiredDepth(7)", 1)).replay.player.divergences
    traced(text.replace("lower_available_depth=Yes", "fuel=3"))
    assert "not understood, and so not compared: `fuel`" in caplog.text


def zipped(text):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("logs/build.txt", text)
    return data.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        zipped,
        lambda text: bz2.compress(text.encode(), 1),
        lambda text: zstandard.compress(text.encode()),
        lambda text: re.sub("(?m)^(?=.)", "2026-10-01T12:00:01.1234567Z ", text),
        lambda text: re.sub("(?m)^(?=.)", "[12:00:01] ", text),
        lambda text: re.sub("(?m)^(?=.)", "    Building [==>   ] 3/5: app\r\x1b[K", text),
        lambda text: ("cargo : " + text).replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_a_trace_as_people_save_it_reads_as_the_clean_one(saved, traced, caplog):
    clean = facts_of(traced(text_of("second-search")))
    found = traced(saved(text_of("second-search")))
    assert (facts_of(found), found.replay.player.divergences, caplog.messages) == (clean, [], [])


@pytest.mark.parametrize("between", ["", "    Checking app v0.1.0 (/app)\n"])
def test_each_run_of_the_compiler_has_its_own_cache(between, traced):
    found = traced(between.join([text_of("many-goals")] * 2))
    assert (found.replay.trace.runs, found.replay.reference.names.look_alikes) == (2, 0)
    assert found.replay.player.divergences == []
    assert facts_of(found)["causes"][0]["share"] > 0.95


def test_a_line_of_cargo_in_the_middle_of_a_run_does_not_end_it(traced):
    text = re.sub(
        r"(?m)^(?= \w+::solve)", "    Checking dep v1.0.0\n", text_of("second-search"), count=1
    )
    half = text.index("\n rustc_next", len(text) // 2)
    found = traced(f"{text[:half]}\n    Checking dep v1.0.0{text[half:]}")
    assert (found.replay.trace.runs, found.replay.reference.names.unseen_hits) == (1, 0)


@pytest.mark.parametrize("command", ["trace", "why", "log --stats"])
def test_interleaved_threads_are_named_and_give_no_divergence(command):
    done = cli(*command.split(), FOLDER / "threads.log.xz")
    assert done.returncode == 0
    assert "several threads" in done.stderr
    assert "trace.diverge" not in done.stdout


def test_the_same_goals_in_another_phase_are_split_by_mode(traced):
    text = text_of("many-goals")
    later = (text.replace("(Analysis {", f"({each} {{") for each in ("Borrowck", "PostAnalysis"))
    assert facts_of(traced("".join((text, *later))))["causes"][0]["kind"] == "split-by-mode"


@needs_analyzer
@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("large-types", "let x = (); " + "let x = P(x, x); " * 9 + "is(x);"),
        ("asked-again", "".join(f"let x{n} = any(); is(x{n}); id(0u8);" for n in range(20))),
    ],
)
def test_a_cause_that_is_planted_for_rust_analyzer_comes_first_with_its_function(
    kind, body, tmp_path
):
    (source := tmp_path / "a.rs").write_text(
        "struct P<A, B>(A, B);\ntrait T {}\nimpl T for () {}\nimpl<A: T, B: T> T for P<A, B> {}\n"
        "fn is<X: T>(_: X) {}\nfn any<X>() -> P<X, X> { loop {} }\nfn id<X>(x: X) -> X { x }\n"
        f"/// It is slow.\nfn hot() {{\n{body}\n}}\n"
    )
    facts = json.loads(cli("trace", source, "--json", cwd=tmp_path).stdout)
    assert facts["causes"][0]["kind"] == kind
    first = facts["by_line"][0]
    assert [first[e] for e in ("file", "line", "function", "text")] == [
        str(source),
        9,
        "hot",
        "fn hot() {",
    ]


def test_a_change_is_found_on_its_line_though_the_lines_have_moved(traced):
    text = text_of("many-goals")
    moved = re.sub(r"span=lib.rs:(\d+)", lambda e: f"span=lib.rs:{int(e[1]) + 5}", text)
    before = traced(text).profile
    assert change_between(before, traced(moved).profile).by_line == []
    cut = moved[: moved.rindex("\n rustc_next", 0, moved.rindex("span=lib.rs:17:"))]
    assert change_between(before, traced(cut).profile).by_line[0][:2] == ("lib.rs:12, now 17", 20)


def test_diff_pairs_queries_by_their_goals(tmp_path):
    (tmp_path / "a.goals").write_text("a.\nb :- no\n?- a\n?- b\n")
    (tmp_path / "b.goals").write_text("a.\nb :- no\n?- b\n?- a\n")
    rows = re.findall(
        r"(?m)^\?- \w+ +(\w+) +(\w+)", cli("diff", "a.goals", "b.goals", cwd=tmp_path).stdout
    )
    assert rows == [("yes", "yes")]


@pytest.mark.parametrize(
    ("name", "part"),
    [("split-by-opaque-types", "other opaque types"), ("split-by-where-clauses", "other where-")],
)
def test_why_names_the_part_of_the_key_that_differs(name, part):
    path = FOLDER / f"{name}.log.xz"
    example = json.loads(cli("trace", path, "--json").stdout)["causes"][0]["example"]
    said = cli("why", path, example["goal"]).stdout
    assert f"The caches' key has {part}" in said
    assert "No cache kept" not in said


def test_folded_stacks_weigh_each_request_once(traced, tmp_path):
    traced(text_of("many-goals"), folded=str(tmp_path / "out.txt"))
    stacks = [each.rpartition(" ") for each in (tmp_path / "out.txt").read_text().splitlines()]
    assert sum(int(weight) for *_, weight in stacks) == INDEX["many-goals"]["requests"]
    assert sum(int(weight) for stack, _, weight in stacks if stack.startswith("lib.rs:9;")) == 518


@pytest.mark.parametrize(
    ("goal", "family"),
    [
        ("<std::iter::Map<I<u8, u8>, fn(u8) -> u8> as std::iter::Iterator>", "Map<_, _>: Iterator"),
        ("<std::vec::Vec<u8, std::alloc::Global> as Tr<u8>>", "Vec<_>: Tr"),
        ("<&'^c_0 Foo<u8> as Tr>", "&_: Tr"),
        ("<(u8, <u8 as A>::B) as Tr>", "(_, _): Tr"),
        ("Vec<u8>: Send", "Vec<_>: Send"),
    ],
)
def test_a_family_is_the_outermost_type_and_the_trait(goal, family):
    text = f"predicate: Binder {{ value: TraitPredicate({goal}, polarity:Positive)"
    assert trait_and_family(text) == (family.rpartition(" ")[2], family)


def test_a_long_type_has_the_same_name_wherever_it_is_met():
    names, long = ShortNames(), "a::Map<" + "Long, " * 20 + "u8>"
    names.shortened(f"Other<{long}>: Tr")
    name = ShortNames().shortened(long)
    assert re.fullmatch(r"Map<#\w{4}>", name)
    assert names.shortened(f"<{long} as Tr>::Out is {long}") == f"<{name} as Tr>::Out is {name}"


@pytest.mark.parametrize(
    ("text", "short"),
    [
        ("A<S<S<S<S<S<T<u8>>>>>>, S<S<u8>>>", "A<S^5<T<u8>>, S<S<u8>>>"),
        ("P<P<P<P<fn() -> u8>>>>", "P^4<fn() -> u8>"),
        ("P<P<P<P<u8, A>, B>, C>, D>", "P<P<P<P<u8, A>, B>, C>, D>"),
    ],
)
def test_only_a_plain_run_of_wrappers_becomes_a_power(text, short):
    assert ShortNames().shortened(text, 10) == short


def test_a_short_name_from_the_summary_can_be_given_to_other_commands():
    ladder, name = FIXTURES / "traces/ladder.trace.xz", "(): A<S^21<()>, S<S<()>>>"
    assert name in cli("trace", ladder).stdout
    assert "is evaluated again" in cli("why", ladder, name, "--root", 3).stdout
    assert "fixpoint.rerun" in cli("log", ladder, "--goal", name).stdout


def test_only_rust_files_are_quoted_and_a_line_gets_the_function_around_it(tmp_path):
    text = "impl A {\n    fn one() {}\n    pub fn two<T>()\n    where\n        T: A,\n"
    text += "    {\n        x\n    }\n}\nstruct B;\n"
    for name in ("a.rs", "secret.txt"):
        (tmp_path / name).write_text(text)
    lines = SourceLines([tmp_path])
    assert [lines.function_of(Origin("a.rs", n)) for n in (2, 7, 10)] == ["one", "two", None]
    assert lines.text_of(Origin("secret.txt", 1)) is None


@needs_posix
def test_a_goal_that_rustc_proves_again_for_its_message_is_no_disagreement(tmp_path):
    (tmp_path / "played").write_text(text_of("error-is-proved-again"))
    (rustc := tmp_path / "rustc").write_text(f"#!/bin/sh\ncat {tmp_path}/played >&2\n")
    rustc.chmod(0o755)
    (tmp_path / "a.goals").write_text("A :- B. B :- C, no. C :- no. ?- A @ 2. ?- A")
    done = cli("crosscheck", "--decisions", "--rustc", rustc, tmp_path / "a.goals")
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_copy_of_the_crate_in_another_folder_has_the_same_lines(traced):
    text = text_of("many-goals")
    before, after = (traced(text.replace("span=lib.rs", f"span=/{e}/src/lib.rs")) for e in "ab")
    assert len(before.profile.lines) > 3
    assert change_between(before.profile, after.profile).by_line == []


def test_a_source_that_was_edited_after_the_trace_gets_a_warning(tmp_path, caplog):
    (tmp_path / "lib.rs").write_text("fn f() {}")
    assert SourceLines([tmp_path], recorded_at=0).text_of(Origin("lib.rs", 1)) == "fn f() {}"
    assert "newer than the trace" in caplog.text
