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

  constructor({ edges, widths }: Axis, sweep: Sweep) {
    const section = (r: number): number => {
      if (sweep === "straight") return 1;
      return sweep === "circle" ? 2 * Math.PI * r : 4 * Math.PI * r * r;
    };
    this.sections = edges.map(section);

    // Simpson's rule is exact for these sections.
    this.measures = widths.map((width, k) => {
      const middle = section((edges[k] + edges[k + 1]) / 2);
      return width * ((this.sections[k] + 4 * middle + this.sections[k + 1]) / 6);
    });
  }
}
