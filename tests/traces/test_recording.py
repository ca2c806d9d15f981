"""Against the real search graph in rust-analyzer."""

import json

import pytest
from fake_traces import extractions, recorded, replayed, trace_of
from support import FIXTURES, cli, needs_analyzer, needs_posix, needs_rustc

from newsolver.rustc.packages import packages_in
from newsolver.search_graph import GUARDS

#: For each guard: a program that needs it, and the request that shows that, with its goal.
NEEDS = {
    "path-from-head": ("a :- b. a :- C. b :- a. C :- b", 5, "(): b"),
    "taint-on-bail": ("A :- b, C. b :- C, b. C :- b, A", 7, "(): C"),
    "rebase-path-check": ("a :- b, C. b :- a, C. C :- b", 6, "(): C"),
    "clear-on-rerun": ("A :- B. B :- A, no", 5, "(): B"),
    "rerun-all-heads": ("A :- b. b :- b. b :- A", 2, "(): b"),
    "roots-only": ("A :- B, C. B :- C. C :- B", 5, "(): C"),
    "nested-on-stack": ("A :- B. B :- B. ?- A @ 1. ?- B @ 1", 104, "(): B"),
    "nested-provisional": ("A :- B. A :- C. A :- B. B :- C, A. C :- C, B, no", 19, "(): B"),
    "track-overflow": ("A :- B. B :- B. ?- A @ 1", 51, "(): B"),
    "overflowed-provisional": (
        "A :- B. A :- d. B :- C. C :- d. d :- e. d :- A. e :- A. ?- A @ 4",
        54,
        "(): d",
    ),
    "required-depth": ("a :- a. ?- a. ?- a @ 0", 54, "(): a"),
    "propagate-depth": ("a :- B, c. B. c :- B", 3, "(): c"),
    "propagate-overflow": ("A :- B. B :- A. C :- B. ?- A @ 1. ?- C @ 1. ?- C", 103, "(): C"),
    "propagate-nested": (
        "A :- B. B :- C. C :- D. D :- A. ?- A @ 1. ?- D @ 2. ?- B @ 4",
        102,
        "(): D",
    ),
    "cycle-depth": ("A :- A. ?- A. ?- A @ 0", 1, "(): A"),
    "exact-overflow-depth": ("A :- A. ?- A @ 0. ?- A", 54, "(): A"),
    "global-cache": ("A. ?- A. ?- A", 2, "(): A"),
    "provisional-cache": ("a :- B, B. B :- a", 4, "(): B"),
    "rebase": ("A :- B, C. B :- A, C. C :- B", 6, "(): C"),
    "bail-on-ambiguity": ("A :- B. B :- C. C :- C, D. D :- D. ?- A @ 3", 50, "(): C"),
    "divide-depth": ("A :- B, C. B :- C. C :- B. ?- A @ 2", 53, "(): C"),
    "taint-on-fixpoint-overflow": (
        """#![feature(rustc_attrs)]
        struct W<T: ?Sized>(*const T);
        #[rustc_coinductive] trait Root {}
        #[rustc_coinductive] trait Head {}
        #[rustc_coinductive] trait Inner {}
        impl<T: ?Sized> Root for W<T> where W<T>: Head, W<T>: Inner {}
        impl<T: ?Sized> Head for W<W<T>> where W<T>: Root, W<T>: Inner {}
        impl<T: ?Sized> Inner for W<T> where W<T>: Head {}
        fn is_root<T: Root>() {}
        fn main() { is_root::<W<_>>(); }""",
        27,
        "W<?0>: Inner",
    ),
    "discard-candidates": (
        """trait A { type T; }
        fn a<X: A>() {}
        fn f<X>() where X: A, <X as A>::T: A { a::<X>(); }""",
        3,
        "T0::T normalizes-to ?1",
    ),
    "unused-head": (
        """struct W<T>(T);
        trait A { type T; }
        trait B { type T; }
        trait C {}
        impl<X> A for X where X: C, X: A { type T = <<X as B>::T as A>::T; }
        impl<X> B for X where X: B { type T = X; }
        impl<X> C for W<X> where X: B {}
        fn a<X: A>() {}
        fn f<X>() where X: B, <<X as B>::T as B>::T: B { a::<W<X>>(); }""",
        40,
        "T0::T::T equals ?1",
    ),
}


# No Rust is known that needs `wrong-guess`.
@needs_analyzer
@pytest.mark.parametrize("guard", [each for each in GUARDS if each != "wrong-guess"])
def test_with_a_guard_off_the_replay_diverges_where_it_is_needed(guard):
    source, *place = NEEDS[guard]
    trace = recorded(source)
    assert replayed(trace).player.divergences == []
    first = replayed(trace, None, [guard]).player.divergences[0]
    assert [first.request, first.goal] == place
    assert [each.agreement.parting for each in extractions(trace) if each.agreement.parting] == []


