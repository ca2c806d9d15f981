"""No command replaces a file that it read, or one that the user did not name."""

import json
import subprocess
import sys

import pytest
from fake_traces import trace_of
from support import cli, contents, needs_posix, write_files

pytestmark = needs_posix

QUERY = "fn a<T: Send>() {}\nfn main() { a::<u8>(); }"


@pytest.fixture
def here(tmp_path):
    files = {
        "main.rs": f'mod m;\n#[path = "data.txt"] mod n;\n{QUERY}',
        "m.rs": "",
        "data.txt": "",
        "x.goals": "A\n?- A",
        "mine.py": "import newsolver\nclass Mine(newsolver.SearchGraph): pass",
        "a/Cargo.toml": '[package]\nname = "a"',
        "a/src/lib.rs": QUERY,
        "a/notes.txt": "theirs",
        "played": trace_of("A :- A"),
        "tracer": f'#!/bin/sh\n[ "$1" = --version ] && echo 1 || cat {tmp_path}/played >&2',
    }
    (tmp_path / "link").symlink_to("m.rs")
    return write_files(tmp_path, files)


@pytest.mark.parametrize(
    "arguments",
    [
        "solve main.rs --log m.rs",
        "solve main.rs --log link",
        "view main.rs --out data.txt",
        "minimize main.rs --event goal.enter --out m.rs",
        "solve a --log a/src/lib.rs",
        "solve a --log a/Cargo.toml",
        "view a --out a/notes.txt",
        "solve x.goals --with mine:Mine --log mine.py",
        "trace main.rs --rustc ./tracer --log m.rs",
        "trace main.rs --rustc ./tracer --extract data.txt",
        "trace main.rs --rustc ./tracer --save m.rs",
        "trace a --rust-analyzer ./tracer --save a/notes.txt",
        "trace a --rust-analyzer ./tracer --log a/src/lib.rs",
    ],
)
def test_an_input_is_not_overwritten(arguments, here, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    before = contents(here)
    done = cli(*arguments.split(), cwd=here, timeout=60)
    assert (done.returncode, "would overwrite the input" in done.stderr) == (2, True), done
    assert contents(here) == before


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        ("solve - --log", "x.goals"),
        ("view - --syntax goals --out", "x.goals"),
        ("trace - --extract", "played"),
    ],
)
def test_nor_is_the_file_on_standard_input(arguments, file, here):
    before = contents(here)
    with (here / file).open() as stream:
        command = [sys.executable, "-m", "newsolver", *arguments.split(), file]
        done = subprocess.run(command, stdin=stream, cwd=here, capture_output=True, text=True)
    assert ("would overwrite the input" in done.stderr, contents(here)) == (True, before)


def recording_of(here, *arguments):
    return json.loads(cli("trace", *arguments, "--rustc=./tracer", "--json", cwd=here).stdout)[
        "file"
    ]


def test_each_recording_gets_a_name_of_its_own(here):
    names = [recording_of(here, each) for each in ("m.rs", "m.rs", "a/src/lib.rs")]
    assert names == ["m.trace.gz", "m-2.trace.gz", "a-lib.trace.gz"]


@pytest.mark.parametrize("option", ["--log", "--extract"])
def test_another_output_does_not_replace_the_recording(option, here):
    assert recording_of(here, "m.rs", option, "m.trace.gz") == "m-2.trace.gz"
    assert cli("trace", "m-2.trace.gz", cwd=here).returncode == 0


def test_a_page_replaces_only_a_page(here):
    (here / "x.html").write_text("<!doctype html>\nmine")
    (here / "x-2.html").symlink_to("nowhere")
    said = [cli("view", "x.goals", cwd=here).stdout.split()[1] for _ in range(2)]
    assert (said, (here / "x.html").read_text()) == (["x-3.html;"] * 2, "<!doctype html>\nmine")
    assert [cli("view", "a", "--out", "a/p.html", cwd=here).returncode for _ in range(2)] == [0, 0]


def test_a_fault_that_was_edited_is_kept(tmp_path):
    def saved():
        done = cli("fuzz", "--without=roots-only", "--seed=1", "--jobs=1", "--json", cwd=tmp_path)
        return tmp_path / json.loads(done.stdout)["faults"][0]["file"]

    (first := saved()).write_text(edited := first.read_text() + "# a note\n")
    assert (saved() != first, first.read_text()) == (True, edited)
