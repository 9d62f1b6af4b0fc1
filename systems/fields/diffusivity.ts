import { brief } from "../../src/core/errors.ts";
import { compileLoop, compileValue } from "../../src/expr/compile.ts";
import { power, quotient, TIME } from "../../src/expr/dimension.ts";
import { bindingsOf, number, type Tree, varies } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import type { Expression } from "../../src/model/settings.ts";
import { Stencil } from "../../src/numerics/diffusion/stencil.ts";
import { isSteady, readsHere } from "./dependence.ts";
import type { GridField } from "./grid-field.ts";

/** Fields are only so accurate, so a diffusivity that reads them may dip below zero by this share of its peak. */
const SLACK = 1e-4;

/** A field's diffusivity, and the stencil that follows from it. */
export class Diffusivity {
  readonly tree: Tree;
  readonly stencil: Stencil;
  readonly isSteady: boolean;
  /** Whether it depends on the field itself. */
  readonly isNonlinear: boolean;

  /** For each voxel, or one value for all. */
  private readonly values: Float64Array;
  private readonly evaluate: () => void;
  private readonly peak?: Float64Array;
  private highest = 0;
  private lowest = 0;
  private lowestVoxel = 0;

  constructor(
    model: Model,
    private readonly field: GridField,
    fields: readonly GridField[],
    /** As written for all axes, or for the one given. */
    readonly written?: Expression,
    axis?: number,
  ) {
    const { domain } = field;
    const length = axis === undefined ? domain.distanceDimension : domain.meanings[axis].dimension;
    this.tree = written ? model.formula(written, domain.scope, quotient(power(length, 2), TIME)) : number(0);
    this.stencil = new Stencil(model.world.heap, field.grid, field.mask);
    this.isSteady = isSteady(model, this.tree);
    this.isNonlinear = readsHere(this.tree, field.binding);
    const reads = bindingsOf([this.tree]);
    if (fields.some(({ binding }) => reads.has(binding)))
      this.peak = model.world.state.keep(
        `fields/${field.name}/peak diffusivity${axis ?? ""}`,
        new Float64Array(1),
      );

    if (varies(this.tree)) {
      const loop = compileLoop([this.tree]);
      this.values = model.world.heap.float64(field.grid.voxels);
      this.evaluate = () => loop(field.sites, this.values);
    } else {
      const value = compileValue(this.tree);
      this.values = new Float64Array(1);
      this.evaluate = () => this.values.fill(value());
    }
  }

  at(voxel: number): number {
    return this.values[this.values.length > 1 ? voxel : 0];
  }

  /** Evaluates it for the present state. That may be a trial, so negative values count as 0 until `flaw` is asked. */
  refresh(): void {
    const { values, stencil } = this;
    this.evaluate();
    let [lowest, highest] = [0, 0];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value > highest) highest = value;
      if (value >= 0 && value < Infinity) continue;
      if (Number.isFinite(lowest) && !(value >= lowest && value < 0)) [lowest, this.lowestVoxel] = [value, i];
      if (value < 0) values[i] = 0;
    }
    [this.lowest, this.highest] = [lowest, highest];
    if (values.length === 1) stencil.setUniform(values[0]);
    // The harmonic mean is exact for layers, but would hold still a front at which the diffusivity vanishes.
    else stencil.setVarying(values, this.isNonlinear ? "arithmetic" : "harmonic");
  }

  get isFinite(): boolean {
    return Number.isFinite(this.lowest);
  }

  /** For a state that is no trial: what is wrong with the values, and where. */
  flaw(): [reason: string, voxel: number] | undefined {
    const { peak, lowest } = this;
    if (peak && this.isFinite) peak[0] = Math.max(peak[0], this.highest);
    if (this.isFinite && lowest >= -SLACK * (peak?.[0] ?? 0)) return undefined;
    const voxel = this.values.length > 1 ? this.lowestVoxel : (this.field.mask?.voxels[0] ?? 0);
    return [`${lowest < 0 ? "negative" : "not a finite number"} (${brief(lowest)})`, voxel];
  }
}