@needs_analyzer
def test_a_hang_is_recorded_stopped_and_named(tmp_path):
    ladder = FIXTURES / "findings/nested-heads-run-again.rs"
    done = cli("trace", ladder, "--size", 20, "--json", "--extract", "x.goals", cwd=tmp_path)
    facts = json.loads(done.stdout)
    assert (done.returncode, facts["is_cut_off"], len(facts["stack"]) > 10) == (0, True, True)
    assert facts["cause"].startswith("nested cycle heads run again")
    assert facts["extraction"]["parts_from_the_trace"] is None
    again = cli("trace", "nested-heads-run-again.trace.gz", "--json", cwd=tmp_path)
    assert json.loads(again.stdout)["requests"] == facts["requests"]


PROJECT = {
    "app/Cargo.toml": """[package]
        name = "app"
        edition = "2021"
        [features]
        default = ["on"]
        on = []
        [dependencies]
        base = { path = "../base" }
        maker = { path = "../maker" }""",
    "app/build.rs": """fn main() {
        std::fs::write("../ran", "").unwrap();
        println!("cargo:rustc-cfg=built");
    }""",
    "app/src/lib.rs": """#[cfg(feature = "on")] fn f() { base::needs::<u8>() }
        #[cfg(built)] fn g() { base::needs::<u16>() }
        maker::make!();""",
    "base/Cargo.toml": '[package]\nname = "base"',
    "base/src/lib.rs": "pub trait Far {} impl<T> Far for T {} pub fn needs<T: Far>() {}",
    "maker/Cargo.toml": '[package]\nname = "maker"\nedition = "2021"\n[lib]\nproc-macro = true',
    "maker/src/lib.rs": """use proc_macro::TokenStream;
        #[proc_macro] pub fn make(_: TokenStream) -> TokenStream {
            "fn h() { base::needs::<u32>() }".parse().unwrap()
        }""",
}


@needs_analyzer
@needs_rustc
@pytest.mark.parametrize("flags", [[], ["--build-scripts"]])
def test_the_code_of_a_cargo_folder_runs_only_on_request(flags, tmp_path):
    for name, text in PROJECT.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = cli("trace", "app", "--log", "-", *flags, cwd=tmp_path)
    asked = [f'"goal":"{each}: Far"' in done.stdout for each in ("u8", "u16", "u32")]
    assert [*asked, (tmp_path / "ran").exists()] == [True, *[bool(flags)] * 3], done.stderr


@needs_rustc
def test_a_workspace_is_read_from_its_manifests(tmp_path):
    (tmp_path / "crates/a-b/src/bin").mkdir(parents=True)
    (tmp_path / "Cargo.toml").write_text(
        '[workspace]\nmembers = ["crates/*"]\n[workspace.package]\nedition = "2024"'
    )
    (tmp_path / "crates/a-b/Cargo.toml").write_text(
        '[package]\nname = "a-b"\nedition.workspace = true\n'
        '[features]\ndefault = ["std"]\nstd = ["dep:on", "off?/std"]\nextra = []\n[dependencies]\n'
        'on = { version = "1", optional = true }\noff = { version = "1", optional = true }'
    )
    for name in ("lib.rs", "bin/tool.rs"):
        (tmp_path / "crates/a-b/src" / name).touch()
    (package,) = packages_in(tmp_path)
    assert (package.edition, package.features) == ("2024", ("default", "std"))
    assert [each.name for each in package.targets] == ["a_b", "tool"]
    assert package.dependencies == {"on": None}


@needs_analyzer
def test_a_scenario_is_compared_request_for_request(tmp_path):
    (tmp_path / "x.goals").write_text("A :- B, C. B :- A, C. C :- B. d :- d, A. ?- A. ?- d @ 1")
    assert cli("crosscheck", "--decisions", "x.goals", cwd=tmp_path).returncode == 0
    done = cli("crosscheck", "--decisions", "x.goals", "--without", "rebase", cwd=tmp_path)
    assert done.returncode == 1
    assert "after 5 requests, the trace has provisional.hit of (): C" in done.stdout


@needs_analyzer
def test_random_programs_are_compared_request_for_request():
    done = cli("fuzz", "--crosscheck", "--decisions", "--examples", 16, "--seed", 1, "--json")
    facts = json.loads(done.stdout)
    assert (facts["examples"], facts["skipped"], facts["faults"]) == (16, 0, [])


@needs_posix
def test_a_compiler_that_hangs_is_stopped_in_time(tmp_path):
    (tmp_path / "x.rs").write_text("fn main() {}")
    (tmp_path / "trace").write_text(trace_of("A :- A"))
    script = f'#!/bin/sh\n[ -n "$RUSTC_LOG" ] && head -3 {tmp_path}/trace >&2\nsleep 100\n'
    (tmp_path / "rustc").write_text(script)
    (tmp_path / "rustc").chmod(0o755)
    done = cli("trace", "x.rs", "--rustc", "./rustc", "--time", 1, cwd=tmp_path)
    assert "The recording was stopped after 1 s inside root 1" in done.stdout


@needs_rustc
def test_a_release_compiler_gets_the_way_to_a_real_one_and_loses_no_trace(tmp_path):
    (tmp_path / "x.rs").write_text("fn main() {}")
    (tmp_path / "x.trace.gz").write_text("earlier")
    done = cli("trace", "x.rs", "--rustc", "rustc", cwd=tmp_path)
    assert (done.returncode, "rust.debug-logging = true" in done.stderr) == (2, True)
    assert (tmp_path / "x.trace.gz").read_text() == "earlier"
