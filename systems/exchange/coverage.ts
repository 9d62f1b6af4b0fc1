import type { Grid } from "../../src/numerics/grid.ts";
import { Footprint } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import type { OwnMesh } from "../fields/field.ts";
import { footprintKeys } from "./schema.ts";

/** Finds the voxels that a cell exchanges with. What overhangs the domain's shape goes to the nearest voxel inside. */
export class Coverage {
  private readonly footprint = new Footprint();
  private readonly onMesh = new Footprint();
  private readonly atCentre: boolean[];
  private readonly nearest?: Int32Array;

  constructor(
    private readonly cells: Cells,
    private readonly grid: Grid,
  ) {
    this.atCentre = cells.states.map(
      (state) => footprintKeys.read(state.type.settings).footprint === "centre",
    );
    this.nearest = cells.domain.mask?.nearest;
  }

  /** Whether every cell exchanges with the voxel that holds its centre, on a uniform grid with no mask. */
  get isByCentre(): boolean {
    return this.grid.isUniform && !this.nearest && this.atCentre.every(Boolean);
  }

  /** The cells of a field's own mesh that share a cell's centre. Valid until the next call. */
  on(mesh: OwnMesh, entity: number): Footprint {
    const { x, y } = this.cells.position;
    this.onMesh.count = 0;
    mesh.cover(x[entity], y[entity], (cell, share) => this.onMesh.add(cell, share));
    return this.onMesh;
  }

  /** Valid until the next call. */
  of(entity: number): Footprint {
    const { cells, footprint, nearest } = this;
    const { position } = cells;
    const state = cells.cell.state[entity];
    footprint.count = 0;
    if (this.atCentre[state])
      footprint.add(this.grid.voxelAt(position.x[entity], position.y[entity], position.z[entity]), 1);
    else cells.bodyOf(cells.states[state]).cover(entity, footprint);
    if (nearest) for (let k = 0; k < footprint.count; k++) footprint.voxels[k] = nearest[footprint.voxels[k]];
    return footprint;
  }
}
