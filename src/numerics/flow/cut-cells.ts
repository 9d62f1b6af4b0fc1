import { type Mesh, point } from "./mesh.ts";
import type { Pair } from "./options.ts";

/** A node within this share of a cell from a wall counts as on it, which keeps slivers out of the equations. */
const SNAP = 1e-3;

/** A straight piece of wall within one cell, with the fluid on its left. */
export interface WallSegment {
  readonly cell: number;
  readonly from: Pair;
  readonly to: Pair;
}

/** The fluid's share of each face and cell of a mesh. Walls run straight between the points where they cut faces. */
export class CutCells {
  /** The distance to the wall at each node: negative in the fluid. */
  readonly level: Float64Array;
  /** For the faces normal to each axis, the ends of the open part. They are equal on a closed face. */
  readonly low: Pair<Float64Array>;
  readonly high: Pair<Float64Array>;
  /** The open share of each cell's area in the plane. */
  readonly fraction: Float64Array;
  readonly volume: Float64Array;
  readonly centroid: Pair<Float64Array>;
  readonly segments: WallSegment[] = [];

  constructor(
    readonly mesh: Mesh,
    readonly distance: (x: number, y: number) => number = () => -Infinity,
  ) {
    const { nodes, cells, x, y } = mesh;
    this.level = new Float64Array(nodes);
    this.low = [new Float64Array(nodes), new Float64Array(nodes)];
    this.high = [new Float64Array(nodes), new Float64Array(nodes)];
    this.fraction = new Float64Array(cells);
    this.volume = new Float64Array(cells);
    this.centroid = [new Float64Array(cells), new Float64Array(cells)];
    for (let j = 0; j <= y.cells; j++) {
      for (let i = 0; i <= x.cells; i++) {
        this.level[mesh.node(0, i, j)] = this.levelAt(x.periodic ? x.wrap(i) : i, y.periodic ? y.wrap(j) : j);
      }
    }
    for (const axis of [0, 1]) mesh.forEachFace(axis, (along, across) => this.cutFace(axis, along, across));
    for (let j = 0; j < y.cells; j++) for (let i = 0; i < x.cells; i++) this.cutCell(i, j);
  }

  openLength(axis: number, face: number): number {
    return this.high[axis][face] - this.low[axis][face];
  }

  /** A line of the mesh; at a side, a line just inside, so that a shape that ends on the side leaves it open. */
  lineWithin(axis: number, edge: number): number {
    const { edges, widths, cells } = this.mesh.axes[axis];
    if (edge === 0) return edges[0] + 4 * SNAP * widths[0];
    return edge === cells ? edges[cells] - 4 * SNAP * widths[cells - 1] : edges[edge];
  }

  private levelAt(i: number, j: number): number {
    const { x, y } = this.mesh;
    const snap = SNAP * Math.min(x.widths[Math.min(i, x.cells - 1)], y.widths[Math.min(j, y.cells - 1)]);
    let level = this.distance(x.edges[i], y.edges[j]);
    if (Math.abs(level) < snap) level = this.distance(this.lineWithin(0, i), this.lineWithin(1, j));
    return Math.abs(level) < snap ? 0 : level;
  }

  private cutFace(axis: number, along: number, across: number): void {
    const { mesh, level } = this;
    const face = mesh.node(axis, along, across);
    const { edges } = mesh.axes[1 - axis];
    const [first, second] = [level[face], level[mesh.node(axis, along, across + 1)]];
    const [start, end] = [edges[across], edges[across + 1]];
    this.low[axis][face] = start;
    this.high[axis][face] = first < 0 || second < 0 ? end : start;
    if (first < 0 && second > 0) this.high[axis][face] = this.crossing(axis, along, start, end);
    if (first > 0 && second < 0) this.low[axis][face] = this.crossing(axis, along, end, start);
  }

  /** Where the wall lies between a point in the fluid and one outside it, by bisection. */
  private crossing(axis: number, along: number, inside: number, outside: number): number {
    const { periodic, cells, edges } = this.mesh.axes[axis];
    const line = periodic ? edges[along % cells] : edges[along];
    const onSide = this.distance(...point(axis, line, inside)) < -SNAP * SNAP * Math.abs(outside - inside);
    const at = onSide ? line : this.lineWithin(axis, along);
    let [wet, dry] = [inside + SNAP * (outside - inside), outside];
    for (let halving = 0; halving < 48; halving++) {
      const middle = (wet + dry) / 2;
      if (this.distance(...point(axis, at, middle)) < 0) wet = middle;
      else dry = middle;
    }
    return (wet + dry) / 2;
  }

  private cutCell(i: number, j: number): void {
    const { mesh, level } = this;
    const { x, y } = mesh;
    const cell = mesh.cell(0, i, j);
    const [lower, upper] = [mesh.node(0, i, j), mesh.node(0, i, j + 1)];
    const whole = level[lower] < 0 && level[lower + 1] < 0 && level[upper] < 0 && level[upper + 1] < 0;
    const dry = level[lower] >= 0 && level[lower + 1] >= 0 && level[upper] >= 0 && level[upper + 1] >= 0;
    const outline = whole || dry ? [] : this.outline(i, j);
    // Green's theorem, about the cell's centre.
    let [area, momentX, momentY] = [whole ? x.widths[i] * y.widths[j] : 0, 0, 0];
    outline.forEach((from, k) => {
      const to = outline[(k + 1) % outline.length];
      const [ax, ay] = [from[0] - x.centres[i], from[1] - y.centres[j]];
      const [bx, by] = [to[0] - x.centres[i], to[1] - y.centres[j]];
      const triangle = (ax * by - ay * bx) / 2;
      area += triangle;
      momentX += (triangle * (ax + bx)) / 3;
      momentY += (triangle * (ay + by)) / 3;
      if (k % 2 === 1 && (from[0] !== to[0] || from[1] !== to[1])) this.segments.push({ cell, from, to });
    });
    this.fraction[cell] = area / (x.widths[i] * y.widths[j]);
    this.centroid[0][cell] = x.centres[i] + (area > 0 ? momentX / area : 0);
    this.centroid[1][cell] = y.centres[j] + (area > 0 ? momentY / area : 0);
    this.volume[cell] = area * mesh.depth(this.centroid[1][cell]);
  }

  /** The ends of the open parts of a cell's faces, anticlockwise. Walls join one face's part to the next. */
  private outline(i: number, j: number): Pair[] {
    const faces = [
      { axis: 1, along: j, across: i, forwards: true },
      { axis: 0, along: i + 1, across: j, forwards: true },
      { axis: 1, along: j + 1, across: i, forwards: false },
      { axis: 0, along: i, across: j, forwards: false },
    ];
    return faces.flatMap(({ axis, along, across, forwards }) => {
      const face = this.mesh.node(axis, along, across);
      if (this.openLength(axis, face) === 0) return [];
      const line = this.mesh.axes[axis].edges[along];
      const ends = [point(axis, line, this.low[axis][face]), point(axis, line, this.high[axis][face])];
      return forwards ? ends : ends.reverse();
    });
  }
}
