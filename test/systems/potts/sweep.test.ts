import { describe, expect, test } from "vitest";
import * as z from "zod";
import { defineEnergyTerm, loadScenario } from "../../../entry/index.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { finalRow, resume, simulate } from "../../support.ts";
import { dish, lattice, meanAndError, picture } from "./support.ts";

test.each([4, 8])(
  "the boundary sweep and the plain one agree in state and in pace with %i neighbours",
  (copy) => {
    const measure = (sweep: string) => {
      const scenario = dish({
        domain: { size: [24, 24], periodic: ["x"] },
        time: { step: 40, end: 40 },
        potts: { step: 1, sweep, neighbours: { copy }, energy: { size: 2, force: [150, 0] } },
        place: [{ type: "a", count: 9, lattice: { spacing: 6 } }],
        observables: { drift: "average(displacement.x)", area: "average(sites)", bonds: "bonds()" },
      });
      const rows = Array.from({ length: 40 }, (_, seed) => finalRow(scenario, { seed }));
      return ["drift", "area", "bonds"].map((name) => meanAndError(rows.map((row) => row[name])));
    };
    const [fast, plain] = [measure("boundary"), measure("every site")];
    expect(fast[0].error / fast[0].mean).toBeLessThan(0.02);
    for (const [k, { mean, error }] of fast.entries())
      expect(Math.abs(mean - plain[k].mean)).toBeLessThan(3.5 * Math.hypot(error, plain[k].error));
  },
);

describe("a lattice that is swept in bands", () => {
  const crowd = (sweep: string) =>
    dish({
      domain: { size: [600, 240], periodic: ["x", "y"] },
      time: { step: 5, end: 20 },
      potts: { step: 1, sweep, energy: { size: 2, force: [0, 150] } },
      place: [{ type: "a", lattice: { spacing: 6 } }],
      observables: { drift: "average(displacement.y)", area: "average(sites)", bonds: "bonds()" },
    });

  test("agrees with the plain sweep on motion across the bands", () => {
    const [banded, plain] = ["boundary", "every site"].map((sweep) => finalRow(crowd(sweep)));
    // These are means over 4000 cells.
    expect(plain.drift).toBeGreaterThan(1);
    expect(banded.drift / plain.drift).toBeCloseTo(1, 1.4);
    expect(banded.area / plain.area).toBeCloseTo(1, 2);
    expect(banded.bonds / plain.bonds).toBeCloseTo(1, 1.7);
  });

  test("lists every unlike pair, and resumes exactly", () => {
    const { simulation, potts } = lattice(crowd("boundary"));
    simulation.step();
    const resumed = resume(simulation);
    const { series, stateHash } = simulation.run();
    expect(potts.kernel.boundary.bands).toBeGreaterThan(4);
    expect(potts.kernel.boundary.pairCount).toBe(series.bonds.at(-1));
    expect(resumed.run().stateHash).toBe(stateHash);
  });
});

test("at temperature 0 the energy never rises", () => {
  const { simulation, potts } = lattice(
    dish({ time: { step: 1, end: 30 }, potts: { temperature: "if(t < 10, 40, 0)" } }),
  );
  const energies: number[] = [];
  while (!simulation.finished) {
    simulation.step();
    energies.push(potts.terms.reduce((sum, term) => sum + term.total!(), 0));
  }
  const cold = energies.slice(9);
  expect(cold).toEqual(cold.toSorted((a, b) => b - a));
  expect(cold.at(-1)).toBeLessThan(cold[0]);
});

test("Monte Carlo steps follow the time, whatever the tick", () => {
  const after = (step: number) => {
    const { simulation, potts } = lattice(dish({ time: { step, end: 6 }, potts: { step: 0.3 } }));
    simulation.run();
    return [potts.steps, picture(simulation)];
  };
  expect(after(0.1)[0]).toBe(20);
  expect(after(2)).toEqual(after(0.1));
});

test("a cell keeps its last site unless cells may vanish", () => {
  const shrunk = (vanishing: boolean) => {
    const observables = { cells: "count()", sites: "sum(sites)" };
    const simulation = simulate(
      dish({ time: { step: 1, end: 200 }, a: { growth: -1 }, potts: { vanishing }, observables }),
    );
    const { series } = simulation.run();
    return [series.cells.at(-1), series.sites.at(-1)! < 3, simulation.violations()];
  };
  expect(shrunk(false)).toEqual([1, true, []]);
  expect(shrunk(true)).toEqual([0, true, []]);
});

test("a user's own term joins the sweep", () => {
  const fence = defineEnergyTerm({
    key: "fence",
    schema: z.number(),
    inherit: "always",
    build: ({ lattice: sites }, settings) => ({
      change: (site, _source, gainer) =>
        gainer !== 0 && sites.centre(0, site) > settings.of(gainer)! ? Number.POSITIVE_INFINITY : 0,
    }),
  });
  const reach = (energy: object) => {
    const scenario = {
      format: 1,
      ...dish({ time: { step: 1, end: 200 }, a: { energy: { force: [200, 0], ...energy } } }),
    };
    const simulation = new Simulation(loadScenario(scenario, { systems: [fence] }), { seed: 1 });
    simulation.run();
    return Math.max(
      ...picture(simulation)
        .get(1)!
        .map(([x]) => x),
    );
  };
  expect([reach({ fence: 18 }), reach({})]).toEqual([17, 29]);
});
