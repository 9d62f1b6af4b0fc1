import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { observe, steady, tube, vessel, wall } from "../walls/support.ts";

const outlet = (windkessel) => ({ flow: { boundaries: { xmax: { outlet: { windkessel } } } } });
const inlet = (settings) => ({ flow: { boundaries: { xmin: { inlet: { mean: null, ...settings } } } } });

describe("a Windkessel", () => {
  const drivenBy = (waveform) => inlet({ rate: 1, waveform });

  test.each([0.01, 2])("has its impedance, at a viscosity of %d", (viscosity) => {
    // R1 + R2 / (1 + i w R2 C) = 2 + (1 - i) 5 at w = 10
    const { series } = simulate(
      vessel(drivenBy("sin(10 * t)"), outlet({ R1: 2, R2: 10, C: 0.01, initial: -5 }), {
        flow: {
          lumen: null,
          viscosity,
          step: 0.005,
          boundaries: { ymax: "symmetry", xmax: { outlet: { backflow: 0 } } },
        },
        walls: null,
        observables: { p: "at(flow.pressure, 4, 0.5)" },
      }),
    ).run();
    for (let row = 1; row < series.t.length; row++) {
      const phase = 10 * series.t[row];
      expect(series.p[row]).toBeCloseTo(7 * Math.sin(phase) - 5 * Math.cos(phase), 1);
    }
  });

  const forked = (first, second) => ({
    flow: {
      boundaries: {
        xmax: [
          { name: "lower", between: [0, 0.5], outlet: { windkessel: { R1: first, R2: first, C: 1e-9 } } },
          { name: "upper", between: [0.5, 1.5], outlet: { windkessel: { R1: second, R2: second, C: 1e-9 } } },
        ],
      },
    },
    observables: { lower: "outflow(lower)", upper: "outflow(upper)", p: "at(flow.pressure, 3, 0.5)" },
  });

  test.each([
    ["steady", steady],
    ["split", { flow: { viscosity: 0.01 } }],
    ["coupled", {}],
  ])("shares the flow by resistance in a %s solve, however large the resistance", (_, kind) => {
    const end = finalRow(vessel(kind, forked(1e5, 3e5)));
    expect(end.lower).toBeCloseTo(0.75, 3);
    expect(end.upper).toBeCloseTo(0.25, 3);
    expect(end.p / 1.5e5).toBeCloseTo(1, 3);
  });
});

test("an inlet by pressure drives Poiseuille's flow", () => {
  const end = finalRow(vessel(tube, steady, inlet({ pressure: 8 }), observe({ flow: "outflow(xmax)" })));
  expect(end.flow / (Math.PI / 2)).toBeCloseTo(1, 1);
});

test("an exponent blunts the inlet's profile", () => {
  const end = finalRow(
    vessel(tube, steady, inlet({ mean: 1, exponent: 9 }), observe({ peak: "at(flow.x, 0, 0.2)" })),
  );
  expect(end.peak).toBeCloseTo(11 / 9, 3);
});

describe("a beat that repeats", () => {
  const beating = (...changes) =>
    vessel(
      tube,
      inlet({ rate: "Q", waveform: "1 + 2 * sin(2 * pi * beat.time / 1 s)" }),
      outlet({ R1: "1 dyn s/cm^5", R2: "20 dyn s/cm^5", C: "0.5 cm^5/dyn" }),
      {
        units: { length: "cm", time: "day", pressure: "dyn/cm^2" },
        parameters: { Q: "1 mL/s" },
        domain: { grid: [8, 12] },
        time: { step: 1, end: 3 },
        flow: { density: "1 g/mL", viscosity: "0.5 P", step: "20 ms", beat: { period: "1 s", repeat: true } },
        averages: {
          mean_shear: { of: "wall.shear", over: "beat" },
          mean_size: { of: "abs(wall.shear)", over: "beat" },
          mean_pressure: { of: "at(flow.pressure, 4, 0.3)", over: "beat" },
        },
        observables: {
          beats: "beat.count",
          shear: "at(mean_shear * wall.radius^3, 3, 0)",
          reversal: "at(1 - mean_shear / mean_size, 3, 0)",
          p: "mean_pressure",
          radius: "at(wall.radius, 3, 0)",
        },
      },
      ...changes,
    );

  test("has the mean shear of the mean flow, fills its Windkessel at once, and is not solved twice", () => {
    const { beats, shear, reversal, p } = simulate(beating()).run().series;
    expect(shear[0] / (2 / Math.PI)).toBeCloseTo(1, 1);
    expect(reversal[0]).toBeGreaterThan(0.1);
    expect(p[0] / 21).toBeCloseTo(1, 2);
    expect(beats[0]).toBeLessThan(4);
    expect(beats.at(-1)).toBe(beats[0]);
  });

  test.each([
    ["remodels", wall({ remodelling: "-0.05 * at(mean_shear, 3, 0) * cm_per_day" })],
    [
      "stiffens",
      wall({ string: { stiffness: "200 * (1 + t / 3)", damping: "20 dyn s/cm^3", ends: "free" } }),
    ],
  ])("is solved again as the wall %s, and resumes bit for bit", (_, change) => {
    const scenario = beating(change, { parameters: { cm_per_day: 1 } });
    const whole = simulate(scenario);
    const { beats, p, radius } = whole.run().series;
    expect(beats[3]).toBeGreaterThan(beats[2]);
    expect(radius[3]).toBeLessThan(radius[0] - 0.02);
    expect(p[3] / 21).toBeCloseTo(1, 1);
    expect(whole.violations()).toEqual([]);

    const first = simulate(scenario, { until: 1 });
    first.run();
    expect(resume(first, { until: 3 }).run()).toEqual(whole.result());
  });

  test("waits for its solve_interval", () => {
    const scenario = beating(wall({ remodelling: -0.01 }), { flow: { solve_interval: 2 } });
    const { beats } = simulate(scenario).run().series;
    expect([beats[1] - beats[0], beats[2] > beats[1], beats[3] - beats[2]]).toEqual([0, true, 0]);
  });

  test("says so if the waveform has another period", () => {
    const scenario = beating({ flow: { beat: { repeat: { most: 1 } } } });
    expect(() => simulate(scenario)).toThrow(/the beat did not repeat: the last of 1 ended/);
  });
});

test.each([
  [{ ...steady, flow: { steady: true, beat: { period: 1 } } }, /no effect on a steady flow/],
  [inlet({ pressure: 1, mean: 1 }), /takes only a "waveform"/],
  [inlet({ mean: 1, profile: "plug", exponent: 4 }), /only a parabolic profile/],
  [
    { flow: { boundaries: { xmax: { outlet: { pressure: 1, windkessel: { R1: 1, R2: 1, C: 1 } } } } } },
    /venous_pressure/,
  ],
  [outlet({ R1: "outflow(xmax)", R2: 1, C: 1 }), /drives the flow/],
  [{ flow: { boundaries: { xmax: { name: "xmin", outlet: {} } } } }, /is taken/],
])("refuses %j", (changes, message) => expect(() => simulate(vessel(changes))).toThrow(message));
