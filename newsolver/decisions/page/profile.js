// What the page of a trace opens on: the lines and the causes of its work.

const FIRST_RANKED = 3;

const percent = (share) => `${Math.round(100 * share)}%`;
const placeText = ({ file, line, function: name }) => `${file}${line ? `:${line}` : ""}${name ? `, in ${name}` : ""}`;

function showProfile(queries) {
  if (!queries.some((each) => each.root)) return;
  const inPage = showFlame(queries);
  const isAll = !run.profile || inPage >= run.profile.requests;
  const covered = isAll ? `${counted(inPage)} requests` : `the ${counted(inPage)} of ${counted(run.profile.requests)} requests that this page holds`;
  byId("flame-note").textContent = `${covered}; click a frame to go to its search`;
  byId("overview").classList.add("profile");
  if (!run.profile) return;

  const byRoot = new Map(queries.map((each) => [each.root, each]));
  const rootLink = (root, words) => (byRoot.has(root)
    ? stepLink(byRoot.get(root).start, undefined, words)
    : element("span", "", words, element("span", "why", ` (not in this page: view --root ${root})`)));
  const ranked = (share, ...content) => element("li", "ranked", element("b", "", percent(share)), element("div", "", ...content));
  const { by_line: lines, causes, requests, roots } = run.profile;

  appendSome(byId("lines"), lines, FIRST_RANKED, (each) => ranked(each.requests / requests,
    rootLink(each.root, placeText(each)), ` ${counted(each.requests)}`,
    element("span", "why", each.cause ? `; mostly ${each.cause}` : ""),
    element("div", "", element("code", "", each.text ?? each.goal))));
  if (!lines.length) byId("lines").append(element("li", "why", "The trace names no source lines."));
  appendSome(byId("causes"), causes, FIRST_RANKED - 1, ({ kind, share, means, advice, example }) => ranked(share,
    element("strong", "", kind), `: ${means}. `, element("span", "why", advice),
    element("div", "", "Most in ", rootLink(example.root, `root ${example.root}`), ": ", element("code", "", example.goal))));
  byId("lines-section").hidden = byId("causes-section").hidden = false;
  const subject = roots > 1 ? `${counted(roots)} roots` : `root ${queries[0].root}`;
  byId("overview").querySelector("summary").textContent = `Profile of ${subject}`;
}
