import { add, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, read, type Tree } from "../../../src/expr/tree.ts";
import { ENDS } from "../../../src/model/moving-ends.ts";
import type { Node } from "../../../src/numerics/graph/node.ts";
import { StretchedLine } from "../../../src/numerics/stretched-line.ts";
import type { Discretisation } from "../operators/discretisation.ts";
import { type InnerFaces, Mesh, type WallFaces } from "../operators/mesh.ts";
import type { EndMotion } from "./end-motion.ts";
import { type MovingMesh, riseBelow } from "./motion.ts";

/** A line of voxels that stretch evenly between two ends. Every size is an expression of the state. */
export class EndMesh extends Mesh implements MovingMesh {
  declare readonly volume: Tree;
  declare readonly stretch: Tree;
  declare readonly inner: readonly InnerFaces[];
  declare readonly walls: readonly WallFaces[];
  readonly centres: readonly Tree[];

  private readonly line: StretchedLine;
  /** Where the inner faces lie at rest. */
  private readonly edges: Float64Array;

  constructor(
    private readonly space: Discretisation,
    private readonly motion: EndMotion,
  ) {
    super(space.graph, space.grid, space.domain.walls);
    const { graph, grid } = space;
    const [start, length] = motion.unknowns.map(({ binding }) => space.onVoxels(read(binding)));
    const line = new StretchedLine(grid, start, length, (values) => graph.constant(values));
    this.line = line;
    this.edges = grid.axes[0].edges.slice(1, -1);

    this.centres = [line.centres];
    this.stretch = grid.geometry === "cartesian" ? line.scale : graph.store(line.stretches, grid.voxels).at();
    this.volume = multiply(this.restVolume, this.stretch);

    this.inner = this.inner.map((faces) => {
      const x = line.placesOf(this.edges);
      const distance = multiply(line.scale, faces.distance);
      return { ...faces, distance, area: line.areaAt(x), point: [x, faces.point[1], faces.point[2]] };
    });
    this.walls = this.walls.map((wall) => {
      const x = wall.side === 0 ? start : add(start, length);
      const depth = multiply(line.scale, wall.depth);
      return { ...wall, depth, area: line.areaAt(x), point: [x, wall.point[1], wall.point[2]] };
    });
  }

  override width(axis: number): Tree {
    return multiply(this.line.scale, super.width(axis));
  }

  override velocityOf(faces: InnerFaces | WallFaces): Tree {
    const [lower, upper] = ENDS.map((end) => this.space.onVoxels(this.motion.speedOf(end).tree));
    if ("side" in faces) return faces.side === 0 ? lower : upper;
    return add(lower, multiply(subtract(upper, lower), this.line.sharesOf(this.edges)));
  }

  /**
   * The broken line through a value's voxels, and through those ends on which `onWall` gives it, at any one place. It is
   * the lowest value plus the share of each rise that lies below the place, so it has a derivative by the place too.
   */
  valueAt([place]: readonly Tree[], values: Node, onWall: (wall: WallFaces) => Tree | undefined): Tree {
    const { graph, grid } = this.space;
    const [faces] = this.inner;
    const [centres] = grid.centres;
    const atRest = this.line.atRest(place);

    const [from, to] = [centres.slice(0, -1), centres.slice(1)];
    const rises = subtract(values.at(faces.above), values.at(faces.below));
    const spans = to.map((centre, face) => centre - from[face]);
    const parts = [
      { tree: values.at(), sites: 1 },
      { tree: riseBelow(atRest, rises, graph.constant(from), graph.constant(spans)), sites: faces.count },
    ];

    for (const wall of this.walls) {
      const outer = onWall(wall);
      if (!outer) continue;
      const [voxel] = wall.voxels;
      const outwards = ((wall.side === 0 ? -1 : 1) * grid.widthOf(0, voxel)) / 2;
      const rise = subtract(outer, values.at(wall.voxels));
      parts.push({ tree: riseBelow(atRest, rise, number(centres[voxel]), number(outwards)), sites: 1 });
    }
    return graph.total(parts).at();
  }
}
