import fc from "fast-check";
import { expect, it } from "vitest";
import { box } from "../../../src/numerics/geometry.ts";
import { along, boxMesh, solverFor, steady } from "./support.ts";

const inlet = { side: "xmin", kind: "inlet", speed: () => 1 };
const channel = {
  mesh: boxMesh(2, 1, 32, 16),
  stokes: true,
  boundaries: [inlet, { side: "xmax", kind: "opening" }],
};
const failure = (kind, message) => expect.objectContaining({ kind, message: expect.stringMatching(message) });
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);

it("reports an inlet with no outlet", () => {
  expect(() => steady({ ...channel, boundaries: [inlet] })).toThrow(
    failure("no-outlet", /inlet on xmin has no outlet/),
  );
  expect(() => steady({ ...channel, distance: (x) => 0.2 - Math.abs(x - 1) })).toThrow(
    failure("no-outlet", /xmin/),
  );
});

it("reports a wall that is thinner than the grid, which the fluid would pass through", () => {
  expect(() => steady({ ...channel, distance: (x) => 0.01 - Math.abs(x - 1.02) })).toThrow(
    failure("thin-wall", /near \(1\.0/),
  );
  expect(() => steady({ ...channel, distance: (x, y) => 0.02 - Math.hypot(x - 1.03, y - 0.53) })).toThrow(
    failure("thin-wall", /near/),
  );
});

it("accepts prescribed flows that balance", () => {
  const solution = steady({
    ...channel,
    boundaries: [inlet, { side: "xmax", kind: "inlet", speed: () => -1 }],
  });
  expect(solution.velocityAt(0, 1, 0.5)).toBeCloseTo(1.5, 1);
});

it("reports a gap narrower than the grid, wherever it lies", () => {
  fc.assert(
    fc.property(between(0.2, 0.8), between(0.003, 0.045), between(0.1, 0.4), (height, gap, length) => {
      const distance = (x, y) => Math.min(length - Math.abs(x - 1), Math.abs(y - height) - gap / 2);
      expect(() => solverFor({ ...channel, distance })).toThrow(
        failure("narrow-gap", /narrower than the grid/),
      );
    }),
    { numRuns: 40 },
  );
});

it("reports a narrow gap that the flow could go round", () => {
  const distance = (x, y) => 0.3 - Math.hypot(x - 1, y - 0.32);
  expect(() => solverFor({ ...channel, distance })).toThrow(failure("narrow-gap", /near \((0\.9|1\.0)/));
});

it("reports a throat that is narrower than the grid on only one of its lines", () => {
  const throat = (gap) => (x, y) => Math.abs(y - 0.5) - gap / 2 - 2 * Math.abs(x - 1);
  expect(() => solverFor({ ...channel, distance: throat(0.02) })).toThrow(failure("narrow-gap", /near/));
  expect(() => solverFor({ ...channel, distance: throat(0.08) })).not.toThrow();
});

it("takes neither a wedge of fluid nor a sharp corner for a fault", () => {
  fc.assert(
    fc.property(between(0.7, 1.3), between(-0.2, 0.3), between(0, 3), (cx, cy, angle) => {
      const disc = (x, y) => 0.3 - Math.hypot(x - cx, y - cy);
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const square = (x, y) =>
        -box([-0.2, -0.2], [0.2, 0.2]).distance(
          c * (x - cx) + s * (y - 0.5),
          c * (y - 0.5) - s * (x - cx),
          0,
        );
      const apex = (x, y) => Math.min(0.2, 0.2 * (x - cx)) - Math.abs(y - 0.5 - cy / 4);
      for (const distance of [disc, square, apex])
        expect(() => solverFor({ ...channel, distance })).not.toThrow();
    }),
    { numRuns: 40 },
  );
});

it("leaves the sides open when a shape ends exactly on them", () => {
  const lumen = box([0, 0.25], [2, 0.75]);
  expect(
    steady({ ...channel, distance: (x, y) => lumen.distance(x, y, 0) })
      .streamFunction()
      .at(-1),
  ).toBeCloseTo(0.5, 9);
});

it("reports occlusion only once solid cells cut every path", () => {
  const driven = {
    ...channel,
    boundaries: [{ side: "xmin", kind: "opening", pressure: () => 1 }, channel.boundaries[1]],
  };
  for (const options of [channel, driven]) {
    const solver = solverFor(options);
    for (let j = 0; j < 16; j++) {
      solver.solveSteady();
      solver.obstruction.resistance[8 + j + 32 * j] = Infinity;
      solver.changed();
    }
    expect(() => solver.solveSteady()).toThrow(failure("occluded", /cut every path from xmin/));
    expect(() => solver.advanceTo(1)).toThrow(failure("occluded", /xmin/));
  }
});

it("reports a solve that does not converge", () => {
  const lid = { side: "ymax", kind: "wall", speed: () => 1 };
  expect(() => steady({ mesh: boxMesh(1, 1, 12, 12), viscosity: 1e-9, boundaries: [lid] })).toThrow(
    failure("not-converged", /Reynolds/),
  );
  expect(() => steady({ ...channel, bodyForce: along(() => Number.NaN) })).toThrow(
    failure("not-converged", /not finite/),
  );
});

it("reports a viscosity that is not positive, and a box without fluid", () => {
  expect(() => steady({ ...channel, viscosity: (_, out) => out.fill(-1) })).toThrow(
    failure("viscosity", /is -1 at/),
  );
  expect(() => steady({ ...channel, distance: () => 1 })).toThrow(failure("no-fluid", /no fluid/));
});
