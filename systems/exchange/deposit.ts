import { compileLoop, type Loop } from "../../src/expr/compile.ts";
import { isNumber } from "../../src/expr/tree.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Footprint } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import type { Exchange, OwnMesh } from "../fields/field.ts";
import type { Centres } from "./centres.ts";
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
  private sources: Float64Array;
  private sinks: Float64Array;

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
    this.evaluate = compileLoop(isNumber(source, 0) ? [sink] : [sink, source]);
    this.sources = cells.model.world.heap.float64(0);
    this.sinks = cells.model.world.heap.float64(0);
  }

  get collects(): boolean {
    return this.exposure !== undefined;
  }

  /** Whether it needs no store, mask or mesh. */
  get isPlain(): boolean {
    return !this.transfer.store && !this.inside && !this.mesh;
  }

  findRates(entities: Int32Array): void {
    const { capacity } = this.cells.entities;
    const { heap } = this.cells.model.world;
    this.sources = heap.atLeast(this.sources, capacity);
    this.sinks = heap.atLeast(this.sinks, capacity);
    this.evaluate(entities, this.sinks, this.sources);
  }

  isActive(entity: number): boolean {
    return this.sources[entity] !== 0 || this.sinks[entity] !== 0;
  }

  /** For a plain deposit, `spread` for all cells at once. Returns false if a rate is at fault. */
  spreadAll(centres: Centres): boolean {
    const { exchange, transfer } = this;
    return (
      (isNumber(transfer.source, 0) || centres.spread(this.sources, exchange.source)) &&
      (isNumber(transfer.sink, 0) || centres.spread(this.sinks, exchange.sink))
    );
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
