import type { Heap } from "../../../src/core/heap.ts";
import { compileLoop, type Loop } from "../../../src/expr/compile.ts";
import { finiteOrZero, slopeOf } from "../../../src/expr/derivative.ts";
import { isNumber, type Tree } from "../../../src/expr/tree.ts";
import { largestMagnitude } from "../../../src/numerics/vectors.ts";
import type { Equation } from "../equation.ts";
import { REACTION, SECRETION, type Share, UPTAKE, WALLS } from "./share.ts";
import { addLoss, addTimes } from "./sums.ts";

interface Kinetics {
  reaction: Loop;
  fillSlopes: Loop;
}

/** One field of a system that the stencil serves: its rates, and its rows of the Jacobian. */
export class Unknown {
  readonly equation: Equation;
  /** d reaction / d field in each voxel, for each field of the system on which the reaction depends. */
  readonly slopes: { column: number; values: Float64Array }[];

  /** The reaction as it is written, and with ramps at its thresholds. */
  private readonly sharp: Kinetics;
  private readonly ramped: Kinetics;
  private readonly reacting: Float64Array;
  /** The walls' `loss` where the Jacobian was taken. */
  private readonly wallLosses: Float64Array[];

  constructor(
    heap: Heap,
    private readonly share: Share,
    all: readonly Equation[],
  ) {
    const { equation, rampedReaction: ramped } = share;
    const { field, reaction, walls } = equation;
    const { voxels } = field.grid;
    this.equation = equation;
    this.reacting = heap.float64(equation.reacted ? voxels : 0);
    this.wallLosses = walls.map(({ loss }) => loss.slice());

    const slope = (tree: Tree, column: number): Tree => slopeOf(tree, all[column].field.binding);
    const columns = [...all.keys()].filter((column) => !isNumber(slope(ramped, column), 0));
    this.slopes = columns.map((column) => ({ column, values: heap.float64(voxels) }));
    const compile = (tree: Tree): Kinetics => ({
      reaction: compileLoop([tree]),
      fillSlopes: compileLoop(columns.map((column) => finiteOrZero(slope(tree, column)))),
    });
    this.sharp = compile(reaction);
    this.ramped = ramped === reaction ? this.sharp : compile(ramped);
  }

  /** The world must hold the state y. Returns whether all rates are finite. */
  rates(y: Float64Array, out: Float64Array): boolean {
    const { equation } = this;
    const { field } = equation;
    const [u, own, tallies] = [
      this.share.partOf(y),
      this.share.partOf(out),
      this.share.talliesOf(out).fill(0),
    ];
    equation.transport(u, own, tallies.subarray(WALLS));
    if (equation.reacted) {
      this.kinetics.reaction(field.sites, this.reacting);
      tallies[REACTION] = addTimes(own, 1, this.reacting, field.grid.weights);
    }
    tallies[SECRETION] = addTimes(own, 1, field.cellTerms?.source, field.grid.weights);
    this.addUptake(u, out);
    return equation.diffusivity.isFinite && tallies.every(Number.isFinite);
  }

  /** Takes the Jacobian at the state that the world holds, and returns Gershgorin's bound for its local part. */
  linearise(): number {
    const { field, walls } = this.equation;
    const arrays = this.slopes.map(({ values }) => values);
    if (arrays.length > 0) this.kinetics.fillSlopes(field.sites, ...arrays);
    for (const [k, { loss }] of walls.entries()) this.wallLosses[k].set(loss);
    if (field.cellTerms) arrays.push(field.cellTerms.sink);
    return arrays.reduce((bound, values) => bound + largestMagnitude(values), 0);
  }

  /** Its rows of J v. */
  jacobianTimes(v: Float64Array, out: Float64Array): void {
    const { diffusivity, walls, field } = this.equation;
    const { weights } = field.grid;
    const [u, own, tallies] = [
      this.share.partOf(v),
      this.share.partOf(out),
      this.share.talliesOf(out).fill(0),
    ];
    diffusivity.stencil.apply(u, own);
    for (const [w, { voxels }] of walls.entries()) {
      for (let k = 0; k < voxels.length; k++) {
        const lost = this.wallLosses[w][k] * u[voxels[k]];
        own[voxels[k]] -= lost;
        tallies[WALLS + w] -= lost * (weights?.[voxels[k]] ?? 1);
      }
    }
    for (const { column, values } of this.slopes)
      tallies[REACTION] += addLoss(
        own,
        -1,
        values,
        v.subarray(column * u.length, (column + 1) * u.length),
        weights,
      );
    this.addUptake(u, out);
  }

  /** Adds its row to each voxel's block of the Jacobian, as `BlockFactors` lays them out for `count` fields. */
  addLocalJacobian(blocks: Float64Array, row: number, count: number): void {
    const { field, walls } = this.equation;
    const at = (voxel: number, column: number): number => (voxel * count + row) * count + column;
    for (const { column, values } of this.slopes)
      for (let i = 0; i < values.length; i++) blocks[at(i, column)] += values[i];
    const sink = field.cellTerms?.sink ?? [];
    for (let i = 0; i < sink.length; i++) blocks[at(i, row)] -= sink[i];
    for (const [w, { voxels }] of walls.entries())
      for (let k = 0; k < voxels.length; k++) blocks[at(voxels[k], row)] -= this.wallLosses[w][k];
  }

  private get kinetics(): Kinetics {
    return this.share.rampWidth[0] > 0 ? this.ramped : this.sharp;
  }

  private addUptake(u: Float64Array, out: Float64Array): void {
    const { cellTerms, grid } = this.equation.field;
    if (cellTerms)
      out[this.share.tallyStart + UPTAKE] = addLoss(
        this.share.partOf(out),
        1,
        cellTerms.sink,
        u,
        grid.weights,
      );
    if (cellTerms?.exposure) out.set(u, this.share.exposureStart);
  }
}
