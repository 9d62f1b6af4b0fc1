import { expect, test } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";

const STOKES = { equations: "stokes", steady: true, viscosity: 1 };
const held = (...side: string[]) => ({ side, displacement: [0, 0] });

/** A channel of height 1 over a layer of depth 0.5. */
const overLayer = (material: object, flow: object, surface: object, rest: object = {}) => ({
  domain: { origin: [0, -0.5], size: [4, 1.5], grid: [16, 12] },
  time: { step: 0.05, end: 0.5 },
  flow: { lumen: "y > 0", ...flow },
  solids: {
    layer: {
      material,
      body: { y: [-0.5, 0], elements: [8, 1] },
      boundaries: { base: held("ymin", "xmin", "xmax"), top: { side: "ymax", ...surface } },
    },
  },
  ...rest,
});
const walls = { lower: { from: [0, 0.5], to: [4, 0.5], side: "right", follows: "layer.top" } };

test("the stress on a surface within the fluid is that of Poiseuille's flow, to second order", () => {
  const errorAt = (n: number) => {
    const row = finalRow({
      domain: { size: [2, 1], grid: [2 * n, n] },
      time: { end: 0, step: 1 },
      flow: { ...STOKES, boundaries: { xmin: { inlet: { mean: 1 } }, xmax: "outlet" } },
      solids: {
        deposit: {
          material: { linear: { young: 1e6, poisson: 0.3 } },
          body: { x: [0.5, 1], y: [0, 0.27], elements: [4, 4] },
          boundaries: { base: held("ymin"), wet: { side: ["xmin", "xmax", "ymax"], load: "flow" } },
        },
      },
      observables: { drag: "-reaction_x(deposit.base)", lift: "-reaction_y(deposit.base)" },
    });
    // The stress has no divergence, so the load is that on the wall underneath: a shear of 6 and a mean pressure of 15.
    return Math.hypot(row.drag / 3 - 1, row.lift / -7.5 - 1);
  };
  const [coarse, fine] = [12, 24].map(errorAt);
  expect(coarse).toBeGreaterThan(3 * fine);
  expect(fine).toBeLessThan(0.01);
});

test("a layer under shear slides by tau d / G, and carries what rests on it", () => {
  const material = { linear: { shear: 100, poisson: 0.49 } };
  const source = overLayer(
    material,
    { ...STOKES, boundaries: { ymax: { wall: { speed: 2 } } } },
    { load: "flow" },
  );
  const { layer } = source.solids;
  const ends = { side: ["xmin", "xmax"], displacement: ["free", 0] };
  const rider = {
    material,
    body: { x: [1, 2], y: [0, 0.1], elements: [2, 1] },
    boundaries: { ymin: { displacement: ["layer.displacement_x", "layer.displacement_y"] } },
  };
  const row = finalRow({
    ...source,
    domain: { ...source.domain, periodic: ["x"] },
    time: { step: 1, end: 1 },
    solids: { layer: { ...layer, boundaries: { ends, ...layer.boundaries, base: held("ymin") } }, rider },
    observables: { slide: "mean_in(rider.displacement_x, rider)", strain: "max_in(rider.max_shear, rider)" },
  });
  expect(row.slide).toBeCloseTo((2 * 0.5) / 100, 6);
  expect(row.strain).toBeLessThan(1e-4);
});

test("a steady flow and a soft wall settle where the confined layer bears the pressure", () => {
  const still = { ...STOKES, boundaries: { xmax: { outlet: { pressure: 30 } } } };
  const source = overLayer({ linear: { young: 100, poisson: 0 } }, still, {}, { walls });
  const ends = { side: ["xmin", "xmax"], displacement: [0, "free"] };
  Object.assign(source.solids.layer.boundaries, { base: held("ymin"), ends });
  const row = finalRow({
    ...source,
    observables: { dent: "at(lower.displacement, 2, 0.5)", area: "integral(1 + 0 * flow.x)" },
  });
  expect(row.dent).toBeCloseTo((30 * 0.5) / 100, 3);
  expect(row.area).toBeCloseTo(4.5, 10);
});

const pulsed = (young: number) =>
  overLayer(
    { neo_hookean: { young, poisson: 0.45 } },
    {
      density: 1,
      viscosity: 0.02,
      boundaries: { xmin: { inlet: { mean: 0.1, waveform: "sin(pi * t)^2" } }, xmax: "outlet" },
    },
    {},
    {
      walls,
      observables: {
        wall: "at(lower.displacement, 1, 0.5)",
        solid: "at(-layer.displacement_y, 1, 0)",
        inlet: "at(flow.pressure, 0, 0.5)",
      },
    },
  );

/** The largest gap between the flow's wall and the solid's surface, as a share of the wall's motion. */
function gapOf(source: object) {
  const simulation = simulate(source);
  const { wall, solid, inlet } = simulation.run().series;
  // Twice what it takes to accelerate the fluid of a rigid channel.
  expect(Math.max(...inlet.map(Math.abs))).toBeLessThan(2 * 4 * 0.1 * Math.PI);
  expect(simulation.violations()).toEqual([]);
  return Math.max(...wall.map((moved, k) => Math.abs(moved - solid[k]))) / Math.max(...wall.map(Math.abs));
}

test.each([100, 1e6])("a wall of modulus %d stays with its solid, and the lumen's budget closes", (young) => {
  expect(gapOf(pulsed(young))).toBeLessThan(0.15);
});

test("a wall far softer than the fluid's inertia is stable, and nears its solid on a finer grid", () => {
  const source = pulsed(1);
  const [coarse, fine] = [1, 3].map((n) =>
    gapOf({ ...source, domain: { ...source.domain, grid: [16 * n, 12 * n] } }),
  );
  expect(fine).toBeLessThan(coarse / 2.5);
});

test("a coupled run resumes bit for bit", () => {
  const simulation = simulate(pulsed(10));
  for (let tick = 0; tick < 6; tick++) simulation.step();
  expect(resume(simulation).run().stateHash).toBe(simulation.run().stateHash);
});

test.each([
  [{ follows: "layer.base" }, {}, /that surface passes .* the wall does not lie there/],
  [{ follows: "layer.tpo" }, {}, /walls.lower.follows: .*top/],
  [{ follows: "layer" }, {}, /a solid and one of its boundaries/],
  [{ displacement: 0 }, {}, /but so does/],
  [{}, { load: "flow" }, /loads it already/],
])("a coupling that cannot hold is refused", (wall, surface, message) => {
  const rest = { walls: { lower: { ...walls.lower, ...wall } } };
  expect(() => simulate(overLayer({ linear: { young: 1, poisson: 0 } }, STOKES, surface, rest))).toThrow(
    message,
  );
});
