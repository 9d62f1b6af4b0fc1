import type { Binding, Tree } from "../../expr/tree.ts";
import type { Node } from "../../numerics/graph/node.ts";
import { type Adjoint, refuse } from "./adjoint.ts";
import type { Variable } from "./contract.ts";

/** A new value for a variable. */
export interface Assignment extends Variable {
  readonly tree: Tree;
  /** For a field, the new values as its variable in the graph would hold them. */
  node?(): Node;
  /** Present if it is the factor times a variable of the stage before: in these entries, or else by interpolation. */
  readonly source?: { binding: Binding; factor: number; entries?: readonly number[] };
}

/** Returns what to call just before some variables take new values, all of which are worked out from the old ones. */
export function followAssignments(adjoint: Adjoint, owner: string, all: readonly Assignment[]): () => void {
  const { tape, model } = adjoint;
  const { clock } = model.world;
  const assignments = all.filter(({ binding }) => adjoint.cotangentOf(binding));
  const cotangents = assignments.map(({ binding }) => adjoint.cotangentOf(binding) as Float64Array);

  const varied = assignments.filter(({ tree }) => adjoint.isActive(tree) || model.domain?.moving);
  const trees = varied.map(({ tree }) => tree);
  adjoint.requireSmooth(owner, trees, false);
  const sweep = adjoint.sweep(
    owner,
    varied.map(({ tree, node }) => node?.() ?? adjoint.nodeOf(tree)),
  );
  const remember = adjoint.memoryOf(trees);

  const { handedBack } = adjoint;
  if (handedBack && assignments.some(({ source }) => source && !source.entries))
    refuse(`${owner} is interpolated from the voxels of the stage before, which has no derivative`);

  return () => {
    const [time, restore] = [clock.time, remember()];
    tape.record(() => {
      const seeds = varied.map(({ binding }) => adjoint.cotangentOf(binding)?.slice());
      for (const [k, { source }] of assignments.entries()) {
        if (source && handedBack) {
          const earlier = new Float64Array(cotangents[k].length);
          for (const entry of source.entries ?? []) earlier[entry] = source.factor * cotangents[k][entry];
          handedBack.set(source.binding, earlier);
        }
        cotangents[k].fill(0);
      }
      restore();
      clock.time = time;
      sweep.linearise();
      sweep.pull(seeds);
      sweep.flush();
    });
  };
}
