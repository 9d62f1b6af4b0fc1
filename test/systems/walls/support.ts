import { overlay } from "../../../src/model/loading/overlay.ts";
import { WALLS } from "../../../systems/walls/wall.ts";

/** Half of a 4 x 2 channel with a mean speed of 1, whose wall has room to move, with `changes` laid over it. */
export const vessel = (...changes) =>
  changes.reduce(overlay, {
    domain: { size: [4, 1.5], grid: [16, 18] },
    time: { step: 0.05, end: 0.5 },
    flow: {
      density: 1,
      viscosity: 0.5,
      lumen: "y < 1",
      boundaries: { xmin: { inlet: { mean: 1 } }, xmax: "outlet", ymin: "symmetry" },
    },
    walls: { wall: {} },
  });

export const steady = { time: { step: 1, end: 1 }, flow: { steady: true } };
export const tube = { domain: { geometry: "axisymmetric" } };
/** No inlet: the vessel fills and empties through its outlet. */
export const closedAt = (pressure) => ({
  flow: { boundaries: { xmin: "symmetry", xmax: { outlet: { pressure } } } },
});
export const wall = (settings) => ({ walls: { wall: settings } });
export const observe = (observables) => ({ observables });
export const wallOf = (simulation) => simulation.model.need(WALLS)[0];
