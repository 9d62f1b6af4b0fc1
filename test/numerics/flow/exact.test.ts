import { describe, expect, it } from "vitest";
import { Axis } from "../../../src/numerics/axis.ts";
import { Mesh } from "../../../src/numerics/flow/mesh.ts";
import { along, boxMesh, largest, order, solverFor, spaced, steady } from "./support.ts";

/** Half of an endless channel (m = 1) or a pipe (m = 2) of radius R. `beyond` moves the wall off the grid lines. */
function duct(m, cells, R = 1, beyond = 0) {
  const extra = Math.ceil(beyond);
  const y = Axis.uniform(0, (R * (cells + extra)) / (cells + extra - beyond), cells + extra);
  return {
    mesh: new Mesh(Axis.uniform(0, (4 * R) / cells, 4, true), y, m === 2),
    distance: beyond ? (_, r) => r - R : undefined,
    boundaries: [{ side: "ymin", kind: "symmetry" }],
  };
}

/** Errors in the profile, as a share of its peak, and in the wall shear stress. */
function errors(solution, profile, stress, R = 1) {
  return [
    largest(spaced(0, R).map((y) => solution.velocityAt(0, 0, y) - profile(y))) / profile(0),
    largest(solution.walls().shearStress.map((value) => value / stress - 1)),
  ];
}

const law = (viscosityOf) => (shearRate, viscosity) => viscosity.set(shearRate.map(viscosityOf));

describe.each([
  ["channel", 1],
  ["pipe", 2],
])("steady flow in a %s", (_, m) => {
  const poiseuille = (cells, beyond = 0) =>
    errors(
      steady({ ...duct(m, cells, 1, beyond), bodyForce: along(() => 1) }),
      (y) => (1 - y * y) / (2 * m),
      1 / m,
    );

  it("is Poiseuille's, to second order", () => {
    const [coarse, fine] = [poiseuille(16), poiseuille(32)];
    expect(fine[0]).toBeLessThan(0.005);
    expect(fine[1]).toBeLessThan(0.01);
    expect(order(coarse[0], fine[0])).toBeGreaterThan(1.8);
  });

  it.each([0.02, 0.3, 0.5, 0.98])("holds with the wall %f of a cell off the grid", (beyond) => {
    const [velocity, stress] = poiseuille(32, beyond);
    expect(velocity).toBeLessThan(0.01);
    expect(stress).toBeLessThan(0.03);
  });

  it("follows the power law", () => {
    const viscosity = law((g) => Math.min(1e4, g ** -0.5));
    const solution = steady({ ...duct(m, 32), viscosity, bodyForce: along(() => 1) });
    expect(Math.max(...errors(solution, (y) => (1 - y ** 3) / (3 * m * m), 1 / m))).toBeLessThan(0.01);
  });

  it("follows Carreau's law, to second order", () => {
    const carreau = (g) => 0.00345 + (0.056 - 0.00345) * (1 + (3.313 * g) ** 2) ** ((0.3568 - 1) / 2);
    const shearRate = (y) => spaced(0, 1, 80).reduce((g) => (40 * y) / m / carreau(g), 0);
    const profile = (y) => {
      const weighted = spaced(y, 0.005, 41).map((at, k) => shearRate(at) * (k % 40 ? 2 + 2 * (k % 2) : 1));
      return (weighted.reduce((a, b) => a + b) * (0.005 - y)) / 120;
    };
    expect(profile(0)).toBeCloseTo([0.0666399, 0.0216453][m - 1], 6);
    const [coarse, fine] = [16, 32].map((cells) => {
      const solution = steady({
        ...duct(m, cells, 0.005),
        viscosity: law(carreau),
        bodyForce: along(() => 40),
      });
      return errors(solution, profile, 0.2 / m, 0.005);
    });
    expect(fine[0]).toBeLessThan(0.005);
    expect(fine[1]).toBeLessThan(0.01);
    for (const k of [0, 1]) expect(order(coarse[k], fine[k])).toBeGreaterThan(1.8);
  });
});

