import { RunError } from "../../src/core/errors.ts";
import { placeText } from "../../src/model/settings.ts";
import { StokesGrowth } from "../../src/numerics/layer/stokes-growth.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import type { LayerField } from "./field.ts";
import type { Region } from "./region.ts";
import type { GrowthSettings } from "./schema.ts";

/**
 * The motion of a growing layer along its wall, by Stokes's law. Shells follow the tissue across the layer, so only this
 * part of the motion takes volume from one cell to another.
 */
export class Creep {
  private readonly stokes: StokesGrowth;
  private readonly growth: Float64Array;
  /** The volume that each cell hands to that of the next node. */
  private readonly handed: Float64Array;

  constructor(
    private readonly region: Region,
    private readonly fields: readonly LayerField[],
    private readonly settings: GrowthSettings,
  ) {
    const { model, strip } = region;
    this.stokes = new StokesGrowth(new Workspace(model.world.heap), strip, settings.ends ?? "sliding");
    this.growth = new Float64Array(strip.cells);
    this.handed = new Float64Array(strip.cells - strip.shells);
  }

  /** The cells have grown from the volumes `before`. Returns how far each corner of the shells moves along the wall. */
  spread(before: Float64Array): Float64Array {
    const { region, stokes, growth, handed } = this;
    const { volumes, faces, strip } = region;
    const { shells } = strip;
    for (let cell = 0; cell < growth.length; cell++) growth[cell] = volumes[cell] / before[cell] - 1;
    stokes.solve(growth);

    const { along } = stokes;
    for (let cell = 0; cell < handed.length; cell++) {
      const corner = cell + Math.floor(cell / shells);
      const sum = along[corner] + along[corner + 1] + along[corner + shells + 1] + along[corner + shells + 2];
      handed[cell] = (faces.area[cell] * sum) / 4;
    }
    // The columns on clamped ends keep their volume.
    for (let shell = 0; shell < shells && this.settings.ends === "clamped"; shell++) {
      const last = handed.length + shell;
      handed[shell] = volumes[shell] - before[shell];
      handed[last - shells] = before[last] - volumes[last];
    }
    this.handOver();
    return along;
  }

  /** Each volume takes the values of the cell that it leaves. */
  private handOver(): void {
    const { region, handed } = this;
    const { volumes, strip } = region;
    const { shells } = strip;
    const change = (cell: number, valueIn: (cell: number) => number): number => {
      const gained = cell >= shells ? handed[cell - shells] : 0;
      const lost = cell < handed.length ? handed[cell] : 0;
      return (
        gained * valueIn(gained > 0 ? cell - shells : cell) - lost * valueIn(lost < 0 ? cell + shells : cell)
      );
    };

    const drained = volumes.findIndex(
      (volume, cell) => !(volume + change(cell, (from) => Number(from === cell)) > 0),
    );
    if (drained >= 0) {
      throw new RunError(
        `${placeText(this.settings)}: the tissue moves by more than a cell in one tick at ` +
          `${region.whereAndWhen("cells", drained)}: shorten "time.step"`,
      );
    }

    const after = volumes.map((volume, cell) => volume + change(cell, () => 1));
    for (const { values } of this.fields) {
      const valueIn = (cell: number): number => values[cell];
      values.set(values.map((value, cell) => (value * volumes[cell] + change(cell, valueIn)) / after[cell]));
    }
    volumes.set(after);
  }
}
