// Where the goal graph's boxes and edges go. Each goal lies below all goals that ask for it, and an
// edge has a slot of its own in each layer that it passes. So no edge runs behind a box.

const LAYER_HEIGHT = 66;
const BOX_HEIGHT = 26;
const GAP = 28;
const LOOP_WIDTH = 84;

/** The edges that point up, so that the others have no cycle. */
function upwardEdges(goals, edges) {
  const upward = new Set(edges.filter((edge) => edge.cycle));
  const state = new Map();
  const ends = (edge) => (upward.has(edge) ? [edge.target, edge.source] : [edge.source, edge.target]);
  const visit = (goal) => {
    state.set(goal, "open");
    for (const edge of edges.filter((each) => ends(each)[0] === goal)) {
      const next = ends(edge)[1];
      if (!state.has(next)) visit(next);
      else if (state.get(next) === "open" && !upward.delete(edge)) upward.add(edge);
    }
    state.set(goal, "done");
  };
  for (const goal of goals) if (!state.has(goal)) visit(goal);
  return upward;
}

/** `widthOf` a goal's box. Gives a slot for each goal, and for each edge its slots from top to bottom. */
function layOut(goals, allEdges, widthOf) {
  const edges = allEdges.filter((edge) => edge.source !== edge.target);
  const upward = upwardEdges(goals, edges);
  const spans = edges.map((edge) => (upward.has(edge) ? [edge.target, edge.source] : [edge.source, edge.target]));
  const slots = new Map(goals.map((goal) => [goal, { layer: 0, width: widthOf(goal), above: [], below: [] }]));
  for (let round = 0; round < goals.length; round += 1) {
    for (const [top, bottom] of spans) {
      slots.get(bottom).layer = Math.max(slots.get(bottom).layer, slots.get(top).layer + 1);
    }
  }
  for (const edge of allEdges) if (edge.source === edge.target) slots.get(edge.source).hasLoop = true;

  const layers = [];
  const add = (slot) => (layers[slot.layer] ??= []).push(slot);
  slots.forEach(add);
  const routes = new Map(edges.map((edge, index) => {
    const [top, bottom] = spans[index].map((goal) => slots.get(goal));
    const route = [top];
    for (let layer = top.layer + 1; layer < bottom.layer; layer += 1) {
      route.push({ layer, width: 0, above: [], below: [] });
      add(route.at(-1));
    }
    route.push(bottom);
    route.slice(1).forEach((slot, position) => {
      const link = { upper: route[position], lower: slot, edge };
      route[position].below.push(link);
      slot.above.push(link);
    });
    return [edge, { route, isUpward: upward.has(edge) }];
  }));
  layers.forEach(placeLayer);
  return { slots, routes };
}

/** Each slot goes under the middle of those that lead to it, as far as there is room. */
function placeLayer(layer) {
  const wish = (slot) => slot.above.reduce((sum, link) => sum + link.upper.x / slot.above.length, 0);
  layer.sort((a, b) => wish(a) - wish(b));
  let right = -Infinity;
  for (const slot of layer) {
    slot.x = Math.max(wish(slot), right + GAP + slot.width / 2);
    slot.y = slot.layer * LAYER_HEIGHT;
    right = slot.x + slot.width / 2 + (slot.hasLoop ? LOOP_WIDTH : 0);
  }
  const drift = layer.reduce((sum, slot) => sum + slot.x - wish(slot), 0) / layer.length;
  for (const slot of layer) slot.x -= drift;
}

/** Where `edge` meets the top or the bottom of `slot`. Edges are spread, so that two never merge. */
function port(slot, edge, side) {
  const far = side === "above" ? "upper" : "lower";
  const links = slot[side].toSorted((a, b) => a[far].x - b[far].x);
  const offset = links.findIndex((link) => link.edge === edge) - (links.length - 1) / 2;
  const x = slot.x + offset * Math.min(44, (slot.width - 8) / links.length) * (slot.width ? 1 : 0);
  return { x, y: slot.y + (side === "above" ? -1 : 1) * (BOX_HEIGHT / 2 + 1) };
}