it.each([
  ["channel", 1, 4, [1.112804, -88.142], [0.248589, -45.235]],
  ["channel", 1, 10, [0.998803, -89.931], [0.1, -45]],
  ["pipe", 2, 4, [1.232077, -80.948], [0.230648, -39.286]],
  ["pipe", 2, 10, [0.99382, -89.855], [0.096545, -42.822]],
])("follows Womersley's solution in a %s (m = %i, alpha = %i)", (_, m, alpha, ...expected) => {
  const solver = solverFor({
    ...duct(m, 64),
    stokes: true,
    viscosity: 1 / alpha ** 2,
    bodyForce: along((_x, _y, t) => Math.cos(t)),
  });
  const sums = [
    [0, 0],
    [0, 0],
  ];
  for (let step = 1; step <= 600; step++) {
    const t = (2 * Math.PI * step) / 200;
    solver.advanceTo(t);
    if (step <= 400) continue;
    [solver.solution.velocityAt(0, 0, 0), solver.solution.walls().shearStress[0]].forEach((value, k) => {
      sums[k] = [sums[k][0] + (value * Math.cos(t)) / 100, sums[k][1] - (value * Math.sin(t)) / 100];
    });
  }
  sums.forEach(([real, imaginary], k) => {
    expect(Math.abs(Math.hypot(real, imaginary) / expected[k][0] - 1)).toBeLessThan(0.01);
    expect(Math.abs((Math.atan2(imaginary, real) * 180) / Math.PI - expected[k][1])).toBeLessThan(1);
  });
});

it("holds in a channel tilted by 30 degrees", () => {
  const [c, s] = [Math.cos(Math.PI / 6), 0.5];
  const [width, height] = [2.5 / s, 2.5 / c];
  const offset = (x, y) => ((((y * c - x * s + 0.1) % 2.5) + 2.5) % 2.5) - 1.25;
  const [coarse, fine] = [12, 24].map((n) => {
    const solution = steady({
      mesh: new Mesh(Axis.uniform(0, width, 5 * n, true), Axis.uniform(0, height, 3 * n, true)),
      distance: (x, y) => Math.abs(offset(x, y)) - 1,
      bodyForce: [() => c, () => s],
      stokes: true,
    });
    const error = (x, y) => solution.velocityAt(0, x, y) / c - Math.max(0, 1 - offset(x, y) ** 2) / 2;
    const profile = spaced(0, width, 31).flatMap((x) => spaced(0, height).map((y) => 2 * error(x, y)));
    return [largest(profile), largest(solution.walls().shearStress.map((stress) => stress - 1))];
  });
  expect(fine[0]).toBeLessThan(0.01);
  expect(fine[1]).toBeLessThan(0.03);
  expect(order(coarse[0], fine[0])).toBeGreaterThan(1.8);
});

it("follows Brinkman's solution in a porous channel, to second order", () => {
  const [coarse, fine] = [16, 32].map((cells) => {
    const solver = solverFor({ ...duct(1, cells), bodyForce: along(() => 1) });
    solver.obstruction.resistance.fill(16);
    solver.changed();
    solver.solveSteady();
    return errors(solver.solution, (y) => (1 - Math.cosh(4 * y) / Math.cosh(4)) / 16, Math.tanh(4) / 4);
  });
  expect(fine[0]).toBeLessThan(0.005);
  expect(fine[1]).toBeLessThan(0.01);
  for (const k of [0, 1]) expect(order(coarse[k], fine[k])).toBeGreaterThan(1.8);
});

describe("circular Couette flow", () => {
  const couette = (cells, options = {}) =>
    steady({
      mesh: new Mesh(Axis.uniform(-2.1, 2.13, cells), Axis.uniform(-2.1, 2.13, cells)),
      distance: (x, y) => Math.abs(Math.hypot(x, y) - 1.5) - 0.5,
      wallVelocity: (x, y) => (Math.hypot(x, y) < 1.5 ? [-y, x] : [0, 0]),
      ...options,
    });
  const error = (solution, speed) =>
    largest(
      spaced(0, 2 * Math.PI).flatMap((a) =>
        spaced(1, 2, 21).map(
          (r) => solution.velocityAt(1, r * Math.cos(a), r * Math.sin(a)) - Math.cos(a) * speed(r),
        ),
      ),
    );

  it("has the wall shear stress at every angle, and second order up to the wall", () => {
    const solutions = [couette(40), couette(80)];
    const [coarse, fine] = solutions.map((solution) => error(solution, (r) => (4 / r - r) / 3));
    expect(order(coarse, fine)).toBeGreaterThan(1.8);
    const { x, y, shearStress } = solutions[1].walls();
    const inner = shearStress.filter((_, k) => Math.hypot(x[k], y[k]) < 1.5);
    expect(inner.length).toBeGreaterThan(100);
    expect(largest(inner.map((stress) => Math.abs(stress) / (8 / 3) - 1))).toBeLessThan(0.03);
  });

  it("needs the whole stress tensor when the viscosity is r^2", () => {
    const viscosity = (_, out, { x, y }) => out.set(x.map((at, k) => at * at + y[k] * y[k]));
    const [coarse, fine] = [40, 80].map((cells) =>
      error(couette(cells, { viscosity }), (r) => (16 / r ** 3 - r) / 15),
    );
    expect(fine).toBeLessThan(0.01);
    expect(order(coarse, fine)).toBeGreaterThan(1.7);
  });
});

