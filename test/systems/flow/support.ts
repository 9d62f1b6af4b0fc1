import { overlay } from "../../../src/model/loading/overlay.ts";

/** Steady Stokes flow of mean speed 1 through a 4 x 1 channel, with `changes` laid over it. */
export const channel = (changes = {}) =>
  overlay(
    {
      domain: { size: [4, 1], grid: [32, 16] },
      time: { step: 1, end: 1 },
      flow: {
        equations: "stokes",
        steady: true,
        viscosity: 1,
        boundaries: { xmin: { inlet: { mean: 1 } }, xmax: "outlet" },
      },
    },
    changes,
  );

export const withInlet = (inlet, flow = {}) => ({
  flow: { boundaries: { xmin: { inlet: { mean: null, ...inlet } } }, ...flow },
});
