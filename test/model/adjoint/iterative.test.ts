import { expect, it, onTestFinished, vi } from "vitest";
import { gradient, run } from "../../../entry/api.ts";
import { IterativeFactors } from "../../../src/numerics/graph/factors.ts";

it("the reverse of implicit steps is exact where full factors are too dear, and it iterates on the transpose", () => {
  // Many fields make a small grid dear, and the drift and the ring of reactions put the matrix far from symmetric.
  const fields = Array.from({ length: 6 }, (_, k) => [
    `c${k}`,
    {
      initial: 1,
      diffusion: 3000,
      reaction: `k * c${(k + 1) % 6} - c${k}^2`,
      ...(k === 0 && {
        advection: [6000, 0, -3000],
        upwinding: "exponential",
        boundary: { all: { value: 1 } },
      }),
    },
  ]);
  const scenario = {
    format: 1,
    parameters: { k: 2 },
    domain: { size: [1, 1, 1], grid: [7, 7, 7] },
    time: { step: 0.5, end: 0.5 },
    fields: Object.fromEntries(fields),
    observables: { cost: "integral(x * c5 + c1)" },
  };
  const solve = vi.spyOn(IterativeFactors.prototype, "solve");
  onTestFinished(() => solve.mockRestore());

  const { parameters } = gradient(scenario, { final: "cost", by: ["k"] });
  // One set of factors serves the run, and one its reverse.
  expect(new Set(solve.mock.contexts).size).toBe(2);
  const [up, down] = [2.02, 1.98].map((k) => run(scenario, { set: { k } }).series.cost[1]);
  expect((up - down) / 0.04 / parameters.k).toBeCloseTo(1, 3);
});
