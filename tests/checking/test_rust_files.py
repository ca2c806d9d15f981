"""Rust is read as Rust: comments, macros, modules, editions, revisions and Markdown."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import cli, scenario_fixtures

import newsolver
from newsolver import limits

FILES = [*scenario_fixtures("reports"), *scenario_fixtures("questions"), *scenario_fixtures("rust")]
FILLERS = (
    *(" ", "\n", "\t\n\n", "/* auto */", "/* /* nested */ } */", '/* " */', "// auto\n"),
    *("// struct S; impl A for u16 {}\n", "// it's a `trait`\n", "/*\n*/", "// is::<u8>();\n"),
)
_WHOLE_OR_SPACE = re.compile(r'//.*\n|"(?:\\.|[^"\\])*"|\'[^\\]\'|(\s+|(?<=[,;({]))')


def errors(text, **build):
    report = newsolver.check(newsolver.parse(text, "rust", **build))
    assert report.unchecked == ()
    return [(each.line, each.code) for each in report.errors]


def all_that_is_said(text):
    program = newsolver.parse(text, "rust")
    report = newsolver.check(program)
    answers = [answer.result for answer in newsolver.Solver(program, rules=report.rules).run()]
    return {each.code for each in report.errors}, report.verdict, report.evaluations, answers


@settings(max_examples=150)
@given(st.sampled_from(FILES), st.randoms(use_true_random=True))
def test_comments_and_white_space_change_no_answer(path, random):
    def padded(match):
        return match[0] if match[1] is None else f"{match[0]} {random.choice(FILLERS)}"

    text = path.read_text()
    header = "".join(re.findall(r"(?m)^//[@%].*\n", text))
    changed = header + _WHOLE_OR_SPACE.sub(padded, re.sub(r"(?m)^//.*\n", "", text))
    assert len(changed) > len(text) / 2
    assert all_that_is_said(changed) == all_that_is_said(text)


def test_macros_repeat_nest_and_keep_their_locals_apart():
    text = """trait A {}
    macro_rules! tuples {
        () => {};
        ($first:ident $(, $rest:ident)*) => {
            impl<$first: A, $($rest: A),*> A for ($first, $($rest),*) {}
            tuples!($($rest),*);
        };
    }
    tuples!(T, U, V);
    impl A for u8 {}
    macro_rules! shadow { ($value:expr) => {{ let x = (1u8, 'c'); $value }}; }
    fn is<T: A>(_: T) {}
    fn short() { let x = (1u8, 2u8); is(shadow!(x)) }
    fn long() { is((1u8, 2u8, 3u8, 4u8)) }"""
    assert errors(text) == [(14, "E0277")]


@pytest.mark.parametrize(
    "text",
    [
        "macro_rules! m { ($($t:tt)*) => { m!($($t)* $($t)*); } } m!(x);",
        "macro_rules! m { () => { m!(); m!(); } } m!();",
        f"fn f() {{ 1{' + 1' * 20_000}; }}",
        f"fn f() {{ {'!' * 20_000}true; }}",
        f"fn f() {{ {'|| ' * 5_000}1; }}",
        f"fn f(x: u8) {{ x{'.clone()' * 20_000}; }}",
        f"fn f({'&' * 20_000}x: u8) {{}}",
        f"type A = {'Vec<' * 5_000}u8{'>' * 5_000};",
    ],
    ids=lambda text: text[:24],
)
def test_an_item_past_a_limit_is_unchecked_and_the_rest_is_checked(text):
    report = newsolver.check(newsolver.parse(f"{text}\nfn g() -> u8 {{ true }}", "rust"))
    assert "limit" in report.unchecked[0].construct
    assert [each.line for each in report.errors] == [2]


@pytest.mark.parametrize("brackets", ["()", "{}"])
def test_brackets_past_the_limit_are_refused(brackets):
    with pytest.raises(newsolver.LimitError, match="limit"):
        newsolver.parse(f"fn f() {{ {brackets[0] * 5_000}1{brackets[1] * 5_000}; }}", "rust")


def test_an_expression_just_within_the_limit_is_checked():
    chain = ".clone()" * (limits.MAX_EXPRESSION_DEPTH - 10)
    assert errors(f"fn f(x: u8) -> i8 {{ x{chain} }}") == [(1, "E0308")]


def test_modules_are_read_from_their_files(tmp_path):
    (tmp_path / "outer").mkdir()
    (tmp_path / "lib.rs").write_text("mod outer;\npub trait A {}\n")
    (tmp_path / "outer/mod.rs").write_text("mod inner;\nimpl crate::A for u8 {}\n")
    (tmp_path / "outer/inner.rs").write_text("\n\nimpl crate::A for u8 {}\n")
    (error,) = newsolver.check(newsolver.load(tmp_path / "lib.rs")).errors
    assert (error.code, error.place.file) == ("E0119", str(tmp_path / "outer/mod.rs"))


def test_a_missing_module_is_no_pass(tmp_path):
    (tmp_path / "lib.rs").write_text("mod gone;\n")
    done = cli("check", tmp_path / "lib.rs")
    assert done.returncode == 2
    assert "gone" in done.stdout + done.stderr


def test_the_edition_decides_what_a_closure_captures():
    text = "fn send(_: impl Send) {}\nfn f(p: (u8, *const u8)) { send(move || drop(p.0)) }"
    assert errors(text) == errors(text, edition=2024) == []
    assert errors(text, edition=2018) == [(2, "E0277")]
    assert errors(f"//@ edition: 2018\n{text}") == [(3, "E0277")]
    assert errors(f"//@ compile-flags: --edition=2015\n{text}") == [(3, "E0277")]


def test_each_revision_is_checked():
    text = "//@ revisions: good bad\n#[cfg(bad)] struct S(str, u8);"
    assert (errors(text, revision="good"), errors(text, revision="bad")) == ([], [(2, "E0277")])
    shown = cli("check", "-", stdin=text).stdout
    assert "[good]: passes" in shown
    assert "[bad]: fails" in shown


def test_a_pasted_report_reads_as_its_code_with_the_lines_of_the_report():
    text = "I tried this, and it's wrong:\n\n```rust\nstruct S(str, u8);\n```\n\nIt says `no`.\n"
    assert errors(text) == [(4, "E0277")]
