import { describe, expect, test } from "vitest";
import { lastRow, network, orders } from "./support.ts";

const once = (end: number) => ({ step: end, end });
const PULSE = "1e-6 * exp(-((t - 1) / 0.25)^2)";

describe("converges at second order", () => {
  test("to a simple wave, on which u - 4c is uniform and u + 4c is carried at u + c", () => {
    // c = sqrt(R), so that P = 2 (c^2 - 1) and u = 4 (c - 1).
    const speed = (z: string) => `(1 + 0.02 * sin(${z}))`;
    const errors = [32, 64, 128].map((cells) => {
      const ring = {
        periodic: true,
        length: "2 * pi",
        radius: 1,
        cell_length: `2 * pi / ${cells}`,
        initial_pressure: `2 * (${speed("z")}^2 - 1)`,
        initial_flow: `pi * ${speed("z")}^4 * 4 * (${speed("z")} - 1)`,
      };
      const carried = speed("z - (5 * sqrt(network.radius) - 4) * t");
      const error = `vessel_integral(abs(sqrt(network.radius) - ${carried}))`;
      return lastRow({ vessels: { ring } }, { error }, once(3)).error;
    });
    expect(Math.min(...orders(errors))).toBeGreaterThan(1.8);
  });

  test("to steady flow, in which (2/5) gam A^(5/2) - alpha Q^2 ln A falls linearly", () => {
    const head = "0.4 / sqrt(pi) * network.area^2.5 - 4/3 * 0.5^2 * log(network.area)";
    const errors = [0.5, 0.25, 0.125].map((cell_length) => {
      const tube = {
        length: 4,
        radius: 1,
        inlet: { flow: "0.5 * min(t / 3, 1)" },
        outlet: { resistance: 0.3 },
      };
      const settings = { viscosity: 0.05, momentum_factor: undefined, cell_length, vessels: { tube } };
      const fall = `at_vessel(${head}, tube, start) - at_vessel(${head}, tube, end)`;
      return lastRow(settings, { fall }, once(150)).fall - 2 * Math.PI * 4 * 0.05 * 0.5 * 4;
    });
    expect(Math.min(...orders(errors))).toBeGreaterThan(1.8);
  });

  test("to Bernoulli's law in a tapered vessel", () => {
    const total = "network.pressure + network.velocity^2 / 2";
    const errors = [0.1, 0.05, 0.025].map((cell_length) => {
      const cone = {
        length: 2,
        radius: [1, 0.7],
        inlet: { flow: "0.4 * min(t / 3, 1)" },
        outlet: "non-reflecting",
      };
      const loss = `at_vessel(${total}, cone, start) - at_vessel(${total}, cone, end)`;
      return lastRow({ cell_length, vessels: { cone } }, { loss }, once(50)).loss;
    });
    expect(Math.min(...orders(errors))).toBeGreaterThan(1.8);
  });

  test("through a junction and into Windkessels", () => {
    const pressures = [0.025, 0.0125, 0.00625, 0.003125].map((cell_length) => {
      const settings = {
        cell_length,
        viscosity: 0.01,
        inlet: { flow: "0.2 * sin(t)^4" },
        outlet: { windkessel: { R1: 0.2, R2: 2, C: 0.3 } },
        vessels: {
          trunk: { to: "a", length: 1, radius: [1, 0.9] },
          left: { from: "a", length: 1, radius: 0.7 },
          right: { from: "a", length: 0.5, radius: 0.5 },
        },
      };
      return lastRow(settings, { stored: "network.volume" }, once(4)).stored;
    });
    const changes = pressures.slice(1).map((value, k) => value - pressures[k]);
    expect(Math.min(...orders(changes))).toBeGreaterThan(1.8);
  });

  test("to the decay of uniform flow, Q = exp(-2 S mu t / (rho r^2))", () => {
    const ring = { periodic: true, length: 100, radius: 1, cell_length: 50, initial_flow: 1 };
    const errors = [0.1, 0.05, 0.025].map(
      (step) =>
        lastRow(
          { viscosity: 0.1, vessels: { ring } },
          { Q: "at_vessel(network.flow, ring)" },
          { step, end: 1 },
        ).Q - Math.exp(-0.8),
    );
    expect(Math.min(...orders(errors))).toBeGreaterThan(1.9);
  });
});

test("friction far faster than the step gives Poiseuille's flow", () => {
  const tube = { length: 1, radius: 1, inlet: { pressure: 1e-4 }, outlet: { pressure: 0 } };
  const { Q } = lastRow(
    { viscosity: 20, cell_length: 0.1, vessels: { tube } },
    { Q: "network.outflow" },
    once(200),
  );
  expect(Q / ((Math.PI * 1e-4) / (8 * 20))).toBeCloseTo(1, 3);
});

describe("a small pulse", () => {
  const run = (settings: object, observables: Record<string, string>, end: number) =>
    network(
      { cell_length: 0.0125, inlet: { flow: PULSE }, outlet: "non-reflecting", ...settings },
      observables,
      { step: 0.01, end },
    ).run().series;

  test("travels at c with P = rho c Q / A, decays by friction, and leaves without an echo", () => {
    const tube = { length: 3, radius: 1 };
    const { t, P } = run(
      { viscosity: 0.005, vessels: { tube } },
      { P: "at_vessel(network.pressure, tube, 2)" },
      6,
    );
    const peak = Math.max(...P);

    expect(t[P.indexOf(peak)]).toBeCloseTo(3, 1);
    expect(peak / ((1e-6 / Math.PI) * Math.exp(-4 * 0.005 * 2))).toBeCloseTo(1, 1.7);
    expect(Math.max(...P.slice(400).map(Math.abs))).toBeLessThan(0.02 * peak);
  });

  test.each([[[0.5]], [[0.8, 0.9]], [[0.9, 0.8, 0.7]]])(
    "is reflected by branches of radii %j as their admittances say",
    (radii) => {
      const branches = radii.map((radius, k) => [`branch${k}`, { from: "fork", length: 0.5, radius }]);
      const vessels = { trunk: { to: "fork", length: 2, radius: 1 }, ...Object.fromEntries(branches) };
      const { P } = run({ vessels }, { P: "at_vessel(network.pressure, trunk, 1)" }, 5);

      const sum = (values: number[]) => values.reduce((a, b) => a + b);
      const beyond = sum(radii.map((radius) => radius ** 2.5));
      expect(sum(P.slice(300)) / sum(P.slice(0, 300))).toBeCloseTo((1 - beyond) / (1 + beyond), 3);
    },
  );
});

test.each([0, 0.01])("with viscosity %d, a periodic wave keeps its energy or loses it", (viscosity) => {
  const ring = { periodic: true, length: "2 * pi", radius: 1, initial_flow: "0.1 * sin(z)" };
  const energy =
    "vessel_integral(network.area * network.velocity^2 / 2 + 4/3 / sqrt(pi) * (network.area^1.5 - pi^1.5))";
  const { series } = network({ viscosity, vessels: { ring } }, { energy }, { step: 0.5, end: 3 }).run();

  if (viscosity === 0) expect(series.energy[6] / series.energy[0]).toBeCloseTo(1, 3);
  else expect(series.energy).toEqual(series.energy.toSorted((a, b) => b - a));
});
