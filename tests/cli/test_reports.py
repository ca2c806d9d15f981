"""Rust as people paste it, in each command."""

import html
import json
import shutil
import textwrap

import pytest
from support import cli, json_lines

from newsolver import jobs

BAD = "fn copy<T: Copy>(_: T) {}\nfn main() { copy(String::new()) }\n"
COPY, MAIN = BAD.splitlines()
GOOD = "fn main() {}\n"
SHAPES = {
    "tildes": f"This fails:\n\n~~~rust\n{BAD}~~~\n",
    "quote": "As I said:\n\n" + textwrap.indent(f"```rust\n{BAD}```\n", "> "),
    "indented": "This fails:\n\n" + textwrap.indent(BAD, "    "),
    "list": "1. Write this:\n\n" + textwrap.indent(f"```rust\n{BAD}```\n", "   "),
    "doubled": f"### Code\n\n```Rust\n```rust\n{BAD}```\n```\n",
    "longer fence": f"Code:\n\n````\n```rust\n{BAD}```\n````\n",
    "compile_fail": f"Docs:\n\n```compile_fail,E0277\n{BAD}```\n",
    "comment": f"<!--\n```rust\n<code>\n```\n-->\n\n```rust\n{BAD}```\n",
    "details": f"<details>\n```rust\n{BAD}```\n</details>\n",
    "output": f"I get\n\n```\nerror[E0277]: not satisfied\n --> a.rs:2:3\n```\n\n```\n{BAD}```\n",
    "shell": f"Try:\n\n```console\n$ cat a.rs\n{BAD}$ rustc a.rs\nerror: aborting\n```\n",
    "hidden": "Docs:\n\n```\n# fn copy<T: Copy>(_: T) {}\nfn main() { copy(String::new()) }\n```\n",
    "statements": "Do:\n\n```rust\nfn copy<T: Copy>(_: T) {}\ncopy(String::new());\n```\n",
    "curly": f"See:\n\n```rust\nconst S: &\u2018static str = \u201ca\u201d;\n{BAD}```\n",
    "after prose": f"```rust\n{GOOD}```\n\nI tried this: ```rust\n{BAD}```\n",
    "no fence": f"Why?\n\n{COPY}\n\nfn main() {{\n\n    copy(String::new())\n}}\nThanks.\n",
    "two blocks": f"With\n\n```\n{COPY}\n```\nI do\n```rust\ncopy(String::new());\n```",
    "later block": f"I do\n```rust\n{MAIN}\n```\nwith\n```\n{COPY}\n```",
    "frontmatter": f'Run:\n\n```rust\n---\n[package]\nedition = "2021"\n---\n{BAD}```\n',
}


def check(*arguments, **options):
    done = cli("check", *arguments, "--json", **options)
    return done.returncode, json_lines(done.stdout)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_error_is_at_its_place_in_the_report(shape, tmp_path):
    (tmp_path / "a.md").write_text(SHAPES[shape], "utf-8")
    status, (*_, report) = check("a.md", cwd=tmp_path)
    (error,) = report["errors"]
    line = SHAPES[shape].split("\n")[error["line"] - 1]
    assert (status, line[error["column"] - 1 :][:13]) == (1, "String::new()")
    assert check("-", stdin=SHAPES[shape])[1][-1]["errors"][0]["line"] == error["line"]


def verdicts(text, tmp_path):
    """For each program: its verdict, and the lines of its errors or else of what is unchecked."""
    (tmp_path / "a.md").write_text(text)
    reports = (each.report for each in jobs.check(str(tmp_path / "a.md")))
    return [(e.verdict, [one.line for one in e.errors or e.unchecked]) for e in reports]


def fenced(*blocks):
    return "".join(f"Then:\n```rust\n{each}\n```\n" for each in blocks)


@pytest.mark.parametrize(
    "start", ["<pre><code>", '<p>So</p><pre class="x"><code class="rust">', "<code>"]
)
def test_code_in_html_is_read(start, tmp_path):
    code = html.escape(BAD).replace("fn main", "<span>fn</span> main")
    end = "</code>" + "</pre>" * ("<pre" in start)
    assert verdicts(f"See\n\n{start}{code}{end}\n", tmp_path) == [("fails", [4])]


def test_a_second_try_takes_the_place_of_the_first_in_a_program_of_its_own(tmp_path):
    text = fenced(
        "trait Tr {}\nimpl<T: Copy> Tr for T {}\nfn need<T: Tr>() {}",
        "fn main() { need::<String>() }",
        "impl<T: Clone> Tr for T {}",
    )
    assert verdicts(text, tmp_path) == [("fails", [9]), ("passes", [])]


def test_an_impl_is_a_definition_before_the_call_and_may_be_a_workaround_after_it(tmp_path):
    start, impl, call = "trait Tr {}\nfn need<T: Tr>() {}", "impl Tr for u8 {}", "need::<u8>();"
    assert verdicts(fenced(start, impl, call), tmp_path) == [("passes", [])]
    assert verdicts(fenced(start, call, impl), tmp_path) == [("fails", [8]), ("passes", [])]


def test_a_quote_from_the_prelude_is_not_taken_for_a_definition(tmp_path):
    text = fenced("fn copy<T: Copy>() {}\ncopy::<u8>();", "trait Copy {}")
    assert verdicts(text, tmp_path) == [("passes", [])] * 2


def test_blocks_that_define_all_they_use_stay_apart(tmp_path):
    whole = "trait Tr {}\nfn need<T: Tr>() {}\nfn main() { need::<u8>() }"
    text = fenced(whole + "\nimpl Tr for u8 {}", whole)
    assert verdicts(text, tmp_path) == [("passes", []), ("fails", [12])]


