"""The page on real traces and crates, in a wide and a narrow window: what can be seen of it."""

import re

import pytest
from pages import rows, search
from support import BROWSER, FIXTURES, write_files

from newsolver import jobs
from newsolver.jobs import trace_pages

pytestmark = pytest.mark.skipif(BROWSER is None, reason="there is no Chromium on PATH")

REAL = FIXTURES / "conformance/rustc-traces"
INPUTS = {
    "server": (REAL / "server-before.log.xz", None),
    "syntax": (REAL / "syntax-tree.log.xz", 19),
    "ladder": (FIXTURES / "traces/ladder.trace.xz", 3),
    "hits": (FIXTURES / "traces/ladder.trace.xz", 2),
}
CRATE = {
    "main.rs": "mod other;\nfn go() { other::need::<other::Far>() }\nfn main() {}\n",
    "other.rs": "pub trait Tr {}\npub fn need<T: Tr>() {}\n"
    + "\n" * 300
    + "impl<T: Send> Tr for T {}\n"
    + "\n" * 300
    + "pub struct Far(std::rc::Rc<u8>);\n",
}
#: Its middle and its corners are the element's own, so nothing covers it or cuts it off.
IS_SEEN = """(element) => {
    const { left, right, top, bottom } = element.getClientRects()[0];
    return [[left + 2, top + 2], [right - 2, bottom - 2], [(left + right) / 2, (top + bottom) / 2]]
        .every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
}"""


@pytest.fixture(scope="module")
def page_of(tmp_path_factory):
    folder = write_files(tmp_path_factory.mktemp("pages"), CRATE)

    def page_of(name):
        file, root = INPUTS.get(name, (folder / "main.rs", None))
        if not (out := folder / f"{name}.html").exists():
            jobs.view(str(file), root=root, out=str(out))
        return out

    return page_of


@pytest.fixture(params=[1280, 390])
def show(request, browser, page_of):
    context = browser.new_context(
        viewport={"width": request.param, "height": 800},
        permissions=["clipboard-read", "clipboard-write"],
    )
    page, problems = context.new_page(), []
    page.set_default_timeout(15_000)
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)

    def show(name, fragment=""):
        page.goto((page_of(name) if isinstance(name, str) else name).as_uri() + fragment)
        return page

    yield show
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    context.close()
    assert problems == []


def is_seen(page, selector, section=None):
    """A narrow page is one long column, so there the window is first scrolled to `section`."""
    if section and page.viewport_size["width"] < 1000:
        page.locator(section).evaluate("(each) => each.scrollIntoView({ block: 'center' })")
    return page.locator(selector).first.evaluate(IS_SEEN)


def test_a_trace_opens_on_its_costliest_line_and_one_click_leads_to_its_search(show):
    page = show("server")
    assert is_seen(page, "#lines a")
    assert " ".join(page.locator("#lines li").first.inner_text().split()) == (
        "50% src/lib.rs:34, in serve 9,593; mostly split-by-opaque-types "
        "Server::bind(&address).serve(service).await"
    )
    assert "48%\nsplit-by-opaque-types" in page.inner_text("#causes li")
    frame = page.locator(".frame").first
    share = frame.bounding_box()["width"] / page.locator("#flame").bounding_box()["width"]
    assert (frame.inner_text(), round(share, 1)) == ("src/lib.rs:34", 0.5)

    page.click("#lines a")
    assert is_seen(page, ".node.current", "#tree")
    assert page.inner_text("#tree-note").startswith("root 1674 of the trace, from src/lib.rs:34")
    assert page.inner_text(".node.current .count") == "2,097"
    assert is_seen(page, ".source-line.current", "#source")
    assert "Server::bind" in page.inner_text(".source-line.current")

    page.click("#overview summary")
    page.locator(".frame", has_text="IntoFuture").first.click()
    name = page.inner_text(".node.current .text")
    assert re.fullmatch(r"Server<#\w{4}>: IntoFuture", name)
    for typed in (
        name,
        name.replace(" ", ""),
        "hyper::Server<hyper::ser…>>: IntoFuture",
        "Arc<_>: Send",
    ):
        search(page, typed)
        assert re.fullmatch(r"\d+ of \d+", page.inner_text("#matches")), typed


def test_a_trace_that_is_too_large_for_a_page_keeps_the_roots_of_its_profile(
    show, tmp_path, monkeypatch
):
    monkeypatch.setattr(trace_pages, "MOST_REQUESTS", 300)
    jobs.view(str(REAL / "split-by-where-clauses.log.xz"), out=str(tmp_path / "a.html"))
    page = show(tmp_path / "a.html")
    assert page.inner_text("#flame-note").startswith("the 300 of 1,855 requests")
    assert "not in this page: view --root" in page.inner_text("#lines")
    page.click("#lines a")
    assert "from lib.rs:43" in page.inner_text("#tree-note")


