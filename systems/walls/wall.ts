import type { Dimension } from "../../src/expr/dimension.ts";
import type { Binding, Tree } from "../../src/expr/tree.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Place } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import type { WallCurve } from "../../src/numerics/flow/moving/curve.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { WallSettings } from "./schema.ts";

/** A wall of the lumen, as other systems see it. Each array has a value for every node, and is not to be written to. */
export interface Wall {
  readonly name: string;
  /** With the keys that other systems add at the point "wall". */
  readonly settings: WallSettings;
  /** The nodes' stations and resting heights, and the way from those to x and y. */
  readonly curve: WallCurve;
  /** Outward, from the resting shape. */
  readonly displacement: Float64Array;
  /** From the last solve of the flow. The shear stress is positive along the wall's line. */
  readonly shear: Float64Array;
  readonly pressure: Float64Array;
  /** The wall as the flow's solver holds it. */
  readonly moving: MovingWall;
  /** If the wall is made of rings. */
  readonly rings?: WallRings;

  /**
   * Takes charge of the wall while the model is built; `place` is blamed if something else moves it. The function
   * puts the wall at a displacement at once. The flow follows in its next phase, or once `solve_interval` has passed.
   */
  drive(place: Place): (displacement: Float64Array) => void;

  /** Puts a wall that is held by a `pressure` of its own in equilibrium at once, as after its rings have grown. */
  rebalance(): void;

  /** Compiles a tree from the domain's scope, which may read averages, to be written out where the nodes now lie. */
  compile(place: Place, tree: Tree): (out: Float64Array) => void;

  /** Makes a binding for values at the nodes, to be defined in the domain's scope. */
  value(name: string, dimension: Dimension, values: () => Float64Array): GridValue;
  /** Whether a binding came from `value`. */
  owns(binding: Binding): boolean;
  /** Offers values at the nodes to pictures, reports and the viewer. */
  show(name: string, dimension: Dimension, values: () => Float64Array): void;
}

/** The shells of a node stand together, from the lumen outwards: shell j of node k is entry k shells + j. */
export interface WallRings {
  readonly shells: number;
  /** Takes charge of each shell's volume over its resting volume. The array is state; the wall follows it each tick. */
  driveGrowth(place: Place): Float64Array;
  /** Writes the shells + 1 radii that bound a node's shells: at rest, or as they now lie. */
  restingRadii(node: number, out: Float64Array): void;
  radii(node: number, out: Float64Array): void;
}

/** The scenario's walls, from the end of their system's `declare` on. */
export const WALLS = defineService<readonly Wall[]>("walls");
