import type { Tree } from "../../expr/tree.ts";
import type { Node } from "../../numerics/graph/node.ts";
import type { Adjoint } from "./adjoint.ts";
import type { Variable } from "./contract.ts";

/** A new value for a variable. */
export interface Assignment extends Variable {
  readonly tree: Tree;
  /** For a field, the new values as its variable in the graph would hold them. */
  node?(): Node;
}

/** Returns what to call just before some variables take new values, all of which are worked out from the old ones. */
export function followAssignments(adjoint: Adjoint, owner: string, all: readonly Assignment[]): () => void {
  const { tape, model } = adjoint;
  const { clock } = model.world;
  const assignments = all.filter(({ binding }) => adjoint.cotangentOf(binding));
  const cotangents = assignments.map(({ binding }) => adjoint.cotangentOf(binding) as Float64Array);

  const varied = assignments.filter(({ tree }) => adjoint.isActive(tree) || model.domain?.ends);
  const trees = varied.map(({ tree }) => tree);
  adjoint.requireSmooth(owner, trees, false);
  const sweep = adjoint.sweep(
    owner,
    varied.map(({ tree, node }) => node?.() ?? adjoint.nodeOf(tree)),
  );
  const remember = adjoint.memoryOf(trees);

  return () => {
    const [time, restore] = [clock.time, remember()];
    tape.record(() => {
      const seeds = varied.map(({ binding }) => adjoint.cotangentOf(binding)?.slice());
      for (const cotangent of cotangents) cotangent.fill(0);
      restore();
      clock.time = time;
      sweep.linearise();
      sweep.pull(seeds);
      sweep.flush();
    });
  };
}
