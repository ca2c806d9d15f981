"""Dense Rust programs, and the oracle that judges their verdicts."""

import pytest
from support import FIXTURES, cli, scenario_fixtures

import newsolver
from newsolver.fuzz import Setup, check
from newsolver.fuzz.campaigns.batches import Batch, Search, run_batch
from newsolver.fuzz.campaigns.campaign import Campaign
from newsolver.fuzz.campaigns.findings import finding
from newsolver.fuzz.generators.rust_cycles import CYCLE_SHAPES
from newsolver.properties.rust_oracle import truth_of_query

ITEMS = """
#![feature(rustc_attrs)]
struct X; struct Y;
#[rustc_coinductive] trait Round {} impl<T: Round> Round for T {}
trait Doubt {} impl<T: Doubt> Doubt for T {}
trait Is<R> {} impl Is<Y> for X {}
trait Via { type Out; } impl<T: Is<Y>> Via for T { type Out = Y; }
fn round<T: Round>() {} fn doubt<T: Doubt>() {} fn is<T: Is<R>, R>() {}
fn via<T: Via<Out = R>, R>() {} fn send<T: Send>() {}
"""


@pytest.mark.parametrize(
    ("call", "allowed"),
    [
        ("round::<X>", {"yes"}),
        ("doubt::<X>", set()),
        ("is::<X, Y>", {"yes"}),
        ("is::<X, X>", {"no"}),
        ("is::<X, _>", {"yes"}),
        ("via::<X, Y>", {"yes"}),
        ("via::<X, X>", {"no"}),
        ("send::<X>", {"yes", "no"}),
    ],
)
def test_the_oracle_allows_only_right_verdicts_where_it_can_tell(call, allowed):
    program = newsolver.parse(f"{ITEMS} fn main() {{ {call}(); }}", "rust")
    (query,) = program.queries
    yes, no = (truth_of_query(program, query, v, {"?0": "Y"}, "rustc-1.96") for v in ("yes", "no"))
    assert {"yes"} & allowed == ({"yes"} if yes.surely else set())
    assert {"no"} & allowed == (set() if no.possibly else {"no"})


@pytest.mark.parametrize("rules", ["rustc-1.85", "rustc-1.96"])
def test_no_shape_shows_a_fault_and_the_caches_are_reached(rules):
    search = Search(Setup(rules=rules, budget=1_000), 1, "rust")
    tallies = [run_batch(Batch(search, number, 4, True)) for number in range(len(CYCLE_SHAPES))]
    assert [each.faulty for each in tallies if each.faulty] == []
    assert sum(each.counts["provisional.hit"] for each in tallies)


def test_a_where_clause_that_misleads_inference_is_no_fault_of_the_caches():
    path = FIXTURES / "rust/where-clause-misleads-inference.rs"
    for each in (path, *scenario_fixtures("rust")):
        assert check(newsolver.load(each), Setup(rules="rustc-1.96"), thorough=False) is None


@pytest.mark.parametrize("guard", ["nested-on-stack"])
def test_rust_alone_finds_a_fault_and_saves_it_as_a_failing_test(guard, tmp_path):
    search = Search(Setup(rules="rustc-1.96", without=(guard,), budget=1_000), 1, "rust")
    (found,) = Campaign(search, 500).run().findings
    (tmp_path / "fault.rs").write_text(found.scenario)
    assert cli("test", tmp_path).returncode == 1


def test_a_fault_in_the_errors_of_a_whole_file_is_saved_with_its_setup(tmp_path):
    text = """#![recursion_limit = "2"]
    trait A {} impl A for u8 {} impl<T: ?Sized + A> A for *const T {}
    struct S<T: ?Sized + A>(*const T);
    struct Shallow(S<*const u8>);
    struct Deep(S<*const *const u8>);
    """
    setup = Setup(rules="rustc-1.96", without=("required-depth",))
    fault = check(newsolver.parse(text, "rust"), setup)
    (tmp_path / "fault.rs").write_text(finding(fault).scenario)
    assert "expected E0275" in cli("test", tmp_path).stdout
    assert "required-depth" in cli("minimize", tmp_path / "fault.rs").stdout
