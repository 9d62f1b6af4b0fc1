import { describe, expect, it } from "vitest";
import { finalRow, resume, simulate } from "../../support.ts";
import { channel, withInlet } from "./support.ts";

const measure = (changes, value) => finalRow(channel({ ...changes, observables: { value } })).value;
const expectNear = (value, expected, share = 0.01) =>
  expect(Math.abs(value / expected - 1)).toBeLessThan(share);

describe("values", () => {
  it.each([
    ["at(flow.x, 2, 0.25)", 1.125],
    ["max(flow.speed)", 1.5],
    ["mean(flow.x)", 1],
    ["at(flow.pressure, 1, 0.5)", 36],
    ["at(flow.shear_rate, 2, 0.25)", 3],
    ["at(flow.wall_shear, 2, 0)", 6],
    ["mean(if(x > 2, 2 * flow.wall_shear, 0))", 6],
    ["at(flow.stream_function, 2, 0.5)", 0.5],
    ["mean(flow.viscosity)", 1],
    ["at(flow.viscosity, 2, 0)", 1],
    ["at(flow.viscosity, 4, 1)", 1],
    ["outflow(xmax)", 1],
    ["outflow(xmin)", -1],
    ["force_x(walls)", 48],
    ["force_y(ymax)", 96],
  ])("%s is Poiseuille's", (value, expected) => expectNear(measure({}, value), expected));

  it("converts units, and reports in a slab's true volumes", () => {
    const row = finalRow(`
units: { length: um, time: s, pressure: Pa }
domain: { size: [400, 200], grid: [50, 25], thickness: 10 }
time: { end: 1 }
flow:
  density: 1000 kg/m^3
  steady: true
  viscosity: 4 cP
  boundaries: { xmin: { inlet: { rate: 0.4 nL/s } }, xmax: { outlet: { pressure: 1 Pa } } }
observables:
  drop: { value: "at(flow.pressure, 0, 100) - 1", unit: mPa }
  rate: { value: outflow(xmax), unit: nL/s }`);
    expectNear(row.drop, 96);
    expectNear(row.rate, 0.4, 1e-9);
  });

  it("is read by cells", () => {
    const cells = { probe: { body: "point" } };
    const place = [{ type: "probe", at: [[2, 0.25]] }];
    expectNear(measure({ cells, place }, "average(flow.x + flow.wall_shear)"), 7.125);
  });

  it("gives each obstacle its own force", () => {
    const disc = (y, radius) => ({ disc: { centre: [2, y], radius } });
    const flow = { obstacles: { low: disc(0.25, 0.13), high: disc(0.75, 0.13) } };
    const observables = {
      low: "force_x(low)",
      high: "force_x(high)",
      rest: "force_x(walls) - force_x(ymin) - force_x(ymax)",
    };
    const row = finalRow(channel({ domain: { grid: [96, 32] }, flow, observables }));
    expect(row.low).toBeGreaterThan(10);
    expectNear(row.low, row.high, 1e-6);
    expectNear(row.rest, row.low + row.high, 1e-9);
  });

  it("offers velocity, pressure and walls as layers", () => {
    const { layers } = simulate(channel({ flow: { lumen: "y < 0.5" } })).frame();
    expect(layers.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
      "vectors flow",
      "field flow.pressure",
      "field flow.shear_rate",
      "outline walls",
    ]);
    expect(layers[0].inside.reduce((a, b) => a + b)).toBe(32 * 8);
    expect(layers[3].segments.length).toBe(4 * 2 * 32);
  });
});

describe("inlets", () => {
  it.each([
    [{ peak: 3 }, {}, 2],
    [{ profile: "plug", peak: 3 }, {}, 3],
    [{ mean: 2 }, { lumen: "y > 0.21 and y < 0.77" }, 1.12],
    [{ profile: "3 * y^2 * t" }, {}, 1],
    [{ mean: 2, waveform: "1 + t^2" }, {}, 4],
  ])("%o in %o carries its flow rate", (inlet, flow, rate) =>
    expectNear(measure(withInlet(inlet, flow), "outflow(xmax)"), rate, 1e-8),
  );

  it.each([
    [{ peak: 3 }, 1.5 * Math.PI],
    [{ rate: 5, profile: "1 - y^9" }, 5],
  ])("%o carries its flow rate into a pipe", (inlet, rate) =>
    expectNear(
      measure({ ...withInlet(inlet), domain: { geometry: "axisymmetric" } }, "outflow(xmax)"),
      rate,
      1e-8,
    ),
  );

  it("covers part of a side, and peaks on a line of symmetry", () => {
    const boundaries = { xmin: [{ inlet: { peak: 1 }, between: [0.5, 1] }], ymax: "symmetry" };
    expectNear(measure({ flow: { boundaries } }, "at(flow.x, 0, 1)"), 1);
    expect(measure({ flow: { boundaries } }, "at(flow.x, 0, 0.3)")).toBe(0);
  });
});

