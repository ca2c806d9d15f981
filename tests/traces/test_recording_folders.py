"""What is recorded of a Cargo folder, and what is left when a recording is stopped."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from fake_traces import trace_of
from support import cli, contents, needs_analyzer, needs_posix, needs_rustc, write_files

pytestmark = [needs_posix, needs_rustc]

WORKSPACE = {
    "Cargo.toml": '[workspace]\nmembers = ["app", "base", "sibling"]\nresolver = "2"',
    ".cargo/config.toml": '[source]\ncrates-io.replace-with = "v"\nv.directory = "vendor"',
    "vendor/far/Cargo.toml": '[package]\nname = "far"\nversion = "1.0.0"',
    "vendor/far/.cargo-checksum.json": '{"files": {}}',
    "vendor/far/src/lib.rs": "pub struct Vendored;",
    "app/Cargo.toml": """[package]
        name = "app"
        version = "1.2.3"
        edition = "2021"
        [dependencies]
        far = "1"
        [target.'cfg(unix)'.dependencies]
        base = { path = "../base" }""",
    "app/src/lib.rs": """fn f() { base::needs::<u8>(); base::needs::<far::Vendored>() }
        #[cfg(test)] fn g() { base::needs::<i8>() }
        #[cfg(given)] fn h() { base::needs::<u32>() }
        include!(concat!(env!("CARGO_MANIFEST_DIR"), "/", env!("CARGO_PKG_VERSION"), ".rs"));""",
    "app/1.2.3.rs": "fn included() { base::needs::<u16>() }",
    "base/Cargo.toml": '[package]\nname = "base"',
    "base/src/lib.rs": """pub trait Far {} impl<T> Far for T {} pub fn needs<T: Far>() {}
        fn own() { needs::<i16>() }""",
    "sibling/Cargo.toml": '[package]\nname = "sibling"\n[dependencies]\nbase.path = "../base"',
    "sibling/src/lib.rs": "extern crate base; fn f() { base::needs::<i32>() }",
}


def types_asked_for(log):
    goals = (event.get("goal", "") for event in map(json.loads, log.splitlines()))
    return {each.removesuffix(": Far") for each in goals if each.endswith(": Far")}


@needs_analyzer
@pytest.mark.parametrize(
    ("path", "more"), [("ws/app", set()), ("ws", {"i16", "i32"})], ids=["a member", "all"]
)
def test_a_trace_has_just_what_cargo_would_check(path, more, tmp_path):
    before = contents(write_files(tmp_path / "ws", WORKSPACE))
    done = cli("trace", path, "--cfg=given", "--log", "-", cwd=tmp_path)
    assert types_asked_for(done.stdout) == {"u8", "u16", "u32", "Vendored"} | more, done.stderr
    assert contents(tmp_path / "ws") == before


def stand_in(folder, after=""):
    """A rustc with debug logging. It notes the crates for which it logs."""
    script = f"""#!/bin/sh
        if [ -n "$RUSTC_LOG" ]; then
            echo "$CARGO_PKG_NAME" >> {folder}/traced; cat {folder}/played >&2; {after or ":"}
        fi
        RUSTC_LOG= exec {shutil.which("rustc")} "$@"
    """
    write_files(folder, {"played": trace_of("A :- A"), "rustc": script})
    return f"--rustc={folder}/rustc"


def test_rustc_records_one_member_offline_and_past_cargo(tmp_path):
    write_files(tmp_path / "ws", WORKSPACE)
    # Cargo has stored all that it will of a crate by the time that it ends.
    cargo = f"""#!/bin/sh
        echo "$*" >> {tmp_path}/asked; {shutil.which("cargo")} "$@"; status=$?
        grep -rls step_kind_from_parent "${{CARGO_TARGET_DIR:-/none}}" >> {tmp_path}/copies
        exit $status
    """
    write_files(tmp_path, {"bin/cargo": cargo, "wrapper": f"#!/bin/sh\ntouch {tmp_path}/wrapped"})
    wrappers = dict.fromkeys(("RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER"), f"{tmp_path}/wrapper")
    environment = os.environ | wrappers | {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"}
    flags = stand_in(tmp_path), "--build-scripts", "--json"
    done = cli("trace", "ws/app", *flags, cwd=tmp_path, env=environment)
    assert json.loads(done.stdout)["requests"] == 2, done.stderr
    assert ((tmp_path / "traced").read_text(), (tmp_path / "copies").read_text()) == ("app\n", "")
    asked = [each for each in (tmp_path / "asked").read_text().splitlines() if "--help" not in each]
    assert asked and all("--offline" in each for each in asked)
    assert not (tmp_path / "wrapped").exists()


def endless_build(folder):
    script = f"""fn main() {{
        std::fs::write("{folder}/pid.new", std::process::id().to_string()).unwrap();
        std::fs::rename("{folder}/pid.new", "{folder}/pid").unwrap();
        std::thread::sleep(std::time::Duration::from_secs(100));
    }}"""
    files = {"Cargo.toml": '[package]\nname = "a"', "src/lib.rs": "", "build.rs": script}
    return write_files(folder / "a", files)


def stopped(number, arguments, folder):
    """The signal is sent once the program that hangs has written the file `pid`."""
    for name in ("tmp", "here"):
        (folder / name).mkdir()
    process = subprocess.Popen(
        [sys.executable, "-m", "newsolver", *map(str, arguments)],
        cwd=folder / "here",
        env=os.environ | {"TMPDIR": str(folder / "tmp")},
        stdout=subprocess.PIPE,
        text=True,
        # A shell ignores some of these for what it runs in the background.
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    while not (folder / "pid").exists():
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(number)
    output, _ = process.communicate(timeout=60)
    assert not list((folder / "tmp").iterdir())
    assert not is_running((folder / "pid").read_text().strip())
    return process.returncode, output, [each.name for each in (folder / "here").iterdir()]


def is_running(pid):
    for _ in range(50):
        try:
            if ") Z " in Path(f"/proc/{pid}/stat").read_text():
                return False
        except OSError:
            return False
        time.sleep(0.1)
    return True


def hanging(folder):
    return f"echo $$ > {folder}/pid.new; mv {folder}/pid.new {folder}/pid; sleep 100"


def test_ctrl_c_keeps_the_trace_and_sums_it_up(tmp_path):
    (tmp_path / "x.rs").touch()
    arguments = "trace", tmp_path / "x.rs", stand_in(tmp_path, hanging(tmp_path))
    status, output, files = stopped(signal.SIGINT, arguments, tmp_path)
    assert (status, files, "stopped by Ctrl-C" in output) == (0, ["x.trace.gz"], True)
    assert json.loads(cli("trace", tmp_path / "here/x.trace.gz", "--json").stdout)["requests"] == 2


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("tracer", ["rustc", pytest.param("analyzer", marks=needs_analyzer)])
def test_a_signal_in_the_build_leaves_nothing(number, tracer, tmp_path):
    flags = [stand_in(tmp_path)] * (tracer == "rustc")
    arguments = "trace", endless_build(tmp_path), "--build-scripts", *flags
    assert stopped(number, arguments, tmp_path) == (128 + number, "", [])


def test_a_signal_ends_the_compilers_of_the_fuzzers_workers(tmp_path):
    rustc = f'#!/bin/sh\n[ "$1" = --version ] && echo rustc 1.96.0 && exit\n{hanging(tmp_path)}'
    write_files(tmp_path, {"rustc": rustc})
    arguments = "fuzz", "--crosscheck", "--jobs=2", "--time=50", "--rustc", tmp_path / "rustc"
    assert stopped(signal.SIGTERM, arguments, tmp_path)[0] == 128 + signal.SIGTERM


@pytest.mark.parametrize("tracer", ["rustc", pytest.param("analyzer", marks=needs_analyzer)])
def test_the_time_covers_the_build(tracer, tmp_path):
    flags = [stand_in(tmp_path)] * (tracer == "rustc")
    done = cli(
        "trace", endless_build(tmp_path), "--build-scripts", "--time=2", *flags, cwd=tmp_path
    )
    assert (done.returncode, "first request; raise --time" in done.stderr) == (2, True)
    assert not list(tmp_path.glob("*.gz"))
