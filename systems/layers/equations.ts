import type { Entry } from "../../src/core/ledger.ts";
import { compileLoop, type Loop } from "../../src/expr/compile.ts";
import type { Model } from "../../src/model/model.ts";
import type { Block, LargeSystem, Tallied } from "../../src/numerics/integrators/system.ts";
import { firstNotFinite } from "../../src/numerics/ode/system.ts";
import { Jacobian } from "./jacobian.ts";
import type { Source, Unknown } from "./terms.ts";

/** An unknown's place in the state. */
export interface Slot extends Block {
  readonly unknown: Unknown;
  /** The field's values, or the volumes. */
  readonly values: Float64Array;
  /** By way in the ledger, the entry of the state that sums it. */
  readonly tallies: Map<string, { readonly index: number; readonly entry: Entry }>;
  readonly sources: readonly CompiledSource[];
  /** Where the integral of each cell's value over the tick starts, if cells need it. */
  readonly exposure?: number;
}

export interface CompiledSource extends Source {
  readonly evaluate: Loop;
  readonly rates: Float64Array;
  /** By site. */
  readonly cells: Int32Array;
  readonly tally: number;
}

/**
 * The equations of a layer and its lumen, as one system. The state holds each field's amount in each cell and, if the
 * tissue grows, each cell's volume. So growth dilutes the fields as it goes, and every budget is linear in the state.
 */
export class Equations implements LargeSystem {
  readonly size: number;
  readonly blocks: readonly Slot[];
  readonly stageSolver: Jacobian;
  /** The latest accepted state, its time, and whether the Jacobian was taken there. */
  private readonly accepted: Float64Array;
  private acceptedTime = 0;
  private jacobianAge: "none" | "old" | "fresh" = "none";

  /** The volume, if it is an unknown, comes first. */
  constructor(
    private readonly model: Model,
    unknowns: readonly Unknown[],
  ) {
    let end = 0;
    let size = unknowns.reduce((sum, { region }) => sum + region.strip.cells, 0);
    this.blocks = unknowns.map((unknown) => {
      const { region, field, account, carriage } = unknown;
      const ways = [...unknown.sources, ...(carriage?.crossings ?? [])].map(({ way }) => way);
      if (field) ways.push("undershoot");
      const tallies = new Map(
        [...new Set(ways)].map((way) => [way, { index: size++, entry: account.entry(way) }]),
      );
      const sources = unknown.sources.map((source) => ({
        ...source,
        evaluate: compileLoop([source.tree]),
        rates: new Float64Array(source.weights.length),
        cells: Int32Array.from(source.weights, (_, site) => region.cellOf(source.sites, site)),
        tally: tallies.get(source.way)?.index as number,
      }));
      const exposure = field?.cellTerms?.exposure && size;
      if (exposure) size += region.strip.cells;
      const start = end;
      end += region.strip.cells;
      return { unknown, start, end, values: field?.values ?? region.volumes, tallies, sources, exposure };
    });
    this.size = size;
    this.accepted = new Float64Array(size);
    this.stageSolver = new Jacobian(model.world.heap, this.blocks, size);
  }

  /** Writes the state at the start of a tick. */
  gather(y: Float64Array): void {
    y.fill(0);
    for (const { unknown, start, values } of this.blocks) {
      const { volumes } = unknown.region;
      for (let cell = 0; cell < values.length; cell++)
        y[start + cell] = unknown.field ? values[cell] * volumes[cell] : values[cell];
      unknown.carriage?.update(true);
    }
    this.jacobianAge = "none";
  }

  /** Takes the state at the end of a tick, and posts its tallies. */
  scatter(t: number, y: Float64Array): void {
    this.enter(t, y, true);
    for (const { unknown, tallies, exposure, values } of this.blocks) {
      for (const { index, entry } of tallies.values()) entry.post(y[index]);
      if (exposure) unknown.field?.cellTerms?.exposure?.set(y.subarray(exposure, exposure + values.length));
    }
  }

  rates(t: number, y: Float64Array, out: Float64Array): void {
    this.enter(t, y, false);
    this.addRates(out.fill(0));
  }

  linearise(t: number, y: Float64Array, out: Float64Array): void {
    this.enter(t, y, true);
    this.addRates(out.fill(0));
    if (firstNotFinite(out) >= 0) this.blameSource();

    this.accepted.set(y);
    this.acceptedTime = t;
    if (this.jacobianAge === "none") this.takeJacobian();
    else this.jacobianAge = "old";
  }

  renew(): boolean {
    if (this.jacobianAge === "fresh") return false;
    this.enter(this.acceptedTime, this.accepted, false);
    this.takeJacobian();
    return true;
  }

  /** Shells are so thin that every step is implicit, so no bound is needed. */
  spectralRadius(): number {
    return 0;
  }

  soften(): void {}

  tallied(block: number, y: Float64Array, next: Float64Array): Tallied {
    let [growth, size] = [0, 0];
    for (const { index } of this.blocks[block].tallies.values()) {
      growth += next[index] - y[index];
      size += Math.abs(y[index]);
    }
    return { growth, size };
  }

  noteUndershoot(block: number, amount: number, y: Float64Array): void {
    const tally = this.blocks[block].tallies.get("undershoot");
    if (tally) y[tally.index] += amount;
  }

  private takeJacobian(): void {
    this.stageSolver.take();
    this.jacobianAge = "fresh";
  }

  /** Makes a state the one that expressions read. */
  private enter(t: number, y: Float64Array, isAccepted: boolean): void {
    this.model.world.clock.time = t;
    this.unpack(y);
    for (const { unknown } of this.blocks) if (unknown.carriage?.isLive) unknown.carriage.update(isAccepted);
  }

  private unpack(y: Float64Array): void {
    for (const { unknown, start, values } of this.blocks) {
      const { volumes } = unknown.region;
      for (let cell = 0; cell < values.length; cell++) {
        const held = y[start + cell];
        // A long step can have a false solution with a negative volume. This has it rejected.
        values[cell] = unknown.field ? held / volumes[cell] : held > 0 ? held : Number.NaN;
      }
    }
  }

  private addRates(out: Float64Array): void {
    for (const { unknown, start, end, values, tallies, sources, exposure } of this.blocks) {
      const gains = out.subarray(start, end);
      for (const { evaluate, rates, weights, cells, tally } of sources) {
        evaluate(rates.length, rates);
        let total = 0;
        for (let site = 0; site < rates.length; site++) {
          const gain = weights[site] * rates[site];
          gains[cells[site]] += gain;
          total += gain;
        }
        out[tally] += total;
      }
      if (exposure) out.set(values, exposure);

      if (!unknown.carriage) continue;
      const { transport, crossings } = unknown.carriage;
      transport.addInner(values, gains);
      for (const { side, way } of crossings)
        out[tallies.get(way)?.index as number] += transport.addSide(side, values, gains);
    }
  }

  private blameSource(): void {
    for (const { unknown, sources } of this.blocks)
      for (const { place, rates, sites } of sources)
        unknown.region.require(place, rates, sites, "a finite number");
  }
}
