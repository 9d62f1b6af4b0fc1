import type { Scheduler } from "../../../src/core/scheduler.ts";
import { bindingsOf } from "../../../src/expr/tree.ts";
import { BlockFactors } from "../../../src/numerics/diffusion/block-factors.ts";
import type { Block, LargeSystem } from "../../../src/numerics/integrators/system.ts";
import { DenseLu } from "../../../src/numerics/ode/lu.ts";
import { firstNotFinite } from "../../../src/numerics/ode/system.ts";
import { globalFault } from "../../globals/global.ts";
import { type GlobalRates, readsOutOfSight } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";
import { refreshWalls, type Wall } from "../wall.ts";
import { Unknown } from "./unknown.ts";

/**
 * Fields and globals that read each other, as one system of ordinary differential equations: the method of lines.
 * A state holds the fields, then the globals, then each field's tallies.
 */
export class CoupledSystem implements LargeSystem {
  readonly size: number;
  readonly blocks: readonly Block[];
  readonly unknowns: Unknown[] = [];
  readonly jacobianTimes?: (v: Float64Array, out: Float64Array) => void;

  private readonly walls: readonly Wall[];
  private readonly globalStart: number;
  private readonly globalCount: number;
  private readonly globalJacobian: Float64Array;
  private fastestTransport = 0;
  private factors?: BlockFactors;

  constructor(
    private readonly clock: Scheduler,
    private readonly equations: readonly Equation[],
    private readonly globalRates: GlobalRates,
    rampWidths: Float64Array,
  ) {
    this.walls = equations.flatMap(({ walls }) => walls);
    this.globalStart = equations.length * equations[0].field.grid.voxels;
    this.globalCount = globalRates.globals.length;
    this.globalJacobian = new Float64Array(this.globalCount * this.globalCount);
    this.size = this.globalStart + this.globalCount;
    for (const [k, equation] of equations.entries()) {
      const unknown = new Unknown(equation, equations, this.size, rampWidths.subarray(k, k + 1));
      this.unknowns.push(unknown);
      this.size = unknown.end;
    }
    this.blocks = [
      ...this.unknowns.map(({ block }) => block),
      ...globalRates.globals.map((_, k) => ({ start: this.globalStart + k, end: this.globalStart + k + 1 })),
    ];
    if (!this.hasDistantFeedback()) this.jacobianTimes = (v, out) => this.localJacobianTimes(v, out);
  }

  /** Copies the world's values to a state whose tallies are zero. */
  save(y: Float64Array): void {
    for (const { equation, block } of this.unknowns) y.set(equation.field.values, block.start);
    this.globalRates.save(y, this.globalStart);
    y.fill(0, this.globalStart + this.globalCount);
  }

  /** Puts a state into the world, where expressions read it. */
  load(t: number, y: Float64Array): void {
    this.clock.time = t;
    for (const unknown of this.unknowns) unknown.equation.field.values.set(unknown.partOf(y));
    this.globalRates.load(y, this.globalStart);
  }

  rates(t: number, y: Float64Array, out: Float64Array): void {
    this.load(t, y);
    if (this.evaluate(y, out)) return;
    // A trial state may dip below zero, where roots and powers fail. The accepted ones are held to account.
    for (const { field } of this.equations) field.values.set(field.values.map((value) => Math.max(value, 0)));
    if (!this.evaluate(y, out)) out.fill(Number.NaN);
  }

  linearise(t: number, y: Float64Array, out: Float64Array): number {
    this.load(t, y);
    const areFinite = this.evaluate(y, out);
    for (const equation of this.equations) equation.checkTransport();
    const culprit = areFinite ? -1 : firstNotFinite(out, this.globalStart + this.globalCount);
    if (culprit >= 0)
      throw this.fault(culprit, `has a rate that is not a finite number (${out[culprit]})`, t);

    let radius = this.lineariseGlobals();
    this.fastestTransport = 0;
    for (const unknown of this.unknowns) {
      const transport = 2 * unknown.equation.fastestTransport();
      this.fastestTransport = Math.max(this.fastestTransport, transport);
      radius = Math.max(radius, transport + unknown.linearise());
    }
    // A margin, as the Jacobian changes during a step.
    return 1.1 * radius;
  }

