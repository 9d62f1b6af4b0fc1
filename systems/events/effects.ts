import { RunError, unknownName } from "../../src/core/errors.ts";
import { arrayBinding } from "../../src/expr/binding.ts";
import { compileFold, compileLoop } from "../../src/expr/compile.ts";
import { subtract } from "../../src/expr/operations.ts";
import { read } from "../../src/expr/tree.ts";
import type { Assignment } from "../../src/model/adjoint/assignment.ts";
import { byVolume } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, placeText } from "../../src/model/settings.ts";
import { type Equation, refreshTransport } from "../fields/equation.ts";
import { EQUATIONS } from "../fields/field.ts";
import { DISCRETISATION } from "../fields/operators/discretisation.ts";
import { assignmentOf } from "../fields/reverse/discretiser.ts";
import { GLOBALS, type Global } from "../globals/global.ts";

/** Works out a new value, and returns the action that stores it. */
export interface Effect {
  prepare(): () => void;
  readonly assignment: Assignment;
}

const DRAWS = { draws: true };

/** What an event sets. All new values are worked out before any is stored. */
export function compileEffects(
  model: Model,
  event: string,
  set: Readonly<Record<string, Expression>>,
): { prepare: Effect["prepare"]; assignments: Assignment[] } {
  const globals = model.find(GLOBALS) ?? [];
  const equations = model.find(EQUATIONS) ?? [];

  const effects = Object.entries(set).map(([name, written]) => {
    const global = globals.find((each) => each.name === name);
    if (global) return globalEffect(model, global, written);
    const equation = equations.find(({ field }) => field.name === name);
    if (equation) return fieldEffect(model, equation, event, written);

    if (model.parameters.list().some((parameter) => parameter.name === name))
      fail(
        written,
        `"${name}" is a parameter: make it a global, or give it new values under "changes"`,
        "key",
      );
    const names = [...globals, ...equations.map(({ field }) => field)].map((each) => each.name);
    return fail(written, unknownName("global or field", name, names), "key");
  });

  const prepare: Effect["prepare"] = () => {
    const stores = effects.map((effect) => effect.prepare());
    return () => {
      for (const store of stores) store();
      // The values on the walls follow the new state.
      refreshTransport(equations);
      model.find(DISCRETISATION)?.wallValues.settleAll();
    };
  };
  return { prepare, assignments: effects.map(({ assignment }) => assignment) };
}

function globalEffect(model: Model, { binding, value }: Global, written: Expression): Effect {
  const tree = model.formula(written, model.scope, binding.dimension, DRAWS);
  const evaluate = model.compileUniform(written, tree);
  const prepare: Effect["prepare"] = () => {
    const fresh = evaluate();
    if (!Number.isFinite(fresh))
      throw new RunError(`${placeText(written)}: the value is ${fresh} at t = ${model.world.clock.time}`);
    return () => value.fill(fresh);
  };
  return { prepare, assignment: { binding, values: value, tree } };
}

function fieldEffect(model: Model, { field }: Equation, event: string, written: Expression): Effect {
  const { binding, domain, grid, sites, values } = field;
  const fresh = new Float64Array(grid.voxels);
  const tree = model.formula(written, domain.scope, binding.dimension, DRAWS);
  const evaluate = compileLoop([tree]);
  const rise = subtract(read(arrayBinding("new value", binding.dimension, () => fresh)), read(binding));
  const added = compileFold(byVolume(rise, domain), "sum");
  const entry = field.entry(`event ${event}`);

  const prepare: Effect["prepare"] = () => {
    evaluate(sites, fresh);
    field.requireFinite(fresh, `a value from the event "${event}"`);
    return () => {
      entry.post(added(sites));
      values.set(fresh);
    };
  };
  return { prepare, assignment: assignmentOf(model.need(DISCRETISATION), field, tree) };
}
