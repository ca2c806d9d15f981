"""Every example in the README, in notes/ and in `--help` runs, and prints what it shows."""

import doctest
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
import unittest
from importlib import import_module
from pathlib import Path

import pytest
from support import FIXTURES, ROOT, cli, needs_posix, scenario_fixtures

from newsolver import limits
from newsolver.cli import COMMANDS
from newsolver.decisions.vocabulary import VOCABULARY
from newsolver.engines.setup import Setup
from newsolver.fuzz import PROPERTIES
from newsolver.scenarios.checking import Scenario
from newsolver.scenarios.errors import asks_for_check, check_runs
from newsolver.search_graph import GUARDS, RuleSet
from newsolver.search_graph.experiments import EXPERIMENTS
from newsolver.search_graph.fixpoint import Fixpoint, Rebasing, Requests
from newsolver.syntax import SYNTAXES
from newsolver.syntax.source import Source

OVERRIDABLE = [
    f"{name}({', '.join(list(inspect.signature(member).parameters)[1:])})"
    for base in (Requests, Fixpoint, Rebasing, RuleSet)
    for name, member in vars(base).items()
    if callable(member) and name[0] != "_"
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "notes").glob("*.md"))]
BLOCKS = [
    (page.name, *match.groups()[1:])
    for page in PAGES
    for match in re.finditer(r"^(`{3,})(\w*)\n(.*?)^\1$", page.read_text("utf-8"), re.M | re.S)
]


def blocks(*languages):
    chosen = [block for block in BLOCKS if block[1] in languages]
    return pytest.mark.parametrize(
        ("language", "text"), [pytest.param(*each[1:], id=each[0]) for each in chosen]
    )


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(FIXTURES, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


def shell(command):
    """Runs it as it is printed. Its exit status must be 0, or the one that a comment gives."""
    if re.search("crosscheck|triage", command) and not shutil.which("rustc"):
        pytest.skip("there is no rustc on PATH")
    program, *arguments = shlex.split(command, comments=True)
    if program == "newsolver" and not re.search(r" (\||>|&&) |/\*", command):
        done = cli(*arguments, cwd=Path.cwd())
    else:
        done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
    status = re.search(r"# status (\d)$", command)
    assert (done.returncode, done.stderr) == (int(status[1]) if status else 0, ""), command
    return done


def test_no_block_goes_unchecked():
    """`.ci/run` runs the two `sh` blocks, which install the project."""
    others = [block[:2] for block in BLOCKS if block[1] not in ("console", "python", *SYNTAXES)]
    assert others == [("README.md", "sh")] * 2


@needs_posix
@blocks("console")
def test_a_command_prints_what_is_shown(language, text, clone):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        done = shell(command)
        assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), (
            done.stdout
        )


@blocks("python")
def test_code_runs(language, text, clone):
    names = {"__name__": "example"}
    exec(text, names)
    for name, value in names.items():
        if name.startswith("test_"):
            value()
        elif name.startswith("Test"):
            outcome = unittest.TestResult()
            value().run(outcome)
            assert outcome.wasSuccessful(), outcome.failures + outcome.errors


@blocks(*SYNTAXES)
def test_a_scenario_meets_its_expectations(language, text):
    checks = Scenario.of(Source(text), language).check()
    runs = check_runs(Source(text), Setup()) if asks_for_check(Source(text)) else []
    assert checks or runs
    assert all(run.passed for run in runs)
    assert [line for check in checks for line in check.complaint()] == []


@needs_posix
@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_in_help_run(name, clone):
    command = getattr(import_module(f"newsolver.cli.{name}"), name)
    for example in command.epilog.splitlines()[2:]:
        assert shell(example).stdout, example


def test_links_and_fixture_names_lead_somewhere():
    fixtures = {path.stem for path in scenario_fixtures()}
    for page in PAGES:
        text = page.read_text("utf-8")
        links = re.findall(r"\]\(([^)#]+)", text)
        paths = re.findall(r"`((?:fixtures|newsolver|tests)/[\w./-]*)`", text)
        assert [each for each in links if not (page.parent / each).exists()] == []
        assert [each for each in paths if not (ROOT / each).exists()] == []
        for target, anchor in re.findall(r"\]\(([^)#]*)#([^)]+)\)", text):
            headings = re.findall(
                r"(?m)^#+ (.*)", (page.parent / (target or page)).read_text("utf-8")
            )
            anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in anchors, (page.name, target)
    named = re.findall(r"`([a-z]+(?:-[a-z]+)+)`", (ROOT / "notes/caches.md").read_text("utf-8"))
    assert set(named) - fixtures == set()
    for source in (ROOT / "newsolver/search_graph").rglob("*.py"):
        named = re.findall(r"`([a-z]+(?:-[a-z]+)+)`", source.read_text("utf-8"))
        assert set(named) - fixtures - {*EXPERIMENTS, *GUARDS} == set(), source


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("events.md", [f"`{word}`" for key in VOCABULARY for word in key.split("/")]),
        ("fuzzing.md", [f"`{name}`" for name in PROPERTIES]),
        ("variants.md", [f"`{signature}`" for signature in OVERRIDABLE]),
        ("experiments.md", [f"`{name}`" for name in EXPERIMENTS]),
        ("fuzzing.md", [f"`{name}`" for name in GUARDS]),
        ("limits.md", [f"{v:,}" for name, v in vars(limits).items() if name.startswith("MAX_")]),
    ],
)
def test_the_reference_is_complete(page, words):
    text = (ROOT / "notes" / page).read_text("utf-8")
    assert [word for word in words if word not in text] == []
