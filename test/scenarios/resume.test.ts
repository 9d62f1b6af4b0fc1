import { expect, test } from "vitest";
import { createSimulation, decodeCheckpoint, encodeCheckpoint } from "../../entry/index.ts";
import { listLibrary, readScenarioFile } from "../../src/io/files/library.ts";

/** Coarser grids for those whose first ticks take seconds. Any other scenario runs as it stands. */
const COARSER = {
  "backward-step": { n: 16 },
  couette: { n: 34 },
  cylinder: { n: 10 },
  "colon-angiogenesis": { n: 10 },
  "tumour-cahn-hilliard": { n: 16 },
  "tumour-phase-field": { n: 32 },
  "tumour-virtual-population": { grid: 32 },
  "compliant-artery": { n: 12 },
  "plaque-early": { n: 16 },
  "plaque-multiscale": { n: 8 },
  "stenosis-rupture": { h: 0.04 },
};

// "npm run check:resume" goes further: full grids, every variant, later stops, and the boundaries between stages.
test.each(listLibrary("scenarios"))(
  "$name goes on from a checkpoint as if it had not stopped",
  ({ name, path }) => {
    const unbroken = createSimulation(readScenarioFile(path, "scenarios"), { seed: 1, set: COARSER[name] });
    unbroken.step();
    const checkpoint = decodeCheckpoint(encodeCheckpoint(unbroken.checkpoint()));
    const resumed = createSimulation(checkpoint.scenario, { checkpoint });
    const atStop = unbroken.stateHash();
    for (const simulation of [unbroken, resumed]) for (let tick = 0; tick < 2; tick++) simulation.step();
    expect(resumed.result()).toEqual(unbroken.result());
    // A model of a single tick has nowhere left to go.
    if (checkpoint.time < unbroken.end) expect(resumed.stateHash()).not.toBe(atStop);
  },
);
