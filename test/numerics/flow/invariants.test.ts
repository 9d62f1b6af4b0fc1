import fc from "fast-check";
import { expect, it } from "vitest";
import { Axis } from "../../../src/numerics/axis.ts";
import { Mesh } from "../../../src/numerics/flow/mesh.ts";
import { along, boxMesh, difference, imbalance, largest, solverFor, spaced, steady } from "./support.ts";

const [NX, NY] = [32, 16];
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);

/** In a 2 x 1 channel: a bump on the floor, a free disc downstream, and a cell or more of clearance round both. */
const geometry = fc.record({
  bump: fc.tuple(between(0.5, 0.7), between(-0.05, 0.1), between(0.2, 0.35)),
  disc: fc.tuple(between(1.4, 1.6), between(0.35, 0.65), between(0.1, 0.22)),
  axisymmetric: fc.boolean(),
});
const distanceOf =
  ({ bump, disc }) =>
  (x, y) =>
    Math.max(...[bump, disc].map(([cx, cy, r]) => r - Math.hypot(x - cx, y - cy)));
const thinning = (shearRate, viscosity) => viscosity.set(shearRate.map((g) => 0.02 + 0.1 / (1 + 0.1 * g)));

const closed = (shape) => ({ mesh: boxMesh(2, 1, NX, NY, shape.axisymmetric), distance: distanceOf(shape) });
const channel = (shape, speed = () => 1) => ({
  ...closed(shape),
  boundaries: [
    { side: "xmin", kind: "inlet", speed: (_, y, t) => 6 * y * (1 - y) * speed(t) },
    { side: "xmax", kind: "opening" },
  ],
});
const forAll = (arbitraries, check, numRuns = 8) =>
  fc.assert(fc.property(...arbitraries, check), { numRuns });
const velocities = (solution) => solution.velocity().flatMap((component) => [...component]);

function expectConserved(solution, flow) {
  expect(imbalance(solution)).toBeLessThan(1e-8 * Math.abs(flow));
  const psi = solution.streamFunction();
  for (let i = 0; i <= NX; i++) expect((psi[i + (NX + 1) * NY] - psi[i]) / flow).toBeCloseTo(1, 6);
}

it("conserves volume in every cell and section, and stops in solid cells", () => {
  const solids = fc.array(fc.tuple(fc.integer({ min: 1, max: NX - 2 }), fc.integer({ min: 0, max: 8 })), {
    maxLength: 40,
  });
  forAll([geometry, solids, fc.constantFrom("factors", "multigrid")], (shape, cells, preconditioner) => {
    const solver = solverFor({ ...channel(shape), stokes: true, preconditioner });
    for (const [i, j] of cells) solver.obstruction.resistance[i + NX * j] = Infinity;
    solver.changed();
    solver.solveSteady();
    const flow = shape.axisymmetric ? Math.PI : 1;
    expectConserved(solver.solution, flow);
    for (const [i, j] of cells)
      expect(Math.abs(solver.solution.fluxes()[0][i + (NX + 1) * j])).toBeLessThan(1e-4 * flow);
  });
});

it("conserves volume through a pulse that reverses", () => {
  forAll([geometry, fc.constantFrom(0.005, 1, thinning)], (shape, viscosity) => {
    const solver = solverFor({ ...channel(shape, (t) => Math.sin(20 * t)), viscosity });
    for (const t of [0.05, 0.1, 0.2]) {
      solver.advanceTo(t);
      expectConserved(solver.solution, (shape.axisymmetric ? Math.PI : 1) * Math.sin(20 * t));
    }
  });
});

it("leaves a fluid at rest under gravity", () => {
  forAll([geometry], (shape) => {
    const solver = solverFor({ ...closed(shape), bodyForce: along(() => 9.8) });
    solver.solveSteady();
    solver.advanceTo(0.1);
    solver.advanceTo(0.2);
    expect(largest(velocities(solver.solution))).toBeLessThan(1e-10);
    expect(solver.solution.pressureAt(1.9, 0.9) - solver.solution.pressureAt(0.1, 0.9)).toBeCloseTo(
      9.8 * 1.8,
      8,
    );
  });
});

it("never gains energy without forcing", () => {
  forAll([geometry, fc.constantFrom(0.001, 0.05, thinning)], (shape, viscosity) => {
    const solver = solverFor({ ...closed({ ...shape, axisymmetric: false }), viscosity });
    solver.start(0, [(x, y) => Math.sin(3 * x + 5 * y), (x, y) => Math.cos(4 * x - y)]);
    const { solution } = solver;
    const energies = spaced(0, 0.6, 31).map((t) => {
      solver.advanceTo(t);
      return velocities(solution).reduce((sum, u, k) => sum + solution.fraction[k % (NX * NY)] * u * u, 0);
    });
    for (let k = 1; k < energies.length; k++) expect(energies[k]).toBeLessThan(energies[k - 1]);
  });
});

