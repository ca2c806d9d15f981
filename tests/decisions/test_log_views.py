"""`log`, `why` and `diff`, on saved logs and on scenarios."""

import json
import tracemalloc

import pytest
from support import FIXTURES, cli, events_of, fixture_id, json_lines, scenario_fixtures

import newsolver
from newsolver.decisions import GoalGraph, Statistics, read_log, select, trees, why
from newsolver.decisions.markdown import markdown
from newsolver.review import families

CACHES = FIXTURES / "caches"
NEEDLESS = CACHES / "taint-is-needless.goals"


@pytest.fixture
def log(tmp_path):
    cli("solve", NEEDLESS, "--log", tmp_path / "run.jsonl")
    return tmp_path / "run.jsonl"


@pytest.mark.parametrize("engine", ["next", "recursive", "slg"])
def test_a_saved_log_shows_the_tree_of_the_live_run(engine, tmp_path):
    live = cli(
        "solve", NEEDLESS, "--engine", engine, "--rules", "rustc-1.85", "--log", tmp_path / "log"
    )
    assert cli("log", tmp_path / "log").stdout == live.stdout
    assert cli("log", NEEDLESS, "--engine", engine).stdout == live.stdout


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--event", "cycle"], ["cycle B", "cycle a"]),
        (
            ["--event", "*.hit", "--event", "provisional.taint/bail"],
            ["provisional.taint C", "provisional.hit C"],
        ),
        (["--goal", "B", "--event", "goal"], ["goal.enter B", "goal.exit B"]),
        (["--entry", 2], ["provisional.insert B", "provisional.drop B"]),
        (["--min-depth", 3, "--event", "cycle"], ["cycle B"]),
        (["--max-depth", 0, "--event", "global"], ["global.miss a", "global.insert a"]),
    ],
)
def test_filters(options, expected, log):
    events = json_lines(cli("log", log, "--json", *options).stdout)
    assert [f"{event['event']} {event['goal']}" for event in events] == expected


def test_statistics_put_the_cause_of_a_blow_up_on_the_first_screen():
    arguments = "-", "--syntax", "goals", "--without", "rebase", "--stats", "--budget", 2_000
    done = cli("log", *arguments, stdin=families.rebase(40))
    busiest = done.stdout.splitlines()[4]
    assert "provisional.drop/no-rebasing" in busiest
    assert done.returncode == 2
    assert "budget" in done.stderr


def test_statistics_count_what_the_solver_did():
    program = newsolver.load(CACHES / "global-hit-leaves-provisional-cache-alone.goals")
    statistics = Statistics.of(events_of(program))
    assert statistics.evaluations == next(newsolver.Solver(program).run()).evaluations
    assert statistics.hits == {"provisional.hit": 2, "global.hit": 1}
    assert (statistics.refusals, statistics.taints) == ({"provisional.skip/path-differs": 4}, 1)


def test_filtering_streams(log, tmp_path):
    """The buffers take the same room for any log, so only the growth is compared."""
    peaks = []
    for copies in (250, 500):
        (tmp_path / "long").write_text(log.read_text() * copies)
        tracemalloc.start()
        matches = sum(1 for _ in select(read_log(tmp_path / "long"), names=["provisional.taint"]))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert matches == copies
    assert peaks[1] - peaks[0] < (tmp_path / "long").stat().st_size / 20


def test_a_log_cut_off_mid_line_is_read_up_to_there(log):
    lines = log.read_text().splitlines(keepends=True)
    done = cli("log", "-", stdin="".join(lines[:17]) + lines[17][:25])
    assert done.returncode == 0
    assert "<stdin>:18: the log is cut off" in done.stderr
    assert "- B coinductive cycle" in done.stdout


def test_an_applications_own_lines_and_fields_are_skipped(log):
    foreign = 'starting up\n{"event": "cycle", "of": "the moon"}\n[1]\n{"event": 7}\n'
    mixed = foreign.join(
        json.dumps(json.loads(line) | {"level": "debug"}) + "\n" for line in log.open()
    )
    done = cli("log", "-", stdin=foreign + mixed)
    assert (done.stdout, done.stderr) == (cli("log", log).stdout, "")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda text: text.replace('"format":1', '"format":2'),
            "<stdin>:1: this log is in format 2",
        ),
        (lambda text: text.replace('"depth":1,', '"depth":"1",'), "`depth` cannot be"),
        (lambda text: text.replace('"heads"', '"tails"'), "lacks the field `heads`"),
        (lambda text: "A :- B", "this is no decision log"),
    ],
)
def test_a_log_that_cannot_be_read_is_refused_by_name(change, words, log):
    done = cli("log", "-", stdin=change(log.read_text()))
    assert done.returncode == 2
    assert words in done.stderr


def test_logs_of_format_1_stay_readable():
    for path in sorted((FIXTURES / "logs").glob("format-1-*.jsonl")):
        events = list(read_log(path))
        assert len(events) == len(path.read_text().splitlines())
        assert all(each.tree.result for each in trees(events))
    assert path.name == "format-1-slg.jsonl"


def test_why_follows_a_taint_back_to_the_cycle_that_caused_it(log):
    events = list(read_log(log))
    assert [events[each.event]["event"] for each in why(events, "C").result] == [
        *("query.end", "provisional.hit", "provisional.insert", "provisional.taint"),
        *("fixpoint.bail", "goal.exit", "cycle", "cycle"),
    ]
    shown = cli("why", log, "C").stdout
    for words in ("from provisional entry #1", "stored for C as yes", "B, which bailed"):
        assert words in shown


