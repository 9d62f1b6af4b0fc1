import { multiply, subtract } from "../../../src/expr/operations.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import { outwardSign } from "../../../src/numerics/diffusion/faces.ts";
import type { Graph } from "../../../src/numerics/graph/graph.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import type { InnerFaces, Mesh, WallFaces } from "./mesh.ts";

/** The integral along an axis from one side of the box, by the midpoint rule. It is 0 on that side. */
export class RunningIntegral {
  /** What it gains across each voxel, and its value on the face by which it leaves that. */
  private readonly gains: Node;
  private readonly sums: Node;

  constructor(
    graph: Graph,
    mesh: Mesh,
    integrand: Tree,
    private readonly side: number,
  ) {
    const { grid } = mesh;
    const axis = side >> 1;
    const way = -outwardSign(side);
    const first = way > 0 ? 0 : grid.shape[axis] - 1;

    const voxels = new Int32Array(grid.voxels).map((_, voxel) => voxel);
    const previous = voxels.map((voxel) => voxel - way * grid.stride[axis]);
    const order = voxels.filter((voxel) => grid.indexAlong(axis, voxel) !== first);
    if (way < 0) order.reverse();

    const gain = multiply(multiply(number(way), mesh.width(axis)), integrand);
    this.gains = graph.store(gain, mesh.sites, grid.voxels);
    this.sums = graph.sum(grid.voxels, [{ tree: this.gains.at(), sites: grid.voxels }], { order, previous });
  }

  onVoxels(): Tree {
    return subtract(this.sums.at(), multiply(number(0.5), this.gains.at()));
  }

  /** These two are for faces across its own axis. */
  onFaces({ below, above }: InnerFaces): Tree {
    return this.sums.at(outwardSign(this.side) < 0 ? below : above);
  }

  onWall({ side, voxels }: WallFaces): Tree {
    const onLeaving = this.sums.at(voxels);
    return side === this.side ? subtract(onLeaving, this.gains.at(voxels)) : onLeaving;
  }
}