it("has the hoop stress of a radial source flow", () => {
  // v = 1 / r and mu = r^2 give dp/dr = -4 / r.
  const [coarse, fine] = [16, 32].map((cells) => {
    const solution = steady({
      mesh: new Mesh(Axis.uniform(0, 1, 4, true), Axis.uniform(1, 2, cells), true),
      boundaries: [
        { side: "ymin", kind: "inlet", speed: () => 1 },
        { side: "ymax", kind: "opening" },
      ],
      viscosity: (_, out, { y }) => out.set(y.map((r) => r * r)),
      stokes: true,
    });
    return Math.abs(solution.pressureAt(0, 1.25) - solution.pressureAt(0, 1.75) - 4 * Math.log(1.75 / 1.25));
  });
  expect(fine).toBeLessThan(0.005);
  expect(order(coarse, fine)).toBeGreaterThan(1.8);
});

describe("the Taylor-Green vortex", () => {
  function vortex(n, drift) {
    const side = Axis.uniform(0, 2 * Math.PI, n, true);
    const solver = solverFor({ mesh: new Mesh(side, side), viscosity: 0.01, maxStep: 1 / n });
    solver.start(0, [(x, y) => drift + Math.sin(x) * Math.cos(y), (x, y) => -Math.cos(x) * Math.sin(y)]);
    solver.advanceTo(1);
    const decay = Math.exp(-0.02);
    const { solution } = solver;
    const over = (xs, error) =>
      largest(Array.from(xs).flatMap((x) => Array.from(side.centres, (y) => error(x, y))));
    return [
      over(
        side.edges,
        (x, y) => solution.velocityAt(0, x, y) - drift - Math.sin(x - drift) * Math.cos(y) * decay,
      ),
      over(
        side.centres,
        (x, y) =>
          solution.pressureAt(x, y) - ((Math.cos(2 * (x - drift)) + Math.cos(2 * y)) * decay ** 2) / 4,
      ),
    ];
  }

  it.each([0, 1])("converges at second order with a drift of %i", (drift) => {
    const [coarse, fine] = [vortex(32, drift), vortex(64, drift)];
    if (drift === 0) expect(fine[0]).toBeLessThan(1e-3);
    for (const k of [0, 1]) expect(order(coarse[k], fine[k])).toBeGreaterThan(1.8);
  });
});

it("keeps second order on a graded mesh, from an inlet to an opening", () => {
  const [coarse, fine] = [0.1, 0.05].map((h) => {
    const solution = steady({
      mesh: new Mesh(
        Axis.graded(0, 3, (x) => h * (1 + x)),
        Axis.graded(0, 1, (y) => h * (1 - 0.7 * y)),
        true,
      ),
      boundaries: [
        { side: "xmin", kind: "inlet", speed: (_, y) => 1 - y * y },
        { side: "xmax", kind: "opening", pressure: () => 5 },
      ],
    });
    expect(solution.pressureAt(3, 0.5)).toBeCloseTo(5, 3);
    return Math.abs((solution.pressureAt(1, 0.5) - 5) / 8 - 1);
  });
  expect(fine).toBeLessThan(0.005);
  expect(order(coarse, fine)).toBeGreaterThan(1.8);
});

it("passes a solid block as an independent stream-function solver does", () => {
  const solver = solverFor({
    mesh: boxMesh(400, 200, 100, 50),
    stokes: true,
    boundaries: [
      { side: "xmin", kind: "inlet", speed: (_, y) => 6 * y * (1 - y / 200) },
      { side: "xmax", kind: "opening" },
    ],
  });
  for (let j = 0; j < 10; j++) solver.obstruction.resistance.fill(Infinity, 38 + 100 * j, 48 + 100 * j);
  solver.changed();
  solver.solveSteady();
  expect(Math.abs(largest(solver.solution.velocity()[0]) / 361 - 1)).toBeLessThan(0.05);
  expect(Math.abs(solver.solution.pressureAt(0, 100) / 24 / 1.29 - 1)).toBeLessThan(0.05);
});

it("finds Botella and Peyret's cavity flow on a mesh fine enough to start from a coarser one", () => {
  const lid = { side: "ymax", kind: "wall", speed: () => 1 };
  const solution = steady({ mesh: boxMesh(1, 1, 101, 101), viscosity: law(() => 0.01), boundaries: [lid] });
  const least = Math.min(...spaced(0, 1).map((y) => solution.velocityAt(0, 0.5, y)));
  expect(Math.abs(least / -0.2140424 - 1)).toBeLessThan(0.01);
});
