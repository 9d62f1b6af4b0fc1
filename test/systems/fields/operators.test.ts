import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";
import { box, orderOf, solve } from "./support.ts";

const instant = { end: 1e-9 };
const wave = "cos(pi * x) * cos(2 * pi * y)";
const slope = "-pi * vector(sin(pi * x) * cos(2 * pi * y), 2 * cos(pi * x) * sin(2 * pi * y))";

describe("an operator is of second order", () => {
  test.each([
    ["gradient", `norm(vector(gradient(u, x), component(gradient(u), y)) - ${slope})`],
    ["laplacian", "laplacian(u) + 5 * pi^2 * u"],
    ["laplacian twice", "laplacian(laplacian(u)) - 25 * pi^4 * u"],
    ["dot", `dot(gradient(u), gradient(u)) - norm(${slope})^2`],
    ["divergence", `divergence(u * gradient(u)) + 5 * pi^2 * u^2 - norm(${slope})^2`],
    ["divergence of a given vector", "divergence(vector(x^3, x * y)) - 3 * x^2 - x"],
    ["mixed derivative", "gradient(gradient(u, x), y) - 2 * pi^2 * sin(pi * x) * sin(2 * pi * y)"],
    ["integral from below", "integral_from(u, xmin) - sin(pi * x) * cos(2 * pi * y) / pi"],
    ["integral from above", "integral_from(y * x, ymax) - x * (y^2 - 1) / 2"],
    ["mean over a wall", "mean_on(u * y^2, xmax) + 1 / (2 * pi^2)"],
  ])("%s", (_, error) => {
    const errorAt = (n) =>
      finalRow({
        domain: box(2, n),
        time: instant,
        fields: { u: { initial: wave } },
        observables: { error: `max(abs(${error}))` },
      }).error;
    expect(orderOf(errorAt, 16)).toBeGreaterThan(1.85);
  });

  test("laplacian in a periodic box of three axes", () => {
    const errorAt = (n) =>
      finalRow({
        domain: box(3, n, { periodic: ["x", "y", "z"] }),
        time: instant,
        fields: { u: { initial: "sin(2 * pi * (x + y - z))" } },
        observables: { error: "max(abs(laplacian(u) + 12 * pi^2 * u))" },
      }).error;
    expect(orderOf(errorAt, 8)).toBeGreaterThan(1.85);
  });
});

test.each([
  ["cylindrical", 4],
  ["spherical", 6],
])("the laplacian of r^2 is exact on a %s grid", (geometry, expected) => {
  const { error } = finalRow({
    domain: box(1, 9, { geometry }),
    time: instant,
    observables: { error: `max((x < 0.9) * abs(laplacian(x^2) - ${expected}))` },
  });
  expect(error).toBeLessThan(1e-11);
});

test("summation by parts holds in any closed mask", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1000 }), fc.boolean(), (seed, isPeriodic) => {
      const shape = { outside: { disc: { radius: 0.1 + (seed % 4) / 10 } } };
      const row = finalRow(
        {
          domain: box(2, 9, { shape, periodic: isPeriodic ? ["y"] : [] }),
          time: instant,
          fields: { u: { initial: "uniform(0, 1)" }, v: { initial: "uniform(0, 1)" } },
          observables: {
            left: "integral(u * laplacian(v))",
            right: "integral(dot(gradient(u), gradient(v)))",
          },
        },
        { seed },
      );
      expect(row.left).toBeCloseTo(-row.right, 10);
    }),
    { numRuns: 10, seed: 1 },
  );
});

test("gradients and end values follow the conditions on the walls", () => {
  const row = solve({
    domain: box(1, 5),
    time: { step: 100, end: 100 },
    fields: { u: { diffusion: 2, boundary: { xmin: { flux: 6 }, xmax: { value: 1 } } } },
    observables: {
      off: "max(abs(gradient(u) + 3))",
      end: "mean_on(u, xmin)",
      slope: "mean_on(gradient(u), xmax)",
    },
  });
  expect(row.off).toBeLessThan(1e-6);
  expect(row.end).toBeCloseTo(4, 6);
  expect(row.slope).toBeCloseTo(-3, 6);
});

test("cells read operators and derived fields as they are now", () => {
  const row = finalRow({
    domain: box(2, 20),
    time: { step: 0.5, end: 1 },
    fields: { u: { initial: "x^2 + 2 * y", reaction: "x^2 + 2 * y" } },
    derived: { bend: "laplacian(u)" },
    cells: { probe: { body: "point" } },
    place: [{ at: [[0.5, 0.5]] }],
    observables: { bend_felt: "sum(bend)", steep: "sum(norm(gradient(u)))", here: "at(bend, 0.5, 0.5)" },
  });
  expect(row.bend_felt).toBeCloseTo(4, 8);
  expect(row.here).toBeCloseTo(4, 8);
  expect(row.steep).toBeCloseTo(2 * Math.sqrt(5), 8);
});

test("a derived field is shown, within the region of what it reads", () => {
  const simulation = simulate({
    domain: box(1, 4),
    time: { end: 1 },
    fields: { l: { initial: "x", region: "x < 0.5" } },
    derived: { f: { value: "1 - l" } },
  });
  const layer = simulation.frame().layers.find(({ name }) => name === "f");
  expect(layer).toMatchObject({
    values: Float64Array.of(0.875, 0.625, 0, 0),
    inside: Uint8Array.of(1, 1, 0, 0),
  });
});

test.each([
  ["derived: { a: b + u, b: laplacian(a) }", /test.yaml:7.*circular: a -> b -> a/s],
  ["derived: { a: b }\ndefinitions: { b: 2 * a }", /circular: a -> b -> a/],
  ["derived: { a: u }\nobservables: { o: a }", /"a" varies from place to place/],
  ["observables: { o: laplacian(u) }", /laplacian\(\) varies from place to place/],
  ["derived: { a: gradient(u) }", /this is a vector/],
  ["derived: { a: exp(gradient(u)) }", /this is a vector/],
  ["derived: { a: norm(gradient(u) + 1) }", /cannot add a vector and a number/],
  ["derived: { a: gradient(u) * gradient(u) }", /write dot\(a, b\)/],
  ["derived: { a: divergence(u) }", /a vector is needed/],
  ["derived: { a: laplacian(u) + u }", /cannot add amount\/length\^5 and amount\/length\^3/],
  ["derived: { a: { value: laplacian(u), unit: mM } }", /units do not convert/],
  ['derived: { a: "gradient(u, z)" }', /expected an axis: x or y/],
  ['derived: { a: "integral_from(u, x)" }', /expected a side/],
  ['derived: { a: "integral_from(u, ymin)" }', /periodic/],
])("%s is refused", (text, message) => {
  const start = `
units: { length: um, concentration: mM }
domain: { size: [1, 1], grid: [4, 4], periodic: [y] }
time: { end: 1 }
fields:
  u: { unit: mM }
`;
  expect(() => simulate(start + text)).toThrow(message);
});
