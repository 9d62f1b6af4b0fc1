import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { METHODS, orderOf, solve } from "./support.ts";

const solvedBy = (method, step) => (method === "adaptive" ? { tolerance: 1e-7 } : { method, step });
/** n voxels over a unit length, the last five times as wide as the first. */
const graded = (axis, n) => ({ spacing: `log(5) * (0.25 + ${axis}) / ${n}` });

describe.each(METHODS)("the %s method is of second order", (method) => {
  /** A mode of the Laplacian that vanishes on `boundary`, and decays at `rate`. */
  const decay = (domain, mode, rate, boundary) => (n) =>
    solve({
      domain: domain(n),
      time: { step: 0.05, end: 0.05 },
      fields: { u: { initial: mode, diffusion: 1, boundary, ...solvedBy(method, 0.05 / (n * n)) } },
      observables: { error: `max(abs(u - ${mode} * exp(-${rate} * t)))` },
    }).error;
  const J0_ZERO = 2.404825557695773;

  test.each([
    ["cartesian", "cos(pi * x / 2)", (Math.PI / 2) ** 2],
    ["cylindrical", `besselJ0(${J0_ZERO} * x)`, J0_ZERO ** 2],
    ["spherical", "sin(pi * x) / x", Math.PI ** 2],
  ])("on a graded %s line", (geometry, mode, rate) => {
    const domain = (n) => ({ size: [1], grid: [graded("x", n)], geometry });
    expect(orderOf(decay(domain, mode, rate, { xmax: { value: 0 } }), 20)).toBeGreaterThan(1.8);
  });

  test("about an axis", () => {
    const domain = (n) => ({ size: [1, 1], grid: [graded("x", n), n], geometry: "axisymmetric" });
    const mode = `sin(pi * x) * besselJ0(${J0_ZERO} * y)`;
    expect(
      orderOf(decay(domain, mode, Math.PI ** 2 + J0_ZERO ** 2, { all: { value: 0 } }), 10),
    ).toBeGreaterThan(1.8);
  });
});

describe("the error is of second order", () => {
  // u = C (I0(2 r) K1(2) + K0(2 r) I1(2)) in the annulus from 0.5 to 1.
  test.each([
    [0.5, 0.325244],
    [1, 0.192048],
  ])("at r = %f in an annulus that consumes what a membrane lets in", (r, exact) => {
    const errorAt = (n) =>
      solve({
        domain: { origin: [0.5], size: [0.5], grid: [n], geometry: "cylindrical" },
        time: { step: 10, end: 10 },
        fields: { u: { diffusion: 1, reaction: "-4 * u", boundary: { xmin: { flux: "1 - u" } } } },
        observables: { error: `abs(at(u, ${r}) - ${exact})` },
      }).error;
    expect(orderOf(errorAt, 5)).toBeCloseTo(2, 0);
    expect(errorAt(40)).toBeLessThan(5e-5);
  });

  test("round a ball that is cut out of a graded axisymmetric grid", () => {
    const exact = "0.3 / hypot(x - 0.5, y)";
    const errorAt = (n) =>
      solve({
        domain: {
          size: [1, 1],
          grid: [graded("x", n), graded("y", n)],
          geometry: "axisymmetric",
          shape: "hypot(x - 0.5, y) > 0.3",
        },
        time: { step: 1e4, end: 2e4 },
        fields: { u: { diffusion: 1, method: "implicit", boundary: { all: { value: exact } } } },
        observables: { error: `mean(abs(u - ${exact}))` },
      }).error;
    expect(orderOf(errorAt, 20)).toBeGreaterThan(1.7);
  });

  test("for a shell that is blown outwards on a graded radius", () => {
    const shell = (r) => `exp(-((${r} - 0.35) / 0.1)^2)`;
    const errorAt = (n) =>
      solve({
        domain: { size: [1], grid: [graded("x", n)], geometry: "spherical" },
        time: { step: 0.4, end: 0.4 },
        fields: { u: { initial: shell("x"), advection: ["x"] } },
        observables: { error: `mean(abs(u - exp(-3 * t) * ${shell("x * exp(-t)")}))` },
      }).error;
    expect(orderOf(errorAt, 80)).toBeGreaterThan(1.8);
  });
});

test.each([
  [{ size: [2], grid: [{ spacing: "0.1 + x / 5" }] }, 2],
  [{ size: [2], grid: [5], geometry: "cylindrical" }, 4 * Math.PI],
  [{ size: [2], grid: [4], geometry: "spherical", shape: "x < 1" }, (4 * Math.PI) / 3],
  [{ size: [3, 2], grid: [3, { spacing: "0.1 + y" }], geometry: "axisymmetric" }, 12 * Math.PI],
])("integrals and means over %j are by volume", (domain, volume) => {
  const row = finalRow({
    domain,
    time: { end: 1 },
    observables: { volume: "integral(1)", gap: "mean(x) - integral(x) / integral(1)" },
  });
  expect(row.volume).toBeCloseTo(volume, 12);
  expect(row.gap).toBeCloseTo(0, 14);
});

test("a flux crosses the true area of a sphere that ends within a voxel", () => {
  const { amount } = solve({
    domain: { size: [1], grid: [10], geometry: "spherical", shape: "x < 0.72" },
    time: { end: 1 },
    fields: { u: { diffusion: 1, boundary: { edge: { flux: 1 } } } },
    observables: { amount: "integral(u)" },
  });
  expect(amount).toBeCloseTo(4 * Math.PI * 0.72 ** 2, 9);
});

