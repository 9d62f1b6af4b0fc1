import fc from "fast-check";
import { expect, it } from "vitest";
import { Scenario } from "../../../src/model/loading/scenario.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { defineSystem } from "../../../src/model/system.ts";
import { FLOW } from "../../../systems/flow/flow.ts";
import { builtInSystems } from "../../../systems/index.ts";
import { channel } from "./support.ts";

const [NX, NY] = [32, 16];

function withObstruction(changes) {
  let obstruction;
  const blocker = defineSystem({
    name: "blocker",
    build(model) {
      obstruction = model.find(FLOW).obstruct("test");
    },
  });
  const simulation = new Simulation(
    new Scenario({ format: 1, ...channel(changes) }, [...builtInSystems, blocker]),
    { seed: 1 },
  );
  return { simulation, obstruction, flow: simulation.model.find(FLOW) };
}

function expectConservative([x, y], inside, flowRate) {
  let worst = 0;
  for (let i = 0; i < NX; i++) {
    let section = 0;
    for (let j = 0; j < NY; j++) {
      const face = i + (NX + 1) * j;
      const faces = [x[face + 1], -x[face], y[face + NX + 1], -y[face]];
      worst = Math.max(worst, Math.abs(faces.reduce((a, b) => a + b)));
      if (inside?.[i + NX * j] === 0) expect(faces.map(Math.abs)).toEqual([0, 0, 0, 0]);
      section += x[face];
    }
    expect(section / flowRate).toBeCloseTo(1, 6);
  }
  expect(worst).toBeLessThan(1e-13 * flowRate);
  expect([...y.subarray(0, NX), ...y.subarray((NX + 1) * NY)].every((flux) => flux === 0)).toBe(true);
}

it("gives fluxes on the grid that conserve volume and keep to the mask, in any geometry", () => {
  const hundredths = (min, max) => fc.integer({ min, max }).map((k) => k / 100);
  fc.assert(
    fc.property(
      hundredths(5, 30),
      hundredths(45, 60),
      fc.boolean(),
      fc.boolean(),
      fc.boolean(),
      (bump, height, graded, axisymmetric, periodic) => {
        const { flow } = withObstruction({
          domain: {
            ...(periodic && { periodic: ["x"] }),
            ...(axisymmetric && { geometry: "axisymmetric" }),
            // NX voxels
            ...(graded && { grid: [{ spacing: "0.107 + x / 100" }, NY] }),
          },
          flow: {
            lumen: `y < 0.97 - ${bump} * exp(-4 * (x - 1)^2)`,
            obstacles: { cell: { disc: { centre: [3, height], radius: 0.2 } } },
            ...(periodic ? { boundaries: null, force: [1, 0] } : {}),
          },
        });
        const flowRate = flow.solution.streamFunction().at(-1);
        expectConservative(flow.fluxes(), undefined, flowRate);
        expectConservative(flow.fluxes(flow.mask), flow.mask.inside, flowRate);
      },
    ),
    { numRuns: 16 },
  );
});

it("solves again only when something has changed, and no sooner than asked", () => {
  const { simulation, obstruction, flow } = withObstruction({
    time: { end: 20 },
    flow: { solve_interval: 3 },
  });
  const speeds = [];
  const solves = new Set();
  for (let tick = 1; tick <= 12; tick++) {
    if (tick === 1) obstruction.resistance[8 * NX + 16] = Infinity;
    if (tick === 5) obstruction.velocity[0][8 * NX + 16] = 2;
    simulation.step();
    speeds.push(Math.round(10 * Math.abs(flow.velocityAt(0, 2.0625, 0.53125))) / 10);
    solves.add(flow.edition);
  }
  expect(speeds).toEqual([1.5, 1.5, 0, 0, 0, 2, 2, 2, 2, 2, 2, 2]);
  expect(solves.size).toBe(3);
});

it("ends the run when solid voxels block the channel", () => {
  const { simulation, obstruction } = withObstruction({ time: { end: 100 } });
  for (let j = 0; !simulation.finished; j++) {
    obstruction.resistance[j * NX + 10] = Infinity;
    simulation.step();
  }
  expect([simulation.outcome, simulation.time]).toEqual(["occluded", NY]);
});

it("ends the run when a porous region of no permeability grows across the channel", () => {
  const { simulation } = withObstruction({
    time: { end: 9 },
    flow: { porous: { where: "abs(x - 2) < 0.3 and y < t / 4", permeability: 0 } },
  });
  expect(simulation.run().outcome).toBe("occluded");
});