it("gives mirrored output for mirrored input", () => {
  forAll([geometry], (shape) => {
    const options = { ...channel({ ...shape, axisymmetric: false }), viscosity: 0.05 };
    const [flow, mirrored] = [options, { ...options, distance: (x, y) => options.distance(x, 1 - y) }].map(
      steady,
    );
    const flipped = (values) =>
      values.map((_, cell) => values[(cell % NX) + NX * (NY - 1 - Math.floor(cell / NX))]);
    expect(difference(flow.velocity()[0], flipped(mirrored.velocity()[0]))).toBeLessThan(1e-6);
    expect(
      difference(
        flow.velocity()[1],
        flipped(mirrored.velocity()[1]).map((v) => -v),
      ),
    ).toBeLessThan(1e-6);
  });
});

it("makes Stokes flow proportional to its forcing, and reverses it", () => {
  forAll([geometry, between(-5, -0.1)], (shape, factor) => {
    const [forwards, backwards] = [1, factor].map((speed) =>
      velocities(steady({ ...channel(shape, () => speed), stokes: true })),
    );
    expect(
      difference(
        forwards.map((u) => factor * u),
        backwards,
      ),
    ).toBeLessThan(1e-7);
  });
});

it("keeps a steady flow as it is, whatever the time step", () => {
  forAll(
    [geometry, between(0.0005, 0.02), fc.constantFrom(0.05, 2, thinning)],
    (shape, maxStep, viscosity) => {
      const solver = solverFor({ ...channel(shape), viscosity, maxStep });
      solver.solveSteady();
      const before = velocities(solver.solution);
      solver.advanceTo(10 * maxStep);
      expect(difference(velocities(solver.solution), before)).toBeLessThan(1e-6);
    },
  );
});

it("continues bit for bit from a copy of its state", () => {
  forAll([geometry, fc.constantFrom(0.01, 1, thinning), fc.boolean()], (shape, viscosity, isSteady) => {
    const options = { ...channel(shape, (t) => 0.2 + t), viscosity };
    const [first, second] = [solverFor(options), solverFor(options)];
    const step = (solver, k) => {
      if (k % 2 === 0) {
        solver.obstruction.resistance[200 + k] = k ? Infinity : 50;
        solver.changed();
      }
      if (isSteady) solver.solveSteady(0.02 * (k + 1));
      else solver.advanceTo(0.02 * (k + 1));
    };
    for (const k of [0, 1, 2]) step(first, k);
    for (const [name, values] of Object.entries(first.state)) second.state[name].set(values);
    second.changed();
    second.solution.viscosity();
    for (const solver of [first, second]) for (const k of [3, 4]) step(solver, k);
    expect(second.state).toEqual(first.state);
  });
});

it("balances the body force with the force on walls and obstructions", () => {
  const solver = solverFor({
    mesh: new Mesh(Axis.uniform(0, 2, 64, true), Axis.uniform(0, 1, 32)),
    distance: (x, y) => 0.21 - Math.hypot(x - 0.5, y - 0.45),
    bodyForce: along(() => 1),
  });
  solver.obstruction.resistance.fill(400, 64 * 16 + 44, 64 * 16 + 52);
  solver.changed();
  solver.solveSteady();
  expect(Math.abs(solver.solution.force(() => true)[0] / (2 - Math.PI * 0.21 ** 2) - 1)).toBeLessThan(0.02);
});

it("carries the fluid along with a moving obstruction", () => {
  const side = Axis.uniform(0, 1, 8, true);
  const solver = solverFor({ mesh: new Mesh(side, side) });
  solver.obstruction.resistance[27] = Infinity;
  solver.obstruction.velocity[1][27] = 3;
  solver.changed();
  solver.solveSteady();
  expect(solver.solution.velocityAt(1, 0.9, 0.9)).toBeCloseTo(3, 6);
});

it("keeps a sealed pocket still, at zero pressure", () => {
  const shape = { bump: [0.6, 0, 0.2], disc: [1.3, 0.5, 0.35] };
  const ring = (x, y) => Math.min(distanceOf(shape)(x, y), Math.hypot(x - 1.3, y - 0.5) - 0.2);
  const solver = solverFor({ ...channel(shape), distance: ring, viscosity: 0.1 });
  solver.solveSteady();
  solver.advanceTo(0.02);
  expect(solver.solution.fraction[solver.solution.mesh.cellAt(1.3, 0.5)]).toBe(1);
  expect(solver.solution.velocityAt(0, 1.3, 0.5)).toBeCloseTo(0, 9);
  expect(solver.solution.pressureAt(1.3, 0.5)).toBeCloseTo(0, 9);
  expectConserved(solver.solution, 1);
});

it("stays bounded when a fast pulse flows back in through the opening", () => {
  const solver = solverFor({
    ...channel({ bump: [1.5, 0, 0.4], disc: [9, 9, 1] }, (t) => Math.sin(3 * t)),
    viscosity: 5e-4,
  });
  for (const t of spaced(0, 4, 41)) {
    solver.advanceTo(t);
    expect(largest(velocities(solver.solution))).toBeLessThan(5);
  }
});
