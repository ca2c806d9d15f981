// The goal tree. Only the lines in sight are in the document, so its size does not matter.

const ROW_HEIGHT = 22;
const INDENT = 14;
const BULLETS = { query: "?-", goal: "·", candidate: "+", note: "*" };

class Tree {
  constructor(goTo) {
    this.nodes = run.nodes.map(([level, start, end, ...texts]) => {
      const [kind, text, result, remarks] = texts.map(textOf);
      return { level, start, end, kind, text, result, remarks, folded: false };
    });
    this.goTo = goTo;
    this.step = 0;
    this.viewport = byId("tree");
    this.linkNodes();
    this.listVisible();
    this.viewport.addEventListener("scroll", () => this.draw());
    addEventListener("resize", () => this.draw());
  }

  linkNodes() {
    const ancestors = [];
    this.nodeAtStep = new Array(steps.length);
    for (const node of this.nodes) {
      ancestors.length = node.level;
      node.parent = ancestors.at(-1);
      if (node.parent) node.parent.hasChildren = true;
      ancestors.push(node);
      this.nodeAtStep[node.start] = node;
      if (node.end !== null) this.nodeAtStep[node.end] = node;
    }
  }

  listVisible() {
    let foldedAt = Infinity;
    this.visible = this.nodes.filter((node) => {
      if (node.level > foldedAt) return false;
      foldedAt = node.folded ? node.level : Infinity;
      return true;
    });
    byId("tree-rows").style.height = `${this.visible.length * ROW_HEIGHT}px`;
  }

  /** The nearest step in `direction` that has a line of its own. */
  nextLineStep(direction) {
    let step = this.step + direction;
    while (step > 0 && step < steps.length - 1 && !this.nodeAtStep[step]) step += direction;
    return step;
  }

  show(step) {
    this.step = step;
    while (step > 0 && !this.nodeAtStep[step]) step -= 1;
    this.current = this.nodeAtStep[step];
    for (let above = this.current?.parent; above; above = above.parent) {
      if (above.folded) this.current = above;
    }
    const top = this.visible.indexOf(this.current) * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.viewport;
    if (top < scrollTop || top > scrollTop + clientHeight - 2 * ROW_HEIGHT) {
      this.viewport.scrollTop = top - clientHeight / 2;
    }
    this.draw();
  }

  draw() {
    const first = Math.max(0, Math.floor(this.viewport.scrollTop / ROW_HEIGHT) - 2);
    const count = Math.ceil(this.viewport.clientHeight / ROW_HEIGHT) + 4;
    const inSight = this.visible.slice(first, first + count);
    // Deep in a search, the indentation that all lines in sight share is left out.
    const shared = Math.max(0, Math.min(...inSight.map((node) => node.level)) - 4);
    const lines = inSight.map((node, offset) => this.line(node, first + offset, shared));
    byId("tree-rows").replaceChildren(...lines);
  }

  line(node, position, sharedLevels) {
    const state = node === this.current ? "current" : node.start > this.step ? "future" : "";
    const line = element("div", `node ${node.kind} ${state}`, this.bullet(node));
    line.append(element("span", "text", node.kind === "query" ? `?- ${node.text}` : node.text));
    if (node.result && node.end <= this.step) {
      line.append(" => ", element("span", verdictClass(node.result), node.result));
    }
    if (node.remarks && node.end < this.step) line.append(element("span", "remarks", `  ${node.remarks}`));
    line.style.top = `${position * ROW_HEIGHT}px`;
    line.style.paddingLeft = `${4 + (node.level - sharedLevels) * INDENT}px`;
    line.addEventListener("click", () => this.goTo(node.start));
    return line;
  }

  bullet(node) {
    if (!node.hasChildren) return element("span", "fold", BULLETS[node.kind]);
    const button = element("button", "fold", node.folded ? "▸" : "▾");
    button.setAttribute("aria-expanded", !node.folded);
    button.setAttribute("aria-label", node.folded ? "Unfold" : "Fold");
    button.addEventListener("click", (click) => {
      click.stopPropagation();
      node.folded = !node.folded;
      this.listVisible();
      this.draw();
    });
    return button;
  }
}
