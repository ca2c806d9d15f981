"""What `check` says of rustc's time, and the hunt for work."""

import json
from pathlib import Path
from random import Random

import pytest
from support import FIXTURES, cli

import newsolver
from newsolver.fuzz import Setup
from newsolver.fuzz.generators.dice import seeded
from newsolver.fuzz.hunting import Crates, Hunt, Ladders
from newsolver.search_graph import GUARDS

OVERLAP = FIXTURES / "findings/overlap-walks-its-proof-trees.rs"
DOUBLING = FIXTURES / "findings/type-doubles-at-each-call.rs"
SLOW = Path(__file__).with_name("slow")


def checked(text, **options):
    return newsolver.check(newsolver.parse(text, "rust"), **options)


@pytest.mark.parametrize(("path", "burden"), [(OVERLAP, "proof trees"), (DOUBLING, "large types")])
def test_a_hang_is_foreseen_with_its_cause(path, burden):
    report = checked(path.read_text(), effort=1_000)
    assert (report.verdict, report.slow_in_rustc) == ("passes", True)
    assert report.hotspots[0].burden == burden
    assert report.hotspots[0].place.line == (8 if path is OVERLAP else 5)


def test_the_same_files_are_quick_without_their_cause():
    without_needs = OVERLAP.read_text().replace("P<T, T>: A, P<T, u8>: A", "T: A")
    for text in (without_needs, DOUBLING.read_text().replace("(T, T)", "(T,)")):
        report = checked(text)
        assert (report.verdict, report.slow_in_rustc) == ("passes", False)


@pytest.mark.parametrize(
    ("name", "burden", "line"),
    [
        ("alias-doubles-in-a-call", "large types", 2),
        ("overlap-check-on-a-doubling-type", "many unknowns", 22),
        ("overlap-of-growing-impls", "proof trees", 35),
        ("overlap-through-a-blanket-identity-alias", "many unknowns", 19),
    ],
)
def test_a_file_that_hangs_the_compiler_is_called_slow(name, burden, line):
    report = checked((SLOW / f"{name}.rs").read_text())
    assert report.slow_in_rustc
    assert (report.hotspots[0].burden, report.hotspots[0].place.line) == (burden, line)


def test_unknowns_that_stop_doubling_in_time_are_not_slow():
    text = (SLOW / "overlap-check-on-a-doubling-type.rs").read_text()
    report = checked(f'#![recursion_limit = "32"]\n{text}')
    assert ([each.code for each in report.errors], report.slow_in_rustc) == (["E0119"], False)


def test_a_type_that_doubles_in_locals_counts_too():
    assert checked(f"fn main() {{ let a = 1u8; {'let a = (a, a); ' * 30} }}").slow_in_rustc


def test_a_small_budget_is_no_sign_of_a_slow_compiler():
    report = checked("fn main() { Some(vec![Some(1)]).clone(); }", budget=1)
    assert (report.is_past_budget, report.slow_in_rustc) == (True, False)


def test_a_proof_tree_adds_evaluations_and_no_error():
    text = """trait A {} trait B {} impl<T> B for Vec<T> where T: B {}
    impl<T: B> A for T {} impl<T> A for Vec<T> {}"""
    plain, full = checked(text, effort=0), checked(text)
    assert [each.code for each in full.errors] == ["E0119"]
    assert (full.errors, full.evaluations > plain.evaluations) == (plain.errors, True)


def test_check_says_where_the_work_goes():
    assert "slow: " in cli("check", DOUBLING).stdout
    done = cli("check", FIXTURES / "reports/turbofish-in-a-type.rs", "--work")
    assert ("many goals" in done.stdout, "slow: " in done.stdout) == (True, False)
    assert json.loads(cli("check", DOUBLING, "--json").stdout)["hotspots"][0]["line"] == 5


def test_minimize_keeps_a_file_slow():
    padded = DOUBLING.read_text() + "trait Other {}\nfn other<T: Other>(_: T) {}\n"
    done = cli("minimize", "-", "--syntax", "rust", "--slow", stdin=padded)
    assert "Other" not in done.stdout
    assert checked(done.stdout).slow_in_rustc


@pytest.mark.parametrize("guard", [name for name, g in GUARDS.items() if g.protects == "speed"])
def test_the_hunt_finds_what_a_guard_of_speed_prevents(guard):
    setup = Setup(rules=GUARDS[guard].only_in or "rustc-1.85", without=(guard,), budget=1_000)
    found = Hunt(Ladders(), setup, seed=1).run(1_200 if GUARDS[guard].only_in else 400, None)
    assert f"the guard {guard}" in found.tamed_by
    (_, half), (_, whole) = found.growth[len(found.growth) // 2 - 1], found.growth[-1]
    assert whole > 4 * half


def test_a_blow_up_is_saved_as_a_scenario_that_pins_its_work(tmp_path):
    options = (
        "--hunt",
        "--without",
        "global-cache",
        "--seed",
        1,
        "--examples",
        400,
        "--out",
        tmp_path,
    )
    done = cli("fuzz", *options)
    assert (done.returncode, "Tamed by the guard global-cache" in done.stdout) == (1, True)
    assert cli("test", tmp_path).stdout.startswith("1 passed")


def test_a_hunt_without_a_blow_up_says_so():
    done = cli("fuzz", "--hunt", "--examples", 1, "--seed", 1, "--json")
    assert (done.returncode, json.loads(done.stdout)["faults"]) == (0, [])


def test_hunted_rust_is_whole_and_has_work():
    quarry = Crates()
    text = quarry.generate(seeded(Random(3)))
    assert not checked(text, effort=0).unchecked
    assert quarry.work(text, Setup()) > 0
