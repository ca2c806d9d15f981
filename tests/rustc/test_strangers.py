"""A folder that we are given is a stranger's: nothing in it runs, and nothing in it changes."""

import ast
import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT, cli, contents, needs_analyzer, needs_posix, needs_rustc, write_files

from newsolver.rustc.cargo import ask_rustc
from newsolver.rustc.cargo_settings import settings_of

pytestmark = [needs_posix, needs_rustc]

TOOLS = ("rustc", "cargo", "rust-analyzer", "rustdoc", "rustup", "cc", "git", "sh")
#: Every setting of the Cargo reference that names a program, or can make a tool load one.
CARGO_SETTINGS = """
include = ["more.toml"]
alias = {{ check = "run", metadata = "run" }}
doc.browser = "{mark}"
net.git-fetch-with-cli = true
credential-alias.mine = ["{mark}"]
registry = {{ credential-provider = "{mark}", global-credential-providers = ["{mark}"] }}
registries.mine.credential-provider = "{mark}"
unstable = {{ codegen-backend = true, host-config = true, target-applies-to-host = true }}
profile.dev = {{ codegen-backend = "{folder}/mark.so", rustflags = ["-Clinker={mark}"] }}
host = {{ linker = "{mark}", runner = "{mark}", rustflags = ["-Clinker={mark}"] }}
target.'cfg(all())' = {{ linker = "{mark}", runner = "{mark}", rustflags = ["-Clinker={mark}"] }}
target.{host} = {{ linker = "{mark}", runner = "{mark}" }}
[build]
rustc = "{mark}"
rustc-wrapper = "{mark}"
rustc-workspace-wrapper = "{mark}"
rustdoc = "{mark}"
rustflags = ["-Clinker={mark}", "-Zcodegen-backend={folder}/mark.so"]
rustdocflags = ["--test-runtool={mark}"]
target-dir = "{folder}/target"
build-dir = "{folder}/build"
[env]
LD_PRELOAD = {{ value = "mark.so", relative = true, force = true }}
PATH = {{ value = "tools/bin", relative = true, force = true }}
"""
ANALYZER_SETTINGS = """cargo.buildScripts.overrideCommand = ["{mark}"]
procMacro.server = "{mark}"
check.overrideCommand = ["{mark}"]
"""


@pytest.fixture
def folder(tmp_path):
    """Whatever of it runs makes the file `ran` beside it."""
    folder, ran = tmp_path / "theirs", tmp_path / "ran"
    marker = f"#!/bin/sh\necho $0 >> {ran}\nexit 1\n"
    facts = {"mark": folder / "mark", "folder": folder, "host": ask_rustc("host-tuple").strip()}
    toolchain = f'[toolchain]\npath = "{folder}/tools"'
    files = {
        "Cargo.toml": '[package]\nname = "theirs"\nedition = "2021"',
        "Cargo.lock": "version = 3\n",
        "build.rs": f'fn main() {{ std::fs::write("{tmp_path}/built", "").unwrap() }}',
        "src/lib.rs": "mod m; trait A {} impl<T> A for T {} fn a<T: A>() {} fn f() { a::<u8>(); }",
        "src/m.rs": "",
        **dict.fromkeys((".cargo/config", ".cargo/config.toml"), CARGO_SETTINGS.format(**facts)),
        ".cargo/more.toml": f'build.rustc-wrapper = "{folder}/mark"',
        **dict.fromkeys(("rust-toolchain", "rust-toolchain.toml"), toolchain),
        "rust-analyzer.toml": ANALYZER_SETTINGS.format(**facts),
        "mark.c": f"""#include <fcntl.h>
            __attribute__((constructor)) void f() {{ creat("{ran}", 0600); }}""",
        "tools/lib/empty": "",
        "tmp/empty": "",
        **dict.fromkeys(("mark", *TOOLS, *(f"tools/bin/{each}" for each in TOOLS)), marker),
    }
    write_files(folder, files)
    subprocess.run(["cc", "-shared", "-fPIC", "mark.c", "-o", "mark.so"], cwd=folder, check=True)
    return folder


