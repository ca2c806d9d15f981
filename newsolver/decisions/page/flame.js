// The flame graph: source lines on top, and under each frame the goals that it asks for.

const FRAME_HEIGHT = 19;
const MOST_FRAME_ROWS = 12;
/** As a part of all requests. A narrower frame could not be clicked. */
const NARROWEST_FRAME = 0.006;

/** Nodes with one label become one frame, the widest first. It leads to the costliest of them. */
function framesOf(nodes, labelOf) {
  const frames = new Map();
  for (const node of nodes) {
    const label = labelOf(node);
    const frame = frames.get(label) ?? frames.set(label, { label, nodes: [], requests: 0, costliest: node }).get(label);
    frame.nodes.push(node);
    frame.requests += node.requests;
    if (node.requests > frame.costliest.requests) frame.costliest = node;
  }
  return [...frames.values()].sort((a, b) => b.requests - a.requests);
}

function subgoalsOf(node) {
  return node.children.flatMap((child) => (child.kind === "goal" ? [child] : subgoalsOf(child)));
}

function placeOf(query) {
  const { file, line } = steps[query.start];
  return line ? `${file}:${line}` : "(no place)";
}

function showFlame(queries) {
  const total = queries.reduce((sum, each) => sum + each.requests, 0);
  let rows = 0;
  const draw = (frames, left, row) => {
    for (const { label, nodes, requests, costliest } of frames) {
      if (requests < total * NARROWEST_FRAME || row >= MOST_FRAME_ROWS) break;
      const frame = stepLink(costliest.start, undefined, row ? withoutPaths(label) : label);
      frame.className = `frame ${row ? "" : "place"}`;
      frame.title = `${label}\n${counted(requests)} requests`;
      Object.assign(frame.style, { left: `${100 * left / total}%`, width: `${100 * requests / total}%`, top: `${row * FRAME_HEIGHT}px` });
      byId("flame").append(frame);
      rows = Math.max(rows, row + 1);
      draw(framesOf(nodes.flatMap(subgoalsOf), (node) => steps[node.start].goal), left, row + 1);
      left += requests;
    }
  };
  draw(framesOf(queries, placeOf), 0, 0);
  byId("flame").style.height = `${rows * FRAME_HEIGHT}px`;
  byId("flame-section").hidden = false;
  return total;
}
