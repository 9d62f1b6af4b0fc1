import type { GridValue } from "../../src/model/domain.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import type { Footprint } from "../cells/body.ts";
import type { Lattice } from "./lattice.ts";

/** A patch is its voxel, its share of the cell, and the three coordinates of its centre. */
const [VOXEL, SHARE, X, Y, Z, PATCH_LENGTH] = [0, 1, 2, 3, 4, 5];

/** Where cells lie on the fields' grid. A patch is the sites that one cell has in one voxel. */
export class Patches {
  /** For each site, the voxel that holds its centre. */
  readonly voxelOf: Int32Array;

  /** While a cell is surveyed, one more than the start of its patch in each voxel. */
  private readonly found: Int32Array;
  /** By entity, kept until the lattice changes. */
  private readonly surveys: { version: number; length: number; patches: number[] }[] = [];

  constructor(
    private readonly lattice: Lattice,
    grid: Grid,
  ) {
    this.voxelOf = new Int32Array(lattice.owners.length);
    this.found = new Int32Array(grid.voxels);
    lattice.forEachSite((site) => {
      this.voxelOf[site] = grid.voxelAt(
        lattice.centre(0, site),
        lattice.centre(1, site),
        lattice.centre(2, site),
      );
    });
  }

  cover(entity: number, footprint: Footprint): void {
    const { length, patches } = this.survey(entity);
    for (let k = 0; k < length; k += PATCH_LENGTH) footprint.add(patches[k + VOXEL], patches[k + SHARE]);
  }

  /** The mean over a cell's sites, with each patch read at its centre. */
  mean(entity: number, { at }: GridValue): number {
    const { length, patches } = this.survey(entity);
    let sum = 0;
    for (let k = 0; k < length; k += PATCH_LENGTH)
      sum += patches[k + SHARE] * at(patches[k + X], patches[k + Y], patches[k + Z]);
    return sum;
  }

  private survey(entity: number): Patches["surveys"][number] {
    const { lattice, voxelOf, found } = this;
    while (this.surveys.length <= entity) this.surveys.push({ version: -1, length: 0, patches: [] });
    const survey = this.surveys[entity];
    if (survey.version === lattice.version) return survey;
    const { patches } = survey;
    let length = 0;
    lattice.forEachSiteOf(entity, (site) => {
      const voxel = voxelOf[site];
      if (found[voxel] === 0) {
        found[voxel] = length + 1;
        patches[length++] = voxel;
        for (let k = SHARE; k < PATCH_LENGTH; k++) patches[length++] = 0;
      }
      const start = found[voxel] - 1;
      patches[start + SHARE]++;
      for (let axis = 0; axis < lattice.dimensions; axis++)
        patches[start + X + axis] += lattice.centre(axis, site);
    });
    for (let start = 0; start < length; start += PATCH_LENGTH) {
      found[patches[start + VOXEL]] = 0;
      for (let k = X; k <= Z; k++) patches[start + k] /= patches[start + SHARE];
      patches[start + SHARE] /= lattice.cells.sites[entity];
    }
    survey.version = lattice.version;
    survey.length = length;
    return survey;
  }
}
