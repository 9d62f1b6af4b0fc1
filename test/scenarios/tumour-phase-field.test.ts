import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { between, expectSecondOrder, largestRise, last, runnerOf, spread } from "./support.ts";

const run = runnerOf("scenarios/tumour/tumour-phase-field.yaml");
const rates = fc.record({
  la: between(0.01, 0.2),
  lp: between(0.3, 2),
  lv: between(0, 1),
  K: between(0.1, 1),
  V0: between(0.001, 0.1),
});

test("the well-mixed stages follow their closed forms", () => {
  fc.assert(
    fc.property(rates, (parameters) => {
      const { la, lp, lv, K, V0 } = parameters;
      const time = { end: 7 };
      const dying = run({ parameters: { la, V0 } }, { variant: "apoptosis" });
      expect(last(dying.mean_V)).toBeCloseTo(V0 * Math.exp(-7 * la), 7);

      const plateau = (K * (lp - la)) / lp;
      const growing = run({ parameters, time }, { variant: "proliferation" });
      expect(last(growing.mean_V)).toBeCloseTo(
        plateau / (1 + (plateau / V0 - 1) * Math.exp(-7 * (lp - la))),
        7,
      );

      const V = V0 * Math.exp(-7 * (la + lv));
      const starving = run({ parameters }, { variant: "necrosis" });
      expect(last(starving.mean_V)).toBeCloseTo(V, 7);
      expect(last(starving.mean_T) - V).toBeCloseTo((lv * (V0 - V)) / (la + lv), 7);
    }),
    { numRuns: 8 },
  );
});

test("a uniform field follows the ordinary equations, in which N grows and stays within T", () => {
  fc.assert(
    fc.property(rates, between(0, 0.9), (rates, s) => {
      const parameters = { ...rates, s, n: 3 };
      const mixed = run({ parameters, observables: { dead: "N" } }, { variant: "necrosis" });
      expect(largestRise(mixed.dead.map((N) => -N))).toBeLessThanOrEqual(0);
      expect(Math.min(...mixed.dead, ...mixed.mean_V)).toBeGreaterThanOrEqual(0);

      const uniform = run({ parameters, fields: { T: { initial: "V0", tolerance: 1e-7 } } });
      expect(last(uniform.mean_T)).toBeCloseTo(last(mixed.mean_T), 6);
      expect(last(uniform.mean_V)).toBeCloseTo(last(mixed.mean_V), 6);
    }),
    { numRuns: 4 },
  );
});

describe("under mobility alone", () => {
  const [M, eps, E, side] = [185, 24, 0.65, 1160];
  const onLine = (n, initial, end, tolerance, observables) =>
    run(
      {
        parameters: { n },
        domain: { size: ["side"], grid: ["n"] },
        time: { step: end, end },
        fields: { T: { initial, tolerance } },
        observables: { energy: { unit: "um" }, ...observables },
      },
      { variant: "mobility" },
    );

  test("a flat front and its energy are of second order", () => {
    const front = "1 / (1 + exp(-sqrt(2 * E) * (x - side / 2) / eps))";
    const settled = (n) => onLine(n, front, 500, 1e-4, { error: `sqrt(mean((T - ${front})^2))` });
    const runs = Object.fromEntries([128, 256, 512].map((n) => [n, settled(n)]));
    expectSecondOrder((n) => last(runs[n].error), 128);
    expectSecondOrder((n) => last(runs[n].energy) - (eps * Math.sqrt(2 * E)) / 6, 128);
  });

  test.each([0.1, 0.5])("the growth rate of a small mode about T = %d is of second order", (T0) => {
    const k = (4 * Math.PI) / side;
    const rate = -M * k ** 2 * (eps ** 2 * k ** 2 + 2 * E * (1 - 6 * T0 + 6 * T0 ** 2));
    const mode = "cos(4 * pi * x / side)";
    expectSecondOrder((n) => {
      const { size } = onLine(n, `${T0} + 1e-4 * ${mode}`, 10, 1e-8, { size: `mean(T * ${mode})` });
      return Math.log(last(size) / size[0]) / 10 - rate;
    }, 16);
  });

  test("T is kept, the energy falls, and only M E and M eps^2 matter", () => {
    const constants = fc.record({ M: between(50, 1000), eps: between(60, 100), E: between(0.15, 1.15) });
    fc.assert(
      fc.property(constants, between(0.5, 2), ({ M, eps, E }, factor) => {
        const withConstants = (constants) =>
          run(
            {
              parameters: { ...constants, n: 16 },
              observables: { square: "mean(T^2)" },
            },
            { variant: "mobility" },
          );
        const { mean_T, energy, square } = withConstants({ M, eps, E });
        expect(spread(mean_T)).toBeLessThan(1e-15);
        expect(largestRise(energy)).toBeLessThan(0);

        const twin = withConstants({ M: M * factor, eps: eps / Math.sqrt(factor), E: E / factor });
        expect(last(twin.square) / last(square)).toBeCloseTo(1, 9);
      }),
      { numRuns: 5 },
    );
  });
});
