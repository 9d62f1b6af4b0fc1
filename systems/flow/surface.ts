import * as z from "zod";
import { brief } from "../../src/core/errors.ts";
import { LENGTH, product } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import type { Form } from "../../src/expr/scope.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import { WALL_REDUCTIONS } from "../../src/model/language/surfaces.ts";
import type { Model } from "../../src/model/model.ts";
import { expression, fail } from "../../src/model/settings.ts";
import { atPoint, formulaOfPoint } from "../../src/model/shape.ts";
import { FreeSurface } from "../../src/numerics/flow/moving/surface.ts";
import { sectionDimension } from "./dimensions.ts";
import type { FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

export const surfaceSchema = z
  .strictObject({
    height: expression.describe("Its y at the start, which may depend on x"),
    stress: z
      .enum(["symmetric", "gradient"])
      .optional()
      .describe("What vanishes on it: the true stress (the default), or mu du/dn - p n as on an outlet"),
  })
  .describe("Makes the top of the fluid free to rise and fall");

/** Reads the surface of a flow that has one, and puts it in its starting place. */
export function readSurface(
  model: Model,
  { domain, mesh }: FlowSpace,
  flow: FlowSettings,
): FreeSurface | undefined {
  const { surface: settings, boundaries = {} } = flow;
  if (!settings) return undefined;
  if (mesh.axisymmetric || mesh.y.periodic)
    fail(settings, "a free surface needs a plane domain that is not periodic along y", "key");
  if (flow.steady || flow.initial === "steady" || flow.beat?.repeat)
    fail(settings, "a free surface is followed in time, so the flow cannot be steady or repeating", "key");
  if (boundaries.ymax) fail([boundaries, "ymax"], "this side lies above the free surface", "key");

  const surface = new FreeSurface(mesh, settings.stress !== "gradient");
  const heightAt = atPoint(formulaOfPoint(model, domain, settings.height, LENGTH, { axes: [0] }));
  for (const [column, x] of mesh.x.centres.entries()) {
    const height = heightAt(x, 0, 0);
    if (!Number.isFinite(height)) fail(settings.height, `this is ${height} at x = ${brief(x)}`);
    surface.state.height[column] = height;
  }
  for (const [part, values] of Object.entries(surface.state))
    model.world.state.keep(`flow/surface/${part}`, values);
  return surface;
}

/** Adds `surface.height` and the reductions on `surface` to the language, and draws it. */
export function defineSurfaceValues(
  model: Model,
  { domain, grid, mesh, depth }: FlowSpace,
  surface: FreeSurface,
): void {
  const { x } = mesh;
  const heights = surface.state.height;
  const onGrid = new Float64Array(grid.voxels);
  const spread = (): Float64Array => {
    for (let first = 0; first < onGrid.length; first += x.cells) onGrid.set(heights, first);
    return onGrid;
  };
  const height = domain.gridValue("surface.height", LENGTH, spread, undefined, (at) => surface.heightAt(at));
  domain.scope.define(height.name, "a value of the flow's surface", height);

  for (const [name, reduce] of Object.entries(WALL_REDUCTIONS)) {
    const onWalls = model.scope.lookUpForm(name) as Form;
    model.scope.defineForm(name, (call, checker) => {
      requireArguments(call, 2);
      const [value, wall] = call.args;
      if (wall.kind !== "name" || wall.name !== "surface") return onWalls(call, checker);

      const { tree, dimension } = checker.within(domain.scope).check(value);
      const prepare = compileAtPoints(value, tree);
      const whole = name === "integral_on" ? product(dimension, sectionDimension(domain)) : dimension;
      return reducedTerm(name, whole, [tree], () => {
        const valueAt = prepare();
        const values = heights.map((y, column) => valueAt(x.centres[column], y));
        return reduce(
          values,
          heights.map((_, column) => depth * surface.lengthIn(column)),
        );
      });
    });
  }

  model.show(() => {
    const points = [x.start, ...x.centres, x.end].map((at) => [at, surface.heightAt(at)]);
    const segments = Float64Array.from(points.slice(1).flatMap((to, k) => [...points[k], ...to]));
    return { kind: "outline", name: "surface", segments };
  });
}
