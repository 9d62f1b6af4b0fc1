import fc from "fast-check";
import { expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { costOf, expectTaylor } from "../model/adjoint/support.ts";
import { between, largestRise, last, runnerOf } from "./support.ts";

const PATH = "scenarios/control/free-boundary-control.yaml";
const melt = runnerOf(PATH);
const COARSE = { rings: 4, rays: 16 };

test("a growing disc is followed at second order, though the rays do not start from its middle", () => {
  const [square, squareOfFront] = ["(x^2 + y^2)", "(0.09 + 2 * t)"];
  const errorAt = (n: number) => {
    const { error } = melt(
      {
        domain: { shape: { box: null, disc: { radius: 0.3 } }, moving: { centre: [0.1, 0.05] } },
        time: { step: 0.3 },
        fields: {
          th: {
            initial: `(1 - ${square} / 0.09) / 2`,
            reaction: `2 / ${squareOfFront} + ${square} / ${squareOfFront}^2`,
          },
        },
        observables: { error: "max_on(abs(sqrt(x^2 + y^2) - 0.830662), edge)" },
      },
      { set: { kappa: 0, rings: n, rays: 4 * n } },
    );
    return last(error);
  };
  expect(Math.log2(errorAt(4) / errorAt(8))).toBeGreaterThan(1.8);
});

test("a circle of radius r costs pi r (r^2 - 1)^(2 alpha)", () => {
  const disc = { domain: { shape: { box: null, disc: { radius: 0.5 } } } };
  const { J } = melt(disc, { set: { ...COARSE, alpha: 1 }, until: 0 });
  expect(J[0]).toBeCloseTo(Math.PI * 0.5 * 0.75 ** 2, 12);
});

test("any heating keeps the melt warm and growing, balances energy, and is mirrored with the heaters", () => {
  const observed = {
    globals: { given: { rate: "integral(heating) + integral_on(th * edge_speed, edge)" } },
    observables: {
      energy: "given",
      coldest: "min(th)",
      right: "at(edge_radius, 1, 1)",
      left: "at(edge_radius, -1, 1)",
    },
  };
  fc.assert(
    fc.property(between(0, 30), between(0, 30), between(0, 0.05), (first, second, kappa) => {
      const [one, mirrored] = [
        { c_33: first, c_44: second },
        { c_43: first, c_34: second },
      ].map((definitions) =>
        melt({ ...observed, definitions }, { set: { ...COARSE, rays: 24, kappa }, until: 0.05 }),
      );

      expect(Math.min(...one.coldest)).toBeGreaterThanOrEqual(0);
      expect(largestRise(one.area.map((area) => -area))).toBeLessThan(0);
      const gained = last(one.heat) + last(one.area) - one.area[0];
      expect(Math.abs(gained / last(one.energy) - 1)).toBeLessThan(0.01);
      expect(last(mirrored.left)).toBeCloseTo(last(one.right), 6);
    }),
    { seed: 10, numRuns: 2 },
  );
});

test("the gradient passes Taylor's test at order 2, and all but ignores a heater far from the melt", () => {
  const {
    checks: _,
    studies: __,
    variants: ___,
    ...scenario
  } = readScenarioFile(PATH).data as Record<string, object>;
  const course = { times: [0, 0.01, 0.02], levels: [10, 10, 10] };
  const courses = {
    definitions: { c_33: null, c_45: null, c_66: null },
    schedules: { c_33: course, c_45: course, c_66: course },
    fields: { th: { tolerance: 1e-5 } },
  };
  const heated = { ...scenario, variants: { courses } };
  const options = { variant: "courses", set: COARSE, until: 0.03, final: "J" };
  expectTaylor(heated, options, {
    c_33: [20, 5, 12],
    c_45: [3, 30, 8],
    c: 10,
    kappa: 0.01,
    beta: -1,
    a: 1.1,
  });

  const { levels } = costOf(heated, { ...options, by: ["c_33", "c_66"] })({});
  expect(Math.abs(levels.c_66[0] / levels.c_33[0])).toBeLessThan(1e-9);
});

test.each([{ kappa: -0.01 }, { alpha: 0 }])("%o is refused", (set) => {
  expect(() => melt({}, { set: { ...COARSE, ...set } })).toThrow(`${Object.keys(set)} must be`);
});

test("a tank with a higher rim holds what would overflow", () => {
  const set = { n: 2, u_in: 6, u_max: 0, top: 7 };
  expect(last(melt({}, { variant: "tank", set, until: 0.6 }).area)).toBeCloseTo(25 + 4 * 0.6, 8);
});
