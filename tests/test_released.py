"""What a released commit could import still imports."""

import pickle
import subprocess
import sys
from importlib import import_module

import pytest
from support import FIXTURES

import newsolver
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
        assert getattr(import_module(package), name) is module is import_module(f"newsolver.{old}")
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