describe("viscosity", () => {
  it.each([
    ["carreau(2, 5, 1, 3, 0.5)", 1 + 4 * 37 ** -0.25],
    ["carreau_yasuda(2, 5, 1, 3, 0.5, 1.5)", 1 + 4 * (1 + 6 ** 1.5) ** (-1 / 3)],
    ["cross(2, 5, 1, 3, 2)", 1 + 4 / 37],
    ["modified_cross(2, 5, 1, 3, 2, 0.5)", 1 + 4 / Math.sqrt(37)],
    ["yeleswarapu(2, 5, 1, 3)", 1 + (4 * (1 + Math.log(7))) / 7],
    ["power_law(4, 3, 0.5, 0.01) + power_law(0, 3, 0.5, 0.01)", 31.5],
    ["casson(2, 9, 8, 0.01)", 25],
    ["quemada(8, 1.2, 0.4, 4, 1, 2)", 1.2 / 0.36],
    ["yeleswarapu(1 /s, 0.736 P, 0.05 P, 14.81 s) / (1 P)", 0.21318],
  ])("%s follows its formula", (value, expected) =>
    expectNear(finalRow({ time: { end: 1 }, observables: { value } }).value, expected, 1e-4),
  );

  it("thins with the shear rate", () => {
    const flow = { viscosity: "power_law(flow.shear_rate, 1, 0.5, 1e-4)" };
    expectNear(measure({ flow }, "at(flow.x, 3, 0.5)"), 4 / 3);
  });

  it.each([{ viscosity: "m" }, { viscosity: "m + 0 * y" }, { viscosity: "m", steady: false, density: 0.01 }])(
    "follows a parameter that changes in %j, and resumes after it",
    (flow) => {
      const scenario = channel({
        parameters: { m: 1 },
        time: { end: 3 },
        changes: [{ at: 1, set: { m: 3 } }],
        flow,
        observables: { shear: "at(flow.wall_shear, 2, 1)" },
      });
      const simulation = simulate(scenario);
      simulation.step();
      simulation.step();
      const resumed = resume(simulation).run();
      expectNear(resumed.series.shear[1], 6);
      expectNear(resumed.series.shear[3], 18);
      expect(resumed).toEqual(simulation.run());
    },
  );
});

it("starts a field from the flow, and then follows that field's viscosity", () => {
  const fields = { stiffness: { initial: "flow.wall_shear / 6", reaction: "0" } };
  const flow = { viscosity: "1 + if(x > 1, stiffness, 1)" };
  const observables = { shear: "at(flow.wall_shear, 3, 0)" };
  const { series } = simulate(channel({ fields, flow, observables })).run();
  expectNear(series.shear[0], 6);
  expectNear(series.shear[1], 12, 0.02);
});

it("lets a global set the outlet's pressure from the outflow", () => {
  const changes = {
    time: { step: 0.01, end: 1 },
    globals: { stored: { initial: 0, rate: "outflow(xmax) - stored" } },
    flow: { boundaries: { xmax: { outlet: { pressure: "stored" } } } },
  };
  expectNear(measure(changes, "at(flow.pressure, 4, 0.5)"), 1 - Math.exp(-1));
});

it("drags the fluid in a porous region", () => {
  const flow = {
    porous: { where: "x > 1 and x < 3", permeability: 1e-3 },
    boundaries: { ymin: "symmetry", ymax: "symmetry" },
  };
  expectNear(measure({ flow }, "at(flow.pressure, 0.5, 0.5)"), 2000, 1e-6);
});

it("keeps to Darcy's law in a very tight plug, and takes a still tighter one for solid", () => {
  const plug = (permeability) => ({
    flow: {
      porous: { where: "x > 1 and x < 3", permeability },
      boundaries: { ymin: "symmetry", ymax: "symmetry" },
    },
  });
  expectNear(measure(plug(1e-12), "at(flow.pressure, 0.5, 0.5)"), 2e12, 1e-6);
  expectNear(measure(plug("if(y < 0.5, 0, 1e-11)"), "at(flow.x, 2, 0.75)"), 2, 0.02);
  expect(simulate(channel(plug(1e-30))).run().outcome).toBe("occluded");
});