@pytest.mark.parametrize(
    ("fixture", "goal", "engine", "words"),
    [
        ("caches/cycle-kinds-differ.goals", "c", "next", "is dropped: past B"),
        ("caches/path-from-head.goals", "B", "next", "is passed over: its path from A"),
        ("caches/reached-depth.goals", "a", "next", "requires depth 2, and only 1"),
        ("caches/reached-depth.goals", "a", "next", "b has no depth left, so its request for c"),
        ("caches/fixpoint-limit.goals", "A", "next", "no fixpoint by run 3"),
        (
            "edits/failed-lookup-is-a-dependency.goals",
            "a",
            "next",
            "the edit reaches it through a, b",
        ),
        ("rust/inference-through-a-cycle.rs", "u32:Holds<_>", "next", "so it runs again"),
        ("chalk/goal-lifecycle.chalk", "u8: Pong", "recursive", "leaves the search graph"),
        ("chalk/faults/slg-depends-on-query-order.chalk", "u8: Pong", "slg", "answer if u8: Ping"),
    ],
)
def test_why_names_the_cause(fixture, goal, engine, words):
    found = why(events_of(newsolver.load(FIXTURES / fixture), engine=engine), goal)
    assert words in " ".join(map(str, found.result + found.repeats))


@pytest.mark.parametrize(
    "path", scenario_fixtures("caches") + scenario_fixtures("rust"), ids=fixture_id
)
def test_why_explains_every_goal_by_events_of_the_log(path):
    events = events_of(newsolver.load(path))
    for goal in GoalGraph.of(events).goals:
        reasons = why(events, goal).result
        assert reasons
        assert all(0 < each.event < len(events) and "None" not in each.sentence for each in reasons)


@pytest.mark.parametrize(
    ("engine", "words"), [("recursive", "No possible"), ("slg", "no answer"), ("next", "is no")]
)
@pytest.mark.parametrize("goal", ["forall<T> { V<T>: A }", "root"])
def test_why_tells_a_goal_from_itself_under_other_assumptions(goal, engine, words):
    items = "struct V<T> { } trait A { } trait B { } impl<T> A for V<T> where T: B { }"
    queries = "?- forall<T> { if (T: B) { V<T>: A } } ?- forall<T> { V<T>: A }"
    events = events_of(newsolver.parse(items + queries, "chalk"), engine=engine)
    roots = [event["goal"] for event in events if event["depth"] == 0 and "entry" in event]
    found = why(events, roots[-1] if goal == "root" else goal)
    assert words in found.result[engine == "slg"].sentence
    assert "No cache kept" not in " ".join(map(str, found.repeats))
    assert any("given" in "".join(node.remarks) for node, _ in next(trees(events)).tree.walk())


def test_why_names_the_subgoal_on_which_a_strand_fails():
    reasons = why(events_of("a :- b", engine="slg"), "a").result
    assert reasons[2].sentence == "Its strand from a :- b fails, as b has no more answers"


def test_why_suggests_a_near_goal(log):
    done = cli("why", log, "c")
    assert done.returncode == 2
    assert "did you mean `C`?" in done.stderr


@pytest.mark.parametrize(
    ("options", "first", "second", "consequence"),
    [
        ([], "cycle", "cycle", ["?-", "a", "maybe:cycle", "yes"]),
        (
            ["--without", "taint-on-bail"],
            "provisional.taint",
            "goal.exit",
            ["?-", "a", "maybe:cycle", "yes"],
        ),
        (
            ["--depth", 1, "--depth", 9],
            "overflow",
            "goal.enter",
            ["B", "maybe:depth", "maybe:cycle"],
        ),
    ],
)
def test_diff_finds_the_first_decision_that_differs(options, first, second, consequence):
    done = cli("diff", NEEDLESS, *options)
    lines = [line.split() for line in done.stdout.splitlines()[3:] if line]
    assert done.returncode == 1
    assert [next(line[2] for line in lines if line[0] == mark) for mark in "-+"] == [first, second]
    assert consequence in lines


def test_diff_of_two_logs(log, tmp_path):
    assert cli("diff", log, NEEDLESS).returncode == 0
    (tmp_path / "short").write_text("".join(log.read_text().splitlines(keepends=True)[:9]))
    shown = cli("diff", log, tmp_path / "short").stdout
    assert "(the log ends)" in shown
    assert "?- a maybe:cycle unfinished" in " ".join(shown.split())


def test_graphs_mark_cycle_edges_by_kind():
    graph = GoalGraph.of(events_of(newsolver.load(NEEDLESS)))
    assert '    g2 -. "coinductive cycle" .-> g1' in graph.mermaid()
    assert '    g1 -> g0 [style=dashed, constraint=false, label="inductive cycle"];' in graph.dot()


def test_a_goals_text_stays_text_in_every_export():
    events = json.loads(json.dumps(events_of("Z :- Z")).replace('"Z"', json.dumps('"]; `<b>\\\n')))
    graph, (tree,) = GoalGraph.of(events), trees(events)
    assert '    g0["#34;#93;#59; #96;#60;b#62;#92;#10;"]' in graph.mermaid()
    assert r'    g0 [label="\"]; `<b>\\ "];' in graph.dot()
    assert '- `` "]; `<b>\\ `` => `yes`' in markdown(tree.tree)
