import type { Axis } from "./axis.ts";

/** How an axis is swept through space: not at all, round a line, or round a point. */
export type Sweep = "straight" | "circle" | "sphere";

/**
 * One axis's factor in the sizes of voxels and faces. A voxel's volume is the product of its `measures` on the three
 * axes. A face's area is the `section` at its edge times the measures on the other two.
 */
export class Metric {
  /** At each edge: 1, 2 pi r or 4 pi r^2. */
  readonly sections: Float64Array;
  /** For each cell, the integral of the section over its width. */
  readonly measures: Float64Array;

  constructor(
    { edges, widths }: Axis,
    private readonly sweep: Sweep,
  ) {
    this.sections = edges.map((edge) => this.sectionAt(edge));
    this.measures = widths.map((width, k) => width * this.meanSection(edges[k], edges[k + 1]));
  }

  sectionAt(r: number): number {
    if (this.sweep === "straight") return 1;
    return this.sweep === "circle" ? 2 * Math.PI * r : 4 * Math.PI * r * r;
  }

  /** By Simpson's rule, which is exact for these sections. */
  meanSection(from: number, to: number): number {
    return (this.sectionAt(from) + 4 * this.sectionAt((from + to) / 2) + this.sectionAt(to)) / 6;
  }
}
