import { RunError } from "../../src/core/errors.ts";
import { choose } from "../../src/expr/operations.ts";
import { number } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { placeText } from "../../src/model/settings.ts";
import type { Obstruction } from "../../src/numerics/flow/equations.ts";
import { PERMEABILITY } from "./dimensions.ts";
import type { VoxelObstruction } from "./flow.ts";
import { type Inputs, sameValues } from "./inputs.ts";
import type { FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

/** Adds up the drag of the scenario's porous region and of whatever other systems put in the way. */
export class Obstructions {
  private readonly layers: VoxelObstruction[] = [];
  private porous?: { readonly permeability: Float64Array; readonly place: string };
  private readonly total: readonly Float64Array[];

  constructor(
    private readonly model: Model,
    private readonly space: FlowSpace,
  ) {
    this.total = [0, 1, 2].map(() => new Float64Array(space.mesh.cells));
  }

  addLayer(name: string): VoxelObstruction {
    const { state, heap } = this.model.world;
    const [resistance, x, y] = ["resistance", "x", "y"].map((part) =>
      state.keep(`flow/obstruction/${name}/${part}`, heap.float64(this.space.grid.voxels)),
    );
    this.layers.push({ resistance, velocity: [x, y] });
    return this.layers[this.layers.length - 1];
  }

  addPorous(inputs: Inputs, settings: NonNullable<FlowSettings["porous"]>): void {
    const within = inputs.formula(settings.permeability, PERMEABILITY);
    const tree = settings.where ? choose(inputs.formula(settings.where), within, number(Infinity)) : within;
    this.porous = { permeability: inputs.perCell(settings, tree), place: placeText(settings.permeability) };
  }

  /** Brings the solver's obstruction up to date, and says whether that changed it. */
  update({ resistance, velocity }: Obstruction): boolean {
    if (!this.porous && this.layers.length === 0) return false;
    this.sum();
    const targets = [resistance, ...velocity];
    if (targets.every((target, k) => sameValues(target, this.total[k]))) return false;
    for (const [k, target] of targets.entries()) target.set(this.total[k]);
    return true;
  }

  /** Resistances add, and weight the velocities; a solid overrides all else. */
  private sum(): void {
    const { porous } = this;
    const [resistance, x, y] = this.total;
    for (const values of this.total) values.fill(0);
    porous?.permeability.forEach((value, cell) => {
      if (!(value >= 0))
        throw new RunError(`${porous.place}: a permeability must be zero or more, but this is ${value}`);
      resistance[cell] = 1 / Math.abs(value);
    });
    for (const layer of this.layers) {
      for (let cell = 0; cell < resistance.length; cell++) {
        const added = layer.resistance[cell];
        if (added === 0) continue;
        resistance[cell] += added;
        const share = added === Infinity ? 1 : added / resistance[cell];
        x[cell] += share * (layer.velocity[0][cell] - x[cell]);
        y[cell] += share * (layer.velocity[1][cell] - y[cell]);
      }
    }
  }
}
