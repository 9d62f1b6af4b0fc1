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
  /** For a global, the new value alone. */
  value?(): number;
}

export interface Effects {
  prepare: Effect["prepare"];
  assignments: Assignment[];
  /** If it sets only globals, the two halves of `prepare`, so that the values can be kept in between. */
  values?(): number[];
  store(values: Float64Array): void;
}

const DRAWS = { draws: true };

/** What an event sets. All new values are worked out before any is stored. */
export function compileEffects(
  model: Model,
  event: string,
  set: Readonly<Record<string, Expression>>,
): Effects {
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

  // The values on the walls follow the new state.
  const refresh = (): void => {
    refreshTransport(equations);
    model.find(DISCRETISATION)?.wallValues.settleAll();
  };
  const assignments = effects.map(({ assignment }) => assignment);
  const values = effects.flatMap(({ value }) => value ?? []);
  return {
    assignments,
    prepare(): () => void {
      const stores = effects.map((effect) => effect.prepare());
      return () => {
        for (const store of stores) store();
        refresh();
      };
    },
    values: values.length === effects.length ? () => values.map((value) => value()) : undefined,
    store(kept): void {
      for (const [k, assignment] of assignments.entries()) assignment.values.fill(kept[k]);
      refresh();
    },
  };
}

function globalEffect(model: Model, { binding, value }: Global, written: Expression): Effect {
  const tree = model.formula(written, model.scope, binding.dimension, DRAWS);
  const evaluate = model.compileUniform(written, tree);
  const freshValue = (): number => {
    const fresh = evaluate();
    if (!Number.isFinite(fresh))
      throw new RunError(`${placeText(written)}: the value is ${fresh} at t = ${model.world.clock.time}`);
    return fresh;
  };
  const prepare: Effect["prepare"] = () => {
    const fresh = freshValue();
    return () => value.fill(fresh);
  };
  return { prepare, value: freshValue, assignment: { binding, values: value, tree } };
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
