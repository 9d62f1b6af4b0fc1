import { expect, test } from "vitest";
import { defineSystem, run } from "../../../entry/index.ts";
import { SOLIDS, TRACTION_X } from "../../../systems/solids/solid.ts";
import { vtkTexts } from "../../io/support.ts";
import { last } from "../../scenarios/support.ts";
import { finalRow, resume, simulate } from "../../support.ts";

const rubber = { neo_hookean: { young: 3, poisson: 0 } };
const clamped = { xmin: { displacement: [0, 0] } };

function bar(solid: object = {}, rest: object = {}) {
  return {
    domain: { size: [2, 1], grid: [20, 10] },
    time: { step: 0.25, end: 1 },
    solids: {
      bar: {
        material: rubber,
        body: { x: [0, 1], y: [0, 0.5], elements: [4, 2] },
        boundaries: clamped,
        ...solid,
      },
    },
    ...rest,
  };
}

const pulled = (by: string) => ({ boundaries: { ...clamped, xmax: { displacement: [by, 0] } } });

test("a resumed run, and one with rows between its ticks, end in the same state", () => {
  const material = {
    ...rubber,
    branches: [{ mu: 1, alpha: 2, poisson: 0.3, time: 0.2 }],
    damage: { threshold: 0.01, rate: 1, gradient: 0.1, penalty: 100 },
  };
  const source = bar(
    { material, plane: "stress", ...pulled("0.3 * t") },
    { material_points: { sample: { material, test: "biaxial", strain: "0.3 * t" } } },
  );
  const { stateHash } = simulate(source).run();
  const half = simulate(source, { until: 0.5 });
  half.run();
  expect(resume(half, { until: 1 }).run().stateHash).toBe(stateHash);
  expect(simulate(source, { record: 0.1 }).run().stateHash).toBe(stateHash);
});

test("a changed constant acts on a running linear body", () => {
  const { series } = simulate(
    bar(
      {
        material: { linear: { young: "E", poisson: 0 } },
        boundaries: { ...clamped, xmax: { traction: [1, 0] } },
      },
      {
        parameters: { E: 10 },
        changes: [{ at: 0.5, set: { E: 40 } }],
        observables: { tip: "max_in(bar.displacement, bar)" },
      },
    ),
  ).run();
  expect(series.tip[0]).toBeCloseTo(0.1, 9);
  expect(last(series.tip)).toBeCloseTo(0.025, 9);
});

test("a field sets the stiffness, a flow loads the surface, and one body rests on another", () => {
  const row = finalRow(`
domain: { size: [2, 1], grid: [16, 8] }
time: { step: 1, end: 1 }
fields: { collagen: { initial: 500 } }
flow: { steady: true, density: 1, viscosity: 1, boundaries: { xmin: { inlet: { pressure: 3 } }, xmax: { outlet: { pressure: 1 } } } }
solids:
  wall:
    material: { linear: { young: collagen, poisson: 0 } }
    body: { y: [-0.1, 0], elements: [8, 1] }
    boundaries:
      ymin: { displacement: [0, 0] }
      lumen: { side: ymax, traction: [-flow.pressure * normal_x, -flow.pressure * normal_y] }
  deposit:
    material: { linear: { young: 1, poisson: 0.3 } }
    body: { x: [0.9, 1.1], y: [0, 0.1], elements: [2, 1] }
    boundaries:
      ymin: { displacement: [wall.displacement_x, wall.displacement_y] }
observables:
  support: reaction_y(wall.ymin)
  load: integral_on(flow.pressure, wall.lumen)
  sinking: mean_in(deposit.displacement_y, deposit)
  inlet: mean_on(flow.pressure, xmin)
  deepest: peak_x_on(-wall.displacement_y, wall.lumen)
`);
  expect(row.support).toBeCloseTo(row.load, 8);
  expect(row.load).toBeCloseTo(4, 2);
  expect(row.sinking).toBeCloseTo((-2 * 0.1) / 500, 6);
  expect(row.inlet).toBeCloseTo(3, 0.5);
  expect(row.deepest).toBeLessThan(0.25);
});

