import * as z from "zod";
import { type Dimension, NUMBER } from "../../src/expr/dimension.ts";
import type { Domain, GridValue } from "../../src/model/domain.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import type { Part } from "../../src/numerics/connected-parts.ts";
import { ThresholdRegion } from "./region.ts";
import { type RegionSettings, regionSchema } from "./schema.ts";

interface Measure {
  name: string;
  dimension: Dimension;
  of(part: Part): number;
}

/** For each region, what makes it if nothing has read it yet. */
const MAKERS = defineService<(() => ThresholdRegion)[]>("regions");

/** The places where a condition holds, and their connected parts. */
export const regionsSystem = defineSystem({
  name: "regions",
  keys: {
    regions: z
      .record(identifier, regionSchema)
      .optional()
      .describe("Places where a condition holds, by name"),
  },

  declare(model, { regions }) {
    if (!regions) return;
    const makers = Object.entries(regions).map(([name, own]) =>
      blame(own, () => declareRegion(model, name, own), "key"),
    );
    model.provide(MAKERS, makers);
  },

  build(model) {
    for (const make of model.find(MAKERS) ?? []) make();
  },
});

/** A region is made when it is first read, after all that it reads. */
function declareRegion(model: Model, name: string, settings: RegionSettings): () => ThresholdRegion {
  const domain = model.needDomain(settings);
  const measures = measuresIn(domain);
  let made: ThresholdRegion | undefined;
  const make = (): ThresholdRegion => {
    if (made) return made;
    made = model.definitions.reading(
      name,
      settings.where,
      () => new ThresholdRegion(model, domain, settings),
    );
    defineGridValues(model, domain, name, made);
    offer(model, domain, name, made, measures);
    return made;
  };

  for (const written of [name, `${name}.part`]) {
    model.scope.define(written, "a region", (checker) => {
      make();
      return checker.check(checker.parse(`regions.${written}`));
    });
  }

  const defineNumber = (
    key: string,
    dimension: Dimension,
    value: (region: ThresholdRegion) => number,
  ): void =>
    model.scope.define(`${name}.${key}`, "a measure of a region", () => {
      const region = make();
      return reducedTerm(`${name}.${key}`, dimension, region.reads, () => {
        region.refresh();
        return value(region);
      });
    });
  defineNumber("parts", NUMBER, ({ parts }) => parts.length);
  for (const measure of measures)
    defineNumber(measure.name, measure.dimension, ({ whole }) => measure.of(whole));
  return make;
}

function measuresIn({ meanings, dimensions, volumeDimension }: Domain): Measure[] {
  const alongAxes = meanings.slice(0, dimensions).flatMap(({ name, dimension }, axis): Measure[] => [
    { name, dimension, of: ({ centre }) => centre[axis] },
    { name: `${name}min`, dimension, of: ({ low }) => low[axis] },
    { name: `${name}max`, dimension, of: ({ high }) => high[axis] },
  ]);
  return [{ name: "size", dimension: volumeDimension, of: ({ size }) => size }, ...alongAxes];
}

function defineGridValues(model: Model, domain: Domain, name: string, region: ThresholdRegion): void {
  const define = (written: string, ofRank: (rank: number) => number): void => {
    let values: Float64Array | undefined;
    const onGrid = (): Float64Array => {
      values ??= model.world.heap.float64(domain.grid?.voxels ?? 0);
      region.refresh();
      region.writeRanks(values);
      for (let voxel = 0; voxel < values.length; voxel++) values[voxel] = ofRank(values[voxel]);
      return values;
    };
    const value: GridValue = {
      ...domain.gridValue(written, NUMBER, onGrid, undefined, (x, y, z) => ofRank(region.rankAt(x, y, z))),
      reads: region.reads,
      refresh: () => region.refresh(),
    };
    domain.scope.define(`regions.${written}`, "a region", value);
  };
  define(name, Math.sign);
  define(`${name}.part`, (rank) => rank);
}

/** A table of the parts and, in a plane, their outline. */
function offer(
  model: Model,
  domain: Domain,
  name: string,
  region: ThresholdRegion,
  measures: readonly Measure[],
): void {
  model.tables.push({
    name,
    columns: ["part", ...measures.map((measure) => measure.name)],
    rows: () => {
      region.refresh();
      return region.parts.map((part, k) => [k + 1, ...measures.map(({ of }) => of(part))]);
    },
  });
  if (domain.dimensions !== 2) return;
  model.show(() => {
    region.refresh();
    return { kind: "outline", name, segments: region.outline() };
  });
}
