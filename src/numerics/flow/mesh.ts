import type { Axis } from "../axis.ts";
import type { Pair } from "./options.ts";

/**
 * A rectangle of cells. If it is axisymmetric, y is the radius.
 * Methods that take an axis count `along` and `across` it, so that one piece of code serves both directions.
 */
export class Mesh {
  readonly axes: Pair<Axis>;
  readonly cells: number;
  readonly nodes: number;

  constructor(
    readonly x: Axis,
    readonly y: Axis,
    readonly axisymmetric: boolean = false,
  ) {
    this.axes = [x, y];
    this.cells = x.cells * y.cells;
    this.nodes = (x.cells + 1) * (y.cells + 1);
  }

  /** The length of the third dimension at a height: a circle's circumference, or a unit depth. */
  depth(y: number): number {
    return this.axisymmetric ? 2 * Math.PI * y : 1;
  }

  /** The index i + nx j of a cell, or -1 outside the mesh. */
  cell(axis: number, along: number, across: number): number {
    const i = this.x.wrap(axis ? across : along);
    const j = this.y.wrap(axis ? along : across);
    return i < 0 || j < 0 ? -1 : i + this.x.cells * j;
  }

  cellAt(x: number, y: number): number {
    return this.x.cellAt(x) + this.x.cells * this.y.cellAt(y);
  }

  /** The index i + (nx + 1) j of a node. A face normal to `axis` has the index of the node at its lower end. */
  node(axis: number, along: number, across: number): number {
    return axis ? across + (this.x.cells + 1) * along : along + (this.x.cells + 1) * across;
  }

  /** Visits the faces normal to an axis, x fastest. Both copies of a periodic end are visited. */
  forEachFace(axis: number, visit: (along: number, across: number, face: number) => void): void {
    for (let j = 0; j < this.y.cells + axis; j++) {
      for (let i = 0; i < this.x.cells + 1 - axis; i++) visit(axis ? j : i, axis ? i : j, this.node(0, i, j));
    }
  }
}

/** The x and y of a point that is given along and across an axis. */
export function point(axis: number, along: number, across: number): Pair {
  return axis ? [across, along] : [along, across];
}
