"""Rules and search graphs of a user's own, from Python and from the command line."""

import json

import pytest
from hypothesis import given, settings
from support import FIXTURES, cli, events_of, json_lines

import newsolver
from newsolver.fuzz import assert_sound, check, strategies
from newsolver.search_graph.rule_sets.rustc_1_85 import Rustc185

MODULE = """
import newsolver
from newsolver.search_graph.rule_sets.rustc_1_96 import Rustc196

class Trusting(Rustc196):
    def guess_was_right(self, usages, result):
        return True

class NeverTaint(newsolver.SearchGraph):
    def taints(self, record, head, ending):
        return False
"""


class Trusting(Rustc185):
    def guess_was_right(self, usages, result):
        return True


class NeverTaint(newsolver.SearchGraph):
    def taints(self, record, head, ending):
        return False


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "mine.py").write_text(MODULE)
    return tmp_path


@pytest.mark.parametrize("variant", [Trusting, Trusting(), NeverTaint])
def test_an_unsound_variant_is_refuted_with_a_small_scenario(variant):
    with pytest.raises(AssertionError, match=r"test_variants:(Trusting|NeverTaint)") as failure:
        assert_sound(variant, seed=1)
    scenario = str(failure.value).partition("\n\n")[2]
    assert 0 < len(newsolver.parse(scenario).clauses) <= 8


def test_a_sound_variant_passes():
    class Same(newsolver.SearchGraph):
        seen = set()  # noqa: RUF012

        def start_search(self, root):
            self.seen.add(self.rules.name)
            super().start_search(root)

    assert_sound(Same, seed=1, examples=300)
    assert Same.seen == {"rustc-1.85", "rustc-1.96"}


def test_a_guard_is_tried_under_the_rules_that_have_it():
    with pytest.raises(AssertionError, match=r"rustc-1\.96 without unused-head"):
        assert_sound(without=["unused-head"], seed=1)


def test_the_known_fault_counts_unless_it_is_passed_over():
    with pytest.raises(AssertionError, match="known fault"):
        assert_sound(rules="rustc-1.100", seed=1)
    assert_sound(rules="rustc-1.100", seed=1, examples=300, past_known=True)


def test_a_variant_that_never_ends_is_no_pass():
    class Endless(Rustc185):
        def prepare_rerun(self, head):
            raise newsolver.LimitError("too costly")

        def guess_was_right(self, usages, result):
            raise newsolver.LimitError("too costly")

    with pytest.raises(AssertionError, match="too few were checked"):
        assert_sound(Endless, seed=1, examples=200)


def test_a_log_names_the_variant():
    header = events_of("A :- A", rules=Trusting(), experiments=[NeverTaint])[0]
    assert header["rules"] == "test_variants:Trusting"
    assert header["experiments"] == ["test_variants:NeverTaint"]


@pytest.mark.parametrize("option", [("--rules", "mine:Trusting"), ("--with", "mine:NeverTaint")])
def test_the_command_line_takes_a_class_and_a_file_cannot(option, folder):
    report = json.loads(cli("fuzz", *option, "--seed", 1, "--jobs", 2, "--json", cwd=folder).stdout)
    saved = report["faults"][0]["file"]
    assert cli("test", saved, *option, cwd=folder).returncode == 1
    header = json_lines(cli("solve", saved, *option, "--log", "-", cwd=folder).stdout)[0]
    assert option[1] in (header["rules"], *header["experiments"])
    for command in ("test", "solve"):
        refused = cli(command, saved, cwd=folder)
        assert refused.returncode == 2
        assert f"give it to {option[0]}" in refused.stderr


@pytest.mark.parametrize(
    ("option", "words"),
    [
        (("--rules", "gone:Rules"), "cannot load `gone:Rules`: ModuleNotFoundError"),
        (("--rules", "mine:NeverTaint"), "no subclass of RuleSet"),
        (("--with", "mine:Trusting"), "no subclass of SearchGraph"),
        (("--rules", "rustc-1.69"), "rustc-1.96"),
    ],
)
def test_a_name_that_is_no_variant_is_refused(option, words, folder):
    done = cli("solve", "-", *option, stdin="A", cwd=folder)
    assert done.returncode == 2
    assert words in done.stderr


def test_hypothesis_shows_a_falsifying_program_as_goals():
    @settings(phases=["generate"])
    @given(strategies.programs())
    def fails(program):
        raise AssertionError

    with pytest.raises(AssertionError) as failure:
        fails()
    assert 'newsolver.parse("""\n%rules rustc-1.85\n' in "\n".join(failure.value.__notes__)


def test_a_method_with_a_misspelt_name_is_refused():
    class Misspelt(newsolver.SearchGraph):
        def taint(self, record, head, ending):
            return False

    with pytest.raises(newsolver.UsageError, match=r"overrides nothing.*`taints`"):
        assert_sound(Misspelt, seed=1)


def test_a_variant_that_crashes_is_no_finding(folder):
    (folder / "mine.py").write_text(MODULE.replace("return False", "return 1 / 0"))
    done = cli("fuzz", "--with", "mine:NeverTaint", "--seed", 1, cwd=folder)
    assert done.returncode == 2
    assert "mine.py:11: `mine:NeverTaint` crashed in `taints`: ZeroDivisionError" in done.stderr


def test_properties_take_rules_by_name():
    program = newsolver.load(FIXTURES / "guards/truth/clear-on-rerun.goals")
    assert check(program, "rustc-1.96") is None
    assert check(program, "rustc-1.96 without clear-on-rerun").property == "no-wrong-verdict"


def test_a_finding_comes_before_any_counter(folder):
    done = cli("fuzz", "--with", "mine:NeverTaint", "--seed", 1, cwd=folder)
    assert (done.returncode, "reached" in done.stdout) == (1, False)
