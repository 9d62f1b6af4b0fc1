import { compileLoop, type Loop, type Prepare } from "../../src/expr/compile.ts";
import { bindingsOf, type Tree } from "../../src/expr/tree.ts";
import { type Domain, type GridValue, isGridValue } from "../../src/model/domain.ts";
import { type AtPoint, compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { connectedParts, type Part, partOf } from "../../src/numerics/connected-parts.ts";
import { Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { FLOW } from "../flow/flow.ts";
import type { RegionSettings } from "./schema.ts";

const MOST_PIECES = 1 << 24;

/** The places where a condition holds, in connected parts. It has no state: `refresh` works it out from the model's. */
export class ThresholdRegion {
  /** All that it depends on. */
  readonly reads: Tree[];
  /** Largest first. */
  parts: Part[] = [];
  whole: Part;

  private readonly grid: Grid;
  /** The grid with each voxel cut into pieces. */
  private readonly fine: Grid;
  private readonly refine: number;
  private readonly atVoxels: Loop;
  private readonly atPoints: Prepare<AtPoint>;
  private readonly holds: Float64Array;
  /** Tests of whether what the condition reads exists at a point in a voxel. */
  private readonly bounds: ((voxel: number, point: Triple) => boolean)[];
  private readonly target?: (() => number)[];
  /** The pieces in which the condition held when the parts were last found, and those parts. */
  private found: { pieces: number[]; parts: Part[] } = { pieces: [], parts: [] };
  /** By piece, the rank of its part. */
  private ranks = new Map<number, number>();

  constructor(
    model: Model,
    domain: Domain,
    private readonly settings: RegionSettings,
  ) {
    const { where, refine, keep } = settings;
    this.grid = domain.needGrid(settings);
    this.refine = refine ? model.constant(refine, {}, { must: "positive whole" }) : 1;
    const shape = perAxis((axis) => this.grid.shape[axis] * (axis < domain.dimensions ? this.refine : 1));
    if (refine && shape[0] * shape[1] * shape[2] > MOST_PIECES)
      fail(refine, `this makes ${shape.join(" x ")} pieces, but a region may have at most ${MOST_PIECES}`);
    this.fine = refined(this.grid, shape);
    this.whole = partOf(this.fine, []);

    const tree = model.formula(where, domain.scope);
    this.reads = [tree];
    this.atVoxels = compileLoop([tree]);
    this.atPoints = compileAtPoints(where, tree);
    this.holds = new Float64Array(this.grid.voxels);

    const flow = model.find(FLOW);
    const values = [...bindingsOf([tree], "visible")].filter(isGridValue);
    this.bounds = [domain, ...values].flatMap(({ mask, region }: Pick<GridValue, "mask" | "region">) => {
      const shape = region ?? (mask && mask === flow?.mask ? flow.lumen : undefined);
      if (shape && this.refine > 1) return (_: number, point: Triple): boolean => shape.contains(...point);
      return mask ? (voxel: number): boolean => mask.inside[voxel] !== 0 : [];
    });

    if (typeof keep !== "object") return;
    const point = domain.perAxis(keep.nearest, undefined, (written, axis) =>
      model.formula(written, model.scope, domain.meanings[axis].dimension),
    );
    const coordinates = point.flatMap((coordinate) => coordinate ?? []);
    this.reads.push(...coordinates);
    this.target = coordinates.map((coordinate, axis) => model.compileUniform(keep.nearest[axis], coordinate));
  }

  refresh(): void {
    const pieces = this.pieces();
    const before = this.found.pieces;
    if (pieces.length !== before.length || pieces.some((piece, k) => piece !== before[k]))
      this.found = { pieces, parts: connectedParts(this.fine, pieces) };

    const parts = this.kept(this.found.parts);
    if (parts.length === this.parts.length && parts.every((part, k) => part === this.parts[k])) return;
    this.parts = parts;
    this.ranks = new Map(parts.flatMap(({ voxels }, k) => voxels.map((piece) => [piece, k + 1] as const)));
    this.whole = partOf(this.fine, [...this.ranks.keys()]);
  }

  /** That of the part at a point, from 1 for the largest; 0 outside. */
  rankAt(x: number, y: number, z: number): number {
    return this.ranks.get(this.fine.voxelAt(x, y, z)) ?? 0;
  }

  /** Writes the rank at the centre of each voxel. */
  writeRanks(out: Float64Array): void {
    const { grid, fine, refine } = this;
    out.fill(0);
    for (const [piece, rank] of this.ranks) {
      const isCentral = grid.shape.every(
        (_, axis) => axis >= grid.dimensions || fine.indexAlong(axis, piece) % refine === refine >> 1,
      );
      if (isCentral) out[grid.voxelAt(...fine.centreOf(piece))] = rank;
    }
  }

  /** x1, y1, x2, y2 for each piece of its edge, in a domain with two axes. */
  outline(): Float64Array {
    const { fine, ranks } = this;
    const [xs, ys] = fine.axes.map(({ edges }) => edges);
    const [nx, ny] = fine.shape;
    const isOutside = (i: number, j: number): boolean =>
      i < 0 || j < 0 || i === nx || j === ny || !ranks.has(i + nx * j);
    const segments: number[] = [];
    for (const piece of ranks.keys()) {
      const [i, j] = [piece % nx, Math.floor(piece / nx)];
      for (const side of [0, 1]) {
        if (isOutside(i + 2 * side - 1, j)) segments.push(xs[i + side], ys[j], xs[i + side], ys[j + 1]);
        if (isOutside(i, j + 2 * side - 1)) segments.push(xs[i], ys[j + side], xs[i + 1], ys[j + side]);
      }
    }
    return Float64Array.from(segments);
  }

  /** Only the voxels that meet the condition, and those that touch one, are cut up. */
  private pieces(): number[] {
    const { grid, fine, holds, refine, bounds } = this;
    const exists = (voxel: number, point: Triple): boolean => bounds.every((test) => test(voxel, point));
    this.atVoxels(grid.voxels, holds);
    const voxels: number[] = [];
    for (let voxel = 0; voxel < holds.length; voxel++)
      if (holds[voxel] && exists(voxel, grid.centreOf(voxel))) voxels.push(voxel);
    if (refine === 1) return voxels;

    const holdsAt = this.atPoints();
    const near = new Set(
      voxels.flatMap((voxel) => block(grid, (axis) => grid.indexAlong(axis, voxel) - 1, 3)),
    );
    return [...near].flatMap((voxel) =>
      block(fine, (axis) => refine * grid.indexAlong(axis, voxel), refine).filter((piece) => {
        const point = fine.centreOf(piece);
        return holdsAt(...point) && exists(voxel, point);
      }),
    );
  }

  private kept(parts: Part[]): Part[] {
    if (this.settings.keep === "largest") return parts.slice(0, 1);
    if (!this.target || parts.length === 0) return parts;

    const target = this.target.map((coordinate) => coordinate());
    const squareTo = (piece: number): number => {
      const centre = this.fine.centreOf(piece);
      return target.reduce((sum, at, axis) => sum + (centre[axis] - at) * (centre[axis] - at), 0);
    };
    const gaps = parts.map(({ voxels }) =>
      voxels.reduce((least, piece) => Math.min(least, squareTo(piece)), Infinity),
    );
    return [parts[gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0)]];
  }
}

function refined(grid: Grid, shape: Triple): Grid {
  const grading = perAxis((axis) => {
    if (!grid.grading?.[axis]) return null;
    const { edges, widths, cells, end } = grid.axes[axis];
    const pieces = shape[axis] / cells;
    return Array.from({ length: shape[axis] + 1 }, (_, k) => {
      const cell = Math.floor(k / pieces);
      return cell === cells ? end : edges[cell] + (widths[cell] * (k % pieces)) / pieces;
    });
  });
  const { dimensions, origin, size, periodic, geometry } = grid;
  return new Grid({ dimensions, origin, size, periodic, geometry, grading }, shape);
}

/** The voxels of a cube, from its lowest indices. */
function block(grid: Grid, first: (axis: number) => number, side: number): number[] {
  let voxels = [0];
  for (let axis = 0; axis < grid.dimensions; axis++) {
    const offsets = Array.from(
      { length: side },
      (_, k) => grid.fold(axis, first(axis) + k) * grid.stride[axis],
    );
    voxels = offsets.flatMap((offset) => voxels.map((voxel) => voxel + offset));
  }
  return voxels;
}
