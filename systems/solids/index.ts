import * as z from "zod";
import { unknownName } from "../../src/core/errors.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, fail, identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { Deformable } from "./deformable.ts";
import { showSolid } from "./layers.ts";
import { Surface } from "./loading.ts";
import { MaterialPoint } from "./material-point.ts";
import { defineQuantities, quantitiesOf } from "./quantities.ts";
import { Recipe } from "./recipe.ts";
import { defineSolidReductions } from "./reductions.ts";
import {
  type MaterialSettings,
  materialPointSchema,
  materialSchema,
  type SolidSettings,
  solidSchema,
} from "./schema.ts";
import { SOLIDS } from "./solid.ts";

const TO_BUILD = defineService<readonly { build(): void }[]>("solids and material points");

type User = Pick<SolidSettings, "material">;

/** Deformable bodies in equilibrium, and their materials at single points. */
export const solidsSystem = defineSystem({
  name: "solids",
  keys: (added) => ({
    materials: z.record(identifier, materialSchema).optional().describe("What solids are made of, by name"),
    solids: z.record(identifier, solidSchema(added)).optional().describe("Deformable bodies, by name"),
    material_points: z
      .record(identifier, materialPointSchema)
      .optional()
      .describe("Samples that deform uniformly under a prescribed strain, by name"),
  }),

  declare(model, { materials = {}, solids = {}, material_points: samples = {} }) {
    const recipeOf = (user: User): Recipe => new Recipe(materialOf(user, materials));
    const points = Object.entries(samples).map(([name, own]) =>
      blame(own, () => new MaterialPoint(model, name, own, recipeOf(own)), "key"),
    );
    model.provide(TO_BUILD, [...points, ...declareSolids(model, solids, recipeOf)]);
  },

  build(model, { materials = {}, solids = {}, material_points: samples = {} }) {
    for (const part of model.find(TO_BUILD) ?? []) part.build();

    // A material that nothing is made of must still make sense.
    const users: User[] = [...Object.values(solids), ...Object.values(samples)];
    const scope = model.domain?.scope ?? model.scope;
    for (const [name, settings] of Object.entries(materials)) {
      if (users.some(({ material }) => material === name)) continue;
      for (const { written, dimension } of new Recipe(settings).inputs)
        model.unlessMisfit(written, () => model.formula(written, scope, dimension, { timing: "unread" }));
    }
  },
});

function materialOf(user: User, materials: Readonly<Record<string, MaterialSettings>>): MaterialSettings {
  const { material } = user;
  if (typeof material !== "string") return material;
  if (Object.hasOwn(materials, material)) return materials[material];
  return fail([user, "material"], unknownName("material", material, Object.keys(materials)));
}

function declareSolids(
  model: Model,
  settings: Readonly<Record<string, SolidSettings>>,
  recipeOf: (user: User) => Recipe,
): Deformable[] {
  if (Object.keys(settings).length === 0) return [];
  const domain = model.needDomain(settings);
  if (domain.dimensions !== 2 || domain.meanings.some(({ isSpace }) => !isSpace))
    fail(settings, "solids need a domain with the two axes x and y", "key");
  const grid = domain.needGrid(settings);
  const surface = new Surface(domain);

  const solids = Object.entries(settings).map(([name, own]) => {
    const solid = new Deformable(model, domain, name, own, recipeOf(own), surface);
    const quantities = quantitiesOf(solid);
    blame(own, () => defineQuantities(domain, grid, solid, quantities), "key");
    showSolid(model, grid, solid, quantities);
    for (const quantity of ["displacement", "von_mises"])
      model.defaultObservables.set(`${name}_${quantity}_max`, `max_in(${name}.${quantity}, ${name})`);
    return solid;
  });
  defineSolidReductions(model, domain, solids, surface);
  model.provide(SOLIDS, solids);
  return solids;
}