const pipe = {
  domain: { size: [4, 1], grid: [40, { spacing: "0.12 - 0.08 * y" }], geometry: "axisymmetric" },
  flow: {
    equations: "stokes",
    steady: true,
    viscosity: 1,
    boundaries: { xmin: { inlet: { mean: 1 } }, xmax: "outlet" },
  },
};

test("a pipe's flow fills it with dye at its flow rate, and makes no new extreme", () => {
  const row = solve({
    ...pipe,
    time: { step: 0.5, end: 1 },
    fields: { u: { advection: "flow", inflow: 1 } },
    observables: { amount: "integral(u)", moment: "integral(x * u)", highest: "max(u)" },
  });
  expect(row.amount).toBeCloseTo(Math.PI, 8);
  // The integral of (speed t)^2 / 2 over the section.
  expect(row.moment / ((2 * Math.PI) / 3)).toBeCloseTo(1, 1);
  expect(row.highest).toBeLessThan(1 + 1e-12);
});

test("points fill and enter a pipe evenly by volume", () => {
  const row = finalRow({
    ...pipe,
    time: { step: 0.05, end: 1 },
    cells: { tracer: { body: "point", in_flow: "carried" } },
    place: [{ density: 400 }],
    inflow: [{ density: 400 }],
    observables: { all: "mean(density())", core: "count(y < 0.5 and x < 1) / count(x < 1)" },
  });
  expect(row.all / 400).toBeCloseTo(1, 1);
  expect(Math.abs(row.core - 0.25)).toBeLessThan(0.04);
});

test.each(METHODS)(
  "on any grid %s closes its budgets, stays positive and resumes to the same bits",
  (method) => {
    const slope = fc.integer({ min: 0, max: 10 }).map((k) => k / 20);
    fc.assert(
      fc.property(slope, slope, fc.boolean(), fc.boolean(), (a, b, isRound, isMasked) => {
        const scenario = {
          domain: {
            size: [1, 1],
            grid: [{ spacing: `0.1 + ${a} * x` }, { spacing: `0.1 + ${b} * y` }],
            periodic: ["x"],
            ...(isRound && { geometry: "axisymmetric" }),
            ...(isMasked && { shape: "hypot(x - 0.5, y - 0.4) > 0.2" }),
          },
          time: { step: 0.05, end: 0.2 },
          fields: {
            u: {
              method,
              initial: "x < 0.3",
              diffusion: "0.1 + x",
              advection: [1, "y"],
              reaction: "x - 2 * u",
              boundary: { all: { flux: "3 * (0.2 - u)" } },
            },
          },
          cells: {
            eater: { ...(isRound && { body: "point" }), radius: 0.1, uptake: { u: 5 }, secretion: { u: 1 } },
          },
          place: [{ at: [[0.05, 0.8]] }],
          observables: { lowest: "min(u)" },
        };
        expect(solve(scenario).lowest).toBeGreaterThanOrEqual(0);

        const broken = simulate(scenario);
        broken.step();
        expect(resume(broken).run().stateHash).toBe(simulate(scenario).run().stateHash);
      }),
      { numRuns: 6, seed: 1 },
    );
  },
);

test("a cell on a graded grid reads a gradient, and counts once in the density", () => {
  const row = finalRow({
    domain: { size: [1, 1], grid: [graded("x", 10), graded("y", 10)] },
    time: { end: 1 },
    fields: { u: { initial: "3 * x + y" } },
    cells: { probe: { radius: 0.15 } },
    place: [{ at: [[0.8, 0.3]] }],
    observables: { slope: "sum(gradient(u, x))", count: "integral(density())", y: "integral(y * density())" },
  });
  expect(row.slope).toBeCloseTo(3, 12);
  expect(row.count).toBeCloseTo(1, 12);
  expect(row.y).toBeCloseTo(0.3, 2);
});

test.each([
  [{ domain: { size: [1], grid: [{ spacing: "0.5 - x" }] } }, /spacing must be over .* at x = 0.5/],
  [{ domain: { size: [1, 1], grid: [{ spacing: "0.1 + y" }, 4] } }, /cannot depend on y/],
  [{ domain: { size: [1, 1], geometry: "spherical" } }, /one axis, the radius/],
  [{ domain: { size: [1], geometry: "axisymmetric" } }, /two axes/],
  [{ domain: { size: [1], origin: [-1], geometry: "cylindrical" } }, /cannot be negative/],
  [{ domain: { size: [1, 1], periodic: ["y"], geometry: "axisymmetric" } }, /cannot be periodic/],
  [{ domain: { size: [1, 1], thickness: 1, geometry: "axisymmetric" } }, /no thickness/],
  [
    {
      domain: { size: [1], grid: [4], geometry: "spherical" },
      fields: { u: { boundary: { xmin: { flux: 1 } } } },
    },
    /radius is 0 here/,
  ],
  [{ domain: { size: [1], geometry: "spherical" }, cells: { a: { radius: 1 } } }, /whole shell/],
  [{ domain: pipe.domain, cells: { a: { radius: 0.1 } } }, /body: point/],
  [{ domain: pipe.domain, cells: { a: { body: "point", motion: { diffusivity: 1 } } } }, /random walk/],
  [
    {
      domain: { size: [8, 8], grid: [8, { spacing: "1 + y" }] },
      potts: { temperature: 1, contact: {} },
      cells: { a: { body: "potts", volume: 4 } },
    },
    /needs equal voxels/,
  ],
])("%j is refused", (scenario, message) => {
  expect(() => simulate({ time: { end: 1 }, ...scenario })).toThrow(message);
});
