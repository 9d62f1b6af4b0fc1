import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createSimulation, type LoadOptions } from "../../entry/index.ts";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { valueAt } from "../../src/studies/verify/curves.ts";

const document = readScenarioFile("scenarios/vascular/artery-1d.yaml");
const start = (options: LoadOptions) => createSimulation(document, { ...options, seed: 1 });
const lastOf = (values: number[]) => values.at(-1) as number;

/** Q of the paper's series to eps^2 for Newtonian blood, by Runge-Kutta on its complex amplitudes. */
function series(eps: number, J: number, z: number, end: number) {
  type Complex = [number, number];
  const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
  const sum = (...terms: [number, Complex][]) =>
    terms.reduce<Complex>(([x, y], [k, [a, b]]) => [x + k * a, y + k * b], [0, 0]);
  const turned = (value: Complex) => times([0, 1], value);

  const [A, alpha, chi, S] = [Math.PI, 4 / 3, 0.9783, 4];
  const [f0, d1, d2] = [-S / A, S / A ** 2, -S / A];
  const [b1, b2] = [chi * Math.sqrt(A) - alpha / A ** 2, (2 * alpha) / A];
  const [B1, B2, B3] = [(2 * alpha) / A ** 2, -alpha / A, -(alpha / A ** 3 + chi / (4 * Math.sqrt(A)))];

  const rates = (t: number, [a, q, a1, q1, a2, q2]: Complex[]) => [
    turned(sum([-1, q])),
    turned(sum([-b1, a], [-b2, q])),
    turned(sum([-1, q1])),
    sum([1, turned(sum([-b1, a1], [-b2, q1], [f0 * t * B1, a], [2 * f0 * t * B2, q]))], [d1, a], [d2, q]),
    turned(sum([-2, q2])),
    turned(
      sum(
        [-2 * b1, a2],
        [-2 * b2, q2],
        [2 * J * B1, times(a, q)],
        [2 * J * B2, times(q, q)],
        [2 * J * B3, times(a, a)],
      ),
    ),
  ];

  let y = [1, 1, 0, 0, 1, 1].map((value): Complex => [value, 0]);
  const dt = end / 200;
  const ahead = (slopes: Complex[], by: number) => y.map((value, k) => sum([1, value], [by, slopes[k]]));
  for (let step = 0; step < 200; step++) {
    const k1 = rates(step * dt, y);
    const k2 = rates((step + 0.5) * dt, ahead(k1, dt / 2));
    const k3 = rates((step + 0.5) * dt, ahead(k2, dt / 2));
    const k4 = rates((step + 1) * dt, ahead(k3, dt));
    y = ahead(
      k1.map((_, k) => sum([1, k1[k]], [2, k2[k]], [2, k3[k]], [1, k4[k]])),
      dt / 6,
    );
  }

  const wave = (amplitude: Complex, k: number) => times(amplitude, [Math.cos(k * z), Math.sin(k * z)])[0];
  return (
    1 +
    eps * (f0 * end + wave(y[1], 1)) +
    eps ** 2 * ((d2 * f0 * end ** 2) / 2 + wave(y[3], 1) + wave(y[5], 2))
  );
}

test("the rheology problem tends to the paper's series as eps^3 with J = 1/2, but not with its J = 1", () => {
  const places = [0, 1, 2, 3, 4, 5];
  const observe = Object.fromEntries(places.map((z) => [`Q${z}`, `at_vessel(network.flow, artery, ${z})`]));
  const [coarse, fine] = [0.07, 0.035].map((mu) => {
    const run = start({ variant: "rheology", set: { mu, cells: 1024 }, until: 1, observe }).run().series;
    const eps = (2 * (12.6 / 674) * mu) / (1.05 * 0.3 ** 2);
    return [0.5, 1].map((J) =>
      Math.max(...places.map((z) => Math.abs(lastOf(run[`Q${z}`]) - series(eps, J, z, 1)))),
    );
  });

  expect(Math.log2(coarse[0] / fine[0])).toBeGreaterThan(2.8);
  expect(Math.log2(coarse[1] / fine[1])).toBeLessThan(2.4);
});

