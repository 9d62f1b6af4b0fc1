import { NUMBER } from "../../src/expr/dimension.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { CellValues } from "../cells/cell-values.ts";
import { actualVolume } from "../cells/names.ts";
import { Coverage } from "../exchange/coverage.ts";
import { PERMEABILITY } from "../flow/dimensions.ts";
import type { Flow } from "../flow/flow.ts";
import type { Roles } from "./roles.ts";

/** Puts cells in the way of the flow. To the fluid they are at rest. */
export class Obstruction {
  /** By voxel: the sum of fraction / permeability over porous cells, or infinity if solid ones close it. */
  readonly resistance: Float64Array;

  private readonly coverage: Coverage;
  private readonly volume: CellValues;
  private readonly threshold: CellValues;
  private readonly permeability: CellValues;
  /** By voxel, the sum of fraction / threshold over solid cells. */
  private readonly fullness: Float64Array;

  constructor(
    private readonly roles: Roles,
    private readonly grid: Grid,
    flow: Flow,
  ) {
    const { cells } = roles;
    this.resistance = flow.obstruct("cells").resistance;
    this.coverage = new Coverage(cells, grid);
    this.volume = new CellValues(cells, actualVolume(cells));
    this.threshold = roles.coefficient("above", NUMBER, "from 0 to 1", 0.5);
    this.permeability = roles.coefficient("permeability", PERMEABILITY, "positive", 1);
    this.fullness = new Float64Array(grid.voxels);
  }

  update(): void {
    const { roles, resistance, fullness, volume, threshold, permeability } = this;
    const entities = roles.cells.all();
    for (const values of [volume, threshold, permeability]) values.refresh(entities);
    resistance.fill(0);
    fullness.fill(0);
    for (const entity of entities) {
      const role = roles.of(entity);
      if (role === "solid") this.spread(entity, threshold.at(entity), fullness);
      if (role === "porous") this.spread(entity, permeability.at(entity), resistance);
    }
    // A voxel that is filled exactly to the threshold stays open, whatever the rounding.
    for (let i = 0; i < fullness.length; i++) if (fullness[i] > 1 + 1e-9) resistance[i] = Infinity;
  }

  private spread(entity: number, divisor: number, out: Float64Array): void {
    const { count, voxels, shares } = this.coverage.of(entity);
    const amount = this.volume.at(entity) / divisor;
    for (let k = 0; k < count; k++) out[voxels[k]] += (amount / this.grid.volumeOf(voxels[k])) * shares[k];
  }
}