  /** The preconditioner is exact on a line. Elsewhere the iterations grow with the reach of diffusion in a step. */
  implicitCost(h: number): number {
    const [, ...across] = [...this.equations[0].field.grid.shape].sort((a, b) => b - a);
    const reach = Math.min(Math.sqrt(h * this.fastestTransport), across[0] - 1);
    return 20 + 40 * Math.sqrt(reach);
  }

  preconditioner(dt: number): (r: Float64Array, out: Float64Array) => void {
    const { unknowns, globalStart, globalCount } = this;
    this.factors ??= new BlockFactors(this.equations.map(({ diffusivity }) => diffusivity.stencil));
    const { factors } = this;
    factors.blocks.fill(0);
    for (const [row, unknown] of unknowns.entries())
      unknown.addLocalJacobian(factors.blocks, row, unknowns.length);
    factors.factorise(dt);
    const lu = new DenseLu(globalCount);
    lu.matrix.set(this.globalJacobian.map((slope, k) => (k % (globalCount + 1) === 0 ? 1 : 0) - dt * slope));
    lu.factorise();
    return (r, out) => {
      factors.solve(r, out);
      out.set(r.subarray(globalStart), globalStart);
      lu.solve(out.subarray(globalStart));
    };
  }

  soften(widthOf: (block: number) => number): void {
    for (const [k, { rampWidth }] of this.unknowns.entries()) rampWidth[0] = widthOf(k);
  }

  tallied(block: number, y: Float64Array, next: Float64Array): number | undefined {
    return this.unknowns[block]?.tallied(y, next);
  }

  noteUndershoot(block: number, amount: number, y: Float64Array): void {
    this.unknowns[block]?.noteUndershoot(amount, y);
  }

  /** An error that names the field and the place, or the global, to which an entry of the state belongs. */
  fault(entry: number, reason: string, time: number): Error {
    const unknown = this.unknowns.find(({ block }) => entry < block.end);
    return unknown
      ? unknown.equation.field.fault(reason, entry - unknown.block.start, time)
      : globalFault(this.globalRates.globals[entry - this.globalStart], reason, time);
  }

  /** Returns whether all rates are finite. */
  private evaluate(y: Float64Array, out: Float64Array): boolean {
    for (const { diffusivity } of this.equations) if (!diffusivity.isSteady) diffusivity.refresh();
    refreshWalls(this.walls);
    const ofGlobals = out.subarray(this.globalStart, this.globalStart + this.globalCount);
    this.globalRates.evaluate(ofGlobals);
    let areFinite = firstNotFinite(ofGlobals) < 0;
    for (const unknown of this.unknowns) areFinite = unknown.rates(y, out) && areFinite;
    return areFinite;
  }

  /** Returns Gershgorin's bound. */
  private lineariseGlobals(): number {
    const { globalJacobian: jacobian, globalCount: count } = this;
    this.globalRates.jacobian(jacobian);
    let radius = 0;
    for (let row = 0; row < count; row++) {
      let sum = 0;
      for (let k = row * count; k < (row + 1) * count; k++) {
        if (!Number.isFinite(jacobian[k])) jacobian[k] = 0;
        sum += Math.abs(jacobian[k]);
      }
      radius = Math.max(radius, sum);
    }
    return radius;
  }

  private localJacobianTimes(v: Float64Array, out: Float64Array): void {
    const { globalJacobian, globalStart: start, globalCount: count } = this;
    for (const unknown of this.unknowns) unknown.jacobianTimes(v, out);
    for (let row = 0; row < count; row++) {
      out[start + row] = 0;
      for (let k = 0; k < count; k++) out[start + row] += globalJacobian[row * count + k] * v[start + k];
    }
  }

  /** Newton's method copes with a coupling that the local Jacobian lacks if it runs one way, but not with a loop. */
  private hasDistantFeedback(): boolean {
    const { globals } = this.globalRates;
    const ofFields = this.equations.flatMap(({ trees }) => trees);
    const ofGlobals = globals.map((global) => global.rate());
    const fields = this.equations.map(({ field }) => field.binding);
    const [readByFields, readByGlobals] = [bindingsOf(ofFields), bindingsOf(ofGlobals)];
    return (
      this.walls.some((wall) => wall.isCoupled) ||
      fields.some((binding) => readsOutOfSight(ofFields, binding)) ||
      globals.some(({ binding }) => readsOutOfSight(ofGlobals, binding)) ||
      (globals.some(({ binding }) => readByFields.has(binding)) &&
        fields.some((field) => readByGlobals.has(field)))
    );
  }
}
