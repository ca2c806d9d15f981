"""What a released commit could import still imports."""

import pickle
import re
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest
from support import FIXTURES, ROOT

import newsolver
from newsolver import jobs
from newsolver.released.old_names import MODULES, NAMES
from newsolver.syntax.rust.library import library
from newsolver.syntax.rust.lowering.context import Context


@pytest.mark.parametrize("path", sorted((FIXTURES / "released").iterdir()), ids=lambda e: e.stem)
def test_each_name_of_a_release_is_there(path):
    lines = (line.split() for line in path.read_text().splitlines() if line[0] not in "#-")
    wanted = [(module, name) for module, *names in lines for name in names if name[0] != "-"]
    assert len(wanted) > 500
    assert [each for each in wanted if not hasattr(import_module(each[0]), each[1])] == []


def test_an_old_module_is_the_new_one_and_an_attribute_of_its_package():
    for old, new in MODULES.items():
        package, _, name = f"newsolver.{old}".rpartition(".")
        module = import_module(f"newsolver.{new}")
        assert import_module(f"newsolver.{old}") is module is getattr(import_module(package), name)
        assert module.__name__ == module.__spec__.name == f"newsolver.{new}"


def test_a_moved_name_is_found_and_no_other():
    for module, names in NAMES.items():
        assert all(hasattr(import_module(f"newsolver.{module}"), name) for name in names)
    assert not hasattr(newsolver.search_graph, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("newsolver.fuzz.nothing")


def test_an_old_name_works_as_the_first_import_and_in_a_pickle():
    code = "from newsolver.search_graph.rules import BAIL; import newsolver.fuzz.dice; print(BAIL)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "bail\n"
    assert pickle.loads(b"cnewsolver.logic.terms\nKind\n.").__name__ == "Kind"


def test_the_function_that_became_a_method_still_evaluates_a_constant():
    from newsolver.syntax.rust.lowering.constants import constant_value

    *_, length = (e for e in library()._parse("type A = [u8; 1 + 2];").value.parts if e)
    assert constant_value(length, Context(library().unimported)).name == "3"


def test_the_options_and_the_variant_of_old_still_set_up_a_run():
    from newsolver.engines import Options, create_engine
    from newsolver.limits import Budget
    from newsolver.recording import Recorder
    from newsolver.search_graph import rule_set
    from newsolver.traces.player import Player, Variant

    events, rules = [], rule_set("rustc-1.96")
    options = Options(rules, ("global-cache",), (), Recorder(events.append), Budget(9))
    assert (
        create_engine("next", newsolver.parse("A :- b. b :- A."), options).solve("A", 5).text
        == "yes"
    )
    assert events[-1]["event"] == "goal.exit"
    assert Player(Variant(rules), None, None).variant.rules is rules


def test_a_log_without_literals_is_explained_as_one_with_them(tmp_path):
    scenario = tmp_path / "a.goals"
    scenario.write_text("%rules rustc-1.96\nA :- B is no, not c, maybe\nB :- no\nc :- no\n?- A\n")
    old, new = (jobs.why(str(e)) for e in (FIXTURES / "logs/format-1-literals.jsonl", scenario))
    assert old == new
    assert "has `maybe`" in str(new.explanation.result[1])


def test_the_version_is_that_of_the_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert newsolver.__version__ == project["version"]


def test_the_manual_lists_each_public_name():
    page = (ROOT / "notes/python.md").read_text()
    names = [*newsolver.__all__, *jobs.__all__]
    assert [each for each in names if not re.search(rf"(`|jobs\.){each}\b", page)] == []
