import { RunError } from "../../../src/core/errors.ts";
import { compileValue } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { ExpressionError } from "../../../src/expr/parse.ts";
import { varies } from "../../../src/expr/tree.ts";
import { reducedTerm } from "../../../src/model/language/reductions.ts";
import type { Potts } from "../potts.ts";
import type { Sweep } from "../sweep/sweep.ts";

/**
 * Adds `cooled(value, steps)`: the value on a copy of the lattice after so many Monte Carlo steps at temperature 0,
 * which smooth its boundaries. The run itself is left as it was.
 */
export function defineCooled(potts: Potts, sweep: Sweep): void {
  const { model, lattice } = potts;
  let isCooling = false;
  model.scope.defineForm("cooled", (call, checker) => {
    requireArguments(call, 2);
    const { tree, dimension } = checker.check(call.args[0]);
    const steps = checker.expect(call.args[1], NUMBER).tree;
    if (varies(tree) || !model.isConstant(steps)) {
      const wanted = "one value for the whole lattice, such as bonds(), and a fixed number of steps";
      throw new ExpressionError(`cooled() takes ${wanted}`, call.at);
    }
    const [value, stepCount] = [compileValue(tree), compileValue(steps)];
    return reducedTerm("cooled()", dimension, [tree, steps], () => {
      if (isCooling) throw new RunError("cooled() cannot be used in an energy, or within itself");
      const count = stepCount();
      if (!(Number.isInteger(count) && count >= 0))
        throw new RunError(`cooled() takes a whole number of steps, zero or more, but it is given ${count}`);
      const undo = model.world.state.remember((name) => /(^|\/)potts\b/.test(name));
      isCooling = true;
      try {
        sweep.run(count, 0);
        return value();
      } finally {
        undo();
        lattice.version++;
        isCooling = false;
      }
    });
  });
}
