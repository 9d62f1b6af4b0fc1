import * as z from "zod";
import { exp, log1p } from "../../src/core/maths/index.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { FieldLayer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import { about, blame, type Expression, expression, identifier, vector } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { perAxis } from "../../src/numerics/grid.ts";
import { GaussianField } from "./gaussian-field.ts";

const LAYERS = defineService<FieldLayer[]>("random fields");

const randomFieldSchema = z.strictObject({
  about,
  distribution: z
    .enum(["normal", "lognormal"])
    .optional()
    .describe("Of the value at a point. Default: normal"),
  mean: expression,
  sd: expression,
  length: z.union([expression, vector]).describe("The correlation length, or one for each axis"),
});
type RandomFieldSettings = z.output<typeof randomFieldSchema>;

/** Smooth coefficients with a given mean, spread and correlation length, drawn anew for each seed. */
export const randomFieldsSystem = defineSystem({
  name: "random fields",
  keys: {
    random_fields: z
      .record(identifier, randomFieldSchema)
      .optional()
      .describe("Normal or log-normal random fields, which stay as they are all through a run"),
  },

  declare(model, { random_fields: all = {} }) {
    const layers = Object.entries(all).map(([name, settings]) => declareField(model, name, settings));
    model.provide(LAYERS, layers);
  },

  build(model) {
    model.show(() => model.need(LAYERS));
  },
});

function declareField(model: Model, name: string, settings: RandomFieldSettings): FieldLayer {
  const domain = model.needDomain(settings);
  const grid = domain.needGrid(settings);
  const lengthOf = (written: Expression, axis: number): number =>
    model.constant(written, domain.meanings[axis].dimension, { must: "positive" });
  const { length } = settings;
  const lengths = Array.isArray(length)
    ? domain.perAxis(length, 1, lengthOf)
    : perAxis((axis) => (axis < domain.dimensions ? lengthOf(length, axis) : 1));
  const standard = blame(
    length,
    () => new GaussianField(domain, lengths, model.world.pattern(`random field/${name}`)),
  );

  const { dimension } = model.term(settings.mean, model.scope);
  const isLognormal = settings.distribution === "lognormal";
  const mean = model.constant(settings.mean, dimension, { must: isLognormal ? "positive" : "finite" });
  const sd = model.constant(settings.sd, dimension, { must: "zero or more" });
  const logVariance = log1p((sd / mean) * (sd / mean));
  const scaled = (normal: number): number =>
    isLognormal ? mean * exp(Math.sqrt(logVariance) * normal - logVariance / 2) : mean + sd * normal;

  const values = model.world.heap.float64(grid.voxels);
  values.set(standard.onGrid(grid).map(scaled));
  const at = (x: number, y: number, z: number): number => scaled(standard.at(x, y, z));
  const fixed: GridValue = {
    ...domain.gridValue(name, dimension, () => values, undefined, at),
    isFixed: true,
  };
  blame(settings, () => domain.scope.define(name, "a random field", fixed), "key");
  return {
    kind: "field",
    name,
    unit: model.units.label(dimension),
    shape: grid.shape,
    values,
    inside: domain.mask?.inside,
  };
}
