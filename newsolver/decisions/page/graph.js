// The goal graph. Each goal lies one layer below the goal that first asked for it.
// A large graph is cut down to the goals near the top of the stack.

const MOST_GOALS = 30;
const LAYER_HEIGHT = 62;
const BOX_HEIGHT = 26;
const LONGEST_LABEL = 34;
const ARC_STEP = 30;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Straight to the next layer, under the boxes within a layer, and otherwise round the side. */
function route(from, to, cycle) {
  const half = BOX_HEIGHT / 2;
  if (!cycle && to.y === from.y + LAYER_HEIGHT) {
    return { path: `M${from.x},${from.y + half} L${to.x},${to.y - half - 1}` };
  }
  if (from !== to && from.y === to.y) {
    const [middle, low] = [(from.x + to.x) / 2, from.y + half + (from.x < to.x ? 22 : 44)];
    const path = `M${from.x},${from.y + half} Q${middle},${low} ${to.x},${to.y + half + 1}`;
    return { path, label: { x: middle, y: low - 6 } };
  }
  const side = cycle === "coinductive" ? 1 : -1;
  const [startX, endX] = [from, to].map((box) => box.x + side * (box.width / 2 + 1));
  const layers = Math.min(Math.abs(from.y - to.y) / LAYER_HEIGHT, 4);
  const reach = cycle ? ARC_STEP * (layers + 1) : (ARC_STEP * layers) / 3;
  const farX = side * (Math.max(side * startX, side * endX) + reach);
  const spread = from === to ? 22 : 0;
  const controls = `${farX},${from.y + spread} ${farX},${to.y - spread}`;
  const label = { x: 0.75 * farX + 0.125 * (startX + endX), y: (from.y + to.y) / 2 + 3 - spread };
  return { path: `M${startX},${from.y + 4} C${controls} ${endX},${to.y - 4}`, label };
}

class Graph {
  constructor() {
    this.goals = run.goals.map((text) => ({ name: textOf(text), out: [], firstStep: 0 }));
    this.byName = new Map(this.goals.map((goal) => [goal.name, goal]));
    for (const [source, target, cycle, step] of run.edges) {
      const edge = { source: this.goals[source], target: this.goals[target], cycle, step };
      edge.source.out.push(edge);
      if (target > source && !edge.target.askedBy) {
        Object.assign(edge.target, { askedBy: edge.source, firstStep: step });
      }
    }
  }

  show(step, stackNames) {
    const { goal, under } = steps[step];
    const isWhole = this.goals.length <= MOST_GOALS;
    const boxes = this.place(isWhole ? this.goals : this.around([...stackNames.slice(-5), goal], step));
    byId("graph-note").textContent = isWhole ? "thick boxes are on the stack" : "near the top of the stack";

    const edges = [...boxes.keys()].flatMap((each) => each.out).filter((edge) => boxes.has(edge.target));
    const bounds = { left: -40, right: 40, bottom: 0 };
    for (const box of boxes.values()) {
      bounds.left = Math.min(bounds.left, box.x - box.width / 2);
      bounds.right = Math.max(bounds.right, box.x + box.width / 2);
      bounds.bottom = Math.max(bounds.bottom, box.y + BOX_HEIGHT);
    }
    const drawnEdges = edges.slice(0, 6 * MOST_GOALS).map((edge) => {
      const isCurrent = edge.source.name === under && edge.target.name === goal;
      const state = edge.step > step ? "future" : isCurrent ? "current" : "";
      return this.edge(edge, boxes.get(edge.source), boxes.get(edge.target), state, bounds);
    });
    const drawnBoxes = [...boxes].map(([each, box]) => this.box(each, box, [
      each.firstStep > step && "future", stackNames.includes(each.name) && "on-stack",
      each.name === goal && "current",
    ]));
    byId("graph").replaceChildren(this.frame(bounds, ...drawnEdges, ...drawnBoxes));
    keepInView(byId("graph"), byId("graph").querySelector("g.current rect"));
  }

  around(names, step) {
    const chosen = new Set(names.map((name) => this.byName.get(name)).filter(Boolean));
    for (const goal of [...chosen].reverse()) {
      for (const edge of goal.out.filter((each) => each.step <= step).slice(-3)) chosen.add(edge.target);
    }
    return [...chosen];
  }

  place(goals) {
    const layerOf = new Map();
    const layers = [];
    for (const goal of goals) {
      layerOf.set(goal, (layerOf.get(goal.askedBy) ?? -1) + 1);
      (layers[layerOf.get(goal)] ??= []).push(goal);
    }
    const boxes = new Map();
    layers.forEach((layer, index) => {
      const widths = layer.map((goal) => Math.min(goal.name.length, LONGEST_LABEL) * 7.3 + 24);
      let left = -widths.reduce((sum, width) => sum + width + 28, -28) / 2;
      layer.forEach((goal, position) => {
        const width = widths[position];
        boxes.set(goal, { x: left + width / 2, y: index * LAYER_HEIGHT, width });
        left += width + 28;
      });
    });
    return boxes;
  }

  box(goal, { x, y, width }, states) {
    const label = goal.name.length > LONGEST_LABEL ? `${goal.name.slice(0, LONGEST_LABEL - 1)}…` : goal.name;
    return shape("g", { class: states.filter(Boolean).join(" ") },
      shape("title", {}, goal.name),
      shape("rect", { x: x - width / 2, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 }),
      shape("text", { x, y: y + 4 }, label));
  }

  edge({ cycle }, from, to, state, bounds) {
    const group = shape("g", { class: `edge ${state} ${cycle ? "cycle" : ""}` });
    if (cycle === "coinductive") group.classList.add(cycle);
    const { path, label } = route(from, to, cycle);
    group.append(shape("path", { d: path, "marker-end": "url(#arrow)" }));
    if (label) {
      if (cycle) group.append(shape("text", label, cycle));
      bounds.left = Math.min(bounds.left, label.x - 36);
      bounds.right = Math.max(bounds.right, label.x + 36);
    }
    return group;
  }

  frame({ left, right, bottom }, ...content) {
    const [width, height] = [right - left + 20, bottom + 44];
    const scale = Math.max(0.7, Math.min(1.15, (byId("graph").clientWidth - 8) / width));
    const arrow = shape("marker", {
      id: "arrow", viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 8, markerHeight: 8,
      markerUnits: "userSpaceOnUse", orient: "auto",
    }, shape("path", { d: "M0,0 L8,4 L0,8 z" }));
    const viewBox = `${left - 10} -34 ${width} ${height}`;
    return shape("svg", { viewBox, width: width * scale, height: height * scale, role: "img", "aria-label": "Goal graph" },
      arrow, ...content);
  }
}
