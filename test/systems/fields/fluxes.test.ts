import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resume, simulate } from "../../support.ts";
import { box, errorOf, orderOf, solve } from "./support.ts";

const once = (end) => ({ step: end, end });
const closed = { all: { flux: 0 } };

test("diffusion as a written flux is the stencil's, with any walls and mask", () => {
  const walls = fc.constantFrom(
    { value: "1 + y" },
    { flux: "3 * (2 - u)" },
    { flux: "-u / (0.1 + u)" },
    { flux: 0 },
  );
  fc.assert(
    fc.property(walls, walls, fc.boolean(), (xmin, edge, isPeriodic) => {
      const rowOf = (law) =>
        solve({
          domain: box(2, 9, {
            shape: { outside: { disc: { radius: 0.25 } } },
            periodic: isPeriodic ? ["y"] : [],
          }),
          time: once(0.2),
          fields: {
            u: { ...law, initial: "1 + x", reaction: "-u^2", boundary: { xmin, edge }, tolerance: 1e-5 },
          },
          observables: { moment: "mean(u * x)", end: "at(u, 0, 0.4)" },
        });
      const [plain, written] = [rowOf({ diffusion: 0.5 }), rowOf({ flux: "-0.5 * gradient(u)" })];
      expect(written.moment / plain.moment).toBeCloseTo(1, 4);
      expect(written.end / plain.end).toBeCloseTo(1, 4);
    }),
    { numRuns: 8, seed: 1 },
  );
});

describe("the error is of second order", () => {
  test("for chemotaxis that has come to rest", () => {
    const errorAt = (n) =>
      solve({
        domain: box(1, n),
        time: once(30),
        fields: {
          c: { diffusion: 1, boundary: { xmin: { value: 0 }, xmax: { value: 1 } } },
          u: { initial: 1, diffusion: 1, flux: "2 * u * gradient(c)" },
        },
        observables: {
          error: "max(abs(u - 2 * exp(2 * x) / expm1(2))) + abs(mean_on(u, xmin) - 2 / expm1(2))",
        },
      }).error;
    expect(orderOf(errorAt, 16)).toBeGreaterThan(1.85);
  });

  test("for cross-diffusion", () => {
    const mode = "exp(-pi^2 * t) * cos(pi * x)";
    const errorAt = (n) =>
      solve({
        domain: box(1, n),
        time: once(0.1),
        fields: {
          a: { initial: "cos(pi * x)", flux: "-gradient(a + 2 * b)", tolerance: 1e-6 },
          b: { flux: "-gradient(b - 2 * a)" },
        },
        observables: { error: `max(abs(b - ${mode} * sin(2 * pi^2 * t)))` },
      }).error;
    expect(orderOf(errorAt, 8)).toBeGreaterThan(1.85);
  });

  test("for a fourth-order equation", () => {
    const wave = "cos(pi * x) * cos(pi * y)";
    const u = { initial: wave, flux: "gradient(laplacian(u))" };
    const errorAt = (n) => errorOf(box(2, n), once(0.003), u, `exp(-4 * pi^4 * t) * ${wave}`);
    expect(orderOf(errorAt, 8)).toBeGreaterThan(1.85);
  });

  test("for a full tensor", () => {
    const wave = "sin(2 * pi * (x + y))";
    const flux = ["-gradient(u, x) - gradient(u, y) / 2", "-gradient(u, x) / 2 - 2 * gradient(u, y)"];
    const errorAt = (n) =>
      errorOf(
        box(2, n, { periodic: ["x", "y"] }),
        once(0.005),
        { initial: wave, flux },
        `exp(-16 * pi^2 * t) * ${wave}`,
      );
    expect(orderOf(errorAt, 12)).toBeGreaterThan(1.85);
  });

  test("for a diffusivity on each of three axes", () => {
    const wave = "cos(pi * x) * cos(pi * y) * cos(pi * z)";
    const u = { initial: wave, diffusion: [1, 2, 0] };
    expect(
      orderOf((n) => errorOf(box(3, n), once(0.03), u, `exp(-3 * pi^2 * t) * ${wave}`), 6),
    ).toBeGreaterThan(1.85);
  });

  test("for a field that is carried by its own running integral", () => {
    // v = x u, so a uniform u thins as 1 / (1 + t), and a tracer is stretched with it.
    const advection = "integral_from(u, xmin)";
    const errorAt = (n) =>
      solve({
        domain: box(1, n),
        time: once(1),
        fields: { u: { initial: 1, advection, tolerance: 1e-6 }, q: { initial: "x^2", advection } },
        observables: { error: "mean(abs(u - 1 / (1 + t)) + abs(q - x^2 / (1 + t)^3))" },
      }).error;
    expect(orderOf(errorAt, 16)).toBeGreaterThan(1.8);
  });
});

