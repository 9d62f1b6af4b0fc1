import type { World } from "../../../src/core/world.ts";
import { BlockFactors } from "../../../src/numerics/diffusion/block-factors.ts";
import type { StageSolver } from "../../../src/numerics/integrators/system.ts";
import { BiCgStab } from "../../../src/numerics/linear/bicgstab.ts";
import { DenseLu } from "../../../src/numerics/ode/lu.ts";
import { firstNotFinite } from "../../../src/numerics/ode/system.ts";
import type { GlobalRates } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";
import { refreshWalls, type Wall } from "../wall.ts";
import { CoupledSystem, iterativeCost } from "./coupled-system.ts";
import { Unknown } from "./unknown.ts";

const MAX_ITERATIONS = 500;

/** The fast path for plain reaction and diffusion: the SIMD stencil, and a Jacobian that is never assembled. */
export class StencilSystem extends CoupledSystem {
  readonly stageSolver: StageSolver = {
    isDirect: false,
    cost: (h) => iterativeCost(this.equations[0].field.grid.shape, h * this.fastestTransport),
    prepare: (dt) => this.prepare(dt),
    solve: (b, out, weights, tolerance) => this.solve(b, out, weights, tolerance),
  };

  private readonly unknowns: readonly Unknown[];
  private readonly walls: readonly Wall[];
  private readonly globalJacobian: Float64Array;
  private readonly globalLu: DenseLu;
  private radius = 0;
  private fastestTransport = 0;
  private dt = 0;
  /** Made for the first implicit step. */
  private implicit?: { factors: BlockFactors; solver: BiCgStab; product: Float64Array };

  constructor(
    private readonly world: World,
    equations: readonly Equation[],
    globalRates: GlobalRates,
    rampWidths: Float64Array,
  ) {
    super(world.clock, equations, globalRates, rampWidths);
    const globalCount = globalRates.globals.length;
    this.unknowns = this.shares.map((share) => new Unknown(world.heap, share, equations));
    this.walls = equations.flatMap(({ walls }) => walls);
    this.globalJacobian = new Float64Array(globalCount * globalCount);
    this.globalLu = new DenseLu(globalCount);
  }

  override linearise(t: number, y: Float64Array, out: Float64Array): void {
    super.linearise(t, y, out);
    this.radius = this.lineariseGlobals();
    this.fastestTransport = 0;
    for (const unknown of this.unknowns) {
      const transport = 2 * unknown.equation.fastestTransport();
      this.fastestTransport = Math.max(this.fastestTransport, transport);
      this.radius = Math.max(this.radius, transport + unknown.linearise());
    }
  }

  spectralRadius(): number {
    return this.radius;
  }

  renew(): boolean {
    return false;
  }

  protected evaluate(y: Float64Array, out: Float64Array): boolean {
    for (const { diffusivity } of this.equations) if (!diffusivity.isSteady) diffusivity.refresh();
    refreshWalls(this.walls);
    const ofGlobals = out.subarray(this.globalStart, this.unknownCount);
    this.globalRates.evaluate(ofGlobals);
    let areFinite = firstNotFinite(ofGlobals) < 0;
    for (const unknown of this.unknowns) areFinite = unknown.rates(y, out) && areFinite;
    return areFinite;
  }

  protected checkTransport(): void {
    for (const equation of this.equations) equation.checkTransport();
  }

  /** The preconditioner is exact on a line. */
  private prepare(dt: number): void {
    const { unknowns, globalLu, globalJacobian } = this;
    const { factors } = this.implicitParts();
    this.dt = dt;

    factors.blocks.fill(0);
    for (const [row, unknown] of unknowns.entries())
      unknown.addLocalJacobian(factors.blocks, row, unknowns.length);
    factors.factorise(dt);

    const diagonalStride = this.globalRates.globals.length + 1;
    globalLu.matrix.set(globalJacobian.map((slope, k) => (k % diagonalStride === 0 ? 1 : 0) - dt * slope));
    globalLu.factorise();
  }

  private solve(b: Float64Array, out: Float64Array, weights: Float64Array, tolerance: number): boolean {
    const { unknownCount, dt } = this;
    const { solver, product } = this.implicitParts();
    const x = out.subarray(0, unknownCount);
    if (!solver.solve(b.subarray(0, unknownCount), x, weights, tolerance, MAX_ITERATIONS)) return false;

    this.jacobianTimes(x, product);
    for (let i = unknownCount; i < out.length; i++) out[i] = b[i] + dt * product[i];
    return true;
  }

  private implicitParts(): NonNullable<StencilSystem["implicit"]> {
    if (this.implicit) return this.implicit;
    const { globalStart, unknownCount } = this;
    const { heap } = this.world;
    const factors = new BlockFactors(this.equations.map(({ diffusivity }) => diffusivity.stencil));
    const product = heap.float64(this.size);

    const solver = new BiCgStab(heap, unknownCount, {
      multiply: (x, out) => {
        const { dt } = this;
        this.jacobianTimes(x, product);
        for (let i = 0; i < unknownCount; i++) out[i] = x[i] - dt * product[i];
      },
      precondition: (r, out) => {
        factors.solve(r, out);
        out.set(r.subarray(globalStart), globalStart);
        this.globalLu.solve(out.subarray(globalStart));
      },
    });
    this.implicit = { factors, solver, product };
    return this.implicit;
  }

  /** Returns Gershgorin's bound. */
  private lineariseGlobals(): number {
    const { globalJacobian: jacobian } = this;
    const count = this.globalRates.globals.length;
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

  /** out = J v, tallies included, where v has none. */
  private jacobianTimes(v: Float64Array, out: Float64Array): void {
    const { globalJacobian, globalStart: start } = this;
    const count = this.globalRates.globals.length;
    for (const unknown of this.unknowns) unknown.jacobianTimes(v, out);
    for (let row = 0; row < count; row++) {
      out[start + row] = 0;
      for (let k = 0; k < count; k++) out[start + row] += globalJacobian[row * count + k] * v[start + k];
    }
  }
}
