import fc from "fast-check";
import { expect, test } from "vitest";
import { Simulation } from "../../../src/model/simulation.ts";
import { finalRow, simulate } from "../../support.ts";
import { finalCentres, spheresAt } from "./support.ts";

const AXES = ["x", "y", "z"];
const method = fc.constantFrom("euler", "adams-bashforth");
const law = fc.constantFrom("quadratic", { force: "a.radius + b.radius - distance" });
const seed = fc.nat(1000);

/** A crowd of mixed sizes that grows, divides, dies and wanders, in any kind of domain. */
const crowd = fc
  .record({
    dimensions: fc.integer({ min: 1, max: 3 }),
    edge: fc.constantFrom("closed", "periodic", "round", "walls"),
    motion: fc.constantFrom({}, { diffusivity: 0.5 }, { speed: 1, persistence: 2 }),
    method,
    law,
  })
  .map(({ dimensions, edge, motion, method, law }) => ({
    units: { length: "um", time: "min" },
    domain: {
      size: Array(dimensions).fill([0, 300, 70, 40][dimensions]),
      periodic: edge === "periodic" ? AXES.slice(0, dimensions) : [],
      ...(edge === "round" && { shape: { ball: { radius: 20 } } }),
    },
    time: { step: 0.5, end: 8 },
    mechanics: { method, law, ...(edge === "walls" && { walls: { repulsion: 5 } }) },
    cells: {
      ball: {
        radius: "uniform(1, 6)",
        growth: "0.03 * volume",
        motion,
        transitions: [
          { rate: 0.01, divide: true },
          { rate: 0.01, remove: true },
        ],
      },
    },
    place: [{ type: "ball", count: 25, spacing: 0 }],
  }));

test("a resumed run equals an unbroken one, and cells stay in the domain", () => {
  fc.assert(
    fc.property(crowd, seed, fc.integer({ min: 1, max: 15 }), (source, seed, ticks) => {
      const whole = simulate(source, { seed });
      for (let tick = 0; tick < ticks; tick++) whole.step();
      const resumed = new Simulation(whole.scenario, { checkpoint: whole.checkpoint() });
      expect(resumed.run().stateHash).toBe(whole.run().stateHash);
      expect(whole.violations()).toEqual([]);
    }),
    { numRuns: 40 },
  );
});

test("looking at contacts, also between ticks, does not change the run", () => {
  fc.assert(
    fc.property(crowd, seed, (source, seed) => {
      const observables = { seen: "sum(pressure + free_area + neighbours() + speed)" };
      const watched = { ...source, observables, time: { ...source.time, record: 0.8 } };
      expect(simulate(watched, { seed }).run().stateHash).toBe(simulate(source, { seed }).run().stateHash);
    }),
    { numRuns: 15 },
  );
});

test("pair forces do not move the centre of drag, in periodic boxes of any size", () => {
  const size = fc.array(fc.integer({ min: 7, max: 50 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(size, method, law, seed, (size, method, law, seed) => {
      const row = finalRow(
        {
          domain: { size, periodic: AXES.slice(0, size.length) },
          time: { step: 0.5, end: 2 },
          mechanics: { method, law },
          cells: { ball: { radius: "uniform(4, 7)", drag: "id" } },
          place: [{ type: "ball", count: 12, spacing: 0 }],
          observables: {
            net: AXES.map((axis) => `abs(sum(id * displacement.${axis}))`).join(" + "),
            moved: "sum(abs(displacement.x))",
          },
        },
        { seed },
      );
      expect(row.moved).toBeGreaterThan(1e-3);
      expect(row.net).toBeLessThan(1e-10);
    }),
    { numRuns: 25 },
  );
});

test("the engine's steps equal Euler steps over all pairs and images, as the lists come and go", () => {
  const ball = fc.record({ x: fc.nat(9999), y: fc.nat(9999) });
  const balls = fc.uniqueArray(ball, { minLength: 2, maxLength: 20, selector: ({ x }) => x });
  fc.assert(
    fc.property(balls, fc.integer({ min: 9, max: 60 }), (balls, size) => {
      const at = balls.map(({ x, y }) => [(size * x) / 1e4, (size * y) / 1e4]);
      const radius = (k) => 1 + 2 * (k + 1 - 3 * Math.floor((k + 1) / 3));
      const source = spheresAt(
        at,
        { radius: "1 + 2 * (id - 3 * floor(id / 3))", repulsion: 2, motion: { velocity: ["radius", -2] } },
        {
          domain: { size: [size, size], periodic: ["x", "y"] },
          time: { step: 0.5, end: 2 },
          mechanics: { step: 0.02 },
        },
      );
      const fold = (value) => value - size * Math.round(value / size);
      let centres = at;
      for (let step = 0; step < 100; step++) {
        centres = centres.map(([x, y], a, all) => {
          let [vx, vy] = [radius(a), -2];
          for (const [b, other] of all.entries()) {
            for (let image = 0; image < 9 && a !== b; image++) {
              const dx = fold(x - other[0]) + size * ((image % 3) - 1);
              const dy = fold(y - other[1]) + size * (Math.floor(image / 3) - 1);
              const d = Math.sqrt(dx * dx + dy * dy);
              const q = d / (radius(a) + radius(b));
              if (q > 1.25) continue;
              const push = 2 * Math.max(0, 1 - q) ** 2 - 0.4 * (1 - q / 1.25) ** 2;
              [vx, vy] = [vx + (push * dx) / d, vy + (push * dy) / d];
            }
          }
          return [x + 0.02 * vx, y + 0.02 * vy];
        });
      }
      for (const [k, [x, y]] of finalCentres(source).entries()) {
        expect(Math.hypot(fold(x - centres[k][0]), fold(y - centres[k][1]))).toBeLessThan(1e-8);
      }
    }),
    { numRuns: 25 },
  );
});
