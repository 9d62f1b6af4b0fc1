import * as z from "zod";
import type { Binding } from "../expr/tree.ts";
import type { PointFunction } from "../numerics/geometry.ts";
import type { Triple } from "../numerics/grid.ts";
import { expression } from "./settings.ts";

export const movingSchema = z
  .strictObject({
    xmin: expression.describe("The velocity of the lower end along x. Fields have their values on that end"),
    xmax: expression.describe("The velocity of the upper end along x"),
    edge: expression.describe(
      "With two axes: the outward speed of the edge of the domain's shape. Fields have their values on it",
    ),
    centre: z
      .array(expression)
      .length(2)
      .describe("A point from which the whole edge stays in sight. Default: the centroid of the shape"),
    vanishes_at: expression.describe(
      "The length or mean radius at which the run ends. Default: 1e-4 of the length, or 0.01 of the radius",
    ),
  })
  .partial()
  .describe("Lets the ends of a domain with one axis move, or the edge of a shape in a plane");

export type MovingSettings = z.output<typeof movingSchema>;

/** A part of the state that says where a domain lies. */
export interface ExtentVariable {
  readonly binding: Binding;
  readonly value: Float64Array;
}

/** A domain whose voxels stretch with its walls. The domain's `grid` is the one at rest, and never changes. */
export interface MovingExtent {
  readonly settings: MovingSettings;
  moves(wall: string): boolean;
  /** Each voxel's volume over its volume at rest. The array is filled anew at each call. */
  stretches(): Float64Array;
  /** Where a point of the grid at rest lies now. */
  placeOf(point: Triple): Triple;
  /** A function of the grid at rest, as one of true coordinates. */
  inSpace(atRest: PointFunction): PointFunction;
  /** One coordinate of each voxel's centre. The array is filled anew at each call. */
  centres(axis: number): Float64Array;
  /** The outcome, if the domain has fallen to this share of the least that it may be. */
  collapse(share?: number): string | undefined;
}
