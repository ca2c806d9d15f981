// The goal tree. Only the lines near the current one are in the document, so its size does not matter.

const TREE_REACH = 100;
const INDENT = 14;
const DEEPEST_INDENT = 16;
const BULLETS = { query: "?-", goal: "·", candidate: "+", note: "*" };

class Tree {
  constructor(goTo) {
    this.nodes = run.nodes.map(([level, start, end, ...rest]) => {
      const isRoutine = rest.pop();
      const [kind, text, result, remarks] = rest.map(textOf);
      return { level, start, end, kind, text, result, remarks, isRoutine, folded: isRoutine };
    });
    this.goTo = goTo;
    this.step = 0;
    this.viewport = byId("tree");
    this.linkNodes();
    this.listVisible();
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
      // What the reader folded stays so; what only started folded opens when it is stepped into.
      if (above.isRoutine) {
        above.folded = above.isRoutine = false;
        this.listVisible();
      }
      if (above.folded) this.current = above;
    }
    this.draw(Math.max(0, this.visible.indexOf(this.current)));
    keepInView(this.viewport, this.viewport.querySelector(".current"));
  }

  draw(middle) {
    const first = Math.max(0, Math.floor(middle / TREE_REACH - 0.5) * TREE_REACH);
    const near = this.visible.slice(first, first + 2 * TREE_REACH);
    // Deep in a search, the indentation of the outer levels is left out.
    const shared = Math.max(0, (this.visible[middle]?.level ?? 0) - DEEPEST_INDENT / 2 - 2);
    const after = this.visible.length - first - near.length;
    this.viewport.replaceChildren(
      ...this.more(first, "earlier", first - 1),
      ...near.map((node) => this.line(node, shared)),
      ...this.more(after, "later", first + near.length),
    );
  }

  more(count, which, position) {
    const button = element("button", "more", `${count.toLocaleString("en")} ${which} lines`);
    button.addEventListener("click", () => this.goTo(this.visible[position].start));
    return count ? [button] : [];
  }

  line(node, sharedLevels) {
    // Before the first step, the tree is there to be read whole.
    const step = this.step || Infinity;
    const state = node === this.current ? "current" : node.start > step ? "future" : "";
    const words = element("span", "", element("span", "text", node.kind === "query" ? `?- ${node.text}` : node.text));
    if (node.result && node.end !== null && node.end <= step) {
      words.append(" => ", element("span", verdictClass(node.result), node.result));
    }
    if (node.remarks && node.end < step) words.append(element("span", "remarks", `  ${node.remarks}`));
    const line = element("div", `node ${node.kind} ${state}`, this.bullet(node), words);
    const level = Math.max(0, Math.min(DEEPEST_INDENT, node.level - sharedLevels));
    line.style.paddingLeft = `calc(4px + ${level} * min(${INDENT}px, 2vw))`;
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
      node.isRoutine = false;
      this.listVisible();
      this.draw(this.visible.indexOf(node));
    });
    return button;
  }
}
