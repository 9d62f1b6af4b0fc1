import { arrayBinding } from "../../../src/expr/binding.ts";
import { compileLoop } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { choose, multiply } from "../../../src/expr/operations.ts";
import { type Binding, number, read, type Tree } from "../../../src/expr/tree.ts";
import type { Assignment } from "../../../src/model/adjoint/assignment.ts";
import type { Discretiser } from "../../../src/model/adjoint/contract.ts";
import { countOf } from "../../../src/numerics/graph/node.ts";
import type { GridField } from "../grid-field.ts";
import type { Discretisation } from "../operators/discretisation.ts";

export function discretiserOf(space: Discretisation): Discretiser {
  const extremes = new Map<Binding, Tree | undefined>();
  return {
    evaluator: space.evaluator,
    geometry: space.motion?.unknowns.map(({ binding }) => binding) ?? [],
    onVoxels: (tree) => space.onVoxels(tree),
    variable: (binding) => space.variable(binding),
    extreme: (binding) => {
      if (!extremes.has(binding)) extremes.set(binding, extremeOf(space, binding));
      return extremes.get(binding);
    },
  };
}

export function assignmentOf(
  space: Discretisation,
  { binding, values, sites }: GridField,
  tree: Tree,
): Assignment {
  const amounts = (): Tree => multiply(space.onVoxels(tree), space.movingMesh?.stretch ?? number(1));
  return { binding, values, tree, node: () => space.graph.sum(values.length, [{ tree: amounts(), sites }]) };
}

/** `min(e)` or `max(e)` as the value of e in the first voxel that has it. */
function extremeOf(space: Discretisation, { name, reads }: Binding): Tree | undefined {
  if (!reads || (name !== "min" && name !== "max")) return undefined;
  const { sites } = space.meshOf(reads);
  const [fill, values] = [compileLoop(reads), new Float64Array(space.grid.voxels)];
  const sign = name === "max" ? 1 : -1;
  const voxelAt = (k: number): number => (typeof sites === "number" ? k : sites[k]);

  const isExtreme = arrayBinding("the extreme", NUMBER, () => {
    fill(sites, values);
    let best = voxelAt(0);
    for (let k = 1; k < countOf(sites); k++)
      if (sign * values[voxelAt(k)] > sign * values[best]) best = voxelAt(k);
    values.fill(0)[best] = 1;
    return values;
  });
  return space.graph
    .total([{ tree: choose(read(isExtreme), space.onVoxels(reads[0]), number(0)), sites }])
    .at();
}
