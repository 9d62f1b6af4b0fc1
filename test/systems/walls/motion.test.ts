import fc from "fast-check";
import { expect, test } from "vitest";
import { Scenario } from "../../../src/model/loading/scenario.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { defineSystem } from "../../../src/model/system.ts";
import { builtInSystems } from "../../../systems/index.ts";
import { WALLS } from "../../../systems/walls/wall.ts";
import { finalRow, resume, simulate } from "../../support.ts";
import { closedAt, observe, steady, tube, vessel, wall, wallOf } from "./support.ts";

test.each([
  ["channel", {}, 4 * 0.3],
  ["tube", tube, 4 * 2 * Math.PI * (1 + 0.3 * 0.5) * 0.3],
])("a %s that widens draws in what its wall sweeps", (_, shape, gain) => {
  const simulation = simulate(
    vessel(shape, closedAt(0), wall({ displacement: "0.3 * t" }), observe({ out: "outflow(xmax)" })),
  );
  expect(-simulation.run().series.out.at(-1) / gain).toBeCloseTo(1, 7);
  expect(simulation.violations()).toEqual([]);
});

test("a slowly squeezed channel has the shear and the pressure of lubrication theory, at second order", () => {
  const errors = (cells) => {
    const { series } = simulate(
      vessel(closedAt(0), wall({ displacement: "-0.3 * t" }), {
        domain: { size: [16, 1.5], grid: [16, cells] },
        time: { step: 0.36 / cells, end: 0.5 },
        flow: { equations: "stokes", density: 1e-6 },
        observables: {
          shear: "at(wall.shear * wall.radius^2, 6, 0) / (3 * 0.5 * 0.3 * 6) - 1",
          drop: "(at(wall.pressure, 2, 0) - at(wall.pressure, 8, 0)) * mean(wall.radius)^3 / (1.5 * 0.5 * 0.3 * 60) - 1",
        },
      }),
    ).run();
    return Math.max(...[...series.shear.slice(2), ...series.drop.slice(2)].map(Math.abs));
  };
  const [coarse, fine] = [errors(18), errors(36)];
  expect(fine).toBeLessThan(0.01);
  expect(coarse / fine).toBeGreaterThan(3);
});

test("walls that travel with a uniform flow leave it uniform", () => {
  const simulation = simulate({
    domain: { size: [1, 2], grid: [8, 24], periodic: ["x"] },
    time: { step: 0.05, end: 1 },
    flow: { density: 1, viscosity: 0.05, lumen: "y > 0.3 and y < 1.3", sliding: [1, 0], initial: [1, 0] },
    walls: {
      upper: { from: [0, 0.9], to: [1, 0.9], displacement: "0.3 * t^2" },
      lower: { from: [0, 0.9], to: [1, 0.9], side: "right", displacement: "-0.3 * t^2" },
    },
    observables: { along: "max(abs(flow.x - 1))", across: "max(abs(flow.y - 0.6))" },
  });
  const { series } = simulation.run();
  expect(series.along.at(-1)).toBeLessThan(1e-6);
  expect(series.across.at(-1)).toBeLessThan(1e-6);
});

test("the lumen's budget closes, however the wall moves", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const motions = fc.oneof(
    between(-0.3, 0.3).map((height) => ({ displacement: `${height} * sin(9 * t) * sin(x)` })),
    between(-0.3, 0.3).map((speed) => ({ remodelling: `${speed} * x / 4` })),
    between(50, 500).map((stiffness) => ({ string: { stiffness, tension: 5, mass: 0.01 } })),
  );
  fc.assert(
    fc.property(motions, fc.boolean(), between(0.02, 1), (motion, isTube, viscosity) => {
      const pulse = { flow: { viscosity, boundaries: { xmin: { inlet: { waveform: "sin(5 * t)^2" } } } } };
      const simulation = simulate(vessel(isTube ? tube : {}, pulse, wall(motion), { time: { end: 0.25 } }));
      expect(simulation.run().outcome).toBe("completed");
      expect(simulation.violations()).toEqual([]);
    }),
    { numRuns: 8, seed: 1 },
  );
});

test("remodelling towards a set shear ends at the radius that gives it", () => {
  const end = finalRow(
    vessel(tube, steady, wall({ remodelling: "0.1 * (mean_along(wall.shear, 1, 0, 3, 0) - 1.2)" }), {
      time: { end: 16 },
      flow: { equations: "stokes", boundaries: { xmin: { inlet: { mean: null, rate: "pi" } } } },
      observables: { radius: "at(wall.radius, 2, 0)", volume: "integral(flow.speed >= 0)" },
    }),
  );
  expect(end.radius).toBeCloseTo(Math.cbrt(2 / 1.2), 2);
  expect(end.volume / (4 * Math.PI * end.radius ** 2)).toBeCloseTo(1, 1);
});

