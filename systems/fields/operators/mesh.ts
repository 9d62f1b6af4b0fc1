import type { Sites } from "../../../src/expr/compile.ts";
import { add, multiply, subtract } from "../../../src/expr/operations.ts";
import { number, type Tree } from "../../../src/expr/tree.ts";
import { type Piece, WALLS, type WallName, type Walls } from "../../../src/model/walls.ts";
import type { Face } from "../../../src/numerics/diffusion/faces.ts";
import type { Region } from "../../../src/numerics/geometry.ts";
import type { Graph } from "../../../src/numerics/graph/graph.ts";
import { type Grid, perAxis, type Triple } from "../../../src/numerics/grid.ts";
import type { Mask } from "../../../src/numerics/mask.ts";

// Lengths, areas and volumes are trees, so they can follow the state and be differentiated like any other value.

/** Of faces that do not lie square to x or y, nor to the line between the voxels on either side. */
export interface Lean {
  /** Unit vectors, by axis. */
  readonly normal: readonly Tree[];
  readonly tangent: readonly Tree[];
  /** The slope along the normal is that between the voxels, less this times the slope along the tangent. */
  readonly skew: Tree;
  /** The slope of an expression on the grid along the tangent. */
  slopeAlong(operand: Tree): Tree;
}

/** The component of a vector that crosses some faces, towards the voxels above or along the axis. */
export function across({ axis, lean }: InnerFaces | WallFaces, componentAlong: (axis: number) => Tree): Tree {
  if (!lean) return componentAlong(axis);
  return lean.normal.map((share, along) => multiply(share, componentAlong(along))).reduce(add);
}

/** What the slope across some faces has beyond that between their two sides. */
export function skewSlope({ lean }: InnerFaces | WallFaces, operand: Tree): Tree {
  return lean ? subtract(number(0), multiply(lean.skew, lean.slopeAlong(operand))) : number(0);
}

/** The faces across one axis that lie between two voxels of a mesh. */
export interface InnerFaces {
  readonly mesh: Mesh;
  readonly axis: number;
  readonly count: number;
  readonly below: Int32Array;
  readonly above: Int32Array;
  /** The next voxels on, or the same ones where a wall comes first. */
  readonly farBelow: Int32Array;
  readonly farAbove: Int32Array;
  /** Between the two centres, and the share of that which lies below the face. */
  readonly distance: Tree;
  readonly share: Tree;
  readonly area: Tree;
  readonly point: Triple<Tree>;
  readonly lean?: Lean;
}

/** The faces of a piece of wall that lie on the same side of their voxels. */
export interface WallFaces {
  readonly mesh: Mesh;
  /** That of the piece, and of the wall that it is part of. */
  readonly name: string;
  readonly wall: WallName;
  readonly patch?: Piece["patch"];
  readonly side: number;
  readonly axis: number;
  readonly count: number;
  readonly voxels: Int32Array;
  /** These are as in `Face`. */
  readonly depth: Tree;
  readonly area: Tree;
  readonly slant: Tree;
  readonly point: Triple<Tree>;
  /** How much of the voxel's face belongs to this piece. */
  readonly share: Tree;
  readonly lean?: Lean;
}

/** A mask with no outline of its own ends on the faces of its voxels. */
const STAIRCASE: Region = {
  contains: () => true,
  distance: () => 0,
  low: perAxis(() => -Infinity),
  high: perAxis(() => Infinity),
};

/** The voxels of a mask, the faces between them and those round them, with their sizes. */
export class Mesh {
  readonly sites: Sites;
  readonly volume: Tree;
  /** Where voxels move, their volume is the one at rest times the stretch. */
  readonly restVolume: Tree;
  readonly stretch: Tree = number(1);
  /** By axis. */
  readonly inner: readonly InnerFaces[];
  readonly walls: readonly WallFaces[];

