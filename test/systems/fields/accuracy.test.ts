import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { simulate } from "../../support.ts";
import { box, errorOf, METHODS, orderOf, solve } from "./support.ts";

/** Exact solutions of u_t = Lap u on the unit box, for each kind of wall. */
function cases(dimensions) {
  const axes = ["x", "y", "z"].slice(0, dimensions);
  const mode = (wave, k) =>
    `exp(-${dimensions} * (${k})^2 * t) * ${axes.map((a) => `${wave}(${k} * ${a})`).join(" * ")}`;
  const onSides = (low, high) =>
    Object.fromEntries(
      axes.flatMap((a) => [
        [`${a}min`, low],
        [`${a}max`, high],
      ]),
    );
  const rising = `exp(${dimensions} * t + ${axes.join(" + ")})`;
  return {
    closed: { exact: mode("cos", "pi") },
    periodic: { exact: mode("sin", "2 * pi"), periodic: axes },
    value: { exact: `1 + ${mode("sin", "pi")}`, boundary: { all: { value: 1 } } },
    flux: { exact: rising, boundary: onSides({ flux: `-${rising}` }, { flux: rising }) },
    robin: { exact: rising, boundary: onSides({ flux: "-u" }, { flux: `3 * ${rising} - 2 * u` }) },
  };
}

describe.each(METHODS)("the %s method", (method) => {
  describe.each([1, 2, 3])("in %iD", (dimensions) => {
    test.each(Object.entries(cases(dimensions)))("is second order in space with %s walls", (_, own) => {
      const { exact, periodic, boundary } = own;
      // The fixed steps shrink with h^2, so a lower order in space would show.
      const errorAt = (n) => {
        const step = method === "adaptive" ? undefined : 0.04 / (n * n);
        const u = { method, step, initial: exact, diffusion: 1, boundary };
        // The largest error lies in a corner voxel, which moves with the grid, so its order shows only on finer ones.
        return errorOf(box(dimensions, n, { periodic }), { step: 0.02, end: 0.02 }, u, exact, "mean");
      };
      expect(orderOf(errorAt, dimensions === 3 ? 8 : 12)).toBeGreaterThan(1.75);
    });
  });

  test("is second order with a diffusivity and a wall value that vary", () => {
    const exact = "exp(t) * (1 + x)^2";
    const errorAt = (n) => {
      const step = method === "adaptive" ? undefined : 0.04 / (n * n);
      const u = {
        method,
        step,
        initial: exact,
        diffusion: "(1 + x)^2 / 6",
        boundary: { all: { value: exact } },
      };
      return errorOf(box(1, n), { step: 0.2, end: 0.2 }, u, exact);
    };
    expect(orderOf(errorAt, 20)).toBeGreaterThan(1.85);
  });

  test("gives the Bessel mode of a closed disc its rate of decay", () => {
    const mode = "besselJ0(3.831706 * sqrt((x - 0.5)^2 + (y - 0.5)^2) / 0.5)";
    const { share } = solve({
      domain: box(2, 40, { shape: { disc: { radius: 0.5 } } }),
      time: { step: 0.01, end: 0.01 },
      fields: { u: { method, step: method === "adaptive" ? undefined : 1e-4, initial: mode, diffusion: 1 } },
      observables: { share: `integral(u * ${mode}) / integral(${mode}^2)` },
    });
    expect(-Math.log(share) / 0.01 / (3.831706 / 0.5) ** 2).toBeCloseTo(1, 1.5);
  });
});

describe("against the exact solution on the grid", () => {
  const errorWith = (dimensions, settings, tick = 0.05) => {
    const mode = ["x", "y", "z"]
      .slice(0, dimensions)
      .map((axis) => `cos(pi * ${axis})`)
      .join(" * ");
    const rate = 3 + dimensions * (12 * Math.sin(Math.PI / 12)) ** 2;
    const u = { initial: mode, diffusion: 1, reaction: "-3 * u", ...settings };
    return errorOf(box(dimensions, 6), { step: tick, end: 0.05 }, u, `exp(-${rate} * t) * ${mode}`);
  };

  test.each(
    ["implicit", "split", "explicit"].flatMap((method) =>
      [1, 2, 3].map((dimensions) => [method, dimensions]),
    ),
  )("%s is first order in time in %iD", (method, dimensions) => {
    expect(orderOf((steps) => errorWith(dimensions, { method, step: 0.05 / steps }), 25)).toBeCloseTo(1, 1);
  });

  test.each([1e-2, 1e-4, 1e-6])("adaptive keeps a tolerance of %d at any tick", (tolerance) => {
    for (const tick of [0.05, 0.001]) expect(errorWith(2, { tolerance }, tick)).toBeLessThan(tolerance / 4);
  });
});

