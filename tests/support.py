"""What many tests need: fixtures, events, and the command line."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import pytest

import newsolver
from newsolver.rustc.compiler import Compiler
from newsolver.syntax import EXTENSIONS

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
RULES = ["rustc-1.85", "rustc-1.96"]

#: A fake rustc. It rejects only the last line of the file, which is how all queries hold.
ACCEPTS_ALL = """for file; do :; done
span='{"is_primary":true,"column_start":1,"line_start":'$(wc -l < "$file")'}'
echo '{"level":"error","message":"","code":null,"spans":['$span']}'"""

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def conformance(name):
    with gzip.open(FIXTURES / "conformance" / f"{name}.jsonl.gz", "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def events_of(program, **options):
    """The events of running all queries of `program`, which may be `.goals` text."""
    events = []
    if isinstance(program, str):
        program = newsolver.parse(program)
    list(newsolver.Solver(program, sinks=[events.append], **options).run())
    return events


def named(events, name):
    return [event for event in events if event["event"] == name]


def results(text, syntax="goals", **options):
    solver = newsolver.Solver(newsolver.parse(text, syntax), **options)
    return [answer.result for answer in solver.run()]


def cli(*arguments, stdin=None, cwd=ROOT, **options):
    """Run the real command in a process of its own. It never shows a traceback."""
    arguments = list(map(str, arguments))
    if options or "fuzz" in arguments or not hasattr(os, "fork"):
        command = [sys.executable, "-m", "newsolver", *arguments]
        done = subprocess.run(
            command, input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, **options
        )
    else:
        done = _in_a_fork(arguments, stdin or "", cwd)
    assert "Traceback" not in done.stderr, done.stderr[-2_000:]
    return done


def _in_a_fork(arguments, stdin, cwd):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stdin").write_bytes(stdin.encode())
        server = _forking_server()
        command = [arguments, folder, str(cwd), dict(os.environ)]
        print(json.dumps(command), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        outputs = (Path(folder, name).read_text("utf-8") for name in ("stdout", "stderr"))
        return subprocess.CompletedProcess(arguments, status, *outputs)


@cache
def _forking_server():
    command = [sys.executable, Path(__file__).with_name("forking.py")]
    environment = os.environ | {"PYTHONPATH": str(Path(newsolver.__file__).parent.parent)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, **pipes, env=environment, text=True)


def write_files(folder, files):
    """A text that starts as a script does becomes one."""
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        if text.startswith("#!/"):
            (folder / name).chmod(0o755)
    return folder


def contents(folder):
    return {each: each.is_file() and each.read_bytes() for each in folder.rglob("*")}


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def scenario_fixtures(folder=""):
    found = (path for path in (FIXTURES / folder).rglob("*") if path.suffix in EXTENSIONS)
    return sorted(
        path
        for path in found
        if not {"conformance", "slow", "triage"} & set(path.relative_to(FIXTURES).parts)
    )


def fixture_id(path):
    return str(path.relative_to(FIXTURES))


def newer_compiler(timeout=60):
    """The library and the errors of whole files are modelled as of 1.96."""
    compiler = Compiler(timeout=timeout)
    if compiler.rules != "rustc-1.96" or not compiler.has_exact_rules:
        pytest.skip("this needs rustc 1.95 or 1.96")
    return compiler


def exact_compiler():
    """The fields of the library's types differ between releases, and so does their depth."""
    found = filter(None, (shutil.which("rustc"), shutil.which("rustc", path="/usr/bin")))
    for compiler in map(Compiler, found):
        if " 1.96." in f" {compiler.version}":
            return compiler
    pytest.skip("this needs rustc 1.96")


needs_rustc = pytest.mark.skipif(not shutil.which("rustc"), reason="there is no rustc on PATH")
needs_analyzer = pytest.mark.skipif(
    not shutil.which("rust-analyzer", path="/usr/bin"), reason="this needs rust-web-analyzer"
)
needs_posix = pytest.mark.skipif(os.name != "posix", reason="this needs POSIX signals and limits")
