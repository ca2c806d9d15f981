// What the page opens on: the errors or the queries, and the decisions that mattered.

const FIRST_QUERIES = 8;

/** Each step of a cause gets the step of the search that it is about. */
function problemsOf(queries) {
  return run.problems.map(([title, why, number, trail]) => {
    const query = queries[number];
    const causes = trail.map(([text, file, line, step]) => ({ text, file, line, step: step ?? query?.start ?? 0 }));
    return { title, why, query, trail: causes };
  });
}

function problemItem({ title, why, query, trail: [place, ...causes] }) {
  const link = (cause, text) => stepLink(cause.step, cause.line ? cause : undefined, text);
  const heading = place ? link(place, title) : query ? stepLink(query.start, undefined, title) : element("strong", "", title);
  const list = element("ol", "");
  appendSome(list, causes, FIRST_QUERIES, (each) => element("li", "", link(each, each.text)));
  return element("li", "", heading, causes.length ? list : element("div", "why", why));
}

function queryItem({ start, text, result, root, requests }) {
  const name = root ? `root ${root}: ${text}` : text;
  return element("li", "", stepLink(start, undefined, name), " => ", element("span", verdictClass(result), result || "unfinished"),
    element("span", "why", root ? ` (${counted(requests)} requests)` : ""));
}

function showOverview(queries, problems) {
  const isTraced = queries.some((each) => each.root);
  const holds = (query) => verdictClass(query.result) === "yes";
  const ordered = queries.toSorted((a, b) => (isTraced ? b.requests - a.requests : holds(a) - holds(b)));
  byId("asked-title").textContent = problems.length ? "Errors" : isTraced ? "Costliest roots" : "Queries";
  if (problems.length) byId("asked").append(...problems.map(problemItem));
  else appendSome(byId("asked"), ordered, FIRST_QUERIES, queryItem);
  const decisions = run.highlights.map(([step, count]) => element("li", "",
    stepLink(step, undefined, steps[step].event), ` ${steps[step].sentence} `,
    element("span", "why", count > 1 ? `(the first of ${counted(count)})` : "")));
  const none = element("li", "why", "There is no cycle, overflow or refused entry in this run.");
  byId("mattered").append(...(decisions.length ? decisions : [none]));
  byId("overview").open = !/step=[1-9]|line=/.test(location.hash);
}
