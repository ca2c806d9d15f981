import io
import json
import os
import re
import signal
import subprocess
import sys

import pytest
import shapes
import structlog
from support import FIXTURES, cli, events_of, json_lines, needs_posix

from newsolver.cli import COMMANDS
from newsolver.decisions.writing import log_file_sink
from newsolver.review import families

TAINT = FIXTURES / "caches/bail-taints-entries.goals"


def test_solve_shows_the_tree_and_the_other_rule_sets_verdict():
    shown = cli("solve", TAINT).stdout
    assert shown.startswith("?- a => maybe:cycle  (rustc-1.85, depth 128)\n")
    assert "- a inductive cycle" in shown
    assert "- C provisional cache hit" in shown
    assert shown.endswith(
        "Under --rules rustc-1.96 the verdict is yes.\n"
        "Under --rules rustc-1.101 the verdict is maybe.\n"
    )
    assert "Under --rules" not in cli("solve", TAINT, "--rules", "rustc-1.85").stdout


def test_json_has_one_object_for_each_query():
    done = cli("solve", "-", "--json", "--depth", 1, stdin="a :- b\nb :- c\nc\n?- b\n?- a @ 9")
    wanted = ("goal", "verdict", "result", "answer", "engine", "rules", "line")
    assert [tuple(map(each.get, wanted)) for each in json_lines(done.stdout)] == [
        ("b", "yes", "yes", "yes", "next", "rustc-1.85", 4),
        ("a", "maybe", "maybe:depth", "maybe:depth", "next", "rustc-1.85", 5),
    ]


def test_a_goal_on_the_command_line_has_no_line_and_may_be_a_slip():
    done = cli("solve", TAINT, "c", "--json")
    assert [(each["verdict"], each["line"]) for each in json_lines(done.stdout)] == [("no", None)]
    assert "did you mean `C`?" in done.stderr


@pytest.mark.parametrize(
    "name", ["caches/second-entry-is-reused.goals", "rust/taint-is-needless.rs"]
)
@pytest.mark.parametrize("engine", ["next", "slg"])
def test_the_same_input_gives_the_same_log_byte_for_byte(name, engine, tmp_path):
    for seed in "12":
        options = {"env": os.environ | {"PYTHONHASHSEED": seed}}
        cli("solve", FIXTURES / name, "--engine", engine, "--log", tmp_path / seed, **options)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes() != b""


def test_colour_only_where_it_is_wanted():
    plain = {name: value for name, value in os.environ.items() if "COLOR" not in name}
    assert "\x1b[" not in cli("solve", TAINT, env=plain).stdout
    assert "\x1b[" in cli("solve", TAINT, env=plain | {"FORCE_COLOR": "1"}).stdout


def test_a_users_text_cannot_drive_the_terminal():
    done = cli("solve", "-", stdin="A :- B \x1b[2J # [bold]")
    assert done.returncode == 2
    assert "\x1b" not in done.stderr
    assert "[bold]" in done.stderr


@pytest.mark.parametrize("shape", ["chain", "web"])
def test_a_huge_tree_is_folded_with_a_notice(shape):
    shown = cli("solve", "-", stdin=shapes.as_goals(shape, 10_000)).stdout
    assert shown.startswith("?- G0 => yes")
    assert "The tree is folded" in shown
    assert len(shown.splitlines()) < 300


def test_the_budget_is_a_limit_and_not_an_answer_and_the_log_is_kept(tmp_path):
    arguments = "--without", "global-cache", "--budget", 500, "--log", tmp_path / "log"
    done = cli("solve", "-", "--json", *arguments, stdin=families.global_cache(40))
    assert (done.returncode, done.stdout) == (2, "")
    assert "Busiest goals: `G40`" in done.stderr
    assert json_lines((tmp_path / "log").read_text())[-1]["event"] == "query.abort"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "missing.goals"], "cannot read missing.goals"),
        (["solve", "-"], "there is no query"),
        (["solve", TAINT, "--without", "taint"], "unknown guard"),
        (["solve", TAINT, "--depth", "-1"], "at least 0"),
        (["solve", TAINT, "--log", TAINT], "would overwrite the input"),
        (["solve", TAINT, "--log", "no/such/folder/log"], "cannot write"),
        (["solve", TAINT, "--answers", "2"], "only the engine `slg`"),
        (["solve", FIXTURES], "cannot read"),
        (["minimize", TAINT, "--out", TAINT], "would overwrite the input"),
        (["fuzz", "--time", "nan"], "must be a number"),
        (["diff", "-", "-"], "only one of the two"),
        (["solv"], "No such command"),
    ],
)
def test_bad_usage_exits_with_2_and_says_why(arguments, words):
    done = cli(*arguments, stdin="")
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def endless_log(tmp_path):
    (tmp_path / "big.goals").write_text(families.global_cache(40))
    arguments = "solve", tmp_path / "big.goals", "--without", "global-cache", "--log", "-"
    command = [sys.executable, "-m", "newsolver", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.readline()
    return process


@needs_posix
def test_a_closed_pipe_ends_quietly(tmp_path):
    with endless_log(tmp_path) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@needs_posix
def test_ctrl_c_ends_quietly(tmp_path):
    with endless_log(tmp_path) as process:
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_commands_help_has_an_example(command):
    assert f"  newsolver {command}" in cli(command, "--help").stdout.partition("Examples:")[2]


def test_the_log_has_the_bytes_of_its_events_whatever_structlog_is_set_to():
    text, stream = "Ä :- b\nb :- Ä", io.BytesIO()
    events = events_of(text)
    structlog.configure(processors=[structlog.processors.add_log_level])
    list(map(log_file_sink(stream), events))
    lines = [json.dumps(each, ensure_ascii=False, separators=(",", ":")) for each in events]
    assert stream.getvalue().decode().splitlines() == lines
    assert cli("solve", "-", "--log", "-", stdin=text).stdout.splitlines() == lines


def test_the_log_can_be_shown_as_structlog_does_on_a_console():
    done = cli("solve", "-", "--log", "-", "--log-style", "console", stdin="A :- A")
    assert re.search(r"(?m)^cycle +seq=7 .* path=coinductive result=yes", done.stdout)


def test_a_release_is_short_for_its_rules():
    assert "(rustc-1.96, depth" in cli("solve", "-", "--rules", "1.96", stdin="A").stdout


def test_rules_for_an_engine_that_has_none_get_a_warning():
    done = cli("solve", "-", "--rules", "1.96", "--engine", "slg", stdin="A")
    assert "--rules belongs to the engine `next`" in done.stderr
