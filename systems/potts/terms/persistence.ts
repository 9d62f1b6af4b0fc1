import * as z from "zod";
import { Polarity } from "../../../components/potts.ts";
import { exp } from "../../../src/core/maths/index.ts";
import { TIME } from "../../../src/expr/dimension.ts";
import { expression } from "../../../src/model/settings.ts";
import { AXES, perAxis } from "../../../src/numerics/grid.ts";
import { CentroidForce } from "../forces.ts";
import { defineEnergyTerm } from "../term.ts";

/**
 * A force of a given strength along the cell's polarity p, which follows its own motion: dp/dt = dX/dt - p / memory
 * (Szabó et al. 2010).
 *
 *     energy: { persistence: { strength: 100, memory: 5 min } }
 */
export const persistenceTerm = defineEnergyTerm({
  key: "persistence",
  schema: z
    .strictObject({
      strength: expression.describe("Energy per site that the centroid moves along its heading"),
      memory: expression.describe("The time over which past motion sets the heading"),
    })
    .describe("Pushes the cell on in the direction in which it has been moving"),
  inherit: "while alive",

  build(potts, settings) {
    const { lattice } = potts;
    const { entities } = potts.cells;
    const strength = settings.coefficient((own) => own.strength);
    const memory = settings.coefficient((own) => own.memory, { dimension: TIME, must: "zero or more" });
    const polarity = entities.columns(Polarity);
    const force = new CentroidForce(potts);
    /** The centroids at the start of the step. */
    let before = perAxis(() => new Float64Array(0));

    const aim = (): void => {
      if (before[0].length < entities.capacity) before = perAxis(() => new Float64Array(entities.capacity));
      force.clear();
      for (const entity of potts.all()) {
        const [x, y, z] = [polarity.x[entity], polarity.y[entity], polarity.z[entity]];
        const scale = strength.values[entity] / (Math.sqrt(x * x + y * y + z * z) || 1);
        for (let axis = 0; axis < lattice.dimensions; axis++) {
          force.components[axis][entity] = scale * polarity[AXES[axis]][entity];
          before[axis][entity] = lattice.centroid(axis, entity);
        }
      }
    };

    return {
      change: force.change,
      prepare: aim,
      afterStep() {
        for (const entity of potts.all()) {
          const kept = exp(-potts.stepLength / memory.values[entity]);
          for (let axis = 0; axis < lattice.dimensions; axis++) {
            const column = polarity[AXES[axis]];
            column[entity] = kept * column[entity] + lattice.centroid(axis, entity) - before[axis][entity];
          }
        }
        aim();
      },
      total: () => force.potential(),
    };
  },
});
