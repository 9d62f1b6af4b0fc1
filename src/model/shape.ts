import * as z from "zod";
import { argumentBinding } from "../expr/binding.ts";
import { compileSiteValue } from "../expr/compile.ts";
import type { Dimension } from "../expr/dimension.ts";
import { apply } from "../expr/operations.ts";
import { Scope } from "../expr/scope.ts";
import type { Tree } from "../expr/tree.ts";
import { readMask } from "../io/readers/label-image.ts";
import * as geometry from "../numerics/geometry.ts";
import { AXES, type Box, perAxis } from "../numerics/grid.ts";
import { pixelRegion } from "../numerics/pixel-region.ts";
import type { Domain } from "./domain.ts";
import { type FileName, fileName } from "./files.ts";
import type { Model } from "./model.ts";
import type { Timing } from "./parameters.ts";
import { blame, Expression, expression, fail, vector } from "./settings.ts";

interface ShapeKeys<Value, Inner, File> {
  ball?: { centre?: Value[]; radius: Value };
  disc?: { centre?: Value[]; radius: Value };
  box?: { from: Value[]; to: Value[] };
  polygon?: Value[][];
  image?: { file: File; from?: Value[]; to?: Value[]; label?: number };
  distance?: Value;
  outside?: Inner;
  any?: Inner[];
  all?: Inner[];
}

export type Shape = Expression | ShapeKeys<Expression, Shape, FileName>;
export type ShapeInput =
  z.input<typeof expression> | ShapeKeys<z.input<typeof expression>, ShapeInput, string>;

const round = z.strictObject({
  centre: vector.optional().describe("Default: the middle of the domain"),
  radius: expression,
});

export const shapeSchema: z.ZodType<Shape, ShapeInput> = z
  .lazy(() =>
    z.union([
      expression.describe("A condition on x, y and z"),
      z
        .strictObject({
          ball: round.describe("An interval, a disc or a sphere, as the domain has one, two or three axes"),
          disc: round.describe("A disc in x and y; in 3D, a cylinder along z"),
          box: z.strictObject({ from: vector, to: vector }),
          polygon: z
            .array(z.array(expression).length(2))
            .min(3)
            .describe("Corners in x and y; in 3D, a prism along z"),
          image: z
            .strictObject({
              file: fileName,
              from: vector.optional().describe("Its lower left corner. Default: the domain's"),
              to: vector.optional().describe("Its upper right corner. Default: the domain's"),
              label: z
                .int()
                .nonnegative()
                .optional()
                .describe("The grey value inside. Default: the brighter half"),
            })
            .describe("A PNG mask in x and y; in 3D, a prism along z"),
          distance: expression.describe("Signed distance from the edge, negative inside"),
          outside: shapeSchema,
          any: z.array(shapeSchema).min(1).describe("The union"),
          all: z.array(shapeSchema).min(1).describe("The intersection"),
        })
        .partial(),
    ]),
  )
  .meta({ id: "shape" });

/** An expression of parameters and the coordinates, ready for `atPoint`. It may read only the `axes`. */
export function formulaOfPoint(
  model: Model,
  { meanings }: Domain,
  value: Expression,
  dimension?: Dimension,
  { timing = "fixed", axes = [0, 1, 2] }: { timing?: Timing; axes?: number[] } = {},
): Tree {
  const coordinates = meanings.map(({ name, dimension }, axis) => argumentBinding(name, dimension, axis));
  const scope = new Scope("is a position, which this setting does not have", model.scope);
  for (const [axis, coordinate] of coordinates.entries()) {
    scope.defineWeakly(AXES[axis], coordinate);
    scope.defineWeakly(coordinate.name, coordinate);
  }
  const tree = model.formula(value, scope, dimension, { timing });
  model.requireConstant(
    value,
    tree,
    axes.map((axis) => coordinates[axis]),
  );
  return tree;
}