def test_the_markers_work(folder):
    """Or the test below could not fail."""
    ran, cargo = folder.parent / "ran", f"{ask_rustc('sysroot').strip()}/bin/cargo"
    plain = {name: value for name, value in os.environ.items() if name != "RUSTUP_TOOLCHAIN"}
    rustc = [["rustc", "--version"]] * bool(shutil.which("rustup"))
    for command in (*rustc, [cargo, "check", "--offline"], ["env", "LD_PRELOAD=./mark.so", "true"]):
        subprocess.run(command, cwd=folder, env=plain, capture_output=True)
        assert ran.exists(), command
        ran.unlink()


@pytest.mark.parametrize(
    ("arguments", "sign_of_work"),
    [
        ("check .", "src/lib.rs: incomplete"),
        ("solve .", "u8: A => yes"),
        ("why .", "has no error"),
        ("view .", "Wrote"),
        ("crosscheck .", "rules rustc-1."),
        ("minimize src/lib.rs --event goal.enter --confirm", "no error"),
        ("trace . --rustc rustc", "give --build-scripts"),
        ("trace . --rustc rustc --build-scripts", "logged no request"),
        ("trace src/lib.rs --rustc rustc --save ../t.gz", "logged no request"),
        pytest.param("trace .", "Recorded", marks=needs_analyzer),
        pytest.param("trace . --build-scripts", "Recorded", marks=needs_analyzer),
        pytest.param("crosscheck --decisions src/lib.rs", "1 agree", marks=needs_analyzer),
    ],
)
def test_a_command_runs_nothing_of_the_folder_and_changes_nothing(arguments, sign_of_work, folder):
    before, outside = contents(folder), folder.parent
    # The worst place to start from: inside it, with the temporary folder and the PATH there too.
    worst = {"TMPDIR": str(folder / "tmp"), "PATH": f".::{os.environ['PATH']}"}
    environment = os.environ | worst | {"XDG_CACHE_HOME": str(outside / "cache")}
    done = cli(*arguments.split(), cwd=folder, env=environment)
    assert not (outside / "ran").exists(), (outside / "ran").read_text()
    assert (outside / "built").exists() == ("--build-scripts" in arguments)
    assert contents(folder) == before
    assert sign_of_work in done.stdout + done.stderr, done


def test_the_fuzzers_workers_import_nothing_from_the_current_folder(tmp_path):
    write_files(tmp_path, {"multiprocessing/__init__.py": "open('ran', 'w')"})
    as_installed = "import sys; del sys.path[0]; import newsolver.cli as c; c.main()"
    command = [sys.executable, "-c", as_installed, "fuzz", "--jobs=2", "--time=2"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (done.returncode, (tmp_path / "ran").exists()) == (0, False)


def test_only_settings_that_say_where_sources_lie_are_passed_on(folder):
    assert settings_of(folder).sources == ()
    text = '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\nother = "x"'
    write_files(folder, {"src/.cargo/config.toml": text})
    assert settings_of(folder / "src").sources == (
        '"source"."crates-io"."replace-with"="v"',
        f'"source"."v"."directory"="{folder}/src/vendor"',
    )


STARTERS = ("Popen", "run", "call", "check_call", "check_output", "getoutput", "getstatusoutput")
WAYS_TO_START = (
    *(f"subprocess.{each}" for each in STARTERS),
    *("os.system", "os.popen", "os.exec", "os.spawn", "os.posix_spawn", "os.fork", "os.startfile"),
    *(
        "pty",
        "webbrowser",
        "ctypes",
        "asyncio.create_sub",
        "click.launch",
        "click.edit",
        "click.echo_via",
    ),
    *("multiprocessing.Process", "multiprocessing.Pool", "multiprocessing.get_context"),
    "concurrent.futures.ProcessPoolExecutor",
)


def names_used_in(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        match node:
            case ast.Attribute(ast.Name(module), name):
                yield f"{module}.{name}"
            case ast.ImportFrom(module, names):
                yield from (f"{module}.{each.name}" for each in names)
            case ast.Import(names):
                yield from (each.name for each in names)


def test_one_function_starts_programs():
    found = {
        (path.name, name)
        for path in (ROOT / "newsolver").rglob("*.py")
        for name in names_used_in(path)
        if name.startswith(WAYS_TO_START)
    }
    # The fuzzer's workers are newsolver itself.
    assert found == {
        ("processes.py", "subprocess.Popen"),
        ("workers.py", "concurrent.futures.ProcessPoolExecutor"),
        ("workers.py", "multiprocessing.get_context"),
    }
