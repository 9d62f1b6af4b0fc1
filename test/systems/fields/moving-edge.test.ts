import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, RunError } from "../../../src/core/errors.ts";
import { expectTaylor } from "../../model/adjoint/support.ts";
import { between } from "../../scenarios/support.ts";
import { resume, simulate } from "../../support.ts";
import { errorOf, orderOf, solve } from "./support.ts";

const SQUARE = { box: { from: [-1, -1], to: [1, 1] } };
const DISC = { disc: { radius: 1 } };
const ELLIPSE = "x^2 / 1.5 + y^2 / 0.6 < 1";

function plane(shape, rings, rays, moving) {
  return { origin: [-3, -3], size: [6, 6], grid: [rings, rays], shape, moving };
}

/** A shape that moves by a law of its own. */
function outline(shape, rays, moving, end, observables = { area: "integral(1)" }) {
  return { domain: plane(shape, 3, rays, moving), time: { step: end, end }, fields: { u: {} }, observables };
}

describe("exact solutions", () => {
  const kernel = "exp(-((x - t)^2 + y^2) / (4 * (1 + t))) / (1 + t)";

  test.each([
    ["a value", { diffusion: 1, advection: [1, 0], boundary: { edge: { value: kernel } } }],
    [
      "a flux",
      {
        flux: "vector(u, 0) - gradient(u)",
        boundary: {
          edge: {
            flux: `(edge_speed - dot(vector(1 + (x - t) / (2 + 2 * t), y / (2 + 2 * t)), edge_normal)) * ${kernel}`,
          },
        },
      },
    ],
  ])("a drifting heat kernel does not notice the voxels that pass over it, given %s", (_, keys) => {
    const errorAt = (n) =>
      errorOf(
        plane(ELLIPSE, n, 4 * n, { edge: "0.5 + 0.4 * x" }),
        { step: 0.5, end: 0.5 },
        { initial: kernel, ...keys },
        kernel,
        "mean",
      );
    expect(orderOf(errorAt, 6)).toBeGreaterThan(1.75);
  });

  test("a square that grows evenly gets round corners, and one that shrinks keeps its own", () => {
    const grown = solve(
      outline(SQUARE, 128, { edge: 1 }, 1, { area: "integral(1)", corner: "at(edge_radius, 1, 1)" }),
    );
    expect(grown.area / (4 + 8 + Math.PI)).toBeCloseTo(1, 2);
    expect(grown.corner).toBeCloseTo(Math.SQRT2 + 1, 3);
    expect(solve(outline(SQUARE, 128, { edge: -1 }, 0.5)).area).toBeCloseTo(1, 2);
  });

  test("a curve that moves by its curvature loses the area 2 pi in unit time", () => {
    const errorAt = (rays) =>
      Math.abs(
        solve(outline(ELLIPSE, rays, { edge: "-edge_curvature" }, 0.2)).area -
          Math.PI * (Math.sqrt(0.9) - 0.4),
      );
    expect(orderOf(errorAt, 32)).toBeGreaterThan(1.8);
  });

  test("surface tension smooths a ripple of three waves on a drop in a Hele-Shaw cell at the rate 24", () => {
    const { ripple } = solve({
      domain: plane("sqrt(x^2 + y^2) < 1 + 0.01 * cos(3 * atan2(y, x))", 12, 64, {
        edge: "-dot(gradient(p), edge_normal)",
      }),
      time: { step: 0.04, end: 0.04 },
      fields: { p: { initial: 1, diffusion: 1e5, boundary: { edge: { value: "edge_curvature" } } } },
      observables: { ripple: "(at(edge_radius, 1, 0) - at(edge_radius, -1, 0)) / 0.02" },
    });
    expect(-Math.log(ripple) / 0.04 / 24).toBeCloseTo(1, 1);
  });
});

test("places, operators, reductions and frames are in true coordinates, inside equations and outside", () => {
  const readings = {
    point: ["at(u, 0.7, -0.4)", 0.7 - 0.8],
    middle: ["at(u, 0.2, 0.01)", 0.22],
    beyond: ["at(u, 9, 0)", 1.5],
    slope: ["mean(gradient(u, y))", 2],
    spread: ["mean(divergence(vector(x, y)))", 2],
    length: ["integral_on(1, edge)", 3 * Math.PI],
    growth: ["integral_on(edge_speed, edge)", 1.5 * Math.PI],
    bend: ["mean_on(edge_curvature, edge)", 1 / 1.5],
  };
  const simulation = simulate({
    domain: plane(DISC, 8, 64, { edge: 0.5, centre: [0.2, 0] }),
    time: { step: 1, end: 1 },
    fields: { u: { initial: "x + 2 * y", diffusion: 1, boundary: { edge: { value: "x + 2 * y" } } } },
    globals: Object.fromEntries(
      Object.entries(readings).map(([name, [text]]) => [
        `fed_${name}`,
        { rate: `1e6 * (${text} - fed_${name})` },
      ]),
    ),
    observables: Object.fromEntries(
      Object.entries(readings).flatMap(([name, [text]]) => [
        [name, text],
        [`${name}_lag`, `fed_${name} - ${text}`],
      ]),
    ),
  });
  const { series } = simulation.run();
  for (const [name, [, expected]] of Object.entries(readings)) {
    expect(Math.abs(series[name][1] - expected), name).toBeLessThan(0.01);
    expect(series[`${name}_lag`][1], name).toBeCloseTo(0, 4);
  }

  const [quads, edge] = simulation.frame().layers;
  expect(quads.quantities.map(({ name }) => name)).toEqual(["u"]);
  expect(Math.max(...quads.corners)).toBeCloseTo(1.5, 2);
  expect(Math.hypot(edge.segments[100], edge.segments[101])).toBeCloseTo(1.5, 2);
});

