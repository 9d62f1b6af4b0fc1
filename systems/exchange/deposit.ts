import { compileLoop, type Loop } from "../../src/expr/compile.ts";
import { isNumber } from "../../src/expr/tree.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Footprint } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import type { Exchange, OwnMesh } from "../fields/field.ts";
import type { Transfer } from "./terms.ts";

/** Carries out one transfer: spreads each cell's rates over its voxels, and keeps the cell's store in step. */
export class Deposit {
  readonly exchange: Exchange;
  /** Present if the field does not lie on the grid. */
  readonly mesh?: OwnMesh;
  /** Present if cells keep what they take up. */
  private readonly exposure?: Float64Array;
  private readonly inside?: Uint8Array;
  private readonly evaluate: Loop;
  /** By entity, as amounts per time. */
  private sources: Float64Array = new Float64Array(0);
  private sinks: Float64Array = new Float64Array(0);

  constructor(
    private readonly cells: Cells,
    private readonly grid: Grid,
    private readonly transfer: Transfer,
  ) {
    const { field, source, sink, store } = transfer;
    this.exchange = field.exchange();
    this.exposure = store && !isNumber(sink, 0) ? this.exchange.trackExposure() : undefined;
    this.mesh = field.mesh;
    this.inside = field.mask?.inside;
    this.evaluate = compileLoop([source, sink]);
  }

  get collects(): boolean {
    return this.exposure !== undefined;
  }

  findRates(entities: Int32Array): void {
    const { capacity } = this.cells.entities;
    if (this.sources.length < capacity)
      [this.sources, this.sinks] = [new Float64Array(capacity), new Float64Array(capacity)];
    this.evaluate(entities, this.sources, this.sinks);
  }

  isActive(entity: number): boolean {
    return this.sources[entity] !== 0 || this.sinks[entity] !== 0;
  }

  spread(entity: number, { count, voxels, shares }: Footprint, dt: number): void {
    const { inside, exchange } = this;
    const { field, place, store } = this.transfer;
    let source = this.sources[entity];
    const sink = this.sinks[entity];
    if (!(source >= 0 && sink >= 0 && source + sink < Number.POSITIVE_INFINITY)) {
      const [what, rate] = source >= 0 && Number.isFinite(source) ? ["uptake", sink] : ["secretion", source];
      throw this.cells.faultIn(entity, place, `the ${what} of ${field.name} is ${rate}`);
    }
    const stock = store?.column();
    if (stock) source = Math.min(source, Math.max(stock[entity], 0) / dt);
    let reached = 0;
    for (let k = 0; k < count; k++) {
      const voxel = voxels[k];
      if (inside && !inside[voxel]) continue;
      const perVolume = shares[k] / (this.mesh ?? this.grid).volumeOf(voxel);
      exchange.source[voxel] += source * perVolume;
      exchange.sink[voxel] += sink * perVolume;
      reached += shares[k];
    }
    if (stock && source > 0) stock[entity] = Math.max(0, stock[entity] - source * reached * dt);
  }

  /** After the fields have advanced: credits the cell with its part of what its voxels lost. */
  collect(entity: number, { count, voxels, shares }: Footprint): void {
    const { exposure, inside } = this;
    const stock = this.transfer.store?.column();
    if (!exposure || !stock) return;
    for (let k = 0; k < count; k++) {
      if (!inside || inside[voxels[k]]) stock[entity] += this.sinks[entity] * shares[k] * exposure[voxels[k]];
    }
  }
}
