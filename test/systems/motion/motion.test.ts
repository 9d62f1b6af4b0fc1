import { describe, expect, test } from "vitest";
import { parseScenario } from "../../../src/model/loading/document.ts";
import { Scenario } from "../../../src/model/loading/scenario.ts";
import { Simulation } from "../../../src/model/simulation.ts";
import { builtInSystems } from "../../../systems/index.ts";
import { MOTION } from "../../../systems/motion/motion.ts";
import { finalRow, simulate } from "../../support.ts";

const COUNT = 4000;
const SQUARED = "displacement.x^2 + displacement.y^2 + displacement.z^2";
const BODIES = { point: { body: "point" }, sphere: { radius: 1, repulsion: 0 } };

function swarm(
  motion,
  observe,
  { body = "point", size = [1e3, 1e3], step = 1, end = 4, domain, ...rest } = {},
) {
  return {
    domain: { size, periodic: ["x", "y", "z"].slice(0, size.length), ...domain },
    time: { step, end, record: end },
    cells: { walker: { ...BODIES[body], motion } },
    place: [{ type: "walker", count: COUNT, spacing: 0 }],
    observables: { mean: `average(${observe})`, square: `average((${observe})^2)` },
    ...rest,
  };
}

/** Within four standard errors. */
function expectMean(source, expected) {
  const { mean, square } = finalRow(source);
  expect(Math.abs(mean - expected)).toBeLessThan(4 * Math.sqrt((square - mean * mean) / COUNT));
}

describe.each(["point", "sphere"])("a %s", (body) => {
  test.each([
    [[1e4], 4],
    [[1e3, 1e3], 0.5],
    [[80, 80, 80], 4],
  ])("diffuses as 2 d D t in %j at a step of %d", (size, step) => {
    const mechanics = body === "sphere" ? { mechanics: { step } } : {};
    expectMean(
      swarm({ diffusivity: 3 }, SQUARED, { body, size, step, ...mechanics }),
      2 * size.length * 3 * 4,
    );
  });

  test.each([0.25, 4])("walks by Fuerth's law at a step of %d", (step) => {
    const expected = 2 * 0.5 ** 2 * 0.8 * (4 - 0.8 * (1 - Math.exp(-4 / 0.8)));
    expectMean(swarm({ speed: 0.5, persistence: 0.8 }, SQUARED, { body, step }), expected);
  });

  test("reflects from a wall, also when a step is longer than the box", () => {
    const mechanics = body === "sphere" ? { mechanics: { step: 4 } } : {};
    const cells = { walker: { ...BODIES[body], radius: 1e-6, motion: { diffusivity: 3 } } };
    const options = { body, size: [2], domain: { periodic: [] }, step: 4, cells, ...mechanics };
    expectMean(swarm({}, "abs(x - 1) > 0.9", options), 0.1);
  });

  test("is carried by another system's drift", () => {
    const current = {
      name: "current",
      build: (model) =>
        model.need(MOTION).addDrift((entities, _, y) => {
          for (const entity of entities) y[entity] += 2;
        }),
    };
    const source = swarm({ velocity: [1, 1] }, "velocity.y + 10 * displacement.x", {
      body,
      place: [{ type: "walker", count: 3 }],
    });
    const document = parseScenario(JSON.stringify({ format: 1, ...source }), "test.json");
    const { series } = new Simulation(new Scenario(document, [...builtInSystems, current])).run();
    expect(series.mean[1]).toBeCloseTo(43, 9);
  });
});

test("diffusion in a disc stays even", () => {
  const domain = { periodic: [], origin: [-10, -10], shape: { disc: { radius: 10 } } };
  expectMean(swarm({ diffusivity: 0.5 }, "x^2 + y^2 > 90", { size: [20, 20], domain, step: 0.5 }), 0.1);
});

test("a biased walk drifts at the mean of its headings", () => {
  // Halfway between a direction and a random unit vector lies the bisector, whose mean cosine is 2 / pi.
  const motion = { speed: 2, persistence: 0.5, bias: 0.5 };
  expectMean(swarm({ ...motion, direction: [0, 7] }, "displacement.y"), (8 * 2) / Math.PI);
  expectMean(swarm({ ...motion, direction: { up: "-3 * x" } }, "displacement.x"), (-8 * 2) / Math.PI);
});

test("chemotaxis against diffusion settles at exp(sensitivity x field / D)", () => {
  const source = swarm({ diffusivity: 1, chemotaxis: { signal: 0.5 } }, "x", {
    size: [1],
    domain: { periodic: [], grid: [10] },
    step: 0.004,
    end: 0.6,
    fields: { signal: { initial: "4 * x" } },
  });
  expectMean(source, 1 / (1 - Math.exp(-2)) - 1 / 2);
});

test("gradients have order 2", () => {
  const error = (n) =>
    finalRow(
      swarm({}, "abs(gradient(signal, y) - sin(x) * cos(y))", {
        size: ["2 * pi", "2 * pi"],
        domain: { grid: [n, n] },
        end: 1,
        fields: { signal: { initial: "sin(x) * sin(y)" } },
      }),
    ).mean;
  expect(Math.log2(error(16) / error(32))).toBeCloseTo(2, 1);
});

test("a point follows a velocity with order 2", () => {
  const error = (step) =>
    finalRow(
      swarm({ velocity: ["t * x"] }, "x - exp(t^2 / 2)", {
        size: [10],
        step,
        end: 1,
        place: [{ type: "walker", at: [[1]] }],
      }),
    ).mean;
  expect(Math.log2(error(0.02) / error(0.01))).toBeCloseTo(2, 1);
});

test("a state overrides its type key by key, and a dead one stays still", () => {
  const row = finalRow(`
domain: { size: [100] }
time: { step: 1, end: 2 }
mechanics: { law: none }
cells:
  walker:
    radius: 1
    motion: { speed: 1, persistence: 1, bias: 1, direction: [1] }
    states: { slow: {}, fast: { motion: { speed: 3 } }, gone: { dead: true } }
place: [{ type: walker, state: slow, at: [[1]] }, { type: walker, state: fast, at: [[1]] }, { type: walker, state: gone, at: [[1]] }]
observables: { a: "sum(x, slow)", b: "sum(x, fast)", c: "sum(x, gone)" }
`);
  expect([row.a, row.b, row.c]).toEqual([expect.closeTo(3, 12), expect.closeTo(7, 12), 1]);
});

test.each([
  [{ speed: 1 }, /needs a "persistence"/],
  [{ speed: 1, persistence: 1, direction: [1, 0] }, /needs a "bias"/],
  [{ speed: 1, persistence: 1, direction: [1, 0], bias: 2 }, /motion.bias: bias must be from 0 to 1/],
  [{ velocity: [1] }, /expected 2 values/],
  [{ velocity: ["log(-x)", 0] }, /motion: the drift is \(NaN/],
  [{ diffusivity: -1 }, /diffusivity must be zero or more/],
  [{ chemotaxis: { sugar: 1 } }, /unknown name "sugar"/],
  [{ chemotaxis: { t: 1 } }, /has no gradient/],
])("the motion %j is refused", (motion, message) => {
  expect(() => simulate(swarm(motion, "x", { place: [{ type: "walker", count: 1 }] })).run()).toThrow(
    message,
  );
});
