import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import { varies } from "../../src/expr/tree.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, type Expression, fail } from "../../src/model/settings.ts";
import { atPoint, buildRegion, formulaOfPoint } from "../../src/model/shape.ts";
import { Locator } from "../../src/numerics/solid/locator.ts";
import { Mesh } from "../../src/numerics/solid/mesh.ts";
import {
  connectedParts,
  cutTriangles,
  type Layers,
  type Triangle,
  triangulateLayers,
} from "../../src/numerics/solid/triangulation.ts";
import type { BodySettings } from "./schema.ts";

/** Over a million unknowns, which is too many for direct factors. */
const MOST_CELLS = 100_000;

/** The limits of a body along one axis, as functions of the other coordinate. */
interface Limits {
  readonly written?: Expression[];
  readonly curves: ((other: number) => number)[];
  readonly isCurved: boolean;
}

export function buildMesh(model: Model, domain: Domain, settings: BodySettings): Mesh {
  const layers = readLayers(model, domain, settings);
  const curves = settings[layers.axis === 0 ? "y" : "x"] ?? settings;
  let triangles = blame(curves, () => triangulateLayers(layers));
  if (triangles.length === 0) fail(curves, "the body has no thickness anywhere");

  if (settings.where) {
    const region = buildRegion(model, domain, settings.where);
    triangles = cutTriangles(triangles, (x, y) => region.contains(x, y, 0));
    if (triangles.length === 0)
      fail(
        settings.where,
        "no node of the mesh lies in this shape: it is empty, elsewhere, or finer than the elements",
      );
  }

  const isRound = domain.geometry === "axisymmetric";
  if (isRound && triangles.flat().some(({ y }) => y < 0))
    fail(settings.y ?? settings, "y is a radius, so it cannot be negative");
  const depth = isRound ? "circle" : domain.size[2];
  const parts = connectedParts(triangles);
  if (!settings.near) return new Mesh(parts, depth);

  const [x, y] = settings.near.map((written) => model.constant(written, LENGTH));
  const nearest: Triangle = parts.flat()[new Locator(new Mesh(parts, depth)).nearest(x, y).element];
  return new Mesh(
    parts.filter((part) => part.includes(nearest)),
    depth,
  );
}

function readLayers(model: Model, domain: Domain, settings: BodySettings): Layers {
  const limits = [settings.x, settings.y].map((written, axis) => readLimits(model, domain, written, axis));
  if (limits[0].isCurved && limits[1].isCurved)
    fail(settings, 'only one of x and y may be curves; cut any other shape out with "where"', "key");

  const axis = limits[0].isCurved ? 1 : 0;
  const breaks = limits[axis].curves.map((curve) => curve(0));
  if (!breaks.every((at, k) => Number.isFinite(at) && (k === 0 || at > breaks[k - 1])))
    fail(limits[axis].written ?? settings, `these must rise, but they are ${breaks.join(", ")}`);

  const stations = Array.from(
    { length: 33 },
    (_, k) => breaks[0] + ((breaks[breaks.length - 1] - breaks[0]) * k) / 32,
  );
  const counts = limits.map(({ curves }, own) => {
    const widths = curves
      .slice(1)
      .map((curve, k) => Math.max(...stations.map((at) => curve(at) - curves[k](at))));
    return readCounts(model, settings.elements[own], widths);
  });
  const [columns, rows] = counts.map((each) => each.reduce((a, b) => a + b));
  if (columns * rows > MOST_CELLS)
    fail(settings.elements, `a body may have ${MOST_CELLS} cells, but this one has ${columns} by ${rows}`);
  return { axis, breaks, curves: limits[1 - axis].curves, along: counts[axis], across: counts[1 - axis] };
}

function readLimits(model: Model, domain: Domain, written: Expression[] | undefined, axis: number): Limits {
  if (!written) {
    const ends = [domain.origin[axis], domain.origin[axis] + domain.size[axis]];
    return { curves: ends.map((end) => () => end), isCurved: false };
  }
  // z is allowed because after() reads its values at a whole point.
  const trees = written.map((limit) => formulaOfPoint(model, domain, limit, LENGTH, { axes: [1 - axis, 2] }));
  const curves = trees.map(atPoint).map((value) => (other: number) => value(other, other, 0));
  return { written, curves, isCurved: trees.some(varies) };
}

/** One number is shared out among the intervals by their greatest widths. */
function readCounts(model: Model, written: Expression | Expression[], widths: readonly number[]): number[] {
  const count = (each: Expression): number => model.constant(each, NUMBER, { must: "positive whole" });
  if (!Array.isArray(written)) {
    const [cells, total] = [count(written), widths.reduce((a, b) => a + b)];
    return widths.map((width) => Math.max(1, Math.round((cells * width) / total) || 1));
  }
  if (written.length !== widths.length)
    fail(
      written,
      `expected a number for each of the ${widths.length} intervals, but found ${written.length}`,
    );
  return written.map(count);
}
