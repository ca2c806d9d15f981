// The goal tree. Only the lines near the current one are in the document, so its size does not matter.

const TREE_REACH = 100;
const INDENT = 14;
const DEEPEST_INDENT = 12;
/** With more queries than this, each starts folded. */
const MOST_OPEN_QUERIES = 20;
const LONGEST_REMARK = 70;
const BULLETS = { query: "", goal: "·", candidate: "+", note: "*" };

class Tree {
  constructor(goTo) {
    this.nodes = run.nodes.map(([level, start, end, ...rest]) => {
      const startsFolded = rest.pop() || (level === 0 && run.queries.length > MOST_OPEN_QUERIES);
      const [kind, text, result, remarks] = rest.map(textOf);
      // `isOpen` is what the reader chose, if anything.
      return { level, start, end, kind, text, result, remarks, startsFolded, isOpen: undefined, children: [], requests: 0 };
    });
    this.queries = run.queries.map(([position, root, origin]) => Object.assign(this.nodes[position], { root, origin: textOf(origin) }));
    this.goTo = goTo;
    this.step = 0;
    this.viewport = byId("tree");
    this.linkNodes();
  }

  linkNodes() {
    const ancestors = [];
    for (const node of this.nodes) {
      ancestors.length = node.level;
      node.parent = ancestors.at(-1);
      node.parent?.children.push(node);
      ancestors.push(node);
    }
    for (const node of this.nodes.toReversed()) {
      node.requests += node.kind === "goal";
      if (node.parent) node.parent.requests += node.requests;
    }
  }

  nodeAt(step) {
    return this.nodes[run.nodeOfStep[step]];
  }

  /** What only starts folded is open while the step is inside it. A group then shows that one line. */
  isOpen(node) {
    return node.isOpen ?? (!node.startsFolded || (this.path.has(node) && node.kind !== "group"));
  }

  listVisible() {
    let foldedAt = Infinity;
    this.visible = this.nodes.filter((node) => {
      if (node.level > foldedAt) return node === this.current;
      foldedAt = this.isOpen(node) ? Infinity : node.level;
      return true;
    });
  }

  /** The nearest step in `direction` that is about another line. */
  nextLineStep(direction) {
    let step = this.step + direction;
    while (step > 0 && step < steps.length - 1 && this.nodeAt(step) === this.nodeAt(this.step)) step += direction;
    return step;
  }

  show(step) {
    this.step = step;
    this.current = this.nodeAt(step);
    this.path = new Set();
    for (let node = this.current ?? this.nodes[0]; node; node = node.parent) {
      this.path.add(node);
      this.query = node;
      if (node.isOpen === false) this.current = node;
    }
    this.lastStepOfQuery = (step && this.query?.end) || Infinity;
    byId("tree-note").textContent = this.noteOf(this.query);
    this.listVisible();
    this.draw(this.current);
    keepInView(this.viewport, this.viewport.querySelector(".current"));
  }

  noteOf(query) {
    const { file, line } = steps[query?.start ?? 0];
    const asker = query?.root ? `${query.origin}${line ? `, from ${file}:${line}` : ""}; ` : "";
    return `${asker}a number counts the requests under a line`;
  }

  draw(around) {
    const middle = Math.max(0, this.visible.indexOf(around));
    const first = Math.max(0, Math.floor(middle / TREE_REACH - 0.5) * TREE_REACH);
    const near = this.visible.slice(first, first + 2 * TREE_REACH);
    // Deep in a search, the indentation of the outer levels is left out.
    const shared = Math.max(0, (around?.level ?? 0) - DEEPEST_INDENT / 2 - 2);
    const after = this.visible.length - first - near.length;
    this.foldButtons = new Map();
    this.viewport.replaceChildren(
      ...this.more(first, "earlier", first - 1),
      ...near.map((node) => this.line(node, shared)),
      ...this.more(after, "later", first + near.length),
    );
  }

  more(count, which, position) {
    return count ? [button("more", `${counted(count)} ${which} lines`, () => this.goTo(this.visible[position].start))] : [];
  }

  line(node, sharedLevels) {
    // Before a query's first step, its tree is there to be read whole.
    const step = this.step > (this.query?.start ?? 0) ? this.step : this.lastStepOfQuery + 0.5;
    const state = node === this.current ? "current" : node.start > step ? "future" : "";
    const start = node.root ? `root ${node.root}: ` : node.kind === "query" ? "?- " : "";
    const words = element("span", "", element("span", "text", start + node.text));
    words.title = wholes.get(steps[node.start].goal) ?? "";
    if (node.result && node.end !== null && node.end <= step) {
      words.append(" => ", element("span", verdictClass(node.result), node.result));
    }
    if (node.remarks && node.end < step) {
      const isWhole = node === this.current || node.remarks.length <= LONGEST_REMARK;
      words.append(element("span", "remarks", `  ${isWhole ? node.remarks : `${node.remarks.slice(0, LONGEST_REMARK)}…`}`));
    }
    const line = element("div", `node ${node.kind} ${state}`, this.bullet(node), words);
    if (node.requests > 1) line.append(element("span", "count", counted(node.requests)));
    const level = Math.max(0, Math.min(DEEPEST_INDENT, node.level - sharedLevels));
    line.style.paddingLeft = `calc(4px + ${level} * min(${INDENT}px, 2vw))`;
    line.addEventListener("click", () => this.goTo(node.start));
    return line;
  }

  bullet(node) {
    if (!node.children.length) return element("span", "fold", BULLETS[node.kind]);
    const isOpen = this.isOpen(node);
    const made = button("fold", isOpen ? "▾" : "▸", (click) => {
      click.stopPropagation();
      const { top } = made.getBoundingClientRect();
      node.isOpen = !isOpen;
      this.current = [...this.path].findLast((each) => each.isOpen === false) ?? this.nodeAt(this.step);
      this.listVisible();
      this.draw(node);
      // The line is drawn anew, so it is given its focus and its place back.
      const again = this.foldButtons.get(node);
      again.focus({ preventScroll: true });
      this.viewport.scrollTop += again.getBoundingClientRect().top - top;
    });
    made.setAttribute("aria-expanded", isOpen);
    made.setAttribute("aria-label", isOpen ? "Fold" : "Unfold");
    this.foldButtons.set(node, made);
    return made;
  }
}
