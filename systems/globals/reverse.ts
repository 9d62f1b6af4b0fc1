import { RunError } from "../../src/core/errors.ts";
import { uniformBinding } from "../../src/expr/binding.ts";
import { finiteOrZero, slopeOf } from "../../src/expr/derivative.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { add, multiply } from "../../src/expr/operations.ts";
import { isNumber, read, type Tree } from "../../src/expr/tree.ts";
import type { Adjoint } from "../../src/model/adjoint/adjoint.ts";
import type { Variable } from "../../src/model/adjoint/contract.ts";
import { followSwitches } from "../../src/model/adjoint/switches.ts";
import type { ReverseSweep } from "../../src/numerics/graph/reverse-sweep.ts";
import { ReverseOde } from "../../src/numerics/ode/reverse.ts";
import type { OdeSolver, OdeSystem } from "../../src/numerics/ode/solver.ts";
import type { Global } from "./global.ts";
import type { GlobalRates } from "./rates.ts";

export function variableOf({ binding, value }: Global): Variable {
  return { binding, values: value };
}

/** Puts the solver's steps on the tape. Returns what to call at the start of each piece of time, if anything. */
export function followGlobals(
  adjoint: Adjoint,
  rates: GlobalRates,
  system: OdeSystem,
  solver: OdeSolver,
): ((start: number) => void) | undefined {
  const { tape, model } = adjoint;
  const { globals } = rates;
  const owner = `the rate${globals.length > 1 ? "s" : ""} of ${globals.map(({ name }) => name).join(", ")}`;
  const trees = globals.map((global) => global.rate());
  for (const { name, rate } of globals) adjoint.requireSmooth(`the rate of ${name}`, [rate()], true);

  const cotangents = globals.map(({ binding }) => adjoint.cotangentOf(binding) as Float64Array);
  const withdraw = (out: Float64Array): void => {
    for (const [k, cotangent] of cotangents.entries()) {
      out[k] += cotangent[0];
      cotangent[0] = 0;
    }
  };
  const seeds = globals.map(() => new Float64Array(1));
  const pull = (
    sweep: ReverseSweep,
    t: number,
    y: Float64Array,
    w: Float64Array,
    out: Float64Array,
  ): void => {
    model.world.clock.time = t;
    rates.load(y);
    for (const [k, seed] of seeds.entries()) seed[0] = w[k];
    sweep.linearise();
    sweep.pull(seeds);
    withdraw(out);
  };

  const nodes = trees.map((tree) => adjoint.nodeOf(tree));
  const ofRates = adjoint.sweep(owner, nodes);
  const direction = new Float64Array(globals.length + 1);
  const changeOf = (rate: Tree): Tree =>
    [...globals.map(({ binding }) => binding), model.time]
      .map((binding, k) => {
        const slope = slopeOf(rate, binding);
        const move = read(uniformBinding("a move", NUMBER, () => direction[k]));
        return isNumber(slope, 0) ? slope : multiply(finiteOrZero(slope), move);
      })
      .reduce(add);
  let ofChanges: ReverseSweep | undefined;

  const steps = new ReverseOde({
    ...system,
    pull: (t, y, w, out) => pull(ofRates, t, y, w, out),
    pullChange: (t, y, u, delay, w, out) => {
      ofChanges ??= adjoint.sweep(
        owner,
        trees.map((tree) => adjoint.nodeOf(changeOf(tree))),
      );
      direction.set([...u, delay]);
      pull(ofChanges, t, y, w, out);
    },
  });

  const carried = new Float64Array(globals.length);
  solver.onStep = (t, y, h, kind) => {
    if (kind === "sliding")
      throw new RunError(`${owner} switch without end at t = ${t}, which has no derivative`);
    const start = tape.keep(y);
    tape.record(() => {
      withdraw(carried.fill(0));
      steps[kind](t, start, h, carried);
      for (const [k, cotangent] of cotangents.entries()) cotangent[0] = carried[k];
    });
  };
  return followSwitches(adjoint, trees, globals.map(variableOf), () => nodes);
}
