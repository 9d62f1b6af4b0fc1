import type { CutCells } from "./cut-cells.ts";
import { type Mesh, point } from "./mesh.ts";
import { axisOf, type Boundary, boundaryAt, type FlowOptions, type Pair, sideOf } from "./options.ts";

/** A face through which fluid enters or leaves the box. */
export interface Port {
  readonly face: number;
  readonly cell: number;
  /** 1 on the upper side of an axis, -1 on the lower. */
  readonly outward: number;
  readonly boundary: Boundary;
  /** Where the open part of the face starts and ends along the side. */
  readonly ends: Pair;
}

/** A velocity that is given, not solved for. */
export interface Prescribed {
  readonly index: number;
  readonly value: (t: number) => number;
}

/**
 * Numbers the open faces, each of which holds the normal velocity at the middle of its open part.
 * First come the `free` faces that are solved for, then the inlets, then one `closed` face that stands for all others.
 */
export class Faces {
  readonly mesh: Mesh;
  readonly free: number;
  readonly closed: number;
  /** The number of each face of the mesh, for each axis. */
  readonly numbers: Pair<Int32Array>;
  readonly axis: Uint8Array;
  readonly along: Int32Array;
  readonly across: Int32Array;
  readonly position: Pair<Float64Array>;
  readonly area: Float64Array;
  /** The open share of the face. */
  readonly aperture: Float64Array;
  /** Area times the distance between the cells on either side. */
  readonly volume: Float64Array;
  /** The cells below and above each face; at a side of the box, the one cell twice. */
  readonly below: Int32Array;
  readonly above: Int32Array;
  readonly ports: Port[] = [];
  readonly inflows: Prescribed[] = [];

  constructor(
    readonly cut: CutCells,
    private readonly options: FlowOptions,
  ) {
    const { mesh } = cut;
    this.mesh = mesh;
    const free: number[] = [];
    const inlets: number[] = [];
    for (const axis of [0, 1]) {
      const { periodic, cells } = mesh.axes[axis];
      mesh.forEachFace(axis, (along, across, face) => {
        if (cut.openLength(axis, face) === 0 || (periodic && along === cells)) return;
        const kind = this.boundaryOf(axis, along, across)?.kind;
        if (kind === "inlet") inlets.push(axis, along, across);
        else if (kind === undefined || kind === "opening") free.push(axis, along, across);
      });
    }
    this.free = free.length / 3;
    this.closed = this.free + inlets.length / 3;
    const count = this.closed + 1;
    this.numbers = [
      new Int32Array(mesh.nodes).fill(this.closed),
      new Int32Array(mesh.nodes).fill(this.closed),
    ];
    this.axis = new Uint8Array(count);
    this.along = new Int32Array(count);
    this.across = new Int32Array(count);
    this.position = [new Float64Array(count), new Float64Array(count)];
    this.area = new Float64Array(count);
    this.aperture = new Float64Array(count);
    this.volume = new Float64Array(count);
    this.below = new Int32Array(count);
    this.above = new Int32Array(count);
    const all = free.concat(inlets);
    for (let face = 0; face < this.closed; face++)
      this.describe(face, all[3 * face], all[3 * face + 1], all[3 * face + 2]);
  }

  /** The number of a face, counting round periodic axes; `closed` outside the mesh. */
  at(axis: number, along: number, across: number): number {
    const normal = this.mesh.axes[axis];
    const i = normal.periodic ? normal.wrap(along) : along;
    const j = this.mesh.axes[1 - axis].wrap(across);
    return i < 0 || i > normal.cells || j < 0 ? this.closed : this.numbers[axis][this.mesh.node(axis, i, j)];
  }

  /** The condition on a face that lies on a side of the box. */
  boundaryOf(axis: number, along: number, across: number): Boundary | undefined {
    const { periodic, cells } = this.mesh.axes[axis];
    if (periodic || (along > 0 && along < cells)) return undefined;
    const face = this.mesh.node(axis, along, across);
    return this.boundaryAt(axis, along > 0, (this.cut.low[axis][face] + this.cut.high[axis][face]) / 2);
  }

  boundaryAt(axis: number, upper: boolean, position: number): Boundary {
    const side = sideOf(axis, upper);
    const onAxis = side === "ymin" && this.mesh.axisymmetric && this.mesh.y.start === 0;
    return onAxis ? { side, kind: "symmetry" } : boundaryAt(this.options, side, position);
  }

  private describe(face: number, axis: number, along: number, across: number): void {
    const { mesh, cut } = this;
    const normal = mesh.axes[axis];
    const node = mesh.node(axis, along, across);
    const length = cut.openLength(axis, node);
    this.numbers[axis][node] = face;
    if (normal.periodic && along === 0) this.numbers[axis][mesh.node(axis, normal.cells, across)] = face;
    this.axis[face] = axis;
    this.along[face] = along;
    this.across[face] = across;
    this.position[axis][face] = normal.edges[along];
    this.position[1 - axis][face] = cut.low[axis][node] + length / 2;
    this.area[face] = length * mesh.depth(this.position[1][face]);
    this.aperture[face] = length / mesh.axes[1 - axis].widths[across];
    this.volume[face] = this.area[face] * normal.spanOf(along);
    const below = mesh.cell(axis, along - 1, across);
    const above = mesh.cell(axis, along, across);
    this.below[face] = below < 0 ? above : below;
    this.above[face] = above < 0 ? below : above;

    const boundary = this.boundaryOf(axis, along, across);
    if (!boundary) return;
    const outward = along > 0 ? 1 : -1;
    const ends: Pair = [cut.low[axis][node], cut.high[axis][node]];
    const port = { face, cell: this.below[face], outward, boundary, ends };
    this.ports.push(port);
    if (boundary.kind !== "inlet") return;
    const samples = quadrature(mesh, port);
    const flowRate = (t: number): number =>
      samples.reduce((sum, { x, y, area }) => sum + area * boundary.speed(x, y, t), 0);
    this.inflows.push({ index: face, value: (t) => (-outward * flowRate(t)) / this.area[face] });
  }
}

/** The two Gauss points over which a port averages its inlet's profile, so that a parabola's flow rate is exact. */
export function quadrature(
  mesh: Mesh,
  { boundary, outward, ends: [low, high] }: Port,
): { x: number; y: number; area: number }[] {
  const axis = axisOf(boundary.side);
  const { start, end } = mesh.axes[axis];
  return [-1, 1].map((side) => {
    const [x, y] = point(
      axis,
      outward > 0 ? end : start,
      (low + high) / 2 + (side * (high - low)) / Math.sqrt(12),
    );
    return { x, y, area: (mesh.depth(y) * (high - low)) / 2 };
  });
}
