import type { Heap } from "../../../src/core/heap.ts";
import { compileFold, compileLoop, type Loop, type Sites } from "../../../src/expr/compile.ts";
import { derivative } from "../../../src/expr/derivative.ts";
import { add, apply, multiply, subtract } from "../../../src/expr/operations.ts";
import { isNumber, number, read, type Tree, varies } from "../../../src/expr/tree.ts";
import type { Model } from "../../../src/model/model.ts";
import { fail } from "../../../src/model/settings.ts";
import { constantPart, isSteady } from "../dependence.ts";
import type { Equation } from "../equation.ts";
import type { GridField } from "../grid-field.ts";

/** A reaction a + b u, as gain - loss u. Growth counts as a gain at the old value: taken implicitly it could flip sign. */
export class LinearReaction {
  /** The rate of decay, while that is all there is and it is the same everywhere. Otherwise 0. */
  decay = 0;
  /** Otherwise, the terms for each voxel. */
  local?: { gain: Float64Array; loss: Float64Array };
  /** Whether the terms stay as they are all through a tick. */
  isSteady = false;
  /** Its slope b, and the terms. */
  readonly trees: Record<"slope" | "gain" | "loss", Tree>;

  private readonly field: GridField;
  private readonly heap: Heap;
  private readonly isUniform: boolean;
  private readonly hasSteadyCoefficients: boolean;
  private readonly steepest: (sites: Sites) => number;
  private readonly fill: Loop;
  private arrays?: LinearReaction["local"];

  constructor(model: Model, { field, reaction }: Equation) {
    const { binding, settings, name } = field;
    const supply =
      constantPart(reaction, binding) ??
      fail(
        [settings, "reaction"],
        `the ${settings.method} method takes only a reaction that is linear in ${name}, such as "a - k * ${name}": ` +
          'leave "method" out, or choose explicit',
      );
    const slope = derivative(reaction, binding);
    const growth = apply("max", slope, number(0));
    this.field = field;
    this.heap = model.world.heap;
    this.isUniform = isNumber(supply, 0) && !varies(slope);
    this.hasSteadyCoefficients = isSteady(model, supply) && isSteady(model, slope);
    this.steepest = compileFold(slope, "max");
    this.trees = { slope, gain: add(supply, multiply(growth, read(binding))), loss: subtract(growth, slope) };
    this.fill = compileLoop([this.trees.gain, this.trees.loss]);
  }

  refresh(): void {
    const { field, heap } = this;
    const steepest = this.steepest(this.isUniform ? 1 : field.sites);
    const decays = steepest <= 0 && Number.isFinite(steepest);
    this.isSteady = this.hasSteadyCoefficients && decays;
    this.decay = this.isUniform && decays ? -steepest : 0;
    this.local = undefined;
    if (this.isUniform && decays) return;
    this.arrays ??= { gain: heap.float64(field.grid.voxels), loss: heap.float64(field.grid.voxels) };
    this.local = this.arrays;
    this.fill(field.sites, this.local.gain, this.local.loss);
    field.requireFinite(this.local.gain, "a reaction");
    field.requireFinite(this.local.loss, "a reaction");
  }
}