it("solves on a graded grid", () => {
  expectNear(
    measure(
      { domain: { grid: [{ spacing: "0.1 + x / 10" }, { spacing: "0.01 + abs(y - 0.5) / 10" }] } },
      "at(flow.x, 2, 0.5)",
    ),
    1.5,
  );
});

it("starts an unsteady flow from rest, from the steady flow or from a given one", () => {
  const driven = (initial) => ({
    domain: { periodic: ["x"] },
    time: { end: 0.1, step: 0.002 },
    flow: { steady: false, density: 1, boundaries: null, ...(initial ? { initial } : {}) },
  });
  expect(measure(driven(), "max(flow.speed)")).toBe(0);
  expectNear(measure(driven(["sin(pi * y)", 0]), "at(flow.x, 1, 0.5)"), Math.exp(-0.1 * Math.PI ** 2));
  const { series } = simulate(channel({ flow: { steady: false, density: 1, initial: "steady" } })).run();
  expectNear(series.speed_max[0], series.speed_max[1]);
});

it.each([true, false])("resumes bit for bit, whatever is recorded (steady: %s)", (steady) => {
  const flow = {
    steady,
    equations: "navier-stokes",
    density: 5,
    viscosity: "carreau(flow.shear_rate, 1, 0.1, 1, 0.5)",
  };
  const scenario = channel({
    time: { step: 0.02, end: 0.1 },
    ...withInlet({ mean: 1, waveform: "1 + t" }, flow),
  });
  const whole = simulate(scenario).run();
  const first = simulate(scenario, {
    until: "0.05",
    record: "0.007",
    observe: { stress: "max(flow.wall_shear) + max(flow.viscosity)" },
  });
  first.run();
  const second = simulate(scenario);
  expect(new second.constructor(second.scenario, { checkpoint: first.checkpoint() }).run().stateHash).toBe(
    whole.stateHash,
  );
});

it.each([
  [{ flow: { boundaries: { xmax: null } } }, /flow\.boundaries\.xmin.*no way out/s],
  [{ flow: { obstacles: { plug: "x > 1 and x < 2" } } }, /inlet on xmin has no outlet/],
  [
    { flow: { obstacles: { plug: "x > 1 and x < 2 and abs(y - 0.47) > 0.01" } } },
    /gap near .* is narrower than the grid/,
  ],
  [{ flow: { obstacles: { plug: "x < 1" } } }, /no fluid touches this part of xmin/],
  [{ flow: { equations: "navier-stokes" } }, /needs a "density"/],
  [{ flow: { viscosity: "-1" } }, /flow\.viscosity.*positive/s],
  [{ flow: { viscosity: "1 - flow.shear_rate" } }, /viscosity must be positive/],
  [{ flow: { viscosity: "1 + flow.speed" } }, /cannot read flow\.speed/],
  [{ flow: { viscosity: "carreau(1, 2)" } }, /takes the shear rate and then mu_0, mu_inf, lam, n/],
  [{ flow: { viscosity: "1 Pa" } }, /units do not convert/],
  [{ flow: { step: 0.1 } }, /no effect on a steady flow/],
  [{ flow: { porous: { permeability: -1 } } }, /permeability must be zero or more/],
  [{ flow: { boundaries: { xmin: { outlet: {} } } } }, /not inlet and outlet/],
  [{ flow: { boundaries: { ymax: [{ outlet: {} }, { wall: {} }] } } }, /overlaps another condition/],
  [{ flow: { boundaries: { ymax: { outlet: {}, between: [3, 5] } } } }, /spans 0 to 4/],
  [{ domain: { geometry: "axisymmetric" }, flow: { boundaries: { ymin: "wall" } } }, /this side is the axis/],
  [{ domain: { periodic: ["x"] } }, /periodic along x/],
  [{ domain: { size: [1, 1, 1], grid: [4, 4, 4] } }, /3 axes/],
  [withInlet({ mean: 1, peak: 2 }), /one of "mean", "peak", "rate" and "pressure"/],
  [withInlet({ mean: 1, profile: "parabolc" }), /parabolc/],
  [{ observables: { drag: "force_x(cylinder)" } }, /unknown obstacle or wall "cylinder"/],
  [
    withInlet({ mean: "sqrt(0.5 - t)" }),
    /inlet.mean: this must be a finite number, but it is NaN at .*t = 1/,
  ],
  [
    { parameters: { m: 1 }, changes: [{ at: 0, set: { m: -1 } }], flow: { viscosity: "m" } },
    /viscosity must be positive/,
  ],
  [{ flow: { boundaries: { xmax: { outlet: { backflow: 0.5 } } } } }, /no effect on Stokes flow/],
])("refuses %j", (changes, message) => expect(() => simulate(channel(changes)).run()).toThrow(message));
