import type { GridValue } from "../../src/model/domain.ts";
import { type Grid, perAxis, type Triple } from "../../src/numerics/grid.ts";
import type { Footprint } from "../cells/body.ts";
import { END, type Lattice } from "./lattice.ts";

/** A patch is its voxel, its number of sites, and the sums of their three coordinates within the box. */
const [VOXEL, SITES, X, Y, Z, PATCH_LENGTH] = [0, 1, 2, 3, 4, 5];
const NO_PATCHES = new Int32Array(0);

interface Survey {
  /** Of the lattice when it was made. */
  version: number;
  length: number;
  patches: Int32Array;
}

/** Where cells lie on the fields' grid. A patch is the sites that one cell has in one voxel. */
export class Patches {
  /** For each site, the voxel that holds its centre. */
  readonly voxelOf: Int32Array;
  readonly isOneToOne: boolean;

  /** By axis and coordinate of a site, that axis's part of its voxel's index. */
  private readonly voxelAlong: Triple<Int32Array>;
  /** While a cell is surveyed, one more than the start of its patch in each voxel. */
  private readonly found: Int32Array;
  /** By entity. */
  private readonly surveys: Survey[] = [];

  constructor(
    private readonly lattice: Lattice,
    grid: Grid,
  ) {
    this.isOneToOne = grid.voxels === lattice.grid.voxels;
    this.voxelOf = new Int32Array(lattice.owners.length);
    this.found = new Int32Array(grid.voxels);
    this.voxelAlong = perAxis((axis) =>
      Int32Array.from(lattice.grid.centres[axis], (at) =>
        grid.voxelAt(...perAxis((other) => (other === axis ? at : grid.origin[other]))),
      ),
    );
    lattice.forEachSite((site) => {
      this.voxelOf[site] = grid.voxelAt(
        lattice.centre(0, site),
        lattice.centre(1, site),
        lattice.centre(2, site),
      );
    });
  }

  cover(entity: number, footprint: Footprint): void {
    const { cells, next } = this.lattice;
    const perSite = 1 / cells.sites[entity];
    if (this.isOneToOne) {
      for (let site = cells.first[entity]; site !== END; site = next[site])
        footprint.add(this.voxelOf[site], perSite);
      return;
    }
    const { length, patches } = this.survey(entity);
    for (let k = 0; k < length; k += PATCH_LENGTH)
      footprint.add(patches[k + VOXEL], patches[k + SITES] * perSite);
  }

  /** The mean over a cell's sites, with each patch read at its centre. */
  mean(entity: number, { at }: GridValue): number {
    const { grid, spacing, dimensions, cells } = this.lattice;
    const { length, patches } = this.survey(entity);
    let sum = 0;
    for (let k = 0; k < length; k += PATCH_LENGTH) {
      const sites = patches[k + SITES];
      const x = grid.origin[0] + (patches[k + X] / sites + 0.5) * spacing;
      const y = dimensions > 1 ? grid.origin[1] + (patches[k + Y] / sites + 0.5) * spacing : 0;
      const z = dimensions > 2 ? grid.origin[2] + (patches[k + Z] / sites + 0.5) * spacing : 0;
      sum += sites * at(x, y, z);
    }
    return sum / cells.sites[entity];
  }

  private survey(entity: number): Survey {
    const { lattice, found, surveys } = this;
    const { cells, next, margin, stride } = lattice;
    while (surveys.length <= entity) surveys.push({ version: -1, length: 0, patches: NO_PATCHES });
    const survey = surveys[entity];
    if (survey.version === lattice.version) return survey;
    const room = PATCH_LENGTH * cells.sites[entity];
    if (survey.patches.length < room) survey.patches = new Int32Array(2 * room);
    const patches = survey.patches.fill(0, 0, survey.length);
    const [alongX, alongY, alongZ] = this.voxelAlong;
    let length = 0;
    for (let site = cells.first[entity]; site !== END; site = next[site]) {
      // Worked out from the site's number, since on a large lattice each look at memory costs more.
      const layer = site > stride[2] ? ((site - 1) / stride[2]) | 0 : 0;
      const inLayer = site - 1 - layer * stride[2];
      const row = (inLayer / stride[1]) | 0;
      const x = inLayer - row * stride[1] - margin[0];
      const y = row - margin[1];
      const z = layer - margin[2];
      const voxel = alongX[x] + alongY[y] + alongZ[z];
      if (found[voxel] === 0) {
        found[voxel] = length + 1;
        patches[length + VOXEL] = voxel;
        length += PATCH_LENGTH;
      }
      const start = found[voxel] - 1;
      patches[start + SITES]++;
      patches[start + X] += x;
      patches[start + Y] += y;
      patches[start + Z] += z;
    }
    for (let start = 0; start < length; start += PATCH_LENGTH) found[patches[start + VOXEL]] = 0;
    survey.version = lattice.version;
    survey.length = length;
    return survey;
  }
}
