import * as z from "zod";
import { compileLoop } from "../../src/expr/compile.ts";
import { bindingsOf, number, read } from "../../src/expr/tree.ts";
import { DISCRETISER } from "../../src/model/adjoint/contract.ts";
import type { Model } from "../../src/model/model.ts";
import { fail, identifier, withShared } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { firstNotFinite } from "../../src/numerics/ode/system.ts";
import { addStartingValue, afterStartingValues } from "../globals/starting-values.ts";
import { declareDerived, derivedSchema } from "./derived.ts";
import { requireDownhillFlux } from "./downhill.ts";
import { Equation } from "./equation.ts";
import { EQUATIONS, FIELDS } from "./field.ts";
import { GridField } from "./grid-field.ts";
import { DISCRETISATION } from "./operators/discretisation.ts";
import { defineOperators } from "./operators/forms.ts";
import { isOperator } from "./operators/operator.ts";
import { assignmentOf, discretiserOf } from "./reverse/discretiser.ts";
import { scheduleFields } from "./schedule.ts";
import { fieldSchema } from "./schema.ts";
import { refreshWalls } from "./wall.ts";

const SHOW_DERIVED = defineService<() => void>("derived fields");

/** Quantities on the grid that move and react. Other systems add keys to a field at the point "field". */
export const fieldsSystem = defineSystem({
  name: "fields",
  keys: (added) => ({
    fields: z
      .record(identifier, fieldSchema.extend(added("field")) as unknown as typeof fieldSchema)
      .optional()
      .describe("Quantities on the grid that diffuse and react"),
    every_field: fieldSchema
      .omit({ about: true })
      .optional()
      .describe("Keys that hold for each field that does not give them itself"),
    derived: derivedSchema.optional(),
  }),

  declare(model, settings) {
    defineOperators(model);
    const space = model.find(DISCRETISATION);
    if (space) model.provide(DISCRETISER, discretiserOf(space));
    if (settings.derived) model.provide(SHOW_DERIVED, declareDerived(model, settings.derived));
    const { fields = {}, every_field: shared } = settings;
    const list = Object.entries(fields).map(
      ([name, own]) => new GridField(model, name, withShared(own, shared)),
    );
    if (shared && list.length === 0) fail(shared, 'the scenario has no "fields"', "key");
    if (list.length > 0) model.provide(FIELDS, list);
    for (const { name } of list) model.defaultObservables.set(`mean_${name}`, `mean(${name})`);
  },

  build(model) {
    const list = (model.find(FIELDS) ?? []) as readonly GridField[];
    for (const field of list) {
      setStart(model, field);
      expose(model, field);
    }
    model.find(SHOW_DERIVED)?.();
    const { moving } = model.domain ?? {};
    if (moving && list.length === 0) fail(moving.settings, 'a domain that moves needs "fields"', "key");
    if (list.length === 0) return;

    const space = model.need(DISCRETISATION);
    const equations = list.map((field) => new Equation(model, field, list));
    model.provide(EQUATIONS, equations);
    for (const equation of equations) space.equations.set(equation.field.binding, equation);
    requireFeltValues(equations);
    afterStartingValues(model, () => {
      startTransport(equations);
      space.wallValues.settleAll();
    });
    scheduleFields(model, equations);
  },
});

function setStart(model: Model, field: GridField): void {
  const { binding, values } = field;
  const { initial } = field.settings;
  const tree = initial
    ? model.formula(initial, field.domain.scope, binding.dimension, { timing: "start" })
    : number(0);
  const place = initial ?? field.settings;
  addStartingValue(model, binding, {
    place,
    tree,
    assignment: assignmentOf(model.need(DISCRETISATION), field, tree),
    assign: () => {
      compileLoop([tree])(field.sites, values);
      const voxel = firstNotFinite(values);
      if (voxel >= 0)
        fail(place, `this must be a finite number, but it is ${values[voxel]} at ${field.placeOf(voxel)}`);
      field.boundary.copyInnerValues(values);
    },
  });
}

/** A value on a wall acts only through transport, or through a gradient that some equation reads. */
function requireFeltValues(equations: readonly Equation[]): void {
  const operators = [...bindingsOf(equations.flatMap(({ trees }) => trees))].filter(isOperator);
  const differentiated = bindingsOf(operators.map(read));

  for (const { field, flux } of equations) {
    const { name, settings, binding, boundary } = field;
    const value = boundary.openings.find(({ condition }) => condition.value)?.condition.value;
    if (value && !settings.diffusion && !flux && !differentiated.has(binding))
      fail(
        value,
        `${name} has no "diffusion", so a value on a wall cannot reach it; fluid brings an "inflow"`,
      );
  }
}

function startTransport(equations: readonly Equation[]): void {
  for (const equation of equations) {
    const { field, diffusivities } = equation;
    for (const diffusivity of diffusivities) {
      diffusivity.refresh();
      const flaw = diffusivity.flaw();
      if (flaw)
        fail(
          diffusivity.written ?? field.settings,
          `the diffusivity is ${flaw[0]} at ${field.placeOf(flaw[1])}`,
        );
    }
    requireDownhillFlux(equation, equations);
  }
  refreshWalls(equations.flatMap(({ walls }) => walls));
}

/** Offers a field to viewers and audits. */
function expose(model: Model, field: GridField): void {
  const { name, grid, values, mask, settings } = field;
  model.show(() => ({
    kind: "field",
    name,
    about: settings.about,
    unit: settings.unit ?? "",
    shape: grid.shape,
    values,
    inside: mask?.inside,
  }));
  model.addInvariant(`${name} is finite, and zero outside its region`, () => {
    const voxel = values.findIndex((value, i) =>
      mask?.inside[i] === 0 ? value !== 0 : !Number.isFinite(value),
    );
    return voxel < 0 ? undefined : `it is ${values[voxel]} at ${field.placeOf(voxel)}`;
  });
}
