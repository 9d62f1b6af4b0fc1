import type { Component } from "../../src/core/component.ts";
import type { Tree } from "../../src/expr/tree.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Grid, Triple } from "../../src/numerics/grid.ts";

/** How a cell divides. `axis` is a unit vector, or names an axis of the cell's shape. */
export interface Split {
  axis: Float64Array | "long" | "short";
  /** The new cell's share of the volume. */
  share: number;
  /** Between the two centres, if the scenario gives it. */
  separation?: number;
}

/** The voxels that a cell lies in, with shares that sum to 1. One is reused for all cells. */
export class Footprint {
  count = 0;
  readonly voxels: number[] = [];
  readonly shares: number[] = [];

  add(voxel: number, share: number): void {
    this.voxels[this.count] = voxel;
    this.shares[this.count++] = share;
  }
}

/**
 * All that the life cycle, placement and exchange need to know of a kind of body. A body keeps the cell's `Position`
 * at its centre and follows its `Size`, which the life cycle owns.
 */
export interface Body {
  readonly name: string;
  /** Every cell with this body has this component. */
  readonly component: Component;
  /** Whether it needs a size, and is placed clear of other such bodies. */
  readonly takesRoom: boolean;
  /** The volume that a cell really fills, if that can differ from its size. */
  readonly actualVolume?: Tree;
  /** For a body that cannot take `motion`, advice on what to write in its place. */
  readonly insteadOfMotion?: string;
  /** If present, it changes whenever the footprint of any cell does, so that what was spread from them can be kept. */
  readonly version?: number;
  /** Takes up space for a new cell at its position and size. False if it does not fit, and then nothing has changed. */
  place(entity: number): boolean;
  /** As `place`, with the shape of a cell of another world, whose lengths are worth `scale`. False if it cannot. */
  placeLike?(entity: number, from: Body, old: number, scale: number): boolean;
  /** For a body that is made of sites: their lattice, and `place` on exactly these, which must be free. */
  readonly lattice?: Grid;
  placeOn?(entity: number, sites: readonly Triple[]): boolean;
  /** Whether a new cell would overlap no other, for a body that knows this better than its radius does. */
  isClear?(entity: number): boolean;
  /** Division waits while this is false. */
  canDivide(entity: number): boolean;
  /** `daughter` starts as a copy of `mother`, and both already have their new sizes. */
  divide(mother: number, daughter: number, split: Split): void;
  /** Gives up the space of a cell that is about to be removed. */
  remove(entity: number): void;
  /** Adds the voxels of the domain's grid that the cell lies in. */
  cover(entity: number, footprint: Footprint): void;
  /** A grid value as the cell senses it. */
  sample(entity: number, value: GridValue): number;
}
