import fc from "fast-check";
import { expect, test } from "vitest";
import { between, expectSecondOrder, largestRise, last, runnerOf } from "./support.ts";

const run = runnerOf("scenarios/vascular/plaque-multiscale.yaml");
const fewTicks = { time: { step: "span / 14", record: "span / 14" } };
const [R0, H, D, P, d, gamma, threshold] = [0.57, 0.08, 0.06, 5e-4, 1, 0.4, 2e-3];
/** A fixed wall, until its LDL has settled. */
const settled = (overlay, set) =>
  run(
    { time: { step: "4 * span", record: "40 * span", end: "40 * span" }, ...overlay },
    { variant: "uptake", set },
  );

test("the wall gains the volume of its foam, never shrinks, and holds no more LDL than the blood", () => {
  fc.assert(
    fc.property(between(0.1, 0.4), between(500, 4000), (delta, X) => {
      const series = run(
        { ...fewTicks, observables: { volume: "intima.volume", low: "min(c)", high: "max(c)" } },
        { variant: "steady", set: { n: 6, updates: 2, delta, X } },
      );
      expect((last(series.volume) - series.volume[0]) / last(series.plaque_volume)).toBeCloseTo(1, 9);
      expect(largestRise(series.theta_max.map((theta) => -theta))).toBeLessThanOrEqual(0);
      expect(Math.min(...series.low)).toBeGreaterThanOrEqual(0);
      expect(Math.max(...series.high)).toBeLessThan(1);
    }),
    { numRuns: 3, seed: 1 },
  );
});

test("the pace only rescales time", () => {
  const [slow, fast] = [2e-7, 1].map((pace) =>
    last(run(fewTicks, { variant: "steady", set: { n: 6, updates: 2, pace } }).area_loss_max),
  );
  expect(slow).toBeGreaterThan(10);
  expect(fast / slow).toBeCloseTo(1, 3);
});

test.each([0.33, 0.36, 2])("a well-mixed wall at s = %d settles where uptake meets loss", (s_0) => {
  const k = (P * s_0 * 2 * R0) / ((R0 + H) ** 2 - R0 ** 2);
  const isFoaming = s_0 > 0.343;
  const exact = isFoaming ? (k + gamma * threshold) / (k + d + gamma) : k / (k + d);
  const series = settled({}, { s_0, D_w: 600 });
  expect(last(series.mean_c) / exact).toBeCloseTo(1, 3);
  expect(last(series.mean_f) > 0).toBe(isFoaming);
});

test("below the threshold, LDL in a nearly flat wall tends to a hyperbolic cosine at second order", () => {
  // The wall is so thin that its curvature does not show.
  const [h, diffusivity, permeability] = [H / 1e4, D / 1e9, P / 1e4];
  const m = Math.sqrt(d / diffusivity);
  const outer = permeability / (permeability * Math.cosh(m * h) + diffusivity * m * Math.sinh(m * h));
  const exact = (outer * Math.sinh(m * h)) / (m * h);
  expectSecondOrder((shells) => {
    const { mean_c } = settled(
      { walls: { wall: { rings: { shells } } }, domain: { size: ["L", 0.7] } },
      { H: h, D_w: diffusivity, P_D: permeability, c_th: 1 },
    );
    return Math.abs(last(mean_c) / exact - 1);
  }, 2);
});

test("a Newtonian beat in a straight tube has the mean shear of its mean flow", () => {
  const { ratio, p_systolic, p_diastolic } = run(
    {
      flow: { boundaries: { xmin: { inlet: { exponent: 2 } } }, equations: "stokes", courant: null },
      domain: { grid: [7, 24] },
      observables: { ratio: "at(mean_tau, 4, 0) / tau_ref" },
      time: { end: "span / 140" },
    },
    { set: { delta: 0, eta_0: 3.45e-3 } },
  );
  expect(last(ratio)).toBeCloseTo(1, 1);
  expect(last(p_systolic) - last(p_diastolic)).toBeCloseTo(102.47 - 73.98, 0);
});
