"""The search graph against recordings of rustc's own."""

import pytest
from structlog.testing import capture_logs
from support import RULES, conformance

import newsolver

PINNED = {
    "overflow": ["goal"],
    "provisional.hit": ["goal", "result"],
    "global.hit": ["goal", "result"],
    "cycle": ["goal", "path", "result"],
    "goal.enter": ["goal", "available_depth"],
    "fixpoint.bail": ["goal", "result"],
    "fixpoint.overflow": ["goal"],
    "fixpoint.rerun": ["goal", "result"],
    "goal.exit": ["goal", "result"],
    "provisional.insert": ["goal", "path_from_head", "heads"],
    "global.insert": ["goal", "required_depth", "overflowed", "nested_goals"],
}


def field_text(value):
    if isinstance(value, list):
        return f"[{','.join(value)}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def pinned(events):
    return [
        " ".join([event["event"], *(field_text(event[name]) for name in PINNED[event["event"]])])
        for event in events
        if event["event"] in PINNED
    ]


@pytest.fixture(scope="module", params=[*RULES, "rustc-1.101"])
def cases(request):
    cases = conformance(request.param)
    assert (
        len(cases) == {"rustc-1.85": 2028, "rustc-1.96": 2046, "rustc-1.101": 2000}[request.param]
    )
    return [(case, newsolver.parse(case["program"])) for case in cases]


def test_every_event_matches_with_logging_on(cases):
    for case, program in cases:
        solver = newsolver.Solver(program)
        for query in case["queries"]:
            with capture_logs() as events:
                answer = solver.solve(query["goal"], query["depth"])
            assert (pinned(events), answer.result) == (query["events"], query["result"]), case["id"]


def test_every_result_and_count_matches_with_logging_off(cases):
    for case, program in cases:
        solver = newsolver.Solver(program)
        for query in case["queries"]:
            answer = solver.solve(query["goal"], query["depth"])
            runs = [e for e in query["events"] if e.startswith(("goal.enter", "fixpoint.rerun"))]
            assert (answer.result, answer.evaluations) == (query["result"], len(runs)), case["id"]
