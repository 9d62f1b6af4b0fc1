import type { Box } from "../../src/numerics/grid.ts";
import type { End, Topology } from "./topology.ts";

/** A diagram of a network. x is the distance that a pulse has travelled from the inlet, and each outlet has a lane. */
export interface Layout {
  box: Box;
  /** Where the vessel at an index is, a share of the way along it. */
  pointOf(index: number, share: number): [x: number, y: number];
  isStraight(index: number): boolean;
}

interface Node {
  ends: readonly End[];
  children: Node[];
  x: number;
  /** The greatest x beyond it. */
  reach: number;
  /** The lanes of its branches: how many, the lowest, and its own. */
  lanes: number;
  lowest: number;
  lane: number;
}

/** The diagram's height as a share of its width: what its lanes aim for, and the least. */
const HEIGHT = 0.55;
const LEAST_HEIGHT = 0.16;
/** A branch reaches its lane within this share of the width. */
const TURN = 0.12;

export function layOut(lengths: readonly number[], widest: number, { junctions }: Topology): Layout {
  const nodesOf = nodesByVessel(lengths.length, junctions);
  const { roots, order, closing } = spanningForest(nodesOf, lengths);
  const lanes = assignLanes(roots, order);

  const width = roots.reduce((most, { reach }) => Math.max(most, reach), 0);
  const spacing = Math.max(width * Math.min(HEIGHT / lanes, 0.14), widest * (lanes > 8 ? 1 : 2.6));
  const margin = 1.5 * widest + 0.02 * width;
  const across = width + 2 * margin;
  const up = Math.max((lanes - 1 + Math.sign(closing.size)) * spacing + 2 * margin, LEAST_HEIGHT * across);

  const pointOf = (index: number, share: number): [number, number] => {
    const [start, end] = nodesOf[index];
    const [near, far] = start.x <= end.x ? [start, end] : [end, start];
    const outwards = near === start ? share : 1 - share;

    const turned = Math.min(1, outwards * Math.max(1, (far.x - near.x) / (TURN * width)));
    const eased = turned * turned * (3 - 2 * turned);
    // A vessel that closes a loop bows out, or it could lie on another.
    const bow = closing.has(index) ? 2 * share * (1 - share) : 0;
    return [
      near.x + outwards * (far.x - near.x),
      spacing * (near.lane + eased * (far.lane - near.lane) + bow),
    ];
  };

  return {
    box: {
      dimensions: 2,
      origin: [-margin, ((lanes - 1) * spacing - up) / 2, 0],
      size: [across, up, 1],
      periodic: [false, false, false],
    },
    pointOf,
    isStraight: (index) => !closing.has(index) && nodesOf[index][0].lane === nodesOf[index][1].lane,
  };
}

/** The nodes at the start and at the end of each vessel. */
function nodesByVessel(count: number, junctions: Topology["junctions"]): Node[][] {
  const nodeOf = (ends: readonly End[]): Node => ({
    ends,
    children: [],
    x: 0,
    reach: 0,
    lanes: 1,
    lowest: 0,
    lane: 0,
  });
  const nodes = Array.from({ length: count }, (_, index) => [
    nodeOf([{ index, outward: -1 }]),
    nodeOf([{ index, outward: 1 }]),
  ]);

  for (const ends of junctions) {
    const shared = nodeOf(ends);
    for (const { index, outward } of ends) nodes[index][outward < 0 ? 0 : 1] = shared;
  }
  return nodes;
}

/** Goes outwards from each free start. `order` has parents before children, and `closing` the vessels left over. */
function spanningForest(
  nodesOf: readonly Node[][],
  lengths: readonly number[],
): { roots: Node[]; order: Node[]; closing: Set<number> } {
  const starts = nodesOf.map(([start]) => start);
  const roots: Node[] = [];
  const reached = new Set<Node>();
  const closing = new Set(nodesOf.keys());

  for (const root of [...starts.filter(({ ends }) => ends.length === 1), ...starts]) {
    if (reached.has(root)) continue;
    roots.push(root);
    reached.add(root);

    const queue = [root];
    for (const node of queue) {
      for (const { index, outward } of node.ends) {
        const other = nodesOf[index][outward < 0 ? 1 : 0];
        if (reached.has(other)) continue;

        other.x = node.x + lengths[index];
        node.children.push(other);
        closing.delete(index);
        reached.add(other);
        queue.push(other);
      }
    }
  }

  return { roots, order: [...reached], closing };
}

/** The branch that reaches furthest goes straight on, and the others leave to each side in turn. Returns the count. */
function assignLanes(roots: readonly Node[], order: readonly Node[]): number {
  for (const node of order.toReversed()) {
    node.children.sort((a, b) => b.reach - a.reach);
    node.reach = node.children[0]?.reach ?? node.x;
    node.lanes = Math.max(
      1,
      node.children.reduce((sum, { lanes }) => sum + lanes, 0),
    );
  }

  const stack = (nodes: readonly Node[], lowest: number): number =>
    nodes.reduce((next, node) => {
      node.lowest = next;
      return next + node.lanes;
    }, lowest);
  const lanes = stack(roots.toReversed(), 0);

  const leavesUpwards = new Set<Node>(roots);
  for (const node of order) {
    const row = node.children.slice(0, 1);
    let isUpwards = leavesUpwards.has(node);
    for (const branch of node.children.slice(1)) {
      row.splice(isUpwards ? row.length : 0, 0, branch);
      isUpwards = !isUpwards;
    }
    if (isUpwards) leavesUpwards.add(node.children[0]);
    stack(row, node.lowest);
  }

  for (const node of order.toReversed()) {
    const [main, rival] = node.children;
    const isEvenFork = rival && rival.reach - node.x > 0.95 * (main.reach - node.x);
    node.lane = isEvenFork ? (main.lane + rival.lane) / 2 : (main?.lane ?? node.lowest);
  }
  return lanes;
}
