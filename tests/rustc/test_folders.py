"""`check FOLDER` beside `cargo check --workspace`."""

import os
import shutil
import subprocess

import pytest
from support import FIXTURES, cli, contents, json_lines, needs_rustc, write_files

from newsolver.rustc.cargo import _as_in_metadata

RECORDED = FIXTURES / "conformance/folders"
GOOD, BAD = "pub fn f() {}", "fn n<T: Send>() {}\npub fn f() { n::<*const u8>() }"
MAIN = "\nfn main() {}"


def package(name, more=""):
    return f'[package]\nname = "{name}"\nversion = "0.1.0"\nedition = "2021"\n{more}'


def bad_if(condition):
    return f"#[cfg({condition})] mod m {{ {BAD} }}"


def alone(more="", lib=GOOD, **files):
    return {"Cargo.toml": package("a", more), "src/lib.rs": lib, **files}


def beside_d(more, lib, features="x = []"):
    own = {"d/Cargo.toml": package("d", f"[features]\n{features}"), "d/src/lib.rs": lib}
    return alone(more) | own


ASKS_X = 'd = { path = "d", features = ["x"] }\n'
IF_X = bad_if('feature = "x"')
SETS_CFG = 'fn main() { println!("cargo:rustc-cfg=built"); }'
#: Each with our exit status. With 2, the words must name the cause.
FOLDERS = {
    "a dependency that is no member": (1, beside_d('[dependencies]\nd = { path = "d" }', BAD)),
    "a feature from another member": (1, beside_d(f"[workspace]\n[dependencies]\n{ASKS_X}", IF_X)),
    "a feature for tests": (0, beside_d(f"[workspace]\n[dev-dependencies]\n{ASKS_X}", IF_X)),
    "a feature for tests, under resolver 1": (
        1,
        beside_d(f'[workspace]\nresolver = "1"\n[dev-dependencies]\n{ASKS_X}', IF_X),
    ),
    "a dependency for this target": (
        1,
        beside_d(f"[target.'cfg(unix)'.dependencies]\n{ASKS_X}", IF_X),
    ),
    "one for another": (0, beside_d(f"[target.'cfg(windows)'.dependencies]\n{ASKS_X}", BAD)),
    "default features that are off": (
        0,
        beside_d(
            '[dependencies]\nd = { path = "d", default-features = false }',
            IF_X,
            'default = ["x"]\nx = []',
        ),
    ),
    "a dependency of the build script": (
        1,
        beside_d(f"[build-dependencies]\n{ASKS_X}", IF_X) | {"build.rs": MAIN},
    ),
    "members that are not default": (
        1,
        beside_d('[workspace]\nmembers = ["d"]\ndefault-members = ["."]', BAD),
    ),
    "tests and examples": (0, alone(**{"tests/t.rs": BAD, "examples/e.rs": BAD + MAIN})),
    "a program without main": (1, alone(**{"src/main.rs": GOOD})),
    "a library under another name": (
        0,
        alone('[lib]\npath = "x.rs"', **{"x.rs": "pub fn main(_: u8) -> u8 { 1 }"}),
    ),
    "a module without a file": (1, alone(lib="mod m;")),
    "a profile": (0, alone("[profile.dev]\ndebug-assertions = false", bad_if("debug_assertions"))),
    "a cfg from the folder's flags": (
        1,
        alone(lib=bad_if("x"), **{".cargo/config.toml": '[build]\nrustflags = ["--cfg", "x"]'}),
    ),
    "a patch in the folder's settings": (
        1,
        beside_d('[dependencies]\nd = "0.1"', BAD)
        | {".cargo/config.toml": '[patch.crates-io]\nd = { path = "d" }'},
    ),
    "an idle build script": (
        0,
        alone(**{"build.rs": 'fn main() {\n  println!("cargo:rerun-if-changed=x");\n}'}),
    ),
    "an error in the build script": (1, alone(**{"build.rs": BAD + MAIN})),
    "a build script that fails": (
        "as it is not run",
        alone(**{"build.rs": "fn main() { panic!() }"}),
    ),
    "a cfg from the build script": (
        "`cfg(built)`, which the build script may set",
        alone(lib=bad_if("not(built)"), **{"build.rs": SETS_CFG}),
    ),
    "flags for one target": (
        "the setting `target.cfg(unix).rustflags`",
        alone(
            lib=bad_if("not(x)"),
            **{".cargo/config.toml": "[target.'cfg(unix)']\nrustflags = ['--cfg=x']"},
        ),
    ),
    "statements outside a function": ("expected an item", alone(lib="let x = 1;")),
    "a feature that is not there": (
        "Cargo rejects",
        beside_d(f"[dependencies]\n{ASKS_X}", GOOD, ""),
    ),
    "another version": (
        "Cargo rejects",
        beside_d('[dependencies]\nd = { path = "d", version = "2" }', GOOD),
    ),
    "a later compiler": ("Cargo rejects", alone('rust-version = "1.999"')),
    "a damaged lock file": ("Cargo rejects", alone(**{"Cargo.lock": "[["})),
    "a dependency to download": ("not at hand: absent", alone('[dependencies]\nabsent = "1"')),
}


