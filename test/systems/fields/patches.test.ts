import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resume, simulate } from "../../support.ts";
import { box, METHODS, orderOf, solve } from "./support.ts";

describe("a patch has its true area", () => {
  const ring = "hypot(x - 0.5, y - 0.5)";
  test.each([
    [box(2, 5), { wall: "ymin", where: "x > 0.13 and x < 0.72" }, 0.59, 10],
    [box(2, 1), { wall: "xmax", where: "y < 0.1 or y > 0.65" }, 0.45, 10],
    [box(2, 5, { geometry: "axisymmetric" }), { wall: "xmin", where: "y < 0.33" }, Math.PI * 0.33 ** 2, 10],
    [box(2, 5, { geometry: "axisymmetric" }), { wall: "ymax", where: "x < 0.33" }, 0.66 * Math.PI, 10],
    [box(3, 6), { wall: "zmax", where: `${ring} < 0.3` }, 0.09 * Math.PI, 3],
    [box(2, 40, { shape: `${ring} < 0.4` }), { wall: "edge", where: "x < 0.5" }, 0.4 * Math.PI, 2],
    [box(1, 4), { wall: "xmax" }, 1, 12],
  ])("in %j, as %j", (domain, spot, area, digits) => {
    const row = solve({
      domain: { ...domain, patches: { spot } },
      time: { end: 1 },
      fields: { u: { diffusion: 1, method: "implicit", boundary: { spot: { flux: 1 } } } },
      observables: { amount: "integral(u)", area: "integral_on(1, spot)" },
    });
    expect(row.area).toBeCloseTo(area, digits);
    expect(row.amount).toBeCloseTo(row.area, 10);
  });
});

test.each(METHODS)("under %s a patch replaces its wall's condition, and the rest keeps it", (method) => {
  const simulation = simulate({
    domain: box(2, 4, { patches: { spot: { wall: "ymin", where: "x < 0.4" } } }),
    time: { end: 1 },
    fields: { u: { diffusion: 1, method, boundary: { ymin: { flux: "x" }, spot: { flux: 2 } } } },
  });
  simulation.run();
  const [{ entries, closing }] = simulation.model.world.ledger.audit();
  expect(entries["boundary spot"]).toBeCloseTo(0.8, 10);
  expect(entries["boundary ymin"]).toBeCloseTo(0.42, 10);
  expect(closing).toBeCloseTo(1.22, 10);
});

test("split solves a membrane on part of a wall as the other methods do", () => {
  const amountBy = (method) =>
    solve({
      domain: box(2, 4, { patches: { spot: { wall: "ymin", where: "x < 0.5" } } }),
      time: { end: 0.5 },
      fields: { u: { diffusion: 1, method, step: 0.001, boundary: { spot: { flux: "4 * (1 - u)" } } } },
      observables: { amount: "integral(u)" },
    }).amount;
  expect(amountBy("split")).toBeCloseTo(amountBy("implicit"), 2);
});

