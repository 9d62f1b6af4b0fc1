import type { Account } from "../../src/core/ledger.ts";
import type { GridValue } from "../../src/model/domain.ts";
import { defineService } from "../../src/model/system.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import type { Equation } from "./equation.ts";

/** A concentration or other quantity on the domain's grid, as other systems see it. */
export interface Field {
  readonly name: string;
  /** What expressions read; `binding.at` gives the value at a point. */
  readonly binding: GridValue;
  /** The same array for the whole run; 0 outside the mask. */
  readonly values: Float64Array;
  readonly mask?: Mask;
  /** Present if its values lie on a mesh of its own, whose cells then stand for the voxels. */
  readonly mesh?: OwnMesh;
  readonly account: Account;
  /** Asked for while the model is built. Every call returns the same object. */
  exchange(): Exchange;
}

export interface OwnMesh {
  volumeOf(cell: number): number;
  /** Shares a point among the cells, with the weights by which it reads them. Outside the mesh it has none. */
  cover(x: number, y: number, add: (cell: number, share: number) => void): void;
}

/**
 * Terms that cells add to a field's equation: du/dt = ... + source - sink u. They are refilled in the "sources" phase
 * of every tick and are never negative. The field's solver posts them to the ledger as "secretion" and "uptake".
 */
export interface Exchange {
  readonly source: Float64Array;
  readonly sink: Float64Array;
  /**
   * Asked for while the model is built. After the "fields" phase the array holds each voxel's integral of u over the
   * tick, as the solver applied it: sink x exposure x voxel volume is exactly what the voxel lost to uptake.
   */
  trackExposure(): Float64Array;
}

/** Provided in the `build` round. */
export const EQUATIONS = defineService<readonly Equation[]>("field equations");

export const FIELDS = defineService<readonly Field[]>("fields");
