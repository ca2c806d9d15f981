// The stack and the caches. Each row of the data is one version of a row, with the steps it holds for.

const FIRST_ROWS = 40;
/** Of a list in a cell, as many names are shown as fit in so many characters. */
const LIST_ROOM = 40;
/** The columns that are not known once rebases are left out. */
const REBASED = ["heads", "path_from_head"];
const HEADINGS = { available_depth: "depth left", provisional_result: "assumed", path_from_head: "path", required_depth: "depth" };

class Panel {
  constructor({ name, title, columns, rows }) {
    this.isStack = name === "stack";
    this.columns = columns;
    this.versions = rows.map(([start, end, key, cells, ...marks]) => ({
      start, end: end ?? Infinity, key, cells,
      ...(this.isStack ? { isHead: marks[0], lowestHead: marks[1] } : { isEarlier: marks[0] }),
    }));
    this.lacksEarlierRows = name === "global" && run.queries.some(([, root], index) => root > index + 1);
    this.note = element("small", "");
    this.body = element("div", "box");
    this.body.tabIndex = 0;
    const section = element("section", "panel", element("h2", "", `${title} `, this.note), this.body);
    section.id = `${name}-panel`;
    byId("panels").append(section);
  }

  show(step, mostRows = FIRST_ROWS) {
    this.rows = this.versions.filter((row) => row.start <= step && step < row.end);
    this.rows.sort((a, b) => a.key - b.key);
    const ended = this.versions.filter((row) => row.end === step && row.start < step && !row.isEarlier);
    const before = new Map(ended.map((row) => [row.key, row]));
    const alive = new Set(this.rows.map((row) => row.key));
    const all = [...this.rows, ...ended.filter((row) => !alive.has(row.key))];
    const touched = (row) => (!row.isEarlier && (row.start === step || row.end === step))
      || (!this.isStack && row.key === steps[step].entry && (row.key > 0 || row.isEarlier));
    const shown = all.filter((row, index) => index >= all.length - mostRows || touched(row)).slice(-2 * mostRows);
    const roots = this.isStack ? rootsOf(this.rows) : new Set();

    const hidden = all.length - shown.length;
    const more = button("more", `show ${counted(hidden)} older rows`, () => {
      this.show(step, 10 * mostRows);
      this.body.focus();
    });
    if (all.length > 10 * mostRows) more.textContent = `show more of ${counted(hidden)} older rows`;
    const note = this.isStack ? "top last " : this.lacksEarlierRows ? "of other roots, only the entries that are met " : "";
    this.note.replaceChildren(note, ...(hidden ? [more] : []));
    if (!all.length) {
      this.body.replaceChildren(element("p", "empty", this.lacksEarlierRows ? "no entry has been met" : "empty"));
      return;
    }
    const lines = shown.sort((a, b) => a.key - b.key).map((row) => {
      const isGone = row.end === step;
      const badges = [row.isHead && "head", roots.has(row) && "root", row.isEarlier && "earlier"];
      if (isGone) badges.push(this.isStack ? "popped" : "gone");
      else if (row.start === step && !before.has(row.key) && !row.isEarlier) badges.push("new");
      const line = this.line(row, isGone ? undefined : before.get(row.key), badges.filter(Boolean), step);
      line.className = `${touched(row) ? "touched" : ""} ${isGone ? "gone" : ""}`;
      return line;
    });
    const headings = ["#", ...this.columns].map((name) => {
      const heading = element("th", "", headingOf(name));
      heading.title = name;
      return heading;
    });
    this.body.replaceChildren(element("table", "", element("tr", "", ...headings), ...lines));
  }

  /** The panels share their room, so this waits until all have their rows. */
  scroll() {
    const top = this.body.querySelector("tr:last-child");
    keepInView(this.body, (this.isStack ? top : this.body.querySelector(".touched")) ?? top);
  }

  /** A cell that this step changed shows its old value too. */
  line(row, earlier, badges, step) {
    const cells = row.cells.map((cell, index) => {
      const name = this.columns[index];
      const isStale = run.sparseFrom && step >= run.sparseFrom && REBASED.includes(name);
      const [now, old] = [isStale ? ["…"] : partsOf(cell), earlier ? partsOf(earlier.cells[index]) : []];
      const style = `value ${name.endsWith("result") ? verdictClass(now[0] ?? "") : ""}`;
      const made = !earlier || isStale || `${earlier.cells[index]}` === `${cell}`
        ? element("td", now.join("").length < 16 ? "short" : "", element("span", style, ...now))
        : element("td", "", ...(old[0] ? [element("del", "", ...old), " → "] : []), element("ins", style, ...now));
      made.dataset.name = headingOf(name);
      made.title = wholes.get(now[0]) ?? "";
      return made;
    });
    cells[0].append(...badges.map((badge) => element("span", "badge", badge)));
    return element("tr", "", element("td", "", row.key), ...cells);
  }
}

const headingOf = (name) => HEADINGS[name] ?? name.replaceAll("_", " ");

/** A long list has a button for the rest of its names. */
function partsOf(cell) {
  if (!Array.isArray(cell)) return [textOf(cell)];
  const [length, ...indices] = cell;
  const names = indices.map(textOf);
  let room = LIST_ROOM;
  const first = names.filter((name) => (room -= name.length + 2) >= 0);
  if (first.length === length) return [names.join(", ")];
  const lost = length > names.length ? `, and ${counted(length - names.length)} that this page has no room for` : "";
  const words = first.length ? `and ${counted(length - first.length)} more` : `${counted(length)} ${length > 1 ? "goals" : "goal"}`;
  const more = button("more", words, () => {
    more.closest(".box").focus();
    more.replaceWith(names.slice(first.length).join(", ") + lost);
  });
  return [first.map((name) => `${name}, `).join(""), more];
}

/** A root is a head below which nothing at or above it reaches, so far. */
function rootsOf(stack) {
  const roots = new Set();
  let lowest = Infinity;
  for (const row of stack.toReversed()) {
    lowest = Math.min(lowest, row.lowestHead ?? Infinity);
    if (row.isHead && lowest >= row.key) roots.add(row);
  }
  return roots;
}
