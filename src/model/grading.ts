import * as z from "zod";
import { brief } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { Axis } from "../numerics/axis.ts";
import { Grid, perAxis } from "../numerics/grid.ts";
import type { Domain } from "./domain.ts";
import type { Model } from "./model.ts";
import { Expression, expression, fail } from "./settings.ts";
import { atPoint, formulaOfPoint } from "./shape.ts";

/** No voxel of a graded axis is narrower than this share of its length. */
const NARROWEST = 1e-6;

const graded = z.strictObject({
  spacing: expression.describe("The width of a voxel, as a smooth function of this axis's coordinate"),
});

export const gridSchema = z
  .array(z.union([expression, graded]))
  .min(1)
  .max(3)
  .describe("For each axis, the number of equal voxels, or their spacing. Needed for fields");

/** How one axis is cut up. */
interface Division {
  readonly count: number;
  /** Absent if the voxels are equal. */
  readonly edges?: number[];
}

export function buildGrid(model: Model, domain: Domain, settings: z.output<typeof gridSchema>): Grid {
  const divisions = domain.perAxis(settings, { count: 1 }, (written, axis): Division => {
    if (written instanceof Expression)
      return { count: model.constant(written, {}, { must: "positive whole" }) };
    return divideBySpacing(model, domain, axis, written.spacing);
  });
  const shape = perAxis((axis) => divisions[axis].count);
  if (shape[0] * shape[1] * shape[2] > LIMITS.voxels)
    fail(settings, `a grid may have at most ${LIMITS.voxels} voxels`);
  if (Math.max(...shape) > LIMITS.voxelsOnAxis)
    fail(settings, `a grid may have at most ${LIMITS.voxelsOnAxis} voxels along one axis`);

  const isGraded = divisions.some(({ edges }) => edges);
  const grading = isGraded ? perAxis((axis) => divisions[axis].edges ?? null) : undefined;
  return new Grid({ ...domain.box, grading }, shape);
}

function divideBySpacing(model: Model, domain: Domain, axis: number, written: Expression): Division {
  const { name, dimension } = domain.meanings[axis];
  const tree = formulaOfPoint(model, domain, written, dimension, { axes: [axis] });
  const widthAt = atPoint(tree);
  const [start, length] = [domain.origin[axis], domain.size[axis]];

  const spacing = (at: number): number => {
    const width = widthAt(at, at, at);
    if (width > NARROWEST * length && width < Infinity) return width;
    const place = `${name} = ${brief(at)}`;
    return fail(written, `a spacing must be over ${NARROWEST * length}, but this is ${width} at ${place}`);
  };
  if (model.isConstant(tree)) return { count: Math.ceil((length / spacing(start)) * (1 - 1e-9)) };

  const { cells, edges } = Axis.graded(start, start + length, spacing);
  return { count: cells, edges: [...edges] };
}
