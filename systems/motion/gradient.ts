import { arrayBinding } from "../../src/expr/binding.ts";
import { LENGTH, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { add, apply, divide, subtract } from "../../src/expr/operations.ts";
import { ExpressionError } from "../../src/expr/parse.ts";
import { number, read, type Tree } from "../../src/expr/tree.ts";
import { atPoint } from "../../src/model/language/reductions.ts";
import { AXES, perAxis } from "../../src/numerics/grid.ts";
import type { Cells } from "../cells/cells.ts";

/** Without a grid, differences are taken over this share of the domain. */
const FINE = 1e-6;

/**
 * The slope along an axis, at a cell's centre, of a tree that is read at voxels. It is the difference over one voxel,
 * moved inwards where it would pass the last voxel's centre.
 */
export function slopeAtCell({ domain, position }: Cells, tree: Tree, axis: number, at = 0): Tree {
  const { origin, size, periodic, grid, dimensions } = domain;
  if (axis >= dimensions || grid?.shape[axis] === 1) return number(0);
  const h = grid?.spacing[axis] ?? FINE * size[axis];
  const centre = AXES.map((name) => read(arrayBinding(name, LENGTH, () => position[name])));
  const [low, high] = [number(origin[axis] + h), number(origin[axis] + size[axis] - h)];
  const middle = periodic[axis] ? centre[axis] : apply("min", apply("max", centre[axis], low), high);
  const aside = (by: number): Tree =>
    atPoint(
      tree,
      perAxis((other) => (other === axis ? add(middle, number(by)) : centre[other])),
      { at },
    );
  return divide(subtract(aside(h / 2), aside(-h / 2)), number(h));
}

/** Adds `gradient(field, x)` at cells. */
export function defineGradient(cells: Cells): void {
  cells.scope.defineForm("gradient", (call, checker) => {
    requireArguments(call, 2);
    const [value, along] = call.args;
    const { meanings, dimensions } = cells.domain;
    const axes = meanings.slice(0, dimensions).map(({ name }) => name);
    const axis = along.kind === "name" ? cells.domain.axisNamed(along.name) : -1;
    if (axis < 0) throw new ExpressionError(`expected an axis: ${axes.join(" or ")}`, along.at);
    const { tree, dimension } = checker.within(cells.domain.scope).check(value);
    return {
      tree: slopeAtCell(cells, tree, axis, call.at),
      dimension: quotient(dimension, meanings[axis].dimension),
    };
  });
}
