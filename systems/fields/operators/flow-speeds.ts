import type { Heap } from "../../../src/core/heap.ts";
import type { Tree } from "../../../src/expr/tree.ts";
import type { Evaluator } from "../../../src/numerics/graph/evaluator.ts";
import { Node } from "../../../src/numerics/graph/node.ts";
import type { Flow } from "../../flow/flow.ts";
import { fluxThrough } from "../velocity.ts";
import type { InnerFaces, WallFaces } from "./mesh.ts";

type Faces = InnerFaces | WallFaces;

/** The flow's speed along the axis on each face, from its own fluxes, which cancel in every voxel. */
export class FlowSpeeds {
  private readonly nodes = new Map<Faces, Node>();
  private edition?: number;

  constructor(
    private readonly heap: Heap,
    private readonly flow: Flow,
    private readonly evaluator: Evaluator,
  ) {}

  /** Whatever follows from these speeds and the parameters alone is kept until the flow changes. */
  on(faces: Faces): Tree {
    const node = this.nodes.get(faces) ?? new Node(this.heap.float64(faces.count), [], { isSteady: true });
    this.nodes.set(faces, node);
    this.edition = undefined;
    return node.at();
  }

  refresh(): void {
    if (this.edition === this.flow.edition) return;
    this.edition = this.flow.edition;

    for (const [faces, { values }] of this.nodes) {
      const { grid, mask } = faces.mesh;
      const fluxes = this.flow.fluxes(mask);
      const [voxels, side] = "side" in faces ? [faces.voxels, faces.side] : [faces.below, 2 * faces.axis + 1];
      for (let k = 0; k < values.length; k++)
        values[k] = fluxThrough(fluxes, grid, voxels[k], side) / grid.areaOf(voxels[k], side);
    }
    this.evaluator.forgetSteadyNodes();
  }
}
