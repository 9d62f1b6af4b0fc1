import type { Heap } from "../../src/core/heap.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { finiteOrZero, slopeOf } from "../../src/expr/derivative.ts";
import { isNumber, type Tree } from "../../src/expr/tree.ts";
import type { StageSolver } from "../../src/numerics/integrators/system.ts";
import { assemblerOf } from "../../src/numerics/layer/terms.ts";
import type { ListTerm } from "../../src/numerics/layer/transport.ts";
import type { Assembler } from "../../src/numerics/linear/assembler.ts";
import { SparseLu } from "../../src/numerics/linear/sparse-lu.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import type { CompiledSource, Slot } from "./equations.ts";
import type { Sites } from "./region.ts";

/** Some of the matrix's coefficients: how to work them out, and the terms that they make. */
interface Part {
  readonly count: number;
  write(out: Float64Array): void;
  list(term: ListTerm): void;
}

/**
 * Solves the implicit steps of a layer's equations, by sparse factors of M - dt J. The columns are the fields' values c
 * and the volumes V, so that M takes their changes to those of the amounts: d(c V) = V dc + c dV. J leaves out how a
 * diffusivity depends on the fields. Its rows for the tallies match the others, so each iteration keeps the budgets.
 */
export class Jacobian implements StageSolver {
  readonly isDirect = true;
  private readonly unknowns: number;
  /** Those of J, and then those of M. */
  private readonly parts: readonly Part[];
  private readonly coefficients: Float64Array;
  private readonly scaled: Float64Array;
  private readonly slopeCount: number;
  private readonly system: Assembler;
  private readonly mass: Assembler;
  private readonly tallies: Assembler;
  private readonly factors: SparseLu;
  private readonly change: Float64Array;
  /** That of the factors. */
  private dt = Number.NaN;

  constructor(
    heap: Heap,
    private readonly slots: readonly Slot[],
    size: number,
  ) {
    const space = new Workspace(heap);
    const unknowns = slots[slots.length - 1].end;
    const slopes = slots.flatMap((slot) => this.slopesOf(slot));
    const masses = slots.flatMap((slot) => this.massesOf(slot));
    this.unknowns = unknowns;
    this.parts = [...slopes, ...masses];
    this.slopeCount = countOf(slopes);
    this.coefficients = space.float64(countOf(this.parts));
    this.scaled = space.float64(this.coefficients.length);

    const rowsOf = (parts: readonly Part[], offset: number, first: number, last: number): Assembler =>
      assemblerOf(space, last - first, unknowns, (term) => {
        let start = offset;
        for (const part of parts) {
          part.list((row, column, coefficient, weight) => {
            if (row >= first && row < last) term(row - first, column, start + coefficient, weight);
          });
          start += part.count;
        }
      });
    this.system = rowsOf(this.parts, 0, 0, unknowns);
    this.mass = rowsOf(masses, this.slopeCount, 0, unknowns);
    this.tallies = rowsOf(slopes, 0, unknowns, size);
    this.factors = new SparseLu(space, this.system.matrix, coordinatesOf(slots));
    this.change = space.float64(unknowns);
  }

  /** At the state that expressions now read. */
  take(): void {
    let start = 0;
    for (const part of this.parts) {
      part.write(this.coefficients.subarray(start, start + part.count));
      start += part.count;
    }
    this.mass.assemble(this.coefficients);
    this.tallies.assemble(this.coefficients);
    this.dt = Number.NaN;
  }

  cost(): number {
    return 0;
  }

  prepare(dt: number): void {
    // Equal steps differ by rounding.
    if (Math.abs(dt / this.dt - 1) < 1e-9) return;
    const { coefficients, scaled } = this;
    scaled.set(coefficients);
    for (let k = 0; k < this.slopeCount; k++) scaled[k] *= -dt;
    this.factors.factorise(this.system.assemble(scaled));
    this.dt = dt;
  }

  solve(b: Float64Array, out: Float64Array): boolean {
    const { change, unknowns } = this;
    change.set(b.subarray(0, unknowns));
    this.factors.solve(change);
    this.mass.matrix.multiply(change, out.subarray(0, unknowns));
    out.set(b.subarray(unknowns), unknowns);
    this.tallies.matrix.multiplyAdd(this.dt, change, out.subarray(unknowns));
    return true;
  }

