"""The page, in a real browser."""

import json

import pytest
from pages import IS_IN_VIEW, rows, search
from support import BROWSER, FIXTURES, cli, events_of

import newsolver
from newsolver.decisions import html_page
from newsolver.review import families

pytestmark = pytest.mark.skipif(BROWSER is None, reason="there is no Chromium on PATH")

REBASE = FIXTURES / "caches/second-entry-is-reused.goals"


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page, which must then log nothing and fetch nothing."""
    page, problems = browser.new_page(viewport={"width": 1360, "height": 720}), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on(
        "request", lambda request: request.url.startswith("file:") or problems.append(request.url)
    )

    def show(events, fragment="", source=""):
        (tmp_path / "page.html").write_text(html_page(events, source=source), "utf-8")
        page.goto((tmp_path / "page.html").as_uri() + fragment)
        return page

    yield show
    page.close()
    assert problems == []


def test_stepping_by_key_button_slider_and_link(show):
    events = events_of(newsolver.load(REBASE))
    page = show(events, "#step=7")
    moves = [
        (lambda: page.keyboard.press("ArrowRight"), 8),
        (lambda: page.click("#back"), 7),
        (lambda: page.locator("#slider").fill("20"), 20),
        (lambda: page.keyboard.press("End"), len(events) - 1),
        (lambda: page.keyboard.press("Home"), 0),
    ]
    for move, step in moves:
        move()
        assert page.inner_text("#event") == events[step]["event"]
        assert page.get_attribute("#link", "href") == f"#step={step}"


def test_a_rebase_shows_the_entry_moving_and_the_heads_and_root(show):
    page = show(events_of(newsolver.load(REBASE)))
    search(page, "rebase")
    assert page.inner_text("#matches") == "1 of 1"
    assert rows(page, "stack") == ["0 Aheadroot 128 1", "1 Bhead 127 1"]
    assert rows(page, "provisional") == ["3 C yes A, B → A coinductive"]
    assert page.inner_text(".node.current").endswith("rebased #3 C onto A (coinductive path)")
    assert set(page.locator("#graph .cycle text").all_text_contents()) == {
        "inductive",
        "coinductive",
    }
    search(page, "global.insert")
    assert rows(page, "global") == ["5 Anew maybe:cycle 4 A, B, C, i"]


def test_the_tree_folds_and_the_theme_changes(show):
    page = show(events_of(newsolver.load(REBASE)))
    page.locator("button.fold").nth(1).click()
    assert page.locator(".node").count() == 2
    paper = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(paper)
    page.click("#theme")
    assert page.evaluate(paper) != light


@pytest.mark.parametrize(
    ("engine", "event", "panel"),
    [("recursive", "recursive.keep", "graph"), ("slg", "answer.new", "tables")],
)
def test_chalks_engines_show_their_own_panels(engine, event, panel, show):
    page = show(events_of(newsolver.load(FIXTURES / "chalk/goal-lifecycle.chalk"), engine=engine))
    search(page, event)
    assert any("u8: Pong" in row for row in rows(page, panel))
    assert page.locator("svg rect").count() > 1


def test_a_goal_that_looks_like_markup_stays_text(show):
    name = "</script><img src=x onerror=console.log(1)><!--{{script}}"
    page = show(json.loads(json.dumps(events_of("Z :- Z")).replace('"Z"', json.dumps(name))))
    search(page, "is on the stack")
    assert name in page.inner_text("#sentence")
    assert name in page.inner_text("#tree")
    assert page.locator("img").count() == 0


def test_a_hundred_thousand_events_keep_the_document_small(show):
    events = events_of(families.provisional_cache(14), without=["provisional-cache"])
    assert len(events) > 100_000
    page = show(events, "#step=90000")
    search(page, "global.insert")
    assert page.inner_text("#event") == "global.insert"
    assert page.locator("*").count() < 1_500


def test_what_is_current_stays_in_view_under_a_deep_stack(show):
    text = "".join(f"G{n} :- G{n + 1}\n" for n in range(120)) + "G120 :- G0\n"
    page = show(events_of(text), source=text)
    search(page, "provisional.insert")
    assert page.inner_text(".source-line.current").split() == ["120", "G119", ":-", "G120"]
    for box, target in (
        ("#tree", ".node.current"),
        ("#source", ".source-line.current"),
        ("#graph", "#graph g.current rect"),
        ("#provisional-panel", "#provisional-panel .touched"),
        ("#stack-panel", "#stack-panel tr:last-child"),
        ("main", "#global-panel"),
    ):
        assert page.evaluate(IS_IN_VIEW, [box, target]), target


@pytest.mark.parametrize("width", [1400, 480])
def test_long_lines_of_rust_wrap(width, show):
    program = newsolver.load(FIXTURES / "reports/conversion-cycles-with-both-sides-unknown.rs")
    page = show(events_of(program, rules="rustc-1.96"), source=program.text + "// <img src=x>")
    page.set_viewport_size({"width": width, "height": 800})
    page.keyboard.press("End")
    too_wide = (
        "(s) => [...document.querySelectorAll(s)].filter((e) => e.scrollWidth > e.clientWidth)"
        ".map((e) => e.id || e.parentNode.id)"
    )
    assert page.evaluate(too_wide, "html, #tree, #source, .panel .box") == []
    assert page.locator("img").count() == 0


def test_the_command_writes_the_page(tmp_path):
    assert cli("view", REBASE, cwd=tmp_path).returncode == 0
    assert "<title>second-entry-is-reused.goals" in (tmp_path / f"{REBASE.stem}.html").read_text(
        "utf-8"
    )


def test_the_page_opens_on_the_error_and_links_to_what_mattered(browser, tmp_path):
    path = FIXTURES / "check/bodies/recursive-type-holds-an-rc.rs"
    cli("view", path, "--out", tmp_path / "a.html")
    page = browser.new_page()
    page.goto((tmp_path / "a.html").as_uri())
    assert "the field `data` of `Node`" in page.inner_text("#asked")
    page.locator("#mattered a", has_text="fixpoint.rerun").click()
    # The page follows a link a moment later. Its security policy forbids polling with a script.
    expect = pytest.importorskip("playwright.sync_api").expect
    expect(page.locator("#event")).to_have_text("fixpoint.rerun", timeout=30_000)
    page.close()


def test_routine_goals_start_folded(show):
    page = show(events_of("a :- b, C\nb :- d\nd :- e\ne\nC :- C\n?- a"))
    goals = " ".join(page.locator(".node").all_inner_texts())
    assert ("coinductive cycle" in goals, " e " in goals) == (True, False)


EDGES_BEHIND_BOXES = """() => {
    const boxes = [...document.querySelectorAll("#graph rect")].map((each) => each.getBBox());
    const isInside = ({ x, y }) => boxes.some((box) =>
        x > box.x + 1 && x < box.x + box.width - 1 && y > box.y + 1 && y < box.y + box.height - 1);
    return [...document.querySelectorAll("#graph .edge path")].map((path) =>
        Array.from({ length: 100 }, (_, n) => path.getPointAtLength(path.getTotalLength() * n / 99))
            .some(isInside));
}"""


@pytest.mark.parametrize(
    "text", ["A :- fact, B\nB :- C, fact\nC :- A, fact\nfact", REBASE.read_text("utf-8")]
)
def test_no_edge_runs_behind_a_box(text, show):
    assert set(show(events_of(text)).evaluate(EDGES_BEHIND_BOXES)) == {False}