/** The region of a shape. It may depend on parameters, and stays as it is for the whole run. */
export function buildRegion(
  model: Model,
  box: Domain,
  shape: Shape,
  timing: Timing = "fixed",
): geometry.Region {
  const inner = (part: Shape): geometry.Region => buildRegion(model, box, part, timing);
  const along = (value: Expression, axis: number): number =>
    model.constant(value, box.meanings[axis].dimension, { timing });
  const point = (values: Expression[], axes: number): number[] => {
    if (values.length !== axes) fail(values, `expected ${axes} coordinates, but found ${values.length}`);
    return values.map(along);
  };
  const ofPoint = (value: Expression, dimension?: Dimension): Tree =>
    formulaOfPoint(model, box, value, dimension, { timing });

  if (shape instanceof Expression) return conditionRegion(ofPoint(shape), box);
  const kinds = Object.keys(shape);
  if (kinds.length !== 1) {
    fail(
      shape,
      `a shape has one key, but this has ${kinds.join(" and ") || "none"}; join shapes with "any" or "all"`,
    );
  }
  if ((shape.disc || shape.polygon || shape.image) && box.dimensions < 2)
    fail(shape, `${shape.image ? "an" : "a"} ${kinds[0]} needs a domain with two or three axes`);
  const roundShape = shape.ball ?? shape.disc;
  if (roundShape) {
    const axes = shape.ball ? box.dimensions : 2;
    const middle = perAxis((axis) => box.origin[axis] + box.size[axis] / 2).slice(0, axes);
    const radius = model.constant(roundShape.radius, box.distanceDimension, { timing, must: "positive" });
    return geometry.ball(roundShape.centre ? point(roundShape.centre, axes) : middle, radius);
  }
  if (shape.box) {
    const [from, to] = [shape.box.from, shape.box.to].map((corner) => point(corner, box.dimensions));
    if (from.some((low, axis) => low > to[axis]))
      fail(shape.box, `"from" (${from}) must not exceed "to" (${to}) on any axis`);
    return geometry.box(from, to);
  }
  if (shape.polygon) return geometry.polygon(shape.polygon.map((corner) => point(corner, 2)));
  if (shape.image) {
    const { file, label, ...corners } = shape.image;
    const from = corners.from ? point(corners.from, 2) : box.origin.slice(0, 2);
    const to = corners.to ? point(corners.to, 2) : [0, 1].map((axis) => box.origin[axis] + box.size[axis]);
    if (from.some((low, axis) => low >= to[axis]))
      fail(shape.image, `"from" (${from}) must be below "to" (${to}) on both axes`);
    const mask = blame(file, () => readMask(model.files.bytes(file), model.files.label(file), label));
    return pixelRegion({ ...mask, from, to }, !corners.from && !corners.to);
  }
  if (shape.distance) return geometry.fromDistance(atPoint(ofPoint(shape.distance, box.distanceDimension)));
  if (shape.outside) return geometry.outside(inner(shape.outside));
  return shape.any
    ? geometry.union(shape.any.map(inner))
    : geometry.intersection((shape.all ?? []).map(inner));
}

export function atPoint(tree: Tree): geometry.PointFunction {
  const value = compileSiteValue(tree)();
  const point = new Float64Array(3);
  return (x, y, z) => {
    point[0] = x;
    point[1] = y;
    point[2] = z;
    return value(0, point);
  };
}

/** The condition itself says what is inside; its comparisons give the distance. */
function conditionRegion(tree: Tree, box: Box): geometry.Region {
  const holds = atPoint(tree);
  const { distance } = estimateRegion(tree, box);
  return { ...geometry.fromDistance(distance), contains: (x, y, z) => Boolean(holds(x, y, z)) };
}

function estimateRegion(tree: Tree, box: Box): geometry.Region {
  const name = tree.kind === "call" ? tree.operation.name : "";
  const args = tree.kind === "call" ? tree.args : [];
  if (name === "and") return geometry.intersection(args.map((arg) => estimateRegion(arg, box)));
  if (name === "or") return geometry.union(args.map((arg) => estimateRegion(arg, box)));
  if (name === "not") return geometry.outside(estimateRegion(args[0], box));
  if (name === "<" || name === "<=") return geometry.fromLevelSet(atPoint(apply("-", args[0], args[1])), box);
  if (name === ">" || name === ">=") return geometry.fromLevelSet(atPoint(apply("-", args[1], args[0])), box);
  const holds = atPoint(tree);
  return geometry.fromLevelSet((x, y, z) => (holds(x, y, z) ? -1 : 1), box);
}