  private volumeOf({ unknown }: Slot): Slot | undefined {
    return this.slots.find((other) => !other.unknown.field && other.unknown.region === unknown.region);
  }

  private massesOf(slot: Slot): Part[] {
    const { unknown, values, start } = slot;
    if (!unknown.field) return [diagonal(start, start, values.length, (out) => out.fill(1))];
    const volume = this.volumeOf(slot);
    return [
      diagonal(start, start, values.length, (out) => out.set(unknown.region.volumes)),
      ...(volume ? [diagonal(start, volume.start, values.length, (out) => out.set(values))] : []),
    ];
  }

  private slopesOf(slot: Slot): Part[] {
    const { unknown, start, values, tallies, exposure } = slot;
    const parts = slot.sources.flatMap((source) =>
      this.slots.flatMap((other) => this.sourceSlopes(slot, source, other)),
    );
    if (exposure) parts.push(diagonal(exposure, start, values.length, (out) => out.fill(1)));
    if (!unknown.carriage) return parts;

    const { transport, crossings } = unknown.carriage;
    parts.push({
      count: transport.coefficients.length,
      write: (out) => out.set(transport.coefficients),
      list(term): void {
        transport.listTerms(undefined, (row, column, ...rest) => term(start + row, start + column, ...rest));
        for (const { side, way } of crossings) {
          transport.listTerms(side, (row, column, ...rest) => {
            for (const to of [start + row, tallies.get(way)?.index as number])
              term(to, start + column, ...rest);
          });
        }
      },
    });
    return parts;
  }

  /** How a source depends on another unknown. On a side, a field's value comes from the two cells next to it. */
  private sourceSlopes({ unknown, start }: Slot, source: CompiledSource, other: Slot): Part[] {
    const { region, field } = other.unknown;
    const { weights, cells, tally } = source;
    const count = cells.length;
    const part = (tree: Tree, factor: (site: number) => number, cellOf: (site: number) => number): Part => {
      const evaluate = compileLoop([finiteOrZero(tree)]);
      return {
        count,
        write(out): void {
          evaluate(count, out);
          for (let site = 0; site < count; site++) out[site] *= factor(site);
        },
        list(term): void {
          for (let site = 0; site < count; site++)
            for (const row of [start + cells[site], tally]) term(row, other.start + cellOf(site), site, 1);
        },
      };
    };
    const itself = (site: number): number => site;
    if (!field) return weights === region.volumes ? [part(source.tree, () => 1, itself)] : [];

    const isOwn = region === unknown.region;
    if (!isOwn && source.sites !== unknown.region.membrane) return [];
    const sites: Sites = isOwn ? source.sites : region.membrane;
    const slope = slopeOf(source.tree, region.localBinding(field.binding, sites));
    if (isNumber(slope, 0)) return [];
    if (sites === "cells") return [part(slope, (site) => weights[site], itself)];

    const { from, to, reach, sides } = region.faces;
    const { first } = sides[sites];
    return [
      part(
        slope,
        (site) => weights[site] * (1 + reach[first + site]),
        (site) => from[first + site],
      ),
      part(
        slope,
        (site) => -weights[site] * reach[first + site],
        (site) => to[first + site],
      ),
    ];
  }
}

function countOf(parts: readonly Part[]): number {
  return parts.reduce((sum, { count }) => sum + count, 0);
}

function diagonal(row: number, column: number, count: number, write: Part["write"]): Part {
  return {
    count,
    write,
    list(term): void {
      for (let k = 0; k < count; k++) term(row + k, column + k, k, 1);
    },
  };
}

/** Each unknown's node, and its shell counted from the wall: below 0 in the lumen. */
function coordinatesOf(slots: readonly Slot[]): [number[], number[]] {
  const [nodes, levels]: number[][] = [[], []];
  for (const { unknown } of slots) {
    const { strip, membrane } = unknown.region;
    for (let cell = 0; cell < strip.cells; cell++) {
      nodes.push(Math.floor(cell / strip.shells));
      levels.push((cell % strip.shells) - (membrane === "high" ? strip.shells : 0));
    }
  }
  return [nodes, levels];
}