def test_each_panel_shows_its_rows_and_a_jump_shows_the_top_of_the_stack(show):
    page = show("ladder", "#step=96")
    assert is_seen(page, "#provisional-panel .touched", "#provisional-panel")
    assert is_seen(page, "#global-panel tr:has(td)", "#global-panel")
    for step in (3000, 96, 1500):
        page.locator("#slider").fill(str(step))
        assert is_seen(page, "#stack-panel tr:last-child", "#stack-panel")
    labels = page.locator("#graph rect + text").all_text_contents()
    assert len(set(labels)) == len(labels) > 10
    assert "S<S<S<S<" not in page.inner_text("main") + page.inner_text("#sentence")


def test_on_a_large_cycle_rebases_are_folded_and_what_is_left_out_can_be_opened(show):
    page = show("syntax")
    search(page, "is rebased")
    assert is_seen(page, ".node.current", "#tree")
    group, notes = page.locator(".node.group:has(+ .current)"), page.locator(".node.note")
    count, before = int(group.locator(".text").inner_text().split()[0]), notes.count()
    group.locator("button").click()
    assert notes.count() - before == count - 1 > 0

    page.locator("#slider").fill("3000")
    shown = len(rows(page, "provisional"))
    page.click("#provisional-panel h2 .more")
    assert len(rows(page, "provisional")) > shown
    page.locator("#slider").fill(page.get_attribute("#slider", "max"))
    cell = page.locator("#global-panel td").last
    before = cell.inner_text()
    cell.locator("button").click()
    assert (
        before.count(": RefUnwindSafe") < 3,
        cell.inner_text().count(": RefUnwindSafe") > 300,
    ) == (True, True)


def test_the_hit_of_an_earlier_root_s_entry_shows_that_entry(show):
    page = show("hits")
    search(page, "global.hit")
    assert is_seen(page, "#global-panel .touched", "#global-panel")
    assert "earlier" in page.inner_text("#global-panel .touched")


def test_the_tree_marks_the_goal_that_each_step_is_about(show):
    page = show("server")
    search(page, ": Sized is pushed")
    assert page.inner_text(".node.current .text").endswith(": Sized")
    for event in ("global.miss", "global.insert", "goal.exit"):
        for _ in range(3):
            search(page, event)
            goal = page.inner_text(".node.current .text")
            assert goal in page.inner_text("#sentence")


def test_an_error_leads_to_each_line_of_its_cause_in_its_own_file(show):
    page = show("crate")
    assert is_seen(page, "#sentence")
    page.locator("#asked a", has_text="the field").click()
    assert is_seen(page, ".source-line.current.cause")
    assert page.inner_text("#source-note").endswith("/other.rs")
    assert page.inner_text(".source-line.current").split()[:4] == [
        "604",
        "pub",
        "struct",
        "Far(std::rc::Rc<u8>);",
    ]
    assert page.inner_text(".node.current .text") == "Rc<u8>: Send"
    page.click("#trail a")
    assert page.inner_text(".source-line.current").split()[:3] == ["2", "fn", "go()"]
    search(page, "tries the candidate impl<T> other::Tr")
    assert page.inner_text(".source-line.current").split()[:2] == ["303", "impl<T:"]
    page.locator("#source .more", has_text="earlier").click()
    assert page.locator(".source-line .number").first.inner_text() == "64"


@pytest.mark.parametrize("name", ["ladder", "crate"])
def test_forward_stays_under_the_pointer_and_the_decision_is_never_hidden(name, show):
    page = show(name)
    box = page.locator("#forward").bounding_box()
    for _ in range(3):
        page.mouse.click(box["x"] + 5, box["y"] + 5)
    assert page.input_value("#slider") == "3"
    page.click("#overview summary")
    assert is_seen(page, "#sentence")


def test_the_keyboard_folds_scrolls_and_copies(show):
    page = show("ladder", "#step=96")
    page.locator(".node.goal.future button.fold").first.focus()
    for expanded in ("false", "true"):
        page.keyboard.press("Enter")
        assert page.get_attribute(":focus", "aria-expanded") == expanded
    expect = pytest.importorskip("playwright.sync_api").expect
    box = page.locator("#stack-panel .box")
    box.focus()
    top = box.evaluate("(each) => each.scrollTop")
    page.keyboard.press("ArrowUp")
    expect(box).not_to_have_js_property("scrollTop", top)
    assert page.input_value("#slider") == "96"
    is_cut = "(all) => all.some((each) => each.scrollWidth > each.clientWidth)"
    assert not page.locator(".panel .box, #tree").evaluate_all(is_cut)
    page.click("#link")
    expect(page.locator("#link")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()").endswith("ladder.html#step=96")
