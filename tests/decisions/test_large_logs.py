"""Logs that are large, zipped, or written through an application's own structlog."""

import gzip
import io
import logging
import os
import subprocess
import sys

import pytest
import shapes
import structlog
from structlog.processors import EventRenamer, JSONRenderer
from structlog.testing import capture_logs
from support import cli, events_of, needs_posix

import newsolver
from newsolver.decisions import read_log, select
from newsolver.decisions.writing import event_json
from newsolver.recording import structlog_sinks
from newsolver.review import families

CYCLE = "A :- B, no. B :- A"


def test_a_zipped_log_reads_as_the_plain_one_and_up_to_where_it_is_cut(tmp_path):
    text, zipped = families.provisional_cache(9), tmp_path / "log.jsonl.gz"
    options = "--without", "provisional-cache", "--json", "--log", zipped
    assert cli("solve", "-", *options, stdin=text).returncode == 0
    events = events_of(text, without=["provisional-cache"])
    assert gzip.decompress(zipped.read_bytes()).count(b"\n") == len(events)
    assert list(read_log(zipped)) == events
    zipped.write_bytes(zipped.read_bytes()[:5_000])
    warnings = []
    start = list(read_log(zipped, warnings.append))
    assert (start, "archive is cut off" in warnings[0]) == (events[: len(start)], True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_reading_for_a_goal_loses_none_of_its_events(encoding, tmp_path):
    events = events_of(families.provisional_cache(12), without=["provisional-cache"])
    text = "".join(event_json(each) + "\r\n" for each in events)
    (tmp_path / "log").write_bytes(text.encode(encoding))
    read = list(read_log(tmp_path / "log", goals=["G1", "G3"]))
    assert len(read) < len(events) / 4
    assert list(select(read, goals=["G1", "G3"])) == list(select(events, goals=["G1", "G3"]))


def test_a_graph_too_large_for_mermaid_is_warned_of():
    options = "-", "--syntax", "goals", "--format", "mermaid"
    assert "Mermaid draws 500" in cli("log", *options, stdin=shapes.as_goals("ring", 501)).stderr
    assert cli("log", *options, stdin=shapes.as_goals("ring", 500)).stderr == ""


@needs_posix
@pytest.mark.parametrize(("terminal", "shown"), [("xterm", True), ("dumb", False)])
def test_long_work_shows_progress_on_a_capable_terminal(terminal, shown):
    reader, writer = os.openpty()
    script = """import time
from newsolver.cli import progress
progress._QUIET_SECONDS = 0
with progress.working("reading [bold]"): time.sleep(0.1)"""
    environment = os.environ | {"TERM": terminal}
    subprocess.run([sys.executable, "-c", script], stderr=writer, env=environment, check=True)
    os.write(writer, b"end")
    assert (b"reading [bold]" in os.read(reader, 10_000)) == shown


@pytest.mark.parametrize("renamers", [[], [EventRenamer("message")]])
@pytest.mark.parametrize("context", [{"run": "nightly", "step": 3, "format": "x"}, {"env": "prod"}])
def test_an_applications_context_and_names_leave_the_log_readable(renamers, context, tmp_path):
    stream = io.StringIO()
    logger = structlog.wrap_logger(structlog.PrintLogger(stream), [*renamers, JSONRenderer()])
    logger.info("cycle", note="the application's own")
    list(newsolver.Solver(newsolver.parse(CYCLE), logger=logger.bind(**context)).run())
    (tmp_path / "log").write_text(stream.getvalue())
    assert list(read_log(tmp_path / "log")) == events_of(CYCLE)


def test_a_lazy_logger_above_debug_gets_no_events():
    structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.INFO))
    assert structlog_sinks(structlog.get_logger()) == structlog_sinks(None) == ()


def test_a_stdlib_wrapper_over_a_print_logger_works(capsys):
    structlog.configure(wrapper_class=structlog.stdlib.BoundLogger)
    newsolver.Solver(newsolver.parse(CYCLE)).solve("A")
    assert "fixpoint.rerun" in capsys.readouterr().out


def test_solves_are_silent_again_after_capture_logs(capsys):
    with capture_logs() as events:
        newsolver.Solver(newsolver.parse(CYCLE)).solve("A")
    newsolver.Solver(newsolver.parse(CYCLE)).solve("A")
    assert (bool(events), capsys.readouterr().out) == (True, "")