const tumour = (uptake, tension, lean) => ({
  parameters: { uptake, tension, lean, start: 1 },
  domain: plane(ELLIPSE, 4, 12, { edge: "n * (1 + lean * x) - tension * edge_curvature" }),
  time: { step: 0.1, end: 0.2 },
  fields: {
    n: {
      initial: "start",
      diffusion: 1,
      reaction: "-uptake * n",
      boundary: { edge: { flux: "5 * (1 - n)" } },
    },
    closed: { initial: "2 + x", diffusion: 0.3, flux: "0.2 * closed * gradient(n)" },
    even: { initial: 3, advection: [0, 0], inflow: 3 },
  },
  observables: { amount: "integral(closed)", uneven: "max(abs(even - 3))" },
});

test("any such model closes its budget, keeps an even field even and resumes exactly", () => {
  fc.assert(
    fc.property(between(0, 5), between(0, 0.5), between(-0.5, 0.5), (...values) => {
      const [whole, half] = [0, 1].map(() => simulate(tumour(...values)));
      const { series, stateHash } = whole.run();
      expect(whole.violations()).toEqual([]);
      expect(series.amount[2]).toBeCloseTo(series.amount[0], 10);
      expect(series.uneven[2]).toBeLessThan(1e-6);
      half.step();
      expect(resume(half).run().stateHash).toBe(stateHash);
    }),
    { seed: 10, numRuns: 2 },
  );
});

test("the gradient sees every way in which the state moves the edge, and it the cost", () => {
  const { even: _, ...fields } = tumour(2, 0.2, 0.3).fields;
  const scenario = {
    format: 1,
    ...tumour(2, 0.2, 0.3),
    fields,
    every_field: { tolerance: 1e-5 },
    observables: undefined,
  };
  const cost = { final: "integral_on(x^2 * closed, edge) + at(n, 0.5, 0.2)", running: "integral(n * y^2)" };
  expectTaylor(scenario, { ...cost, until: 0.1 }, { uptake: 2, tension: 0.2, lean: 0.3, start: 1 }, 0.02);
});

test("a later stage starts from the edge and the fields that the one before has left", () => {
  const { series } = simulate({
    ...outline(ELLIPSE, 16, { edge: "1 + x / 2" }, 0.5, { area: "integral(1)", amount: "integral(u * x)" }),
    fields: { u: { initial: "2 + x" } },
    stages: { grow: { time: { end: 0.5 } }, rest: { time: { end: 0.5 }, domain: { moving: { edge: 0 } } } },
  }).run();
  expect(series.area[1]).toBeGreaterThan(2 * series.area[0]);
  expect(series.area.at(-1)).toBeCloseTo(series.area[1], 12);
  expect(series.amount.at(-1)).toBeCloseTo(series.amount[1], 12);
});

test("a domain that shrinks away ends the run then", () => {
  const { outcome, series } = simulate(outline(DISC, 8, { edge: -1, vanishes_at: 0.25 }, 2)).run();
  expect(outcome).toBe("vanished");
  expect(series.t.at(-1)).toBeCloseTo(0.75, 3);
});

test.each([
  ["-2 * exp(-10 * y^2) * max(x / edge_radius, 0)", /all but reached the centre|stop being star-shaped/],
  ["5 * exp(-20 * (y - 0.7)^2) * max(component(edge_normal, x), 0)", /stop being star-shaped: near/],
])("an edge that the rays cannot follow stops the run: %s", (edge, message) => {
  const run = () => simulate(outline(DISC, 64, { edge }, 2)).run();
  expect(run).toThrow(RunError);
  expect(run).toThrow(message);
});

test.each([
  [{ shape: undefined }, 'starting "shape"'],
  [{ shape: { any: [DISC, { disc: { centre: [2, 2], radius: 0.2 } }] } }, "must be star-shaped"],
  [{ shape: "abs(sqrt(x^2 + y^2) - 1) < 0.2" }, "lies outside this shape"],
  [{ shape: "x < 1" }, "must lie inside the box"],
  [{ shape: "x > 5" }, "no part of this shape"],
  [{ grid: [2, 16] }, "at least 3 rings"],
  [{ grid: undefined }, "rings and of rays"],
  [{ periodic: ["x"] }, 'takes no "periodic"'],
  [{ moving: { edge: 1, xmax: 1 } }, "no other wall"],
  [{ moving: { edge: "edge_speed" } }, "depends on itself"],
  [{ moving: { edge: 1, vanishes_at: 2 } }, "less than the shape's mean radius"],
  [{ moving: { edge: "mean_on(u, xmax)" } }, 'only wall of this domain is its "edge"'],
])("refuses %j", (keys, message) => {
  const scenario = outline(DISC, 16, { edge: 1 }, 1);
  const build = () => simulate({ ...scenario, domain: { ...scenario.domain, ...keys } });
  expect(build).toThrow(InputError);
  expect(build).toThrow(message);
});
