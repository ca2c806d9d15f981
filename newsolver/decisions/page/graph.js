// The goal graph. A large one is cut down to the goals near the top of the stack.

const MOST_GOALS = 30;
const MOST_EDGES = 90;
const LONGEST_LABEL = 40;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** It bends only between layers. */
function pathThrough(edge, { route, isUpward }) {
  const points = route.slice(1).flatMap((slot, index) => [port(route[index], edge, "below"), port(slot, edge, "above")]);
  if (isUpward) points.reverse();
  const pieces = points.slice(1).map((to, index) => {
    const from = points[index];
    const middle = (from.y + to.y) / 2;
    return `C${from.x},${middle} ${to.x},${middle} ${to.x},${to.y}`;
  });
  const label = { x: (points[0].x + points[1].x) / 2, y: (points[0].y + points[1].y) / 2 + 3 };
  return { path: `M${points[0].x},${points[0].y} ${pieces.join(" ")}`, label };
}

function loopAt({ x, y, width }) {
  const side = x + width / 2 + 1;
  const path = `M${side},${y + 5} C${side + 26},${y + 14} ${side + 26},${y - 14} ${side},${y - 5}`;
  return { path, label: { x: side + 56, y: y + 3 } };
}

/** Without paths, and without its middle if it is still long. Labels that end up alike get numbers. */
function labelsOf(goals) {
  const uses = new Map();
  return new Map(goals.map((goal) => {
    const text = goal.name.length > LONGEST_LABEL ? withoutPaths(goal.name) : goal.name;
    const label = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 16)}…${text.slice(-15)}` : text;
    uses.set(label, (uses.get(label) ?? 0) + 1);
    return [goal, uses.get(label) > 1 ? `${label} (${uses.get(label)})` : label];
  }));
}

class Graph {
  constructor() {
    this.goals = run.goals.map((text) => ({ name: textOf(text), out: [], firstStep: 0 }));
    this.byName = new Map(this.goals.map((goal) => [goal.name, goal]));
    for (const [source, target, cycle, step] of run.edges) {
      const edge = { source: this.goals[source], target: this.goals[target], cycle, step };
      edge.source.out.push(edge);
      if (target > source) edge.target.firstStep ||= step;
    }
  }

  show(step, stackNames) {
    const { goal, under } = steps[step];
    const isWhole = this.goals.length <= MOST_GOALS;
    const goals = isWhole ? this.goals : this.around([...stackNames.slice(-5), goal], step);
    byId("graph-note").textContent = isWhole ? "thick boxes are on the stack" : "near the top of the stack";

    const among = goals.flatMap((each) => each.out).filter((edge) => goals.includes(edge.target));
    const edges = among.toSorted((a, b) => a.step - b.step).slice(0, MOST_EDGES);
    if (among.length > edges.length) byId("graph-note").append(`; the first ${edges.length} of ${among.length} edges`);
    const labels = labelsOf(goals);
    const widthOf = (each) => Math.max(96, labels.get(each).length * 7.3 + 24);
    const { slots: boxes, routes } = layOut(goals, edges, widthOf);
    const bounds = { left: -40, right: 40, bottom: 0 };
    for (const slot of [...boxes.values(), ...[...routes.values()].flatMap((each) => each.route)]) {
      bounds.left = Math.min(bounds.left, slot.x - slot.width / 2);
      bounds.right = Math.max(bounds.right, slot.x + slot.width / 2);
      bounds.bottom = Math.max(bounds.bottom, slot.y + BOX_HEIGHT / 2);
    }
    const drawnEdges = edges.map((edge) => {
      const isCurrent = edge.source.name === under && edge.target.name === goal;
      const state = step && edge.step > step ? "future" : isCurrent ? "current" : "";
      const line = routes.has(edge) ? pathThrough(edge, routes.get(edge)) : loopAt(boxes.get(edge.source));
      return this.edge(edge, line, state, bounds);
    });
    const drawnBoxes = [...boxes].map(([each, box]) => this.box(each, labels.get(each), box, [
      step && each.firstStep > step && "future", stackNames.includes(each.name) && "on-stack",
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

  box(goal, label, { x, y, width }, states) {
    return shape("g", { class: states.filter(Boolean).join(" ") },
      shape("title", {}, wholes.get(goal.name) ?? goal.name),
      shape("rect", { x: x - width / 2, y: y - BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 5 }),
      shape("text", { x, y: y + 4 }, label));
  }

  edge({ cycle }, { path, label }, state, bounds) {
    const group = shape("g", { class: `edge ${state} ${cycle ? "cycle" : ""}` });
    if (cycle === "coinductive") group.classList.add(cycle);
    group.append(shape("path", { d: path, "marker-end": "url(#arrow)" }));
    if (cycle) {
      group.append(shape("text", label, cycle));
      bounds.left = Math.min(bounds.left, label.x - 36);
      bounds.right = Math.max(bounds.right, label.x + 36);
    }
    return group;
  }

  frame({ left, right, bottom }, ...content) {
    const [width, height] = [right - left + 20, bottom + 30];
    const { clientWidth, clientHeight } = byId("graph");
    const scale = Math.max(0.7, Math.min(1.3, (clientWidth - 8) / width, Math.max(0.85, (clientHeight - 8) / height)));
    const arrow = shape("marker", {
      id: "arrow", viewBox: "0 0 8 8", refX: 7, refY: 4, markerWidth: 8, markerHeight: 8,
      markerUnits: "userSpaceOnUse", orient: "auto",
    }, shape("path", { d: "M0,0 L8,4 L0,8 z" }));
    const viewBox = `${left - 10} -22 ${width} ${height}`;
    return shape("svg", { viewBox, width: width * scale, height: height * scale, role: "img", "aria-label": "Goal graph" },
      arrow, ...content);
  }
}
