import { LIMITS } from "../../src/core/limits.ts";
import type { Random } from "../../src/core/random.ts";
import { LENGTH } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { buildRegion } from "../../src/model/shape.ts";
import { box, intersection, type Region } from "../../src/numerics/geometry.ts";
import { perAxis, type Triple } from "../../src/numerics/grid.ts";
import type { PlacementSettings } from "./schema.ts";

/** The part of the domain that a placement may use. It has finite bounds on every axis of the domain. */
export function allowedRegion(model: Model, domain: Domain, { region }: PlacementSettings): Region {
  const low = domain.origin.slice(0, domain.dimensions);
  const high = low.map((start, axis) => start + domain.size[axis]);
  const own = region && buildRegion(model, domain, region, "start");
  return intersection([box(low, high), domain.region, own].filter((part) => part !== undefined));
}

export function randomPoint({ low, high }: Region, dimensions: number, random: Random): Triple {
  return perAxis((axis) => (axis < dimensions ? low[axis] + (high[axis] - low[axis]) * random.uniform() : 0));
}

/** Lattice vectors for spacing 1. Each reaches one axis further than the one before. */
const BASES: Readonly<Record<"square" | "hexagonal", readonly Triple[]>> = {
  square: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  hexagonal: [
    [1, 0, 0],
    [0.5, Math.sqrt(3) / 2, 0],
    [0.5, Math.sqrt(3) / 6, Math.sqrt(2 / 3)],
  ],
};

/** Checks a lattice's settings, and returns the function that lists its points in the region, as x, y, z. */
export function planLattice(
  model: Model,
  domain: Domain,
  settings: NonNullable<PlacementSettings["lattice"]>,
  region: Region,
  count: number | undefined,
): (random: Random) => Float64Array {
  const { dimensions } = domain;
  const spacing = model.constant(settings.spacing, LENGTH, { must: "positive", timing: "start" });
  const jitter = settings.jitter
    ? model.constant(settings.jitter, LENGTH, { must: "zero or more", timing: "start" })
    : 0;
  const anchor = settings.anchor
    ? domain.perAxis(settings.anchor, 0, (value) => model.constant(value, LENGTH, { timing: "start" }))
    : perAxis((axis) => (axis < dimensions ? (region.low[axis] + region.high[axis]) / 2 : 0));
  const rows = perAxis((axis) =>
    axis < dimensions ? 1 + (region.high[axis] - region.low[axis]) / spacing : 1,
  );
  if (rows[0] * rows[1] * rows[2] > LIMITS.cells)
    fail(settings.spacing, `this lattice has more than ${LIMITS.cells} points`);
  const basis = BASES[settings.packing ?? "square"];

  const walk = (axis: number, from: Triple, visit: (point: Triple) => void): void => {
    if (axis < 0) {
      if (region.contains(...from)) visit(from);
      return;
    }
    const step = spacing * basis[axis][axis];
    // The far end of a periodic axis is the near end again.
    const end = domain.periodic[axis]
      ? domain.origin[axis] + domain.size[axis] - 1e-9 * step
      : Number.POSITIVE_INFINITY;
    const last = Math.floor((Math.min(region.high[axis], end) - from[axis]) / step);
    for (let k = Math.ceil((region.low[axis] - from[axis]) / step); k <= last; k++) {
      walk(
        axis - 1,
        perAxis((along) => from[along] + k * spacing * basis[axis][along]),
        visit,
      );
    }
  };
  const squaredDistance = (point: Triple): number =>
    point.reduce((sum, at, axis) => sum + (at - anchor[axis]) * (at - anchor[axis]), 0);

  return (random) => {
    let length = 0;
    walk(dimensions - 1, anchor, () => length++);
    let points = new Float64Array(3 * length);
    length = 0;
    walk(dimensions - 1, anchor, (point) => points.set(point, 3 * length++));

    if (count !== undefined) {
      const listed = Array.from({ length }, (_, k) => pointAt(points, k));
      points = Float64Array.from(
        listed
          .sort((a, b) => squaredDistance(a) - squaredDistance(b))
          .slice(0, count)
          .flat(),
      );
    }
    for (let at = 0; jitter > 0 && at < points.length; at++)
      if (at % 3 < dimensions) points[at] += jitter * (2 * random.uniform() - 1);
    return points;
  };
}

export function pointAt(points: Float64Array, k: number): Triple {
  return [points[3 * k], points[3 * k + 1], points[3 * k + 2]];
}
