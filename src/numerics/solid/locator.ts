import RBush, { type BBox } from "rbush";
import { interval } from "../axis.ts";
import type { Grid } from "../grid.ts";
import { NODES } from "./element.ts";
import { spanOf } from "./loads.ts";
import type { Mesh } from "./mesh.ts";

/** A point of a body: its element, and its barycentric coordinates there. */
export interface Spot {
  readonly element: number;
  readonly shares: readonly number[];
  /** False if it only stands for a point outside the body, to which it is the nearest. */
  readonly isInside: boolean;
}

const SLACK = 1e-9;

/** The barycentric coordinates of an element's corners and of the middles of its sides. */
const NODE_SHARES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0.5, 0.5, 0],
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
];

/** The four flat triangles that a curved element is drawn as. */
const QUARTERS = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
  [3, 4, 5],
];

/** Finds points in a resting body. */
export class Locator {
  /** An element to try first. Of the elements that share a point, it is the one that is given. */
  hint?: number;
  private readonly tree = new RBush<BBox & { element: number }>();

  constructor(private readonly mesh: Mesh) {
    const boxes = Array.from({ length: mesh.elements }, (_, element) => {
      const corners = [...mesh.nodesOf.subarray(NODES * element, NODES * element + 3)];
      const [xs, ys] = [mesh.x, mesh.y].map((along) => corners.map((node) => along[node]));
      return {
        element,
        minX: Math.min(...xs),
        maxX: Math.max(...xs),
        minY: Math.min(...ys),
        maxY: Math.max(...ys),
      };
    });
    this.tree.load(boxes);
  }

  /** Nothing for a point that is not in the body. */
  within(x: number, y: number): Spot | undefined {
    const hinted = this.hint === undefined ? undefined : this.inElement(this.hint, x, y);
    if (hinted) return hinted;
    const margin = 1e-14 * (Math.abs(x) + Math.abs(y));
    const near = this.tree.search({ minX: x - margin, maxX: x + margin, minY: y - margin, maxY: y + margin });
    for (const { element } of near) {
      const spot = this.inElement(element, x, y);
      if (spot) return spot;
    }
    return undefined;
  }

  nearest(x: number, y: number): Spot {
    return this.within(x, y) ?? this.onSurface(x, y);
  }

  private inElement(element: number, x: number, y: number): Spot | undefined {
    const { mesh } = this;
    const corner = mesh.nodesOf[NODES * element];
    const dx = x - mesh.x[corner];
    const dy = y - mesh.y[corner];
    const b = dx * mesh.gradients[4 * element] + dy * mesh.gradients[4 * element + 1];
    const c = dx * mesh.gradients[4 * element + 2] + dy * mesh.gradients[4 * element + 3];
    const a = 1 - b - c;
    return Math.min(a, b, c) >= -SLACK ? { element, shares: [a, b, c], isInside: true } : undefined;
  }

  private onSurface(x: number, y: number): Spot {
    const { mesh } = this;
    let [best, bestShare, least] = [mesh.facets[0], Number.NaN, Infinity];
    for (const facet of mesh.facets) {
      const [run, rise] = spanOf(mesh, facet);
      const dx = x - mesh.x[facet.nodes[0]];
      const dy = y - mesh.y[facet.nodes[0]];
      const share = Math.max(0, Math.min(1, (dx * run + dy * rise) / (run * run + rise * rise)));
      const squared = (dx - share * run) * (dx - share * run) + (dy - share * rise) * (dy - share * rise);
      if (squared < least) [best, bestShare, least] = [facet, share, squared];
    }
    const shares = [0, 0, 0];
    shares[best.local[0]] = 1 - bestShare;
    shares[best.local[2]] = bestShare;
    return { element: best.element, shares, isInside: false };
  }
}

/** By voxel, the point of the body that lies at its centre when the nodes stand at `xs` and `ys`. */
export function coveredVoxels(mesh: Mesh, xs: Float64Array, ys: Float64Array, grid: Grid): Map<number, Spot> {
  const covered = new Map<number, Spot>();
  const [columns, rows] = grid.centres;
  const range = (axis: number, ends: number[]): number[] =>
    [Math.min(...ends), Math.max(...ends)].map((end) => interval(grid.axes[axis].edges, end));

  for (let element = 0; element < mesh.elements; element++) {
    for (const quarter of QUARTERS) {
      const [x, y] = [xs, ys].map((along) => quarter.map((k) => along[mesh.nodesOf[NODES * element + k]]));
      const twiceArea = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
      const [[left, right], [bottom, top]] = [range(0, x), range(1, y)];
      const [p, q, r] = quarter.map((k) => NODE_SHARES[k]);
      for (let j = bottom; j <= top; j++) {
        for (let i = left; i <= right; i++) {
          const dx = columns[i] - x[0];
          const dy = rows[j] - y[0];
          const b = (dx * (y[2] - y[0]) - dy * (x[2] - x[0])) / twiceArea;
          const c = (dy * (x[1] - x[0]) - dx * (y[1] - y[0])) / twiceArea;
          if (!(Math.min(b, c, 1 - b - c) >= -SLACK)) continue;
          const shares = p.map((_, k) => (1 - b - c) * p[k] + b * q[k] + c * r[k]);
          covered.set(i + columns.length * j, { element, shares, isInside: true });
        }
      }
    }
  }
  return covered;
}
