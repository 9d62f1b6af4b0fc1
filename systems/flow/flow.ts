import { defineService } from "../../src/model/system.ts";
import type { Boundary, Pair } from "../../src/numerics/flow/options.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import type { Mask } from "../../src/numerics/mask.ts";

/** The flow, as other systems see it. It changes only in the "flow" phase of a tick. */
export interface Flow {
  /** Where the fluid is; absent if it fills the box. The mask holds the voxels whose centres lie there. Both follow moving walls. */
  readonly lumen?: Region;
  readonly mask?: Mask;
  /** What holds on the sides of the box. Any part that is not listed is a wall. Known once the model is built. */
  readonly boundaries: readonly Boundary[];
  /** Differs whenever the flow may have changed, so that what is derived from it can be kept until then. */
  readonly edition: number;
  readonly isSteady: boolean;
  /** That of its beat, if it has one. */
  readonly period?: number;

  /** Solves the starting flow, unless that has been done. Everything that reads the flow does so first. */
  start(): void;

  /** One component of the velocity; 0 beyond the walls. */
  velocityAt(axis: number, x: number, y: number): number;
  pressureAt(x: number, y: number): number;
  /** The flow that passes between a point and the domain's lowest corner. Differences give fluxes on any grid. */
  streamFunctionAt(x: number, y: number): number;

  /**
   * The volume that crosses each face of the domain's grid in unit time, towards larger x and larger y. The lower x
   * face and the lower y face of voxel (i, j) both have the index i + (nx + 1) j, up to i = nx and j = ny.
   * Each voxel's fluxes cancel to rounding, and none crosses a wall or the edge of `mask`, which should follow the
   * lumen. About an axis they are over the full circle. The arrays are reused.
   */
  fluxes(mask?: Mask): Pair<Float64Array>;

  /** Asked for while the model is built, under a name of the caller's own. */
  obstruct(name: string): VoxelObstruction;
  follow(follower: FlowFollower): void;
  /** For a system that takes the lumen to stay as it is. `task` completes "a flow whose walls move cannot ...". */
  refuseMovingWalls(task: string): void;
}

/** Something that samples the flow at the solver's own pace. */
export interface FlowFollower {
  /** The flow has started, or has been solved as steady. */
  start(): void;
  /** A step has ended at time t on the flow's clock. A repeating flow may have `jumped` just before the step. */
  step(t: number, jumped: boolean): void;
}

/**
 * A drag (mu / K)(u - velocity) in each voxel. The arrays are part of the world's state: write to them at any time.
 * The flow follows in its next phase, or once `solve_interval` has passed. If solid voxels then block the channel,
 * the run ends with the outcome "occluded".
 */
export interface VoxelObstruction {
  /** 1/K: 0 where the fluid is free, Infinity in a solid voxel. */
  readonly resistance: Float64Array;
  readonly velocity: Pair<Float64Array>;
}

export const FLOW = defineService<Flow>("flow");