test("a value on a curved edge is second order", () => {
  const exact =
    "exp(-(2.404825557695773 / 0.45)^2 * t) * besselJ0(2.404825557695773 * sqrt((x - 0.5)^2 + (y - 0.5)^2) / 0.45)";
  const u = {
    initial: exact,
    diffusion: 1,
    region: { disc: { radius: 0.45 } },
    boundary: { edge: { value: 0 } },
  };
  expect(orderOf((n) => errorOf(box(2, n), { step: 0.02, end: 0.02 }, u, exact), 16)).toBeGreaterThan(1.7);
});

test("a flux through a curved edge meets its true length", () => {
  const { total } = solve({
    domain: box(2, 50, { shape: { disc: { radius: 0.4 } } }),
    time: { step: 0.01, end: 0.01 },
    fields: { u: { diffusion: 1, boundary: { all: { flux: 100 } } } },
    observables: { total: "integral(u)" },
  });
  expect(total / (2 * Math.PI * 0.4)).toBeCloseTo(1, 2);
});

test("two layers carry the flux of their resistances in series", () => {
  const u = { diffusion: "if(x < 0.5, 1, 9)", boundary: { all: { value: 0 }, xmax: { value: 1 } } };
  expect(errorOf(box(1, 10), { step: 100, end: 100 }, u, "if(x < 0.5, 1.8 * x, 0.8 + 0.2 * x)")).toBeLessThan(
    1e-6,
  );
});

test("at() follows a linear profile right up to each kind of wall", () => {
  const row = solve({
    domain: box(2, 5),
    time: { step: 100, end: 100 },
    fields: { u: { diffusion: 2, boundary: { xmin: { value: 1 }, xmax: { flux: "12 - 2 * u" } } } },
    observables: { wall: "at(u, 0, 0)", near: "at(u, 0.03, 0.42)", far: "at(u, 1, 0.77)" },
  });
  expect(row.wall).toBeCloseTo(1, 12);
  expect(row.near).toBeCloseTo(1.075, 5);
  expect(row.far).toBeCloseTo(3.5, 5);
});

// Test 1 of Ghaffarizadeh et al. (2016). The errors of backward Euler are from an independent solver, to two digits.
test.each([
  [0.01, 20, "7.6e-3"],
  [0.001, 20, "1.2e-3"],
  [1e-5, 20, "4.9e-4"],
  [1e-5, 10, "1.3e-4"],
])("BioFVM's cosine errs as expected at dt = %d, dx = %d", (step, dx, error) => {
  const { amplitude } = solve({
    domain: { origin: [-500], size: [1000], grid: [1000 / dx] },
    time: { step: 0.25, end: 0.25 },
    fields: { u: { method: "split", step, initial: "1 + cos(pi * x / 500)", diffusion: 1e5 } },
    observables: { amplitude: "2 * mean(u * cos(pi * x / 500))" },
  });
  expect((amplitude - Math.exp(-0.1 * Math.PI ** 2)).toExponential(1)).toBe(error);
});

const pointSource = `${process.env.INTIMA_REFERENCE_DATA}/openvt-angiogenesis/point-source.csv`;
test.skipIf(!existsSync(pointSource))(
  "explicit reproduces the OpenVT point source, made with 11 substeps",
  () => {
    const rows = readFileSync(pointSource, "utf8").trim().split("\n").slice(1);
    const [time, expected] = rows.map((row) => row.split(",").map(Number)).find(([t]) => t >= 50);
    const { probe } = solve({
      domain: { origin: [-0.5, -0.5], size: [200, 200], grid: [200, 200], periodic: ["x", "y"] },
      time: { step: 11, end: 11 * time },
      fields: {
        c: {
          method: "explicit",
          step: 1,
          diffusion: 0.1,
          reaction: "if(x == 100 and y == 100, 0.03, -0.03 * c)",
        },
      },
      observables: { probe: "at(c, 80, 80)" },
    });
    expect(probe / expected).toBeCloseTo(1, 3.7);
  },
);

test("a Fisher front approaches the speed 2 sqrt(D r) as Bramson found", () => {
  const { series } = simulate({
    domain: { size: [110], grid: [440] },
    time: { step: 10, end: 40 },
    fields: { u: { initial: "x < 5", diffusion: 1, reaction: "u * (1 - u)" } },
    observables: { front: "integral(u)" },
  }).run();
  expect((series.front[4] - series.front[3]) / 10).toBeCloseTo(2 - 1.5 / 35, 1.7);
});

test.each(["adaptive", "implicit", "explicit"])(
  "%s spreads the porous medium as Barenblatt's solution does",
  (method) => {
    const exact = "max(0, 1 - x^2 / (12 * (1 + t)^(2/3))) / (1 + t)^(1/3)";
    const u = { method, initial: exact, diffusion: "2 * u" };
    expect(errorOf({ origin: [-8], size: [16], grid: [160] }, { step: 0.02, end: 4 }, u, exact)).toBeLessThan(
      0.006,
    );
  },
);