test.each([
  ["carreau", { mu_0: 0.035, mu_inf: 0.035 }],
  ["carreau-yasuda", { n: 1, mu_0: 0.035 }],
  ["cross-a", { mu_0: 0.035, mu_inf: 0.035 }],
  ["simplified-cross", { mu_0: 0.035, mu_inf: 0.035 }],
  ["modified-cross", { mu_0: 0.035, mu_inf: 0.035 }],
  ["yeleswarapu", { mu_0: 0.035, mu_inf: 0.035 }],
  ["power-a", { n: 1, k: 0.035 }],
  ["quemada", { k_0: 2, k_inf: 2, mu_p: 0.035 * 0.6 ** 2 }],
])("%s with %j is Newtonian", (law, set) => {
  const [plain, limit] = [
    { variant: "carotid", set: { mu: 3.5 } },
    { variant: law, set },
  ].map((options) => lastOf(start({ ...options, until: 0.2 }).run().series.dP));
  expect(limit).toBeCloseTo(plain, 10);
});

test("once the beat repeats, the mean flow is the same everywhere and the outlet's mean pressure is (R1 + R2) times it", () => {
  const observe = { Q_end: "network.outflow", P_end: "at_vessel(network.pressure, artery, end)" };
  const { outcome, series } = start({ variant: "periodic", observe }).run();
  const mean = (name: string) => series[name].slice(-220).reduce((a, b) => a + b) / 220;

  expect(outcome).toBe("periodic");
  expect(mean("Q_mid")).toBeCloseTo(6.5, 3);
  expect(mean("Q_end")).toBeCloseTo(6.5, 3);
  expect(mean("P_end")).toBeCloseTo((0.24875 + 1.8697) * 6.5, 3);
});

const data = process.env.INTIMA_REFERENCE_DATA;
const published = (name: string) => readFileSync(join(data ?? "", "boileau-2015", name), "utf8");

describe.skipIf(!data)("Boileau et al. 2015", () => {
  test.each([
    ["carotid", [0.2, 0.3, 0.5, 1]],
    ["aorta", [0.5, 0.5, 1, 1.5]],
  ])("the %s has the published waveforms within %j per cent", (variant, bounds) => {
    const rows = published(`${variant}_reference.csv`)
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",").map(Number));
    const { series } = start({ variant, until: lastOf(rows.map(([t]) => t)) }).run();

    for (const [index, name] of ["P_mid", "Q_mid", "dr_mid", "dP"].entries()) {
      const expected = rows.map((row) => row[index + 1]);
      const errors = rows.map(([t], k) => {
        const scale = name === "P_mid" ? expected[k] : Math.max(...expected);
        return (valueAt({ times: series.t, values: series[name] }, t) - expected[k]) / scale;
      });
      const rms = (100 * Math.hypot(...errors)) / Math.sqrt(rows.length);
      expect(rms, name).toBeLessThan(bounds[index]);
    }
  });

  test("the 77 segments run from their file to a periodic state, in which what enters leaves", () => {
    const files = { vessels: published("adan56_network.csv"), inflow: published("adan56_inflow.csv") };
    const simulation = start({ variant: ["network", "periodic"], files, set: { dz: 20 } });

    const byBeat = [];
    for (let tick = 1; !simulation.finished; tick++) {
      simulation.step();
      if (tick % 200 === 0) byBeat.push(simulation.budgets()[0].entries);
    }
    const [before, after] = byBeat.slice(-2);
    const [entered, left] = [after.inlets - before.inlets, before.outlets - after.outlets];

    expect(simulation.outcome).toBe("periodic");
    expect(simulation.violations()).toEqual([]);
    expect(entered).toBeCloseTo(112.9, 1);
    expect(left / entered).toBeCloseTo(1, 4);
  });
});
