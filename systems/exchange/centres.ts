import { Cell } from "../../components/cell.ts";
import { COLUMN_COST, loadColumnKernel } from "../../src/numerics/columns.ts";
import { AXES, type Grid } from "../../src/numerics/grid.ts";
import type { Cells } from "../cells/cells.ts";

/** The exchange of cells that each lie in one voxel of a uniform grid, as kernels. */
export class Centres {
  private readonly kernel: ReturnType<typeof loadColumnKernel>;
  /** In the order of all cells. */
  private voxels: Int32Array;

  constructor(
    private readonly cells: Cells,
    private readonly grid: Grid,
  ) {
    const { heap } = cells.model.world;
    this.kernel = loadColumnKernel(heap);
    this.voxels = heap.int32(0);
  }

  locate(): void {
    const { cells, grid } = this;
    const list = cells.entities.selectInHeap(Cell);
    this.voxels = cells.model.world.heap.atLeast(this.voxels, list.length);
    for (let axis = grid.dimensions - 1; axis >= 0; axis--) {
      this.kernel.locate.run(
        list.length,
        2 * COLUMN_COST,
        list.byteOffset,
        cells.position[AXES[axis]].byteOffset,
        grid.origin[axis],
        grid.spacing[axis],
        grid.shape[axis],
        Number(grid.periodic[axis]),
        Number(axis === grid.dimensions - 1),
        this.voxels.byteOffset,
      );
    }
  }

  /** Adds each cell's rate, per volume, to its voxel. Returns whether all rates are finite and none is negative. */
  spread(rates: Float64Array, out: Float64Array): boolean {
    const list = this.cells.entities.selectInHeap(Cell);
    const perVolume = 1 / this.grid.meanVolume;
    return (
      this.kernel.deposit.runWhole(
        list.length,
        list.byteOffset,
        rates.byteOffset,
        perVolume,
        this.voxels.byteOffset,
        out.byteOffset,
      ) === 0
    );
  }
}
