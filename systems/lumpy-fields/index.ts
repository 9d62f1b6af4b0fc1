import * as z from "zod";
import { Random } from "../../src/core/random.ts";
import { NUMBER, power } from "../../src/expr/dimension.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import type { FieldLayer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import { about, blame, expression, fail, identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { perAxis, type Triple } from "../../src/numerics/grid.ts";
import { haltonPoint, Lumps } from "./lumps.ts";

const MOST_LUMPS = 100_000;

const LAYERS = defineService<FieldLayer[]>("lumpy fields");

const lumpySchema = z.strictObject({
  about,
  lumps: expression.describe("The mean number of lumps, margin included"),
  height: expression.describe("The value at the top of one lump"),
  variance: expression.describe("The square of a lump's width"),
  margin: expression.optional().describe("How far beyond the domain the centres reach. Default: 0"),
  halton: expression
    .optional()
    .describe("In place of random centres, the points of Halton's sequence from this one on"),
  seed: expression.optional().describe("In place of the run's seed, so that all runs share the field"),
  afresh: z
    .boolean()
    .optional()
    .describe("In a stage: a new draw from the run's seed, whatever seed and halton say"),
});
type LumpySettings = z.output<typeof lumpySchema>;

/** Coefficients that vary from place to place and from seed to seed (Rolland and Barrett 1992). */
export const lumpyFieldsSystem = defineSystem({
  name: "lumpy fields",
  keys: {
    lumpy_fields: z
      .record(identifier, lumpySchema)
      .optional()
      .describe("Random sums of Gaussian lumps, which stay as they are all through a run"),
  },

  declare(model, { lumpy_fields: all = {} }) {
    const layers = Object.entries(all).map(([name, settings]) => declareField(model, name, settings));
    model.provide(LAYERS, layers);
  },

  build(model) {
    model.show(() => model.need(LAYERS));
  },
});

function declareField(model: Model, name: string, settings: LumpySettings): FieldLayer {
  const domain = model.needDomain(settings);
  const grid = domain.needGrid(settings);
  if (domain.periodic.includes(true)) fail(settings, "lumps do not wrap round a periodic axis", "key");

  const height = model.constant(settings.height);
  const variance = model.constant(settings.variance, power(domain.distanceDimension, 2), {
    must: "positive",
  });
  const lumps = new Lumps(domain, scatter(model, domain, name, settings), height, variance);
  const values = model.world.heap.float64(grid.voxels);
  values.set(lumps.atAll(grid.centres));

  const { dimension } = model.term(settings.height, model.scope);
  const value = domain.gridValue(
    name,
    dimension,
    () => values,
    undefined,
    (x, y, z) => lumps.at(x, y, z),
  );
  const fixed: GridValue = { ...value, isFixed: true };
  blame(settings, () => domain.scope.define(name, "a lumpy field", fixed), "key");
  return {
    kind: "field",
    name,
    unit: model.units.label(dimension),
    shape: grid.shape,
    values,
    inside: domain.mask?.inside,
  };
}

/** The centres, in the domain's box with its margin. */
function scatter(model: Model, domain: Domain, name: string, settings: LumpySettings): Triple[] {
  const { afresh, margin } = settings;
  const { halton, seed }: Partial<LumpySettings> = afresh ? {} : settings;
  if (halton && seed) fail(seed, "Halton's points are not random, so they take no seed", "key");
  if (afresh && !model.handover?.previous)
    fail([settings, "afresh"], "there is no earlier stage whose lumps these could replace", "key");

  const count = model.constant(settings.lumps, NUMBER, { must: halton ? "whole" : "zero or more" });
  if (count > MOST_LUMPS)
    fail(settings.lumps, `there can be at most ${MOST_LUMPS} lumps, but this is ${count}`);
  const reach = margin ? model.constant(margin, domain.distanceDimension, { must: "zero or more" }) : 0;

  const stream = (): Random => {
    const key = `lumps/${name}`;
    if (seed) return new Random(model.constant(seed, NUMBER, { must: "whole" }), key);
    return afresh ? model.world.keyedRandom(key) : model.world.pattern(key);
  };
  const shares = halton
    ? haltonPoints(count, model.constant(halton, NUMBER, { must: "whole" }))
    : poissonPoints(count, stream());
  return shares.map((share) =>
    perAxis((axis) => domain.origin[axis] - reach + share[axis] * (domain.size[axis] + 2 * reach)),
  );
}

function haltonPoints(count: number, first: number): Triple[] {
  return Array.from({ length: count }, (_, k) => haltonPoint(first + k));
}

/** The number and the places have separate draws, so a change of the mean only adds or removes lumps. */
function poissonPoints(mean: number, random: Random): Triple[] {
  const count = random.seek(0, 0).poisson(mean);
  random.seek(1, 0);
  return Array.from({ length: count }, () => perAxis(() => random.uniform()));
}
