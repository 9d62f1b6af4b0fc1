import { expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const slab = (reaction: string, level: number) => ({
  domain: { size: [1], grid: [50] },
  time: { step: 0.5, end: 2 },
  fields: { u: { initial: level + 1, diffusion: 1, reaction, boundary: { xmin: { value: level + 1 } } } },
  observables: { excess: `mean(u) - ${level}`, lowest: `min(u) - ${level}` },
});

// u'' = 8 gives (1 - 2 x)^2 up to x = 1/2, and nothing beyond.
test.each([
  ["-if(u > 0, 8, 0)", 0],
  ["-4 * (u > 1) - if(1 >= u, 0, 4)", 1],
])("uptake at the rate %s leaves a starved core", (reaction, level) => {
  const { excess, lowest } = finalRow(slab(reaction, level));
  expect(excess).toBeCloseTo(1 / 6, 3);
  expect(lowest).toBeCloseTo(0, 3);
});

test("a run on a threshold resumes exactly, with its budget closed", () => {
  const simulation = simulate(slab("-if(u > 0, 8, 0)", 0));
  simulation.step();
  const resumed = resume(simulation);
  expect(resumed.run().stateHash).toBe(simulation.run().stateHash);
  expect(resumed.violations()).toEqual([]);
});
