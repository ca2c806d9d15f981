// Stepping, search, links and the theme.

const last = steps.length - 1;
const tree = new Tree(goTo);
const panels = run.panels.map((panel) => new Panel(panel));
const source = new SourceView();
const graph = new Graph();
let current = 0;
let matches = [];
let addressTimer;

function goTo(step) {
  if (!current && step > 0) byId("overview").open = false;
  current = Math.max(0, Math.min(last, step));
  const { number, event, sentence } = steps[current];
  byId("event").textContent = event;
  byId("sentence").textContent = sentence;
  byId("lesson").textContent = run.lessons[event] ?? "";
  byId("position").textContent = `event ${number} of ${steps[last].number}`;
  byId("slider").value = current;
  byId("back").disabled = current === 0;
  byId("forward").disabled = current === last;
  byId("link").href = `#step=${current}`;
  tree.show(current);
  source.show(current);
  for (const panel of panels) panel.show(current);
  graph.show(current, panels[0].rows.map((row) => textOf(row.cells[0])));
  showMatches();
  // Browsers limit how often the address may change, and a held key is faster than that.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => history.replaceState(null, "", `#step=${current}`), 150);
}

function goToAddress() {
  goTo(Number(/step=(\d+)/.exec(location.hash)?.[1] ?? 0));
}

function findMatches() {
  const words = byId("search").value.trim();
  // As in many editors, a capital letter makes the search exact: `C` and `c` are different goals.
  const fold = words === words.toLowerCase() ? (text) => text.toLowerCase() : (text) => text;
  const isMatch = ({ event, sentence }) => event.includes(words) || fold(sentence).includes(words);
  matches = words ? [...steps.keys()].filter((index) => isMatch(steps[index])) : [];
}

function showMatches() {
  const position = matches.indexOf(current) + 1;
  const found = position ? `${position} of ${matches.length}` : `${matches.length} found`;
  byId("matches").textContent = byId("search").value.trim() ? found : "";
}

function goToMatch(direction) {
  const ordered = direction > 0 ? matches : matches.toReversed();
  goTo(ordered.find((step) => (step - current) * direction > 0) ?? ordered[0] ?? current);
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
  Enter: (key) => goToMatch(key.shiftKey ? -1 : 1),
  Escape: () => byId("search").blur(),
};

addEventListener("keydown", (key) => {
  const action = (key.target === byId("search") ? SEARCH_KEYS : KEYS)[key.key];
  if (action && !key.ctrlKey && !key.metaKey && !key.altKey) {
    key.preventDefault();
    action(key);
  }
});
addEventListener("resize", () => goTo(current));
addEventListener("hashchange", goToAddress);
byId("back").addEventListener("click", KEYS.ArrowLeft);
byId("forward").addEventListener("click", KEYS.ArrowRight);
byId("slider").addEventListener("input", () => goTo(Number(byId("slider").value)));
byId("search-form").addEventListener("submit", (submit) => submit.preventDefault());
byId("search").addEventListener("input", () => {
  findMatches();
  showMatches();
});
byId("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
});

byId("setup").textContent = [
  run.setup,
  run.isCutShort && `only the first ${steps.length} events`,
  run.sparseFrom && `rebases are left out from event ${steps[run.thriftyFrom].number} on`,
].filter(Boolean).join("; ");
byId("slider").max = last;
showOverview(tree.nodes);
byId("overview").addEventListener("toggle", () => goTo(current));
goToAddress();
