import type { Scheduler } from "../../../src/core/scheduler.ts";
import type { Block, LargeSystem, StageSolver, Tallied } from "../../../src/numerics/integrators/system.ts";
import { firstNotFinite } from "../../../src/numerics/ode/system.ts";
import { copy } from "../../../src/numerics/vectors.ts";
import { globalFault } from "../../globals/global.ts";
import type { GlobalRates } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";
import { Share, UNDERSHOOT } from "./share.ts";

/**
 * Fields and globals that read each other, as one system of ordinary differential equations: the method of lines.
 * A state holds the fields, then the globals, then each field's tallies.
 */
export abstract class CoupledSystem implements LargeSystem {
  readonly size: number;
  readonly blocks: readonly Block[];
  readonly shares: Share[] = [];
  abstract readonly stageSolver: StageSolver;
  /** Whether the latest `rates` had to `raise` the fields. */
  wasRaised = false;

  protected readonly globalStart: number;
  /** The entries before the tallies. */
  protected readonly unknownCount: number;

  constructor(
    private readonly clock: Scheduler,
    protected readonly equations: readonly Equation[],
    protected readonly globalRates: GlobalRates,
    rampWidths: Float64Array,
  ) {
    const { voxels } = equations[0].field.grid;
    this.globalStart = equations.length * voxels;
    let end = this.globalStart;
    const ofGlobals = globalRates.globals.map(({ value }) => {
      end += value.length;
      return { start: end - value.length, end };
    });
    this.unknownCount = end;

    this.size = this.unknownCount;
    for (const [k, equation] of equations.entries()) {
      const share = new Share(equation, k * voxels, this.size, rampWidths.subarray(k, k + 1));
      this.shares.push(share);
      this.size = share.end;
    }
    this.blocks = [...this.shares.map(({ block }) => block), ...ofGlobals];
  }

  abstract spectralRadius(): number;
  abstract renew(): boolean;

  /** Returns whether all rates are finite. The world must hold the state y. */
  protected abstract evaluate(y: Float64Array, out: Float64Array): boolean;
  /** Throws if the coefficients of transport made no sense in the latest evaluation. */
  protected abstract checkTransport(): void;

  /** Drops what was kept from an earlier tick, as a resumed run would not have it. */
  forget(): void {}

  /** Copies the world's values to a state whose tallies are zero. */
  save(y: Float64Array): void {
    for (const { equation, block } of this.shares) y.set(equation.field.values, block.start);
    this.globalRates.save(y, this.globalStart);
    y.fill(0, this.unknownCount);
  }

  /** Puts a state into the world, where expressions read it. */
  load(t: number, y: Float64Array): void {
    this.clock.time = t;
    for (const share of this.shares) copy(share.equation.field.values, share.partOf(y));
    this.globalRates.load(y, this.globalStart);
  }

  rates(t: number, y: Float64Array, out: Float64Array): void {
    this.load(t, y);
    this.wasRaised = !this.evaluate(y, out);
    if (!this.wasRaised) return;
    this.raise();
    if (!this.evaluate(y, out)) out.fill(Number.NaN);
  }

  /** A trial state may dip below zero, where roots and powers fail. The accepted ones are held to account. */
  raise(): void {
    for (const { field } of this.equations) field.values.set(field.values.map((value) => Math.max(value, 0)));
  }

  linearise(t: number, y: Float64Array, out: Float64Array): void {
    this.load(t, y);
    const areFinite = this.evaluate(y, out);
    this.checkTransport();
    const culprit = areFinite ? -1 : firstNotFinite(out, this.unknownCount);
    if (culprit >= 0)
      throw this.fault(culprit, `has a rate that is not a finite number (${out[culprit]})`, t);
  }

  soften(widthOf: (block: number) => number): void {
    for (const [k, { rampWidth }] of this.shares.entries()) rampWidth[0] = widthOf(k);
  }

  tallied(block: number, y: Float64Array, next: Float64Array): Tallied | undefined {
    return this.shares[block]?.tallied(y, next);
  }

  noteUndershoot(block: number, amount: number, y: Float64Array): void {
    const share = this.shares[block];
    if (share) y[share.tallyStart + UNDERSHOOT] += amount;
  }

  /** An error that names the field and the place, or the global, to which an entry of the state belongs. */
  fault(entry: number, reason: string, time: number): Error {
    const block = this.blocks.findIndex(({ end }) => entry < end);
    const share = this.shares[block];
    return share
      ? share.equation.field.fault(reason, entry - share.block.start, time)
      : globalFault(this.globalRates.globals[block - this.shares.length], reason, time);
  }
}

/** What an implicit step costs by iteration, in evaluations. That grows with how many voxels transport spans in it. */
export function iterativeCost(shape: readonly number[], stiffness: number): number {
  const [, across] = [...shape].sort((a, b) => b - a);
  return 20 + 40 * Math.sqrt(Math.min(Math.sqrt(stiffness), across - 1));
}
