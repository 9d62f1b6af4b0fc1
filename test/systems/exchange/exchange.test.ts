import { describe, expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";

/** One cell of area 50 in a closed square of area 10,000, with the field stirred by fast diffusion. */
function bath(type: object, field: object = {}, rest: object = {}) {
  return {
    domain: { size: [100, 100], grid: [5, 5] },
    time: { step: 1, end: 4 },
    fields: { u: { initial: 2, diffusion: 1e8, ...field } },
    cells: { a: { volume: 50, ...type } },
    place: [{ at: [[41, 58]] }],
    observables: { level: "mean(u)", total: "integral(u)" },
    ...rest,
  };
}

test.each([
  [{ uptake: { u: 20 } }, 2 * Math.exp(-0.4)],
  [{ clearance: { u: 1000 } }, 2 * Math.exp(-0.4)],
  [{ secretion: { u: 20 } }, 2.4],
  [{ release: { u: 1000 } }, 2.4],
  [{ secretion: { u: { rate: 20, target: 5 } } }, 5 - 3 * Math.exp(-0.4)],
  [{ secretion: { u: 20 }, uptake: { u: 20 }, footprint: "centre" }, 1 + Math.exp(-0.4)],
  [{ uptake: { u: 20 }, states: { s: { uptake: { u: 10 } } } }, 2 * Math.exp(-0.2)],
  [{ uptake: { u: 20 }, states: { s: { dead: true } } }, 2],
])("%j follows its equation", (type, level) => {
  expect(finalRow(bath(type)).level).toBeCloseTo(level, 3);
});

describe.each(["adaptive", "implicit", "split", "alternating", "explicit"])(
  "with the %s method",
  (method) => {
    test("what a cell keeps is what the field lost, in and out", () => {
      const type = {
        variables: { load: { division: "split" } },
        uptake: { u: { rate: 30, into: "load" } },
        release: { u: { rate: "5 * load", from: "load" } },
        transitions: [{ after: 1.5, divide: true }],
      };
      const { series } = simulate(bath(type, { diffusion: 50, method }), {
        observe: { load: "sum(load)", least: "smallest(load)" },
      }).run();
      for (const [row, total] of series.total.entries())
        expect(total + series.load[row]).toBeCloseTo(20000, 8);
      expect(series.load[1]).toBeGreaterThan(100);
      expect(Math.min(...series.least)).toBeGreaterThanOrEqual(0);
    });
  },
);

test("a cell that overhangs the domain's shape still gives all that it releases", () => {
  const rest = {
    domain: { size: [100, 100], grid: [10, 10], shape: { disc: { radius: 40 } } },
    place: [{ at: [[89, 50]] }],
  };
  const row = finalRow(bath({ volume: 900, release: { u: 7 } }, { initial: 0, diffusion: 1 }, rest), {
    observe: { area: "integral(fraction())", n: "integral(density(a))" },
  });
  expect(row.total).toBeCloseTo(28, 11);
  expect(row.area).toBeCloseTo(900, 10);
  expect(row.n).toBeCloseTo(1, 12);
});

test("a cell senses a field where it is", () => {
  const row = finalRow(bath({}, { initial: "x + 2 * y", diffusion: 0 }), { observe: { sensed: "sum(u)" } });
  expect(row.sensed).toBeCloseTo(41 + 2 * 58, 12);
});

test.each([
  [{ uptake: { v: 1 } }, /uptake.v: unknown field "v"/],
  [{ uptake: { u: { rate: 1, into: "load" } } }, /unknown variable of a "load"/],
  [{ body: "point", volume: undefined, uptake: { u: 1 } }, /has no size: give it one, or use "clearance"/],
  [{ uptake: { u: "1 um" } }, /expected 1\/time but found length/],
  [{ secretion: { u: "1 - t" } }, /the secretion of u is -50 in cell 1 \(a\) at \(41, 58\), t = 2/],
])("%j is refused", (type, message) => {
  expect(() => simulate(bath(type)).run()).toThrow(message);
});
