import { arrayBinding } from "../../../src/expr/binding.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { multiply, subtract } from "../../../src/expr/operations.ts";
import { read } from "../../../src/expr/tree.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { ReverseSweep } from "../../../src/numerics/graph/reverse-sweep.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import type { BackwardScheme } from "../methods/backward.ts";
import type { LinearReaction } from "../methods/linear-reaction.ts";
import { FrozenTransport } from "./frozen.ts";
import { cotangentOf, hasGivenTransport, onField, ownerOf, solveTransposed } from "./rates.ts";

/**
 * The reverse of a field's backward Euler step. Each of its solves is v = b + dt F(v), where F is linear in v and takes
 * its coefficients from the start of the step. So b has the cotangent z = (I - dt F')^-T of v's, and F has dt z.
 */
export class ReverseBackward {
  /** The result of a solve, as the reaction reads it. */
  private readonly result: Float64Array;
  private readonly carried: Float64Array;
  private readonly reacting: Record<"decay" | "local", ReverseSweep>;
  /** By solve, unless the transport is given. */
  private readonly frozen?: readonly FrozenTransport[];

  constructor(
    private readonly adjoint: Adjoint,
    private readonly equation: Equation,
    private readonly reaction: LinearReaction,
    private readonly scheme: BackwardScheme,
  ) {
    const { voxels } = equation.field.grid;
    const owner = ownerOf([equation]);
    adjoint.requireSmooth(owner, equation.ownTrees, false);
    [this.result, this.carried] = [0, 1].map(() => adjoint.model.world.heap.float64(voxels));

    const v = read(arrayBinding("the result", NUMBER, () => this.result));
    const { slope, gain, loss } = reaction.trees;
    const [decay, local] = [multiply(slope, v), subtract(gain, multiply(loss, v))].map((tree) =>
      adjoint.sweep(owner, [onField(adjoint, equation, tree)]),
    );
    this.reacting = { decay, local };
    if (!hasGivenTransport(adjoint, equation))
      this.frozen = scheme.solves.map((axes) => new FrozenTransport(adjoint, equation, axes, true));
  }

  /** Takes the step, and puts it on the tape. */
  step(dt: number): void {
    const { tape, model } = this.adjoint;
    const { values } = this.equation.field;
    const [{ time }, before] = [model.world.clock, tape.keep(values)];
    const results: Float64Array[] = [];
    this.scheme.step(dt, () => results.push(tape.keep(values)));

    tape.record(() => {
      values.set(before);
      model.world.clock.time = time;
      this.reverse(dt, results);
    });
  }

  private reverse(dt: number, results: readonly Float64Array[]): void {
    const { equation, reaction, scheme, carried } = this;
    const cotangent = cotangentOf(this.adjoint, equation);
    refreshTransport([equation]);
    reaction.refresh();
    scheme.prepare(dt);
    carried.set(cotangent);
    cotangent.fill(0);

    const reacting = this.reacting[reaction.local ? "local" : "decay"];
    for (let k = results.length - 1; k >= 0; k--) {
      solveTransposed(equation, carried, () => scheme.solveAlone(k, dt, carried));
      this.frozen?.[k]?.pull(results[k], carried, dt);

      this.result.set(results[k]);
      reacting.linearise();
      reacting.pull([carried], dt * scheme.shareOfReaction(k));
    }
    for (let i = 0; i < carried.length; i++) cotangent[i] += carried[i];
  }
}