test("a mobility that vanishes on a wall does not seal it", () => {
  const u = { initial: 1, flux: "-u * gradient(u)", boundary: { xmin: { value: 0 }, xmax: { value: 1 } } };
  expect(errorOf(box(1, 10), once(50), u, "sqrt(x)")).toBeLessThan(1e-5);
});

test("the flux on a wall is the whole flux, drift included", () => {
  const boundary = { xmin: { flux: 2 }, xmax: { flux: -0.5 } };
  for (const law of [{ flux: "3 * u" }, { advection: 3 }, { advection: 3, method: "implicit" }]) {
    const u = { ...law, initial: 1, diffusion: 1, boundary };
    expect(solve({ domain: box(1, 10), time: once(1), fields: { u } }).mean_u).toBeCloseTo(2.5, 9);
  }
});

test("exponential upwinding is exact at rest on a coarse grid", () => {
  const u = {
    diffusion: 0.05,
    advection: 1,
    upwinding: "exponential",
    boundary: { xmin: { value: 0 }, xmax: { value: 1 } },
  };
  expect(errorOf(box(1, 5), once(100), u, "expm1(20 * x) / expm1(20)")).toBeLessThan(1e-7);
});

test.each(["limited", "exponential"])(
  "%s upwinding keeps a density positive and its mass exact",
  (upwinding) => {
    fc.assert(
      fc.property(
        fc.integer({ min: 1, max: 3 }),
        fc.constantFrom(0, 1e-3, 1),
        fc.nat(100),
        (dimensions, D, shift) => {
          const advection = ["x", "y", "z"]
            .slice(0, dimensions)
            .map((axis) => `sin(7 * ${axis} + 3 * x + ${shift} + t)`);
          const simulation = simulate({
            domain: box(dimensions, 6),
            time: { step: 0.25, end: 1 },
            fields: {
              u: {
                initial: "x < 0.5",
                diffusion: `${D} * x^2`,
                advection,
                upwinding,
                boundary: closed,
                tolerance: 1e-3,
              },
            },
            observables: { mass: "integral(u)", lowest: "min(u)" },
          });
          const { mass, lowest } = simulation.run().series;
          expect(Math.min(...lowest)).toBeGreaterThanOrEqual(0);
          expect(mass.at(-1)).toBeCloseTo(0.5, 13);
        },
      ),
      { numRuns: 8, seed: 1 },
    );
  },
);

describe("what is fed back from afar may be stiff", () => {
  test.each([1, 2])("a mean, in %iD", (dimensions) => {
    const u = { initial: "1 + x", diffusion: 0.1, reaction: "1e10 * (mean(u) - u) - u" };
    expect(errorOf(box(dimensions, 12), once(1), u, "1.5 * exp(-t)")).toBeLessThan(1e-4);
  });

  test.each(["mean_on(u, xmin)", "at(u, 0)"])("a global that exchanges with %s", (end) => {
    const row = solve({
      domain: box(1, 20),
      time: once(1),
      fields: { u: { diffusion: 1e7, reaction: "-u", boundary: { xmin: { flux: "1e8 * (g - u)" } } } },
      globals: { g: { initial: 2, rate: `1e8 * (${end} - g)` } },
    });
    expect(row.g / Math.exp(-0.5)).toBeCloseTo(1, 3.7);
  });

  test("a running integral", () => {
    const u = { reaction: "1e9 * (1 - u - integral_from(u, xmin))" };
    expect(errorOf(box(1, 100), once(1), u, "exp(-x)")).toBeLessThan(2e-5);
  });

  test("on a grid that is too large to factorise", () => {
    const u = { initial: 1.5, flux: "-1e6 * gradient(u)", reaction: "-mean(u)", tolerance: 1e-2 };
    expect(errorOf(box(3, 31), once(0.01), u, "1.5 * exp(-t)")).toBeLessThan(1e-4);
  });
});