describe("a reaction on a wall", () => {
  const catalysis = (n, patch = {}) => ({
    domain: box(1, n, { patches: { catalyst: { wall: "xmin", ...patch } } }),
    time: { end: 0.02 },
    fields: { A: { initial: 1, diffusion: 1, tolerance: 1e-7 }, B: { diffusion: 0.25 } },
    reactions: [{ reaction: "A -> 2 B", wall: "catalyst", forward: 5 }],
    // On a half space, from Carslaw and Jaeger's solution for a radiating face. B scales as one over the root of its D.
    definitions: { exact: "exp(25 * t) * erfc(5 * sqrt(t))" },
    observables: { A_error: "abs(mean_on(A, catalyst) - exact)", B_error: "abs(at(B, 0) - 4 * (1 - exact))" },
  });

  test.each(["A_error", "B_error"])("has an %s of second order", (name) => {
    expect(orderOf((n) => solve(catalysis(n))[name], 40)).toBeCloseTo(2, 0);
  });

  test("is of first order if it reads the voxel", () => {
    expect(orderOf((n) => solve(catalysis(n, { values: "voxel" })).A_error, 40)).toBeCloseTo(1, 0);
  });

  test("consumes a species that does not diffuse from its voxel", () => {
    const { left } = solve({
      domain: { size: [2], grid: [1] },
      time: { end: 1 },
      fields: { A: { initial: 1, tolerance: 1e-7 } },
      reactions: [{ reaction: "A -> nothing", wall: "xmin", forward: 3 }],
      observables: { left: "mean(A)" },
    });
    expect(left).toBeCloseTo(Math.exp(-1.5), 6);
  });

  test.each(["adaptive", "explicit"])(
    "under %s gives the product what the reactants lose, and resumes",
    (method) => {
      const share = fc.integer({ min: 5, max: 95 }).map((k) => k / 100);
      fc.assert(
        fc.property(share, fc.constantFrom(0.1, 10), fc.constantFrom("spot", "ymax"), (end, k, wall) => {
          const scenario = {
            domain: {
              size: [1, 1],
              grid: [4, { spacing: "0.3 - 0.2 * y" }],
              geometry: "axisymmetric",
              patches: { spot: { wall: "ymax", where: `x < ${end}` } },
            },
            time: { step: 0.05, end: 0.1 },
            fields: {
              A: { initial: "1 + x", diffusion: 1, method },
              B: { initial: 1, diffusion: 0.3, method },
              C: { diffusion: 0.1, method },
            },
            reactions: [{ reaction: "A + B <-> C", wall, forward: k, reverse: k / 2 }],
            observables: { first: "mean(A + C)", second: "mean(B + C)", made: "mean(C)" },
          };
          const row = solve(scenario);
          expect(row.first).toBeCloseTo(1.5, 9);
          expect(row.second).toBeCloseTo(1, 9);
          expect(row.made).toBeGreaterThan(1e-4);

          const broken = simulate(scenario);
          broken.step();
          expect(resume(broken).run().stateHash).toBe(simulate(scenario).run().stateHash);
        }),
        { numRuns: 8, seed: 1 },
      );
    },
  );
});

const left = { wall: "ymin", where: "x < 0.5" };
const decay = (wall) => [{ reaction: "u -> nothing", wall, forward: 1 }];

test.each([
  [{ patches: { left, wide: { wall: "ymin", where: "x > 0.3" } } }, {}, /wide.*overlaps the patch left/],
  [{ patches: { far: { wall: "ymin", where: "x > 2" } } }, {}, /holds no part of the wall ymin/],
  [{ patches: { xmin: left } }, {}, /already names a wall/],
  [{ patches: { left: { wall: "floor" } } }, {}, /unknown wall "floor"/],
  [{ patches: { left }, periodic: ["y"] }, {}, /periodic/],
  [{ patches: { left } }, { fields: { u: { boundary: { lefr: { flux: 1 } } } } }, /"lefr".*"left"/],
  [{ patches: { left } }, { reactions: decay("lefr") }, /unknown wall "lefr"/],
  [{}, { reactions: decay("edge") }, /u cannot react on edge/],
  [
    {},
    { reactions: decay("xmin"), fields: { u: { diffusion: 1, boundary: { all: { value: 1 } } } } },
    /held at a value/,
  ],
  [{}, { reactions: decay("xmin"), fields: { v: {} }, globals: { u: {} } }, /unknown field "u"/],
  [{}, { observables: { w: "mean_on(u, 1)" } }, /expected a wall or a patch/],
  [
    {},
    {
      units: { length: "um", time: "s", concentration: "nM" },
      fields: { u: { unit: "nM", diffusion: 1 } },
      reactions: [{ reaction: "u -> nothing", wall: "xmin", forward: "1 /s" }],
    },
    /units/,
  ],
])("%j with %j is refused", (domain, rest, message) => {
  const scenario = { domain: box(2, 4, domain), time: { end: 1 }, fields: { u: { diffusion: 1 } }, ...rest };
  expect(() => simulate(scenario)).toThrow(message);
});