def test_a_chain_of_blocks_is_one_program(tmp_path):
    text = fenced("struct S0;", *(f"struct S{n + 1}(S{n});" for n in range(300)))
    assert verdicts(text, tmp_path) == [("passes", [])]


def test_the_edition_is_that_of_the_nearest_playground_link(tmp_path):
    link = "[play](https://play.rust-lang.org/?version=stable&edition={}&gist=1)\n"
    code = "fn f() -> u8 { let n: Result<u8, _> = 1u32.try_into(); 0 }"
    text = fenced(code) + link.format(2018) + "\n\n\n" + link.format(2021) + fenced(code)
    assert [verdict for verdict, _ in verdicts(text, tmp_path)] == ["fails", "passes"]


def test_a_missing_import_is_added_with_a_note(tmp_path, caplog):
    text = fenced("fn sync<T: Sync>(_: T) {}\nfn main() { sync(Cell::new(mem::size_of::<u8>())) }")
    assert verdicts(text, tmp_path) == [("fails", [4])]
    assert "`use std::cell::Cell;` was added" in caplog.text
    assert "`use std::mem;` was added" in caplog.text


@pytest.mark.parametrize(
    "rest",
    [
        f"```text\n{BAD}```",
        "```diff\n+fn f() -> u8 { true }\n```",
        "```\nneed::<u8>();\n```",
        "\nIt fails with `fn f() -> u8 { true }`.",
        "\n> impl Copy for String {}",
    ],
)
def test_a_report_does_not_pass_while_code_in_it_is_skipped(rest, tmp_path):
    assert verdicts(fenced("fn main() {}") + rest, tmp_path) == [("incomplete", [6])]


def test_prose_and_output_are_not_taken_for_code(tmp_path):
    rest = (
        "type inference is odd, and\nimpl blocks too.\nuse of `fn` matters.\n"
        "```\nerror: bad\n3 | fn main() {}\n```\n<!--\nfn template() {}\n-->\n"
    )
    assert verdicts(fenced("fn main() {}") + rest, tmp_path) == [("passes", [])]


def test_a_fence_in_a_comment_of_a_rust_file_is_a_comment(tmp_path):
    (tmp_path / "a.rs").write_text(f"/*\n```rust\n{BAD}```\n*/\n{GOOD}")
    assert check("a.rs", cwd=tmp_path)[0] == 0


@pytest.fixture
def two_blocks(tmp_path):
    text = f"This compiles:\n\n```rust\n{GOOD}```\n\nand this does not:\n\n```rust\n{BAD}```\n"
    (tmp_path / "a.md").write_text(text)
    return tmp_path


def test_each_block_is_checked_unless_one_is_picked(two_blocks):
    status, reports = check("a.md", cwd=two_blocks)
    assert (status, [(e["block"], e["verdict"]) for e in reports]) == (
        1,
        [(1, "passes"), (2, "fails")],
    )
    assert check("a.md", "--block", 1, cwd=two_blocks)[0] == 0
    done = cli("check", "a.md", "--block", 3, cwd=two_blocks)
    assert (done.returncode, "it has 2" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "command",
    [["why"], ["solve", "--block", 2], ["log", "--block", 2], ["compare", "--block", 2]],
)
def test_other_commands_read_a_report(command, two_blocks):
    assert "String: Copy" in cli(command[0], "a.md", *command[1:], cwd=two_blocks).stdout


def test_the_page_of_a_report_is_about_the_block_that_fails(two_blocks):
    assert cli("view", "a.md", "--out", "a.html", cwd=two_blocks).returncode == 0
    assert "error[E0277]" in (two_blocks / "a.html").read_text("utf-8")


def test_goals_may_stand_in_a_report_too():
    done = cli("solve", "-", "--json", stdin="Look at this:\n\n~~~\nA :- A\n~~~\n")
    assert json.loads(done.stdout)["result"] == "yes"


def test_a_cargo_folder_is_its_crates(tmp_path):
    files = {
        "Cargo.toml": '[package]\nname = "a"\nedition = "2015"\n[dependencies]\nserde = "1"\n'
        '[features]\ndefault = ["more"]\nmore = ["most"]\nmost = []\nother = []\n',
        "src/lib.rs": 'extern crate serde;\nmod part;\n#[cfg(feature = "other")] fn f() -> u8 {}\n'
        "fn async(_: serde::Value) {}",
        "src/part.rs": f'#[cfg(feature = "most")] mod m {{\n{BAD}}}',
        "src/main.rs": GOOD,
        "target/debug/out.rs": BAD,
    }
    for name, text in files.items():
        (tmp_path / "a" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "a" / name).write_text(text)
    for path in ("a", ".", "a/Cargo.toml"):
        status, (library, program) = check(path, cwd=tmp_path)
        assert [(e["file"][-11:], e["line"]) for e in library["errors"]] == [("src/part.rs", 3)]
        assert "serde" in library["unchecked"][0]["construct"]
        assert (status, program["verdict"]) == (1, "passes")
    assert cli("why", "a", cwd=tmp_path).stdout.startswith("String: Copy is no.")


def test_a_later_block_can_be_minimized_and_is_not_passed_over_in_silence(tmp_path):
    bad = "trait A {}\nstruct Idle;\nfn need(_: impl A) {}\nfn main() { need(1u8) }"
    (tmp_path / "bug.md").write_text(f"```rust\nfn main() {{}}\n```\n\n```rust\n{bad}\n```\n")
    done = cli("minimize", tmp_path / "bug.md", "--block", 2)
    assert (done.returncode, "need(" in done.stdout, "Idle" in done.stdout) == (0, True, False)
    if shutil.which("rustc"):
        assert "only its first block" in cli("crosscheck", tmp_path / "bug.md").stderr
