import { cbrt } from "../../src/core/maths/index.ts";
import { AXES, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { ballRadius, ballVolume } from "../cells/ball.ts";
import { MEDIUM } from "./lattice.ts";
import type { Potts } from "./potts.ts";
import { seedKeys } from "./schema.ts";

/** The shape that a new cell would take at its position and size. */
export interface Seed {
  /** The number of sites in the whole shape. */
  wanted: number;
  /** Those that are free and in one piece with the centre, each with its coordinates. */
  free: Map<number, Triple>;
  /** Whether any of the shape belongs to another cell. */
  meetsCell: boolean;
}

export function planSeed(potts: Potts, entity: number): Seed {
  const { lattice, cells } = potts;
  const { grid, owners, home, faces } = lattice;
  const centre = perAxis((axis) =>
    axis < grid.dimensions
      ? (cells.position[AXES[axis]][entity] - grid.origin[axis]) / lattice.spacing - 0.5
      : 0,
  );
  const shape = seedKeys.read(cells.stateOf(entity).type.settings).placed_as ?? "ball";
  const size = ballVolume(cells.size.radius[entity], grid.dimensions);
  const wanted = shape === "site" ? 1 : Math.max(1, Math.round(size / lattice.siteSize));
  const free = new Map<number, Triple>();
  if (wanted > 2 * grid.voxels) return { wanted, free, meetsCell: false };

  const points = (shape === "ball" ? ball : block)(centre, wanted, grid.dimensions);
  let meetsCell = false;
  for (const point of points) {
    const site = lattice.siteAt(point);
    meetsCell ||= site !== undefined && owners[site] > potts.walls.last;
    if (site === undefined || owners[site] !== MEDIUM || free.has(site)) continue;
    if (point === points[0] || faces.some((offset) => free.has(home[site + offset]))) free.set(site, point);
  }
  return { wanted: points.length, free, meetsCell };
}

/** The `count` points nearest a centre, nearest first. */
function ball(centre: Triple, count: number, dimensions: number): Triple[] {
  return cube(centre, 2 * Math.ceil(ballRadius(count, dimensions)) + 3, dimensions, count);
}

/** The square or cube whose size is nearest to `count`. */
function block(centre: Triple, count: number, dimensions: number): Triple[] {
  const side = dimensions === 3 ? cbrt(count) : dimensions === 2 ? Math.sqrt(count) : count;
  return cube(centre, Math.round(side), dimensions);
}

/** The points of a square or cube from its centre outwards, or the first `count` of them. */
function cube(centre: Triple, side: number, dimensions: number, count?: number): Triple[] {
  const [nx, ny, nz] = perAxis((axis) => (axis < dimensions ? side : 1));
  // The small shift settles a centre that lies on a face, whatever the rounding.
  const low = perAxis((axis) => Math.round(centre[axis] - ([nx, ny, nz][axis] - 1) / 2 + 1e-9));
  const pointOf = (k: number): Triple => [
    low[0] + (k % nx),
    low[1] + (Math.floor(k / nx) % ny),
    low[2] + Math.floor(k / (nx * ny)),
  ];
  const distances = new Float64Array(nx * ny * nz);
  for (let z = low[2], k = 0; z < low[2] + nz; z++) {
    for (let y = low[1]; y < low[1] + ny; y++) {
      for (let x = low[0]; x < low[0] + nx; x++) {
        const dx = x - centre[0];
        const dy = y - centre[1];
        const dz = z - centre[2];
        distances[k++] = dx * dx + dy * dy + dz * dz;
      }
    }
  }

  // Sorting plain numbers is far cheaper, so that finds the few points which are worth putting in order.
  const furthest = distances.toSorted()[(count ?? distances.length) - 1];
  const near: number[] = [];
  for (let k = 0; k < distances.length; k++) if (distances[k] <= furthest) near.push(k);
  return near
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, count)
    .map(pointOf);
}
