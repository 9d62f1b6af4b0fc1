import type { GridValue } from "../../src/model/domain.ts";
import type { Lattice } from "./lattice.ts";
import type { Potts } from "./potts.ts";

/** Reads a grid value at the centres of sites. */
export class SiteReader {
  private readonly lattice: Lattice;
  /** Present if every site is a voxel, so that there is nothing to interpolate. */
  private readonly voxelOf?: Int32Array;
  private values?: Float64Array;

  constructor(
    { lattice, patches, cells }: Potts,
    private readonly value: GridValue,
  ) {
    this.lattice = lattice;
    if (patches?.isOneToOne && value.mask === cells.domain.mask) this.voxelOf = patches.voxelOf;
  }

  /** Once a tick. */
  prepare(): void {
    this.value.refresh?.();
    if (this.voxelOf) this.values = this.value.values?.();
  }

  at(site: number): number {
    const { lattice, values, voxelOf } = this;
    if (values && voxelOf) return values[voxelOf[site]];
    return this.value.at(lattice.centre(0, site), lattice.centre(1, site), lattice.centre(2, site));
  }
}