test("another system can place the wall, and the steady flow follows", () => {
  const narrowing = defineSystem({
    name: "narrowing",
    build(model, settings) {
      const [own] = model.need(WALLS);
      const moveTo = own.drive(settings);
      model.schedule({
        name: "narrowing",
        phase: "motion",
        advance: () => moveTo(own.displacement.map(() => -0.2)),
      });
    },
  });
  const document = {
    format: 1,
    ...vessel(steady, { time: { end: 2 } }, observe({ shear: "at(wall.shear, 2, 0)" })),
  };
  const simulation = new Simulation(new Scenario(document, [...builtInSystems, narrowing]), { seed: 1 });
  const { shear } = simulation.run().series;

  expect(shear[1]).toBeCloseTo(1.5, 1);
  expect(shear[2] / shear[1]).toBeCloseTo(1 / 0.8, 1);
  expect(simulation.budgets()[0].entries.remodelling).toBeCloseTo(-0.8, 12);
});

test("a slanting wall reads the same shear as a level one", () => {
  const [cos, sin] = [Math.cos(0.4), Math.sin(0.4)];
  const simulation = simulate({
    domain: { size: [4, 3], grid: [64, 48] },
    time: { step: 1, end: 0 },
    flow: {
      steady: true,
      equations: "stokes",
      viscosity: 1,
      lumen: `abs((y - 1.5) * ${cos} - (x - 2) * ${sin}) < 0.5`,
      boundaries: { xmin: { inlet: { rate: 1 } }, xmax: "outlet" },
    },
    walls: { wall: { from: [2 + cos, 1.5 + sin], to: [2 - cos, 1.5 - sin] } },
  });
  for (const shear of wallOf(simulation).shear) expect(Math.abs(shear / -6 - 1)).toBeLessThan(0.01);
});

test.each([
  ["prescribed", wall({ displacement: "0.2 * sin(6 * t) * sin(x)" })],
  ["elastic", wall({ string: { stiffness: 30, tension: 3, mass: 0.1 } })],
])("a %s wall resumes bit for bit, and rows between ticks change nothing", (_, motion) => {
  const scenario = vessel(motion, observe({ shear: "max(wall.shear)", speed: "mean(flow.speed)" }));
  const whole = simulate(scenario).run();
  const first = simulate(scenario, { until: 0.27 });
  first.run();

  expect(resume(first, { until: 0.5 }).run()).toEqual(whole);
  expect(simulate(scenario, { record: 0.035 }).run().stateHash).toBe(whole.stateHash);
});

test.each([
  ["occluded", wall({ displacement: "-2.5 * t * sin(pi * x / 4)^2" })],
  ["outgrew_domain", wall({ displacement: "2 * t" })],
])("a wall that goes too far ends the run as %s", (outcome, motion) => {
  const simulation = simulate(vessel(closedAt(0), motion));
  expect(simulation.run().outcome).toBe(outcome);
  expect(simulation.violations()).toEqual([]);
});

test.each([
  [{ flow: { lumen: null } }, /add a "flow" with a "lumen"/],
  [{ flow: { lumen: "y < 1.5" } }, /reaches the side of the domain/],
  [{ flow: { lumen: "y > 0.3 and y < 1" } }, /must run through the lumen/],
  [wall({ to: [5, 0] }), /outside the domain/],
  [wall({ nodes: 2 }), /at least 3 nodes/],
  [wall({ displacement: 0, remodelling: 0 }), /already moves by "displacement"/],
  [wall({ pressure: 1 }), /needs a "string" or "rings"/],
  [wall({ rings: { thickness: 0.1, stress: 0 } }), /axisymmetric/],
  [wall({ displacement: "1 / (x - 2)" }), /finite number, but it is Infinity at \(2, 1\)/],
  [wall({ string: { stiffness: 9, mass: -1 } }), /string.mass: this must be finite and zero or more/],
  [{ ...wall({ displacement: 0 }), fields: { c: { advection: "flow" } } }, /walls move cannot carry a field/],
  [{ flow: { obstacles: { plug: { disc: { centre: [2, 1], radius: 0.6 } } } } }, /no fluid touches the wall/],
])("refuses %j", (changes, message) => expect(() => simulate(vessel(changes)).run()).toThrow(message));
