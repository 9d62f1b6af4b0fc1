import { PottsCell } from "../../components/potts.ts";
import type { Columns } from "../../src/core/component.ts";
import type { World } from "../../src/core/world.ts";
import { type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import { nearestSteps, REACH, surroundingCount } from "./neighbourhood.ts";
import type { KernelInputs } from "./sweep/kernel.ts";

/** The owner of free sites. Every other owner is an entity: a wall or a cell. */
export const MEDIUM = 0;

/** Ends a chain of sites. Sites are numbered from 1. */
export const END = 0;

/**
 * Who owns each site. The box has a margin all round, so a neighbour is always a fixed offset away. Beyond a closed
 * edge the margin belongs to walls; beyond a periodic one it repeats the sites of the other side.
 */
export class Lattice {
  readonly dimensions: number;
  /** The edge of a site, and its length, area or volume. */
  readonly spacing: number;
  readonly siteSize: number;
  /** Offsets to the sites that share a face with one, and to those that share at least a corner. */
  readonly faces: Int32Array;
  readonly surrounding: Int32Array;

  /** The point (x, y, z) has the site 1 + (x + margin) . stride. */
  readonly margin: Triple;
  readonly stride: Triple;

  readonly owners: Int32Array;
  /** For a site in a periodic margin, the one that it repeats; for any other, itself. */
  readonly home: Int32Array;
  /** Of each site, in sites. Along a periodic axis they count on past the seam, so a cell's never jump. */
  readonly coordinates: Triple<Int32Array>;
  /** Chains through the sites of each cell, from its `first`. */
  readonly next: Int32Array;
  readonly cells: Columns<typeof PottsCell.shape>;
  /** Changes whenever a site does. Caches compare it; it is no part of the state. */
  version = 0;

  /** Chains from a site through the margin sites that repeat it. */
  private readonly nextImage: Int32Array;
  /** 1 for a site that has such a chain. */
  private readonly nearSeam: Uint8Array;
  private readonly previous: Int32Array;

  /** `grid` has a voxel for each site inside the box. */
  constructor(
    { heap, state, entities }: World,
    readonly grid: Grid,
  ) {
    this.dimensions = grid.dimensions;
    this.spacing = grid.spacing[0];
    this.siteSize = grid.spacing.slice(0, grid.dimensions).reduce((a, b) => a * b);
    this.margin = perAxis((axis) => (axis < grid.dimensions ? REACH : 0));
    const [nx, ny, nz] = perAxis((axis) => grid.shape[axis] + 2 * this.margin[axis]);
    this.stride = [1, nx, nx * ny];
    this.faces = this.offsets(2 * grid.dimensions);
    this.surrounding = this.offsets(surroundingCount(grid.dimensions));

    // The kernel reads owners four at a time, so it may look past the last.
    const perSite = (): Int32Array => heap.int32(1 + nx * ny * nz + 3).subarray(0, 1 + nx * ny * nz);
    this.owners = state.keep("potts/owners", perSite());
    this.next = state.keep("potts/next site", perSite());
    this.previous = state.keep("potts/previous site", perSite());
    this.coordinates = perAxis((axis) =>
      grid.periodic[axis] ? state.keep(`potts/coordinates ${axis}`, perSite()) : perSite(),
    );
    this.home = perSite();
    this.nextImage = perSite();
    this.nearSeam = heap.uint8(this.owners.length);
    this.cells = entities.columns(PottsCell);
    this.layOut();
    state.onRestore(() => this.version++);
  }

  /** From a site to its nearest `count` neighbours. The second half are the opposites of the first. */
  offsets(count: number): Int32Array {
    const { stride } = this;
    return Int32Array.from(
      nearestSteps(this.dimensions, count),
      ([x, y, z]) => x + y * stride[1] + z * stride[2],
    );
  }

  /** The site with these coordinates, or nothing beyond a closed edge. */
  siteAt(point: Triple): number | undefined {
    const { grid } = this;
    let site = 1;
    for (let axis = 0; axis < 3; axis++) {
      const index = grid.fold(axis, point[axis]);
      if (index !== point[axis] && !grid.periodic[axis]) return undefined;
      site += (index + this.margin[axis]) * this.stride[axis];
    }
    return site;
  }

  /** Where in the box a site's centre lies along an axis. */
  centre(axis: number, site: number): number {
    const { grid } = this;
    if (axis >= this.dimensions) return 0;
    const index = this.coordinates[axis][site];
    return grid.origin[axis] + ((grid.periodic[axis] ? grid.fold(axis, index) : index) + 0.5) * this.spacing;
  }

  /** The coordinate that a site takes on joining the cell of `source`, on the same side of any seam. */
  coordinateBeside(axis: number, site: number, source: number): number {
    const coordinates = this.coordinates[axis];
    const gap = coordinates[source] - coordinates[site];
    if (gap >= -REACH && gap <= REACH) return coordinates[site];
    const period = this.grid.shape[axis];
    return coordinates[site] + period * Math.round(gap / period);
  }

  /** The mean coordinate of a cell's sites. */
  centroid(axis: number, entity: number): number {
    const { sumX, sumY, sumZ, sites } = this.cells;
    return (axis === 0 ? sumX : axis === 1 ? sumY : sumZ)[entity] / sites[entity];
  }

  /** Visits the sites inside the box, in the order of the voxels of `grid`. */
  forEachSite(visit: (site: number, voxel: number) => void): void {
    const [nx, ny, nz] = this.grid.shape;
    let voxel = 0;
    for (let z = 0; z < nz; z++) {
      for (let y = 0; y < ny; y++) {
        const row = this.siteAt([0, y, z]) as number;
        for (let x = 0; x < nx; x++) visit(row + x, voxel++);
      }
    }
  }

  /** Visits a cell's sites. `visit` may give away the site that it is handed. */
  forEachSiteOf(entity: number, visit: (site: number) => void): void {
    for (let site = this.cells.first[entity]; site !== END; ) {
      const following = this.next[site];
      visit(site);
      site = following;
    }
  }

  sitesOf(entity: number): number[] {
    const sites: number[] = [];
    this.forEachSiteOf(entity, (site) => sites.push(site));
    return sites;
  }

  /** Visits each face between a cell and the medium: the free site, and the axis and sign of the way out to it. */
  forEachFreeFace(entity: number, visit: (outside: number, axis: number, sign: number) => void): void {
    const { owners, home, faces, dimensions } = this;
    this.forEachSiteOf(entity, (site) => {
      for (let k = 0; k < faces.length; k++) {
        const outside = site + faces[k];
        if (owners[outside] === MEDIUM) visit(home[outside], k % dimensions, k < dimensions ? 1 : -1);
      }
    });
  }

  /** What the kernel needs to hand a site from one owner to another. */
  kernelInputs(): KernelInputs {
    const { owners, home, nextImage, nearSeam, next, previous, grid } = this;
    const { sites, first, sumX, sumY, sumZ } = this.cells;
    const [xs, ys, zs] = this.coordinates;
    const [periodX, periodY, periodZ] = perAxis((axis) => (grid.periodic[axis] ? grid.shape[axis] : 0));
    const isPeriodic = grid.periodic.includes(true);
    const hasZ = grid.dimensions === 3;
    const rowLength = this.stride[1];
    // With this many bits, multiplying by the inverse divides every number up to 2^30 exactly.
    const rowBits = 32 - Math.clz32(rowLength - 1);
    const [rowShift, perRow] = [30 + rowBits, Math.ceil(((1 << 30) * (1 << rowBits)) / rowLength)];
    return {
      ...{ owners, home, nextImage, nearSeam, next, previous, xs, ys, zs },
      ...{ sites, first, sumX, sumY, sumZ },
      ...{ periodX, periodY, periodZ, isPeriodic, hasZ, isPlain: !isPeriodic && !hasZ },
      ...{ rowLength, rowShift, perRow, firstX: xs[1], firstY: ys[1] },
    };
  }

  private layOut(): void {
    const { grid, margin, stride, home, nextImage, coordinates } = this;
    const [xs, ys, zs] = coordinates;
    const shift = (axis: number, index: number): number =>
      grid.periodic[axis] ? (grid.fold(axis, index) - index) * stride[axis] : 0;
    let site = 1;
    for (let z = -margin[2]; z < grid.shape[2] + margin[2]; z++) {
      for (let y = -margin[1]; y < grid.shape[1] + margin[1]; y++) {
        for (let x = -margin[0]; x < grid.shape[0] + margin[0]; x++, site++) {
          xs[site] = x;
          ys[site] = y;
          zs[site] = z;
          home[site] = site + shift(0, x) + shift(1, y) + shift(2, z);
        }
      }
    }
    for (site = 1; site < home.length; site++) {
      if (home[site] === site) continue;
      nextImage[site] = nextImage[home[site]];
      nextImage[home[site]] = site;
      this.nearSeam[home[site]] = 1;
    }
  }
}