def cargo_accepts(folder, scratch):
    command = ["cargo", "check", "--workspace", "--offline", f"--target-dir={scratch}/target"]
    return not subprocess.run(command, cwd=folder, capture_output=True).returncode


@needs_rustc
@pytest.mark.parametrize("name", FOLDERS)
def test_a_folder_gets_the_verdict_of_cargo_or_a_cause(name, tmp_path):
    expected, files = FOLDERS[name]
    folder = write_files(tmp_path / "a", files)
    before, done = contents(folder), cli("check", folder)
    assert contents(folder) == before
    if isinstance(expected, str):
        assert (done.returncode, expected in done.stdout + done.stderr) == (2, True), done
    else:
        assert done.returncode == expected == (not cargo_accepts(folder, tmp_path)), done


@needs_rustc
@pytest.mark.parametrize("name", sorted(each.name for each in RECORDED.iterdir()))
def test_a_folder_that_was_misread_gets_the_verdict_of_cargo(name, tmp_path):
    folder = shutil.copytree(RECORDED, tmp_path / "copy") / name
    done = cli("check", folder)
    assert (done.returncode == 0) == cargo_accepts(folder, tmp_path)
    assert done.returncode < 2 or f"{name}/" in done.stderr


@needs_rustc
def test_a_folder_that_cargo_rejects_does_not_hide_the_others():
    found = json_lines(cli("check", RECORDED, "--json").stdout)
    verdicts = {each["file"].removeprefix(f"{RECORDED}/"): each["verdict"] for each in found}
    assert (verdicts["glob-bad"], verdicts["lib-edition/src/lib.rs"]) == ("incomplete", "passes")


@needs_rustc
def test_what_only_tests_need_may_be_absent(tmp_path):
    more = f'[dependencies]\n{ASKS_X}off = {{ version = "1", optional = true }}\n'
    write_files(tmp_path, beside_d(more + '[dev-dependencies]\nabsent = "1"', IF_X))
    found = json_lines(cli("check", tmp_path, "--json").stdout)
    assert [each["verdict"] for each in found] == ["passes", "fails"]


@needs_rustc
def test_features_are_not_guessed_where_cargo_cannot_resolve_them(tmp_path):
    more = f'[workspace]\n[dependencies]\n{ASKS_X}absent = "1"'
    write_files(tmp_path, beside_d(more, bad_if('not(feature = "x")')))
    done = cli("check", tmp_path)
    assert (done.returncode, "another member may switch on" in done.stdout) == (2, True)


@needs_rustc
def test_a_member_stands_for_itself_and_a_cfg_can_be_given(tmp_path):
    files = beside_d('[workspace]\nmembers = ["d"]', bad_if("not(built)"))
    write_files(tmp_path, files | {"src/lib.rs": BAD, "d/build.rs": SETS_CFG})
    found = json_lines(cli("check", "d", "--json", "--cfg=built", cwd=tmp_path).stdout)
    verdicts = {each["file"]: each["verdict"] for each in found}
    assert verdicts == {"d/src/lib.rs": "passes", "d/build.rs": "incomplete"}


@pytest.mark.parametrize(
    ("more", "lib", "status"),
    [
        ('[features]\ndefault = ["x"]\nx = []', IF_X, 1),
        ("[features]\nx = []", IF_X, 0),
        ("[workspace]", GOOD, 2),
        ('[lib]\npath = "x.rs"', BAD, 2),
        ("autobins = false", BAD, 2),
    ],
)
def test_without_cargo_only_a_plain_package_gets_a_verdict(more, lib, status, tmp_path):
    done = cli("check", write_files(tmp_path, alone(more, lib)), env=os.environ | {"PATH": "/none"})
    assert (done.returncode, "Cargo is not installed" in done.stdout) == (status, status == 2)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a 0.1.0 (path+file:///b)", "path+file:///b#a@0.1.0"),
        ("a 0.1.0 (path+file:///a)", "path+file:///a#0.1.0"),
    ],
)
def test_the_ids_of_an_older_cargo_are_understood(old, new):
    assert _as_in_metadata(old) == _as_in_metadata(new) == new


def test_a_module_with_two_files_is_an_error_in_a_lone_file_too():
    done = cli("check", RECORDED / "both-mod/src/lib.rs", "--json")
    assert [each["code"] for each in json_lines(done.stdout)[0]["errors"]] == ["E0761"]
