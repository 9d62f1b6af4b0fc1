import { compileValue } from "../../../src/expr/compile.ts";
import { divide, multiply } from "../../../src/expr/operations.ts";
import {
  type Binding,
  bindingsOf,
  number,
  type Operation,
  read,
  type Tree,
  varies,
} from "../../../src/expr/tree.ts";
import { isGridValue } from "../../../src/model/domain.ts";
import type { Part } from "../../../src/numerics/graph/node.ts";
import type { Discretisation } from "./discretisation.ts";
import type { Mesh } from "./mesh.ts";
import { isOperator, type OverWall } from "./operator.ts";

// The reductions that are linear, as totals of the graph, so that the Jacobian sees through them.

/** `integral(e)` or `mean(e)`; nothing for any other binding. */
export function wholeValue(space: Discretisation, { name, reads }: Binding): Tree | undefined {
  if (!reads || (name !== "integral" && name !== "mean")) return undefined;
  const { sites, volume } = space.meshOf(reads);
  const integralOf = (tree: Tree): Tree => space.graph.total([{ tree: multiply(volume, tree), sites }]).at();
  const integral = integralOf(space.onVoxels(reads[0]));
  return name === "mean" ? divide(integral, integralOf(number(1))) : integral;
}

/** `integral_on(e, wall)` or `mean_on(e, wall)`. */
export function wallValue(space: Discretisation, { kind, operand, wall: name }: OverWall, mesh: Mesh): Tree {
  const walls = mesh.walls.filter((wall) => wall.name === name || wall.wall === name);
  if (kind === "wall mean" && walls.length === 1 && walls[0].count === 1)
    return space.graph.total([{ tree: space.onWall(operand, walls[0]), sites: 1 }]).at();

  const integralOf = (tree: Tree): Tree => {
    const parts = walls.map((wall) => ({
      tree: multiply(multiply(wall.area, wall.slant), space.onWall(tree, wall)),
      sites: wall.count,
    }));
    return space.graph.total(parts).at();
  };
  return kind === "wall mean" ? divide(integralOf(operand), integralOf(number(1))) : integralOf(operand);
}

/** `at(value, point)` for a point that stays where it is, or any one point of a moving mesh; nothing for any other call. */
export function pointValue(
  space: Discretisation,
  operation: Operation,
  point: readonly Tree[],
): Tree | undefined {
  const { model, graph } = space;
  const [value] = operation.name === "at" ? bindingsOf(operation.reads ?? [], "visible") : [];
  if (!value || !isGridValue(value) || !value.values) return undefined;
  const equation = space.equations.get(value);
  if (!equation && !isOperator(value)) return undefined;

  if (space.movingMesh && !point.some(varies)) {
    const place = point.map((coordinate) => space.onVoxels(coordinate));
    return space.movingMesh.valueAt(place, space.stored(read(value)), (wall) =>
      equation?.conditionOn(wall.name) ? space.onWall(read(value), wall) : undefined,
    );
  }
  if (!point.every((coordinate) => model.isConstant(coordinate))) return undefined;

  for (const coordinate of point) model.parameters.noteUse(coordinate, "fixed");
  const [x, y, z] = point.map((coordinate) => compileValue(coordinate)());
  const openings = equation?.field.boundary.openings ?? [];
  const arrays = [value.values(), ...openings.map(({ values }) => values)];
  const [inner, ...outer] = weightsOf(arrays, () => value.at(x, y, z));

  const weighted = (weights: Float64Array, tree: Tree): Part => ({
    tree: multiply(graph.constant(weights), tree),
    sites: Int32Array.from(weights.keys()).filter((site) => weights[site] !== 0),
  });
  const parts = [weighted(inner, space.onVoxels(read(value)))];
  for (const [k, { name, faces }] of openings.entries()) {
    for (const wall of space.meshOf([read(value)]).walls.filter((each) => each.name === name)) {
      const weights = outer[k].filter((_, face) => faces[face].side === wall.side);
      parts.push(weighted(weights, space.onWall(read(value), wall)));
    }
  }
  return graph.total(parts).at();
}

/** The weight of each entry of some arrays in a linear function of them, found by trying each alone. */
function weightsOf(arrays: readonly Float64Array[], linear: () => number): Float64Array[] {
  const saved = arrays.map((array) => array.slice());
  for (const array of arrays) array.fill(0);

  const weights = arrays.map((array) =>
    array.map((_, entry) => {
      array[entry] = 1;
      const weight = linear();
      array[entry] = 0;
      return weight;
    }),
  );

  for (const [k, array] of arrays.entries()) array.set(saved[k]);
  return weights;
}
