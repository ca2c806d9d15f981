"""Files as people really save them, and writes that lose nothing."""

import codecs

import pytest
from support import cli

import newsolver
from newsolver.decisions import read_log
from newsolver.files import write_text, writing

SCENARIOS = {
    "case.goals": "# café\nÉté :- b,\n  Été\nb\n?- Été\n",
    "case.rs": "// café\nstruct Été;\nfn is<T: Send>() {}\nfn main() {\n    is::<Été>();\n}\n",
    "case.chalk": "// café\nstruct Été { }\ntrait A { }\nimpl A for Été { }\n?- Été: A\n",
}
SAVED = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be-no-mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "no-last-newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_reads_as_the_clean_one(name, saved, tmp_path):
    (tmp_path / name).write_bytes(SAVED[saved](SCENARIOS[name]))
    program = newsolver.load(tmp_path / name)
    (answer,) = newsolver.Solver(program).run()
    assert (answer.goal.split(":")[0], answer.result, answer.line) == ("Été", "yes", 5)
    assert bool(program.warnings()) == (saved == "cp1252")


@pytest.mark.parametrize("saved", SAVED)
def test_a_log_reads_as_the_clean_one(saved, tmp_path):
    text = cli("solve", "-", "--log", "-", stdin=SCENARIOS["case.goals"]).stdout
    (tmp_path / "clean").write_bytes(text.encode())
    (tmp_path / "saved").write_bytes(SAVED[saved](text))
    assert list(read_log(tmp_path / "saved")) == list(read_log(tmp_path / "clean"))


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("missing.goals", None, "cannot read"),
        ("binary.goals", b"\x89PNG\0\0\0\xff\xfe\0\x81", "not UTF"),
        ("notes.txt", b"A", "cannot tell the syntax"),
    ],
)
def test_what_is_no_scenario_is_refused(name, content, words, tmp_path):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(newsolver.Error, match=words):
        newsolver.load(tmp_path / name)


def test_a_write_that_is_interrupted_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "kept"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), writing(target) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept", "old")]


def test_a_write_goes_through_a_link_and_keeps_the_mode(tmp_path):
    (tmp_path / "real").write_text("old")
    (tmp_path / "real").chmod(0o640)
    (tmp_path / "link").symlink_to(tmp_path / "real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == (
        "new",
        0o640,
    )
