"""Rust as people paste it, in each command."""

import json
import shutil
import textwrap

import pytest
from support import cli, json_lines

BAD = "fn copy<T: Copy>(_: T) {}\nfn main() { copy(String::new()) }\n"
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
    "frontmatter": f'Run:\n\n```rust\n---\n[package]\nedition = "2021"\n---\n{BAD}```\n',
}


def check(*arguments, **options):
    done = cli("check", *arguments, "--json", **options)
    return done.returncode, json_lines(done.stdout)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_error_is_at_its_place_in_the_report(shape, tmp_path):
    (tmp_path / "a.md").write_text(SHAPES[shape], "utf-8")
    status, (report,) = check("a.md", cwd=tmp_path)
    (error,) = report["errors"]
    line = SHAPES[shape].split("\n")[error["line"] - 1]
    assert (status, line[error["column"] - 1 :][:13]) == (1, "String::new()")
    assert check("-", stdin=SHAPES[shape])[1][0]["errors"][0]["line"] == error["line"]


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
