// What the page opens on: the errors or the queries, and the decisions that mattered.

const MOST_QUERIES = 8;

function stepLink(step, ...words) {
  const link = element("a", "", ...words);
  link.href = `#step=${step}`;
  link.addEventListener("click", () => { byId("overview").open = false; });
  return link;
}

function problemItem([title, why, query], queries) {
  const start = queries[query]?.start;
  const heading = start === undefined ? element("strong", "", title) : stepLink(start, title);
  return element("li", "", heading, element("div", "why", why));
}

function queryItems(queries) {
  const holds = (query) => verdictClass(query.result) === "yes";
  const ordered = [...queries.filter((each) => !holds(each)), ...queries.filter(holds)];
  const items = ordered.slice(0, MOST_QUERIES).map(({ start, text, result }) => element("li", "",
    stepLink(start, text), " => ", element("span", verdictClass(result), result || "unfinished")));
  const more = ordered.length - items.length;
  return more ? [...items, element("li", "why", `and ${more.toLocaleString("en")} more`)] : items;
}

function showOverview(nodes) {
  const queries = nodes.filter((node) => node.kind === "query" && node.text);
  const hasProblems = run.problems.length > 0;
  byId("asked-title").textContent = hasProblems ? "Errors" : "Queries";
  byId("asked").append(...(hasProblems ? run.problems.map((each) => problemItem(each, queries)) : queryItems(queries)));
  const decisions = run.highlights.map(([step, count]) => element("li", "",
    stepLink(step, steps[step].event), ` ${steps[step].sentence} `,
    element("span", "why", count > 1 ? `(the first of ${count.toLocaleString("en")})` : "")));
  const none = element("li", "why", "There is no cycle, overflow or refused entry in this run.");
  byId("mattered").append(...(decisions.length ? decisions : [none]));
  byId("overview").open = !/step=[1-9]/.test(location.hash);
}
