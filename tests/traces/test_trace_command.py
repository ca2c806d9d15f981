import json
import re
import shlex

import pytest
from fake_traces import RECORDED, input_of, requests_in, trace_of
from support import FIXTURES, cli, json_lines

LADDER = FIXTURES / "traces/ladder.trace.xz"
SAMPLE = RECORDED["cycles-1.rust-analyzer"]


def summary_of(text, *arguments):
    return json.loads(cli("trace", "-", "--json", *arguments, stdin=text).stdout)


def test_the_figures_are_those_of_the_trace(tmp_path):
    done = cli("trace", "-", "--json", "--log", tmp_path / "log.jsonl", stdin=SAMPLE["trace"])
    facts, listed = json.loads(done.stdout), SAMPLE["requests"]
    assert (done.returncode, facts["divergences"], facts["is_cut_off"]) == (0, [], False)
    assert facts["requests"] == len(listed)
    assert facts["evaluations"] == sum(each[1] == "goal.enter" for each in listed)
    assert facts["reruns"] == sum(max(each[2] - 1, 0) for each in listed)
    assert facts["deepest_chain"]["size"] == 1 + max(e[0] for e in listed if e[1] == "goal.enter")
    assert requests_in(json_lines((tmp_path / "log.jsonl").read_text())) == listed


def test_cycles_and_nested_goals_are_measured():
    facts = summary_of(trace_of("a :- B, E\nB :- C\nC :- D\nD :- B\nE :- E"))
    assert facts["largest_cycle"] == {"size": 3, "root": 1, "goal": "(): B"}
    assert (facts["nested_goals"], facts["most_nested_goals"]["size"]) == (3 + 1 + 5, 5)


def test_a_divergence_is_shown_and_sets_the_status():
    done = cli("trace", "-", "--without", "rebase", stdin=SAMPLE["trace"])
    assert done.returncode == 1
    assert re.search(r"Divergence at request \d+, on line \d+: ", done.stdout)
    assert "  trace:  a provisional hit" in done.stdout
    assert "  replay: an evaluation" in done.stdout


def chain(count, body):
    return "".join(f"{body.format(n=n, next=n + 1, back=max(n - 1, 0))}\n" for n in range(count))


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (chain(7, "a{n} :- a{next}, a{back}\na{n}") + "a7", "nested cycle heads run again"),
        ("%depth 40\n" + chain(50, "a{n} :- a{next}"), "the search overflows. It meets 41"),
        (chain(40, "a{n} :- a{next}"), "it needs 41 different goals"),
        (
            chain(7, "a{n} :- a{back}, B{n}, a{next}\nB{n} :- a{next}\nB{n} :- a{n}") + "a7 :- a0",
            "cycles of different kinds",
        ),
    ],
)
def test_the_cause_of_the_work_is_named(program, words):
    assert words in summary_of(trace_of(program))["cause"]


def test_the_summary_of_a_hang_fits_a_screen_and_each_hint_runs(tmp_path):
    done = cli("trace", LADDER, cwd=tmp_path)
    assert "The trace stops inside root 3, with this stack" in done.stdout
    assert len(done.stdout.splitlines()) <= 45
    short = re.findall(r"  ((?:view|log) --root .*)$", done.stdout, re.M)
    whole = re.findall(r"^  newsolver (.*)$", done.stdout, re.M)
    assert len(short) >= 8
    for hint in {*(f"{each} {LADDER}" for each in short), *whole}:
        ran = cli(*shlex.split(hint), cwd=tmp_path)
        assert (ran.returncode, ran.stderr, bool(ran.stdout)) == (0, "", True), hint


def test_an_extracted_hang_goes_on_into_every_command(tmp_path):
    done = cli("trace", LADDER, "--extract", "ladder.goals", cwd=tmp_path)
    hint = shlex.split(done.stdout.splitlines()[-1])[1:]
    assert hint[0] == "minimize"
    small = cli(*hint, cwd=tmp_path).stdout
    assert len(small.splitlines()) < 20
    assert "fixpoint.rerun" in cli("log", "-", "--syntax", "goals", "--stats", stdin=small).stdout
    assert cli("trace", LADDER, "--root", 1, "--extract", "1.goals", cwd=tmp_path).returncode == 0
    for command in ("test", "compare", "export", "solve --with precise-taint"):
        assert cli(*command.split(), "1.goals", cwd=tmp_path).stderr == "", command


def test_cases_go_on_into_every_command(tmp_path):
    trace = RECORDED["no-fixpoint.rustc-solver"]["trace"]
    cli("trace", "-", "--extract", "x.goals", stdin=trace, cwd=tmp_path)
    assert cli("test", "x.goals", cwd=tmp_path).returncode == 0
    assert "no `%case`" in cli("compare", "x.goals", cwd=tmp_path).stdout
    assert "Rust cannot say `%case`" in cli("export", "x.goals", cwd=tmp_path).stderr
    small = cli("minimize", "x.goals", "--event", "fixpoint.rerun", cwd=tmp_path).stdout
    assert 0 < small.count(":-") <= 2


def test_one_root_is_shown_alone():
    names = [e["event"] for e in json_lines(cli("log", LADDER, "--root", 2, "--json").stdout)]
    assert names == ["log.header", "query.start", "global.hit", "query.end"]
    assert "there is no root 9: the trace has 3" in cli("why", LADDER, "--root", 9).stderr
    assert "--root chooses" in cli("log", FIXTURES / "logs/format-1-next.jsonl", "--root", 1).stderr


def test_two_traces_are_compared(tmp_path):
    program = "A :- B, C\nB :- A, C\nC :- B"
    for name, without in ("old", []), ("same", []), ("new", ["rebase"]):
        (tmp_path / name).write_text("\n" * len(name) + trace_of(program, without=without))
    assert cli("diff", "old", "same", cwd=tmp_path).returncode == 0
    assert cli("diff", "old", "new", cwd=tmp_path).returncode == 1
    assert "provisional.drop" in cli("diff", "old", "--without", "rebase", cwd=tmp_path).stdout


def test_goal_text_stays_text(tmp_path):
    evil = '</script><b>[red]\x07`$(x)`"; x --> y #=> no\u2028%depth 1'
    plain = input_of("TraitPredicate(<() as A>, polarity:Positive)")
    (tmp_path / "-t.log").write_text(trace_of("A :- A, b\nb").replace(plain, evil), "utf-8")
    for command in ("trace", "log", "why", "log --stats", "log --format dot"):
        done = cli(*command.split(), "./-t.log", cwd=tmp_path)
        assert (done.returncode, "[red]" in done.stdout) == (0, True)
        assert not {"\x07", "\u2028"} & set(done.stdout)
    assert "</script><b>" not in cli("view", "./-t.log", "--out", "-", cwd=tmp_path).stdout
    cli("trace", "./-t.log", "--extract", "x.goals", cwd=tmp_path)
    done = cli("test", "x.goals", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("t.log --extract t.log", "would overwrite the input"),
        ("t.log --log - --json", "only one of"),
        ("t.log --time 3", "options for recording need"),
        ("missing.log", "cannot read missing.log"),
        (". --rust-analyzer nowhere", "`nowhere` is missing"),
        ("t.log --without rebse", "did you mean `rebase`"),
    ],
)
def test_bad_usage_is_refused(arguments, words, tmp_path):
    (tmp_path / "t.log").write_text(trace_of("A"))
    done = cli("trace", *arguments.split(), cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
