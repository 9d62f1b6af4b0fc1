import { arrayBinding, uniformBinding } from "../../../src/expr/binding.ts";
import { type Bound, compileSummingLoop, type SummingLoop } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { add, apply, divide, multiply } from "../../../src/expr/operations.ts";
import { number, read, substitute, type Tree } from "../../../src/expr/tree.ts";
import { byVolume } from "../../../src/model/language/reductions.ts";
import { copy } from "../../../src/numerics/vectors.ts";
import { readsOutOfSight } from "../../globals/rates.ts";
import type { Equation } from "../equation.ts";

/** A voxel that loses more than this share of itself in a step may call for shorter ones. */
const SAFE_SHARE = 1 - 1e-6;

export interface FusedField {
  readonly equation: Equation;
  /** The rates of transport before the step. It is overwritten. */
  readonly rates: Float64Array;
  /** The rates at which the reaction may drain a voxel. */
  readonly drains: readonly Tree[];
}

/** Forward Euler for transport and then for the reactions, of all fields in one pass over the voxels. */
export class FusedStep {
  private readonly loop: SummingLoop;
  private readonly outputs: Float64Array[];
  private dt = 0;

  /** The fields must share their voxels, and the reactions must read them in one voxel at a time. */
  static suits(equations: readonly Equation[]): boolean {
    const reactions = equations.map(({ reaction }) => reaction);
    return equations.every(
      ({ field }) => field.sites === equations[0].field.sites && !readsOutOfSight(reactions, field.binding),
    );
  }

  constructor(private readonly fields: readonly FusedField[]) {
    const dt = read(uniformBinding("step", NUMBER, () => this.dt));
    const moved = fields.map(({ equation, rates }) =>
      add(read(equation.field.binding), multiply(dt, read(arrayBinding("transport", NUMBER, () => rates)))),
    );
    const afterTransport = (tree: Tree): Tree =>
      substitute(
        tree,
        (binding) => moved[fields.findIndex(({ equation }) => equation.field.binding === binding)],
      );

    const { domain } = fields[0].equation.field;
    const reactions = fields.map(({ equation }) => afterTransport(equation.reaction));
    const bounds = fields
      .flatMap(({ drains }) => drains)
      .map((drain) => boundOn(afterTransport(drain), divide(number(SAFE_SHARE), dt)));

    this.loop = compileSummingLoop(
      moved.map((value, k) => add(value, multiply(dt, reactions[k]))),
      reactions.map((reaction) => byVolume(reaction, domain)),
      bounds,
    );
    this.outputs = fields.map(({ rates }) => rates);
  }

  /** Returns false, leaving the fields as they were, if the reactions may be too fast for one step or are not finite. */
  take(dt: number): boolean {
    const { fields } = this;
    this.dt = dt;
    const sums = this.loop(fields[0].equation.field.sites, ...this.outputs);
    if (!sums?.every(Number.isFinite)) return false;

    for (const [k, { equation, rates }] of fields.entries()) {
      copy(equation.field.values, rates);
      equation.reacted?.post(dt * sums[k]);
    }
    return true;
  }
}

/** A quotient is compared by its magnitude, which takes no division. */
function boundOn(tree: Tree, limit: Tree): Bound {
  if (tree.kind !== "call" || tree.operation.name !== "/") return [tree, limit];
  const [above, below] = tree.args.map((arg) => apply("abs", arg));
  return [above, multiply(limit, below)];
}
