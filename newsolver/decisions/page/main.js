// Stepping, links and the theme.

const last = steps.length - 1;
const tree = new Tree(goTo);
const panels = run.panels.map((panel) => new Panel(panel));
const source = new SourceView();
const graph = new Graph();
const search = new Search();
const problems = problemsOf(tree.queries);
let current = 0;
let chosenPlace;
let addressTimer;

function goTo(step, place) {
  if (step !== current && (!current || run.profile)) byId("overview").open = false;
  chosenPlace = place;
  current = Math.max(0, Math.min(last, step));
  const { number, event, sentence, goal } = steps[current];
  byId("event").textContent = event;
  byId("sentence").textContent = sentence;
  byId("lesson").textContent = run.lessons[event] ?? "";
  byId("whole").textContent = wholes.has(goal) ? `In full: ${wholes.get(goal)}` : "";
  byId("position").textContent = `event ${number} of ${steps[last].number}`;
  byId("slider").value = current;
  byId("back").disabled = current === 0;
  byId("forward").disabled = current === last;
  byId("link").href = addressOf(current, place);
  byId("link").textContent = "Copy a link to this step";
  tree.show(current);
  source.show(place ?? steps[current], problems.find((each) => each.query === tree.query));
  for (const panel of panels) panel.show(current);
  for (const panel of panels) panel.scroll();
  graph.show(current, panels[0].rows.map((row) => textOf(row.cells[0])));
  search.show(current);
  // Browsers limit how often the address may change, and a held key is faster than that.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", addressOf(current, place)), 150);
}

function goToAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const line = Number(given.get("line"));
  goTo(Math.trunc(Number(given.get("step"))) || 0, line ? { file: given.get("file") ?? "", line } : undefined);
}

async function copyLink(click) {
  click.preventDefault();
  const link = byId("link");
  history.replaceState(null, "", link.href);
  link.textContent = await navigator.clipboard?.writeText(link.href).then(() => "Copied", () => null)
    ?? "Copy it from the address bar";
}

/** In a box that has the focus and more to show, the arrow keys scroll. */
function scrollsInstead({ key, target }) {
  if (!target.matches?.("[tabindex='0']")) return false;
  return /Left|Right/.test(key) ? target.scrollWidth > target.clientWidth : /Up|Down/.test(key) && target.scrollHeight > target.clientHeight;
}

const KEYS = {
  ArrowRight: () => goTo(current + 1),
  ArrowLeft: () => goTo(current - 1),
  ArrowDown: () => goTo(tree.nextLineStep(1)),
  ArrowUp: () => goTo(tree.nextLineStep(-1)),
  Home: () => goTo(0),
  End: () => goTo(last),
  "/": () => byId("search").focus(),
};
const SEARCH_KEYS = {
  Enter: (key) => goTo(search.next(current, key.shiftKey ? -1 : 1)),
  Escape: () => byId("search").blur(),
};

addEventListener("keydown", (key) => {
  const action = (key.target === byId("search") ? SEARCH_KEYS : KEYS)[key.key];
  if (action && !key.ctrlKey && !key.metaKey && !key.altKey && !scrollsInstead(key)) {
    key.preventDefault();
    action(key);
  }
});
addEventListener("resize", () => goTo(current, chosenPlace));
addEventListener("hashchange", goToAddress);
byId("back").addEventListener("click", KEYS.ArrowLeft);
byId("forward").addEventListener("click", KEYS.ArrowRight);
byId("slider").addEventListener("input", () => goTo(Number(byId("slider").value)));
byId("search-form").addEventListener("submit", (submit) => submit.preventDefault());
byId("search").addEventListener("input", () => {
  search.find(byId("search").value);
  search.show(current);
});
byId("link").addEventListener("click", copyLink);
byId("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
});

byId("setup").textContent = [
  run.setup,
  run.isCutShort && `only the first ${steps.length} events`,
  run.sparseFrom && `rebases are left out from event ${steps[run.sparseFrom].number} on`,
].filter(Boolean).join("; ");
byId("slider").max = last;
if (!byId("source-section").hidden) byId("panels").append(byId("graph-section"));
showOverview(tree.queries, problems);
showProfile(tree.queries);
byId("overview").addEventListener("toggle", () => goTo(current, chosenPlace));
goToAddress();
