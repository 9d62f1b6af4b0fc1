import { expect, it, onTestFinished, vi } from "vitest";
import { IterativeFactors } from "../../../src/numerics/graph/factors.ts";
import { expectDifferences } from "./support.ts";

it("the reverse of implicit steps is exact where full factors are too dear, and it iterates on the transpose", () => {
  // Many fields make a small grid dear, and the drift and the ring of reactions put the matrix far from symmetric.
  const fields = Array.from({ length: 8 }, (_, k) => [
    `c${k}`,
    {
      initial: 1,
      diffusion: 300,
      reaction: `k * c${(k + 1) % 8} - c${k}^2`,
      ...(k === 0 && {
        advection: [600, 0, -300],
        upwinding: "exponential",
        boundary: { xmin: { value: 1 } },
      }),
    },
  ]);
  const scenario = {
    format: 1,
    parameters: { k: 2 },
    domain: { size: [1, 1, 1], grid: [6, 6, 6] },
    time: { step: 0.5, end: 0.5 },
    fields: Object.fromEntries(fields),
  };
  const solve = vi.spyOn(IterativeFactors.prototype, "solve");
  onTestFinished(() => solve.mockRestore());

  expectDifferences(scenario, { final: "integral(x * c7 + c1)" }, { k: 2 }, 1e-3, 1e-2);
  // One set of factors serves the run, and one its reverse.
  expect(new Set(solve.mock.contexts).size).toBe(2);
});
