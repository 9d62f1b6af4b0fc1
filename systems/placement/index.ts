import * as z from "zod";
import { LIMITS } from "../../src/core/limits.ts";
import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import { fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import type { Triple } from "../../src/numerics/grid.ts";
import { compileAssignments } from "../cells/assignment.ts";
import { CELLS, type Cells } from "../cells/cells.ts";
import { confine } from "../cells/confine.ts";
import { POPULATION, type Population } from "../cells/population.ts";
import type { CellState } from "../cells/types.ts";
import { deferStartingValues } from "../globals/starting-values.ts";
import { CARRIES_CELLS } from "../handover/cells.ts";
import { Clearance } from "./clearance.ts";
import { planDensity, type Scattering } from "./density.ts";
import { planFile } from "./from-file.ts";
import { Mixture } from "./mixture.ts";
import { type PlacementSettings, placementSchema } from "./schema.ts";
import { allowedRegion, planLattice, pointAt, randomPoint } from "./sites.ts";

/** Random placement gives up after so many misses in a row. */
const PATIENCE = 100_000;

/** Puts the starting cells in place: at given points, on a lattice, at random, or from a file. */
export const placementSystem = defineSystem({
  name: "placement",
  keys: {
    place: z.array(placementSchema).optional().describe("The cells at the start, placed in this order"),
  },

  build(model, { place }) {
    if (!place) return;
    if (model.find(CARRIES_CELLS) && !model.handover?.isOwn(place)) return;
    const [cells, population] = [model.find(CELLS), model.find(POPULATION)];
    if (!cells || !population)
      return fail(place, 'there is nothing to place: add a type under "cells"', "key");
    for (const [index, settings] of place.entries()) model.onStart(plan(cells, population, settings, index));
    deferStartingValues(model, cells.stateBinding);
  },
});

function plan(cells: Cells, population: Population, settings: PlacementSettings, index: number): () => void {
  const { model, domain } = cells;
  if (settings.file) return planFile(cells, population, settings, settings.file);
  refuseMixedWays(settings);
  const mixture = new Mixture(cells, settings);
  const setters = new Map(
    mixture.types.map((type) => [type, compileAssignments(cells, type, settings.set, "start")]),
  );
  const region = allowedRegion(model, domain, settings);
  const random = model.world.keyedRandom("placement").seek(index, 0);
  const count = settings.count && model.constant(settings.count, NUMBER, { must: "whole", timing: "start" });
  if (count !== undefined && count > LIMITS.cells)
    fail([settings, "count"], `at most ${LIMITS.cells} cells can be placed`);
  const spacing =
    settings.spacing && model.constant(settings.spacing, LENGTH, { must: "zero or more", timing: "start" });
  const lattice = settings.lattice && planLattice(model, domain, settings.lattice, region, count);
  const density = settings.density && planDensity(model, domain, settings.density, region);
  const listed = settings.at?.map((written) => {
    const point = domain.perAxis(written, 0, (value, axis) =>
      model.constant(value, domain.meanings[axis].dimension, { timing: "start" }),
    );
    return region.contains(...point) ? point : fail(written, "this point is outside the domain");
  });

  const put = (state: CellState, point: Triple, accept: (entity: number) => boolean): number | undefined =>
    population.place(state, ...point, (entity) => {
      setters.get(state.type)?.()(entity);
      return accept(entity);
    });

  const putAt = (points: Float64Array): void => {
    const wanted = points.length / 3;
    if (lattice && wanted === 0 && count !== 0) fail(settings, "no point of the lattice lies in the region");
    population.reserve(wanted);
    const fits = (entity: number): boolean => confine(cells, entity);
    let placed = 0;
    for (const [k, state] of mixture.deal(wanted, random).entries())
      if (put(state, pointAt(points, k), fits) !== undefined) placed++;
    requireAll(settings, placed, count ?? wanted);
  };

  const scatter = ({ count: wanted, keeps }: Scattering): void => {
    population.reserve(wanted);
    const clearance = new Clearance(cells);
    for (const [done, state] of mixture.deal(wanted, random).entries()) {
      let entity: number | undefined;
      for (let misses = 0; entity === undefined; misses++) {
        if (misses === PATIENCE) requireAll(settings, done, wanted);
        const point = randomPoint(region, domain.dimensions, random);
        if (region.contains(...point) && keeps(point))
          entity = put(state, point, (candidate) => clearance.isClear(candidate, spacing));
      }
      clearance.add(entity);
    }
  };

  return () => {
    const points = listed ? Float64Array.from(listed.flat()) : lattice?.(random);
    if (points) putAt(points);
    else scatter(density?.(random) ?? { count: count ?? 0, keeps: () => true });
  };
}

function requireAll(settings: PlacementSettings, placed: number, wanted: number): void {
  if (placed < wanted)
    fail(settings, `only ${placed} of the ${wanted} cells fit: place fewer, closer, or in a larger region`);
}

function refuseMixedWays(settings: PlacementSettings): void {
  const { at, lattice, count, density, spacing } = settings;
  if (!at && !lattice && !count && !density)
    fail(settings, 'say where the cells go: give "count", "density", "lattice", "at" or "file"');
  const forFile = (["types", "columns", "size", "background"] as const).find(
    (key) => settings[key] !== undefined,
  );
  if (forFile) fail([settings, forFile], 'this goes with "file"', "key");
  if (density && (at || lattice || count))
    fail(density, 'a density says how many cells go where, so it takes no "count", "lattice" or "at"', "key");
  const extra = at && (["count", "lattice", "region", "spacing"] as const).find((key) => settings[key]);
  if (extra) fail([settings, extra], `"at" gives the places already, so "${extra}" has nothing to do`, "key");
  if (lattice && spacing) fail(spacing, "a lattice has a spacing of its own", "key");
}
