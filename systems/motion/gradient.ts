import { arrayBinding } from "../../src/expr/binding.ts";
import { LENGTH, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { add, apply, divide, hostOperation, subtract } from "../../src/expr/operations.ts";
import { ExpressionError } from "../../src/expr/parse.ts";
import { call, number, read, substitute, type Tree } from "../../src/expr/tree.ts";
import { vectorOf } from "../../src/expr/vector.ts";
import { isGridValue } from "../../src/model/domain.ts";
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
  const centre = AXES.map((name) => read(arrayBinding(name, LENGTH, () => position[name])));
  const line = grid?.axes[axis];
  const widths = line?.widths ?? [FINE * size[axis]];
  const widthAt = (coordinate: number): number => widths[line?.cellAt(coordinate) ?? 0];
  const h = grid?.grading?.[axis]
    ? call(hostOperation("width", widthAt, true), centre[axis])
    : number(widths[0]);
  const half = divide(h, number(2));

  const low = add(number(origin[axis] + widths[0] / 2), half);
  const high = subtract(number(origin[axis] + size[axis] - widths[widths.length - 1] / 2), half);
  const middle = periodic[axis] ? centre[axis] : apply("min", apply("max", centre[axis], low), high);
  const continued = substitute(tree, (binding) =>
    isGridValue(binding) && binding.continued ? read(binding.continued) : undefined,
  );
  const aside = (coordinate: Tree): Tree =>
    atPoint(
      continued,
      perAxis((other) => (other === axis ? coordinate : centre[other])),
      { at },
    );
  return divide(subtract(aside(add(middle, half)), aside(subtract(middle, half))), h);
}

/** Adds `gradient(field)` and `gradient(field, x)` at cells. */
export function defineGradient(cells: Cells): void {
  cells.scope.defineForm("gradient", (syntax, checker) => {
    requireArguments(syntax, 1, 2);
    const [value, along] = syntax.args;
    const { meanings, dimensions, distanceDimension, scope } = cells.domain;
    const axes = meanings.slice(0, dimensions).map(({ name }) => name);
    const { tree, dimension } = checker.within(scope).check(value);
    const slope = (axis: number): Tree => slopeAtCell(cells, tree, axis, syntax.at);
    if (!along) return vectorOf([...axes.keys()].map(slope), quotient(dimension, distanceDimension));

    const axis = along.kind === "name" ? cells.domain.axisNamed(along.name) : -1;
    if (axis < 0) throw new ExpressionError(`expected an axis: ${axes.join(" or ")}`, along.at);
    return { tree: slope(axis), dimension: quotient(dimension, meanings[axis].dimension) };
  });
}
