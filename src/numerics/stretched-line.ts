import { add, divide, multiply, subtract } from "../expr/operations.ts";
import { number, type Tree } from "../expr/tree.ts";
import type { Box, Grid } from "./grid.ts";

/** The same line with its voxels stretched evenly over another extent. */
export function stretchedBox(box: Box, start: number, length: number): Box {
  const { dimensions, origin, size, periodic, geometry, grading } = box;
  const edges = grading?.[0]?.map((edge) => start + length * ((edge - origin[0]) / size[0]));
  return {
    dimensions,
    origin: [start, origin[1], origin[2]],
    size: [length, size[1], size[2]],
    periodic,
    ...(geometry && geometry !== "cartesian" && { geometry }),
    ...(edges && { grading: [edges, null, null] }),
  };
}

/** The places and sizes of a line's voxels, as expressions of where it starts and how long it is. */
export class StretchedLine {
  /** The length over that of the grid. */
  readonly scale: Tree;
  /** For each voxel: its centre, and its volume over that in the grid. */
  readonly centres: Tree;
  readonly stretches: Tree;

  /** `given` makes a tree of an array that has a value for each site. */
  constructor(
    private readonly grid: Grid,
    private readonly start: Tree,
    private readonly length: Tree,
    private readonly given: (values: Float64Array) => Tree,
  ) {
    const { edges, widths } = grid.axes[0];
    this.scale = multiply(length, number(1 / grid.size[0]));
    this.centres = this.placesOf(grid.centres[0]);
    if (grid.geometry === "cartesian") {
      this.stretches = this.scale;
      return;
    }

    // Simpson's rule, as in `Metric`.
    const [inner, outer] = [edges.subarray(0, -1), edges.subarray(1)].map((places) =>
      this.areaAt(this.placesOf(places)),
    );
    const sum = add(add(inner, outer), multiply(number(4), this.areaAt(this.centres)));
    const atRest = widths.map((width, voxel) => width / (6 * grid.volumeOf(voxel)));
    this.stretches = multiply(multiply(this.scale, given(atRest)), sum);
  }

  /** How far along the line some points of the grid lie, from 0 to 1. */
  sharesOf(places: Float64Array): Tree {
    const { origin, size } = this.grid;
    return this.given(places.map((place) => (place - origin[0]) / size[0]));
  }

  /** Where some points of the grid are now. */
  placesOf(places: Float64Array): Tree {
    return add(this.start, multiply(this.length, this.sharesOf(places)));
  }

  /** The point of the grid that is now at a place. */
  atRest(place: Tree): Tree {
    return add(number(this.grid.origin[0]), divide(subtract(place, this.start), this.scale));
  }

  areaAt(radius: Tree): Tree {
    const { geometry } = this.grid;
    if (geometry === "cartesian") return number(1);
    if (geometry === "cylindrical") return multiply(number(2 * Math.PI), radius);
    return multiply(number(4 * Math.PI), multiply(radius, radius));
  }
}