  constructor(
    private readonly graph: Graph,
    readonly grid: Grid,
    walls: Walls,
    readonly mask?: Mask,
    region: Region = STAIRCASE,
  ) {
    const axes = Array.from({ length: grid.dimensions }, (_, axis) => axis);
    const sides = axes.flatMap((axis) => [2 * axis, 2 * axis + 1]);
    const pieces = WALLS.flatMap((wall) => walls.piecesOf(wall, { mask, region }));

    this.sites = mask?.voxels ?? grid.voxels;
    this.volume = grid.isUniform ? number(grid.voxelVolume) : graph.constant(grid.volumes);
    this.restVolume = this.volume;
    this.inner = axes.map((axis) => this.innerFaces(axis));
    this.walls = pieces.flatMap((piece) => sides.flatMap((side) => this.wallFaces(piece, side)));
  }

  /** Of each voxel. */
  width(axis: number): Tree {
    const { grid } = this;
    return this.graph.constant(new Float64Array(grid.voxels).map((_, voxel) => grid.widthOf(axis, voxel)));
  }

  /** Of the faces themselves, along their axis. */
  velocityOf(_faces: InnerFaces | WallFaces): Tree {
    return number(0);
  }

  /** The voxel across one side, or the same one if a wall is there. */
  private beside(voxel: number, axis: number, way: number): number {
    const { grid, mask } = this;
    const index = grid.indexAlong(axis, voxel);
    const other = voxel + (grid.fold(axis, index + way) - index) * grid.stride[axis];
    return mask?.inside[other] === 0 ? voxel : other;
  }

  private innerFaces(axis: number): InnerFaces {
    const { grid, graph } = this;
    const all = this.mask?.voxels ?? new Int32Array(grid.voxels).map((_, voxel) => voxel);
    const below = all.filter((voxel) => this.beside(voxel, axis, 1) !== voxel);
    const above = below.map((voxel) => this.beside(voxel, axis, 1));
    const upper = 2 * axis + 1;

    const measure = (valueAt: (voxel: number) => number): Tree =>
      graph.constant(new Float64Array(below.length).map((_, face) => valueAt(below[face])));
    const size = (valueAt: (voxel: number) => number): Tree =>
      grid.isUniform && below.length > 0 ? number(valueAt(below[0])) : measure(valueAt);
    const coordinate = (along: number, voxel: number): number => {
      const index = grid.indexAlong(along, voxel);
      return along === axis ? grid.axes[axis].edges[index + 1] : grid.centres[along][index];
    };

    return {
      mesh: this,
      axis,
      count: below.length,
      below,
      above,
      farBelow: below.map((voxel) => this.beside(voxel, axis, -1)),
      farAbove: above.map((voxel) => this.beside(voxel, axis, 1)),
      distance: size((voxel) => grid.spanOf(voxel, upper)),
      share: grid.grading?.[axis]
        ? measure((voxel) => grid.widthOf(axis, voxel) / 2 / grid.spanOf(voxel, upper))
        : number(0.5),
      area: size((voxel) => grid.areaOf(voxel, upper)),
      point: perAxis((along) => measure((voxel) => coordinate(along, voxel))),
    };
  }

  private wallFaces({ name, wall, patch, faces: all }: Piece, side: number): WallFaces[] {
    const faces = all.filter((face) => face.side === side);
    if (faces.length === 0) return [];
    const measure = (sizeOf: (face: Face) => number): Tree =>
      this.graph.constant(Float64Array.from(faces, sizeOf));

    return [
      {
        mesh: this,
        name,
        wall,
        patch,
        side,
        axis: side >> 1,
        count: faces.length,
        voxels: Int32Array.from(faces, ({ voxel }) => voxel),
        depth: measure(({ depth }) => depth),
        area: measure(({ area }) => area),
        share: measure(({ voxel, area }) => area / this.grid.areaOf(voxel, side)),
        slant: measure(({ slant }) => slant),
        point: perAxis((along) => measure(({ point }) => point[along])),
      },
    ];
  }
}