test("a later stage takes its body from where an earlier one was stressed", () => {
  const { area, worst } = finalRow(`
units: { length: mm, time: s, pressure: kPa }
domain: { size: [2, 1], grid: [20, 10] }
stages:
  hanging:
    time: { step: 1, end: 1 }
    solids:
      bar:
        material: { linear: { young: 1000, poisson: 0 } }
        body: { elements: [4, 2] }
        boundaries: { xmin: { displacement: [0, 0] } }
        force: [1, 0]
  torn:
    units: { pressure: Pa }
    time: { step: 1, end: 1 }
    solids:
      rest:
        material: { linear: { young: 1000, poisson: 0 } }
        body: { elements: [7, 3], where: "after(hanging, bar.stress_xx) > 1500" }
        boundaries: { edge: { displacement: [0, 0] } }
    observables:
      area: integral_in(1, rest)
      worst: after(hanging, max_in(bar.von_mises, bar))
`);
  expect(area).toBeCloseTo(0.5, 8);
  expect(worst).toBeCloseTo(2000, 5);
});

test("another system can load a body, and try a step and take it back", () => {
  const tips: number[] = [];
  const prodder = defineSystem({
    name: "prodder",
    build(model) {
      const [solid] = model.need(SOLIDS);
      let pull = 0;
      solid.addLoad("xmax", (_, load) => load.fill(pull, TRACTION_X, TRACTION_X + 1));
      solid.takeOver();
      const advance = (dt: number) => {
        const undo = solid.remember();
        for (pull of [0.6, 0.3]) {
          undo();
          tips.push(solid.displacementAt(0, 1, 0.2));
          solid.advance(dt);
          tips.push(solid.displacementAt(0, 1, 0.2));
        }
      };
      model.schedule({ name: "prodder", phase: "flow", advance });
    },
  });
  const source = bar({ material: { linear: rubber.neo_hookean }, boundaries: { ...clamped, xmax: {} } });
  run({ format: 1, ...source } as never, { systems: [prodder], until: 0.25 });
  expect(tips.map((tip) => Number(tip.toFixed(9)))).toEqual([0, 0.2, 0, 0.1]);
});

test("frames show the body as it is deformed, and hold its mesh", () => {
  const simulation = simulate(bar({ ...pulled("0.25 * t"), magnify: 2, show: ["stretch"] }));
  simulation.run();
  const frame = simulation.frame();
  const [field, outline] = frame.layers;
  if (field.kind !== "field" || outline.kind !== "outline") throw new Error("unexpected layers");
  expect(field.inside?.reduce((a, b) => a + b)).toBe(15 * 5);
  expect(field.values[27]).toBeCloseTo(1.25, 1.5);
  expect(Math.max(...outline.segments)).toBeCloseTo(1.5, 9);
  expect(vtkTexts(frame).find(({ name }) => name === "bar.mesh")?.text).toContain(
    'NumberOfPoints="15" NumberOfPolys="16"',
  );
});

