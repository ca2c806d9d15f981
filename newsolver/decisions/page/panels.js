// The stack and the caches. Each row of the data is one version of a row, with the steps it holds for.

const MOST_ROWS = 40;
/** The columns that are not known once rebases are left out. */
const REBASED = ["heads", "path_from_head"];

class Panel {
  constructor({ name, title, columns, rows }) {
    this.isStack = name === "stack";
    this.columns = columns;
    this.versions = rows.map(([start, end, key, cells, isHead, lowestHead]) => (
      { start, end: end ?? Infinity, key, cells, isHead, lowestHead }
    ));
    this.count = element("small", "");
    this.body = element("div", "box");
    const section = element("section", "", element("h2", "", `${title} `, this.count), this.body);
    section.id = `${name}-panel`;
    byId("panels").append(section);
  }

  show(step) {
    this.rows = this.versions.filter((row) => row.start <= step && step < row.end);
    this.rows.sort((a, b) => a.key - b.key);
    const ended = this.versions.filter((row) => row.end === step && row.start < step);
    const before = new Map(ended.map((row) => [row.key, row]));
    const alive = new Set(this.rows.map((row) => row.key));
    const all = [...this.rows, ...ended.filter((row) => !alive.has(row.key))];
    const touched = (row) => row.start === step || row.end === step
      || (!this.isStack && row.key === steps[step].entry);
    const shown = all.filter((row, index) => index >= all.length - MOST_ROWS || touched(row));
    const roots = this.isStack ? rootsOf(this.rows) : new Set();

    const hidden = all.length - Math.min(shown.length, 2 * MOST_ROWS);
    const order = this.isStack ? "top last" : "";
    this.count.textContent = hidden ? `${hidden.toLocaleString("en")} older rows not shown` : order;
    if (!all.length) {
      this.body.replaceChildren(element("p", "empty", "empty"));
      return;
    }
    const lines = shown.slice(-2 * MOST_ROWS).sort((a, b) => a.key - b.key).map((row) => {
      const isGone = row.end === step;
      const badges = [row.isHead && "head", roots.has(row) && "root"];
      if (isGone) badges.push(this.isStack ? "popped" : "gone");
      else if (row.start === step && !before.has(row.key)) badges.push("new");
      const line = this.line(row, isGone ? undefined : before.get(row.key), badges.filter(Boolean), step);
      line.className = `${touched(row) ? "touched" : ""} ${isGone ? "gone" : ""}`;
      return line;
    });
    const headings = ["#", ...this.columns].map((name) => element("th", "", name.replaceAll("_", " ")));
    this.body.replaceChildren(element("table", "", element("tr", "", ...headings), ...lines));
    keepInView(this.body, this.body.querySelector(".touched") ?? lines.at(-1));
  }

  /** A cell that this step changed shows its old value too. */
  line(row, earlier, badges, step) {
    const cells = row.cells.map((cell, index) => {
      const isStale = run.sparseFrom && step >= run.thriftyFrom && REBASED.includes(this.columns[index]);
      const text = isStale ? "…" : textOf(cell);
      const style = `value ${this.columns[index].endsWith("result") ? verdictClass(text) : ""}`;
      if (!earlier || earlier.cells[index] === cell) {
        return element("td", text.length < 16 ? "short" : "", element("span", style, text));
      }
      const old = textOf(earlier.cells[index]);
      return element("td", "", ...(old ? [element("del", "", old), " → "] : []), element("ins", style, text));
    });
    cells[0].append(...badges.map((badge) => element("span", "badge", badge)));
    return element("tr", "", element("td", "", row.key), ...cells);
  }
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