describe("a mixture whose velocity follows from its end value", () => {
  const scenario = {
    parameters: { chi: 2 },
    domain: box(1, 30),
    time: { step: 0.1, end: 0.5 },
    definitions: {
      J_f: "-2 * gradient(f) + chi * f * gradient(l)",
      J_l: "-5 * gradient(l)",
      influx: "1 + 3 * mean_on(l, xmin)",
      v: "influx - J_f - J_l",
    },
    fields: {
      l: { flux: "J_l + v * l", boundary: { xmin: { flux: 1 }, xmax: { flux: "-influx * l" } } },
    },
    derived: { f: "1 - l" },
    observables: { lipid: "mean(l)" },
    changes: [{ at: 0.3, set: { chi: 1 } }],
  };

  test("comes to rest where all that enters leaves", () => {
    const { lipid } = solve({ ...scenario, time: { step: 0.3, end: 6 } });
    // (1 + 3 l) l = 1.
    expect(lipid).toBeCloseTo((Math.sqrt(13) - 1) / 6, 6);
  });

  test("is resumed bit for bit", () => {
    const half = simulate(scenario, { until: 0.25 });
    half.run();
    expect(resume(half, { until: 0.5 }).run().stateHash).toBe(simulate(scenario).run().stateHash);
  });
});

test.each([
  [{ flux: "u" }, /a vector is needed/],
  [{ flux: [1] }, /expected 2 values/],
  [{ diffusion: [1, "x - 0.5"] }, /diffusivity is negative/],
  [{ flux: "2 * gradient(u)", diffusion: 1 }, /negative diffusivity \(-1\)/],
  [{ unit: "mM", flux: "-3 um/s * gradient(u)" }, /units do not convert/],
  [{ flux: "-gradient(u)", method: "split" }, /does not take a written flux/],
  [{ diffusion: [1, 2], method: "implicit" }, /does not take a diffusivity for each axis/],
  [{ reaction: "laplacian(u)", method: "explicit" }, /does not take derivatives of u/],
  [{ upwinding: "limited" }, /give it an "advection"/],
  [{ advection: [1, 0], inflow: { xmin: 1 }, boundary: closed }, /is all that enters there/],
  [{ flux: ["sqrt(x - 0.6)", 0] }, /"u" has a rate that is not a finite number.* at x = /],
])("%j is refused", (u, message) => {
  expect(() => simulate({ domain: box(2, 4), time: { end: 1 }, fields: { u } }).run()).toThrow(message);
});

describe("before the first step", () => {
  const start = (u) =>
    simulate(`units: { length: um, time: s }
parameters: { D: 2 um^2/s, L: 0.1 um }
domain: { size: [1, 1], grid: [4, 4] }
time: { end: 1 }
fields:
  u: { initial: 0.1 * x / L, ${u} }`);

  test.each([
    ["flux: -D * gradient(u) + L * gradient(u)", /6:\d+: fields.u.flux: .*cannot add/],
    ["diffusion: D * (u - 2)", /6:\d+: fields.u.diffusion: .*negative \(-3.75\) at x = 0.125/],
    ["flux: D * gradient(u^2)", /6:\d+: fields.u.flux: .*negative diffusivity \(-0.5\) at x = 0.125/],
    ["flux: D * gradient(u^3 - u - L^2 * laplacian(u))", /6:\d+: fields.u.flux: .*fourth order \(-0.02\)/],
  ])("%s is refused with its place", (u, message) => {
    expect(() => start(u)).toThrow(message);
  });

  test.each([
    "flux: -D * gradient(u^3 - u - L^2 * laplacian(u))",
    "flux: D * gradient(u), reaction: -D * L^2 * laplacian(laplacian(u))",
  ])("%s is let be, as the fourth order holds it", (u) => {
    expect(() => start(u)).not.toThrow();
  });
});

test("a drift that is kept between steps follows a dose that switches, and one that never rests", () => {
  for (const [dose, travel] of [
    ["t > 0.3", 0.7],
    ["2 * t", 1],
  ]) {
    const { centre } = solve({
      domain: { size: [4], grid: [200] },
      time: once(1),
      fields: {
        u: {
          initial: "exp(-50 * (x - 1)^2)",
          diffusion: 0.02,
          flux: `(${dose}) * sqrt(x) * u`,
          tolerance: 1e-6,
        },
      },
      observables: { centre: "integral(x * u) / integral(u)" },
    });
    // dx/dt = dose sqrt(x), but for the width of the bell.
    expect(Math.abs(centre - (1 + travel / 2) ** 2)).toBeLessThan(0.01);
  }
});