test.each([
  [
    pulled("-1.6 * t"),
    /solids.bar: at t = 0.\d+, an element turns inside out near \(.*load reached.* a displacement of up to 0.\d+/,
  ],
  [
    {
      material: { ...rubber, damage: { threshold: 0, rate: 5 } },
      boundaries: { ...clamped, xmax: { traction: ["1 * t", 0] } },
    },
    /solids.bar: at t = 0.5, .*load reached.* a surface load of up to 0.3\d+ \(0.5 was asked\)/,
  ],
  [pulled("0.1 * sqrt(0.3 - t)"), /xmax.displacement\[0\]: at t = 0.5, this is NaN at \(1, /],
  [
    { material: { linear: { young: "0.4 - t", poisson: 0 } } },
    /young: at t = 0.5, this must be positive, but it is -0.1 at \(/,
  ],
])("a run that cannot go on says why, and keeps its rows: %#", (solid, message) => {
  const simulation = simulate(bar(solid));
  expect(() => simulation.run()).toThrow(message);
  expect(simulation.series.t.slice(0, 2)).toEqual([0, 0.25]);
});

test("a linear body that was turned inside out says so, also after a resume", () => {
  const material = { linear: rubber.neo_hookean };
  const warningsAt = (squeeze: number) => {
    const half = simulate(bar({ material, ...pulled(`-${squeeze} * sin(pi * t)`) }), { until: 0.75 });
    half.run();
    const whole = resume(half, { until: 1 });
    whole.run();
    return whole.warnings;
  };
  expect(warningsAt(0.9)).toEqual([]);
  expect(warningsAt(1.1).join()).toMatch(
    /solids.bar: an element turns inside out \(first at t = 0.5, near \(/,
  );

  const sample = { material, test: "uniaxial", strain: "-1.6 * t" };
  expect(() => simulate(bar({}, { material_points: { sample } })).run()).toThrow(/strain reached is -0.8/);
});

test("a load that reads its own body's displacement is warned of", () => {
  const warningsOf = (pull: string) =>
    simulate(bar({ boundaries: { ...clamped, xmax: { traction: [pull, 0] } } })).warnings;
  expect(warningsOf("0.1 - bar.displacement_x").join()).toMatch(/traction\[0\]: .* a tick before/);
  expect(warningsOf("0.1")).toEqual([]);
});

const body = (changes: object) => ({ body: { x: [0, 1], y: [0, 0.5], elements: [8, 2], ...changes } });

test.each([
  [{ boundaries: {} }, /the body is unsupported and can bear no load: it is free to slide along x/],
  [{ boundaries: { xmin: { displacement: [0, "free"] } } }, /free to slide along y/],
  [{ boundaries: { pin: { at: [0, 0], displacement: [0, 0] } } }, /free to turn/],
  [body({ where: "abs(x - 0.5) > 0.1" }), /the part from \(0.6, 0\) to \(1, 0.5\) is unsupported/],
  [body({ where: "x > 3" }), /body.where: no node of the mesh lies in this shape/],
  [body({ y: [0, "0.5 - x"] }), /body.y: these must not fall, but at x = 0.625/],
  [body({ x: [1, 0] }), /body.x: these must rise/],
  [body({ x: [0, "1 + y"], y: [0, "1 + x"] }), /only one of x and y may be curves/],
  [body({ elements: [[1, 2], 2] }), /a number for each of the 1 intervals/],
  [body({ elements: [1e4, 1e4] }), /a body may have/],
  [{ boundaries: { grip: { displacement: [0, 0] } } }, /say where this is/],
  [{ boundaries: { ...clamped, edge: { pressure: 1 } } }, /no surface on the side edge/],
  [
    { boundaries: { ...clamped, tip: { at: [1, 0], traction: [1, 0] } } },
    /a single point takes a "displacement"/,
  ],
  [{ boundaries: { ...clamped, tip: { at: [2, 0], displacement: [1, 0] } } }, /outside the body/],
  [
    { boundaries: { xmax: { displacement: [0.1, 0] }, all: { displacement: [0, 0] } } },
    /xmax.displacement: this holds nothing/,
  ],
  [{ material: "steel" }, /unknown material "steel"/],
  [{ material: {} }, /a material has one of linear/],
  [{ material: { linear: { young: 1 } } }, /give two of/],
  [{ material: { linear: { young: 1, poisson: 0.5 } } }, /poisson: this must be above -1 and below 0.5/],
  [{ material: { linear: { young: 4, shear: 1 } } }, /the bulk modulus that follows must be positive/],
  [{ material: { linear: { young: "1 mm", shear: 1 } } }, /units do not convert/],
  [
    { material: { ogden: { mu: 1, alpha: -2, bulk: 9 } } },
    /the shear modulus, mu alpha \/ 2, must be positive/,
  ],
  [{ material: { ...rubber, damage: { threshold: 1, rate: 1, gradient: 1 } } }, /needs both/],
])("refuses bad input: %#", (solid, message) => {
  expect(() => simulate(bar(solid))).toThrow(message);
});

test("near keeps one part of a body", () => {
  const solid = body({ where: "abs(x - 0.5) > 0.1", near: [0.45, 0.2] });
  expect(finalRow(bar(solid, { observables: { area: "integral_in(1, bar)" } })).area).toBeCloseTo(0.2, 9);
});

test("fields and averages read a body's stress", () => {
  const { made, usual } = finalRow(
    bar(
      { material: { linear: rubber.neo_hookean }, boundaries: { ...clamped, xmax: { traction: [0.3, 0] } } },
      {
        fields: { signal: { reaction: "bar.inside * bar.von_mises" } },
        averages: { load: { of: "bar.stress_xx" } },
        observables: { made: "integral(signal)", usual: "mean(load)" },
      },
    ),
  );
  expect(made).toBeCloseTo(0.3 * 0.5, 8);
  expect(usual).toBeCloseTo(0.3, 8);
});
