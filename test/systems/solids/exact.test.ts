import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { between, last } from "../../scenarios/support.ts";
import { finalRow, simulate } from "../../support.ts";

const LAWS = {
  linear: { young: 3, poisson: 0.45 },
  neo_hookean: { shear: 1, bulk: 50 },
  st_venant_kirchhoff: { young: 3, shear: 1.1 },
  polynomial: { c: [1, 1.1], bulk: 100 },
  ogden: { mu: [0.85, -0.1], alpha: [4, -2], poisson: 0.49 },
};

const CLOT = {
  ogden: { mu: 0.85, alpha: 4, bulk: 80 },
  branches: [{ mu: 0.35, alpha: 4, bulk: 30, time: 0.5 }],
  damage: { threshold: 0.05, rate: 0.5, gradient: 0.05, penalty: 200 },
};

const IRREGULAR = {
  x: [0, 0.3, 1],
  y: ["0.2 * x^2", "1 - 0.2 * x"],
  elements: [[2, 2], 4],
  where: "x + y < 1.55",
};

function scenario(solid: object, observables: object, rest: { domain?: object; time?: object } = {}) {
  const domain = { size: [2, 2], grid: [4, 4], ...rest.domain };
  return { time: { step: 1, end: 1 }, ...rest, domain, solids: { body: solid }, observables };
}

const spread = (value: string) => `max_in(body.${value}, body) - min_in(body.${value}, body)`;

describe.each(Object.entries(LAWS))("the patch test of %s", (law, constants) => {
  test.each(["strain", "stress", "axisymmetric"])("holds in %s", (mode) => {
    const isRound = mode === "axisymmetric";
    const [ux, uy] = isRound ? ["0.2 * x", "-0.08 * y"] : ["0.2 * x + 0.15 * y", "0.05 * x - 0.12 * y"];
    const solid = { material: { [law]: constants }, body: IRREGULAR, ...(!isRound && { plane: mode }) };
    const { error, uneven, stress } = finalRow(
      scenario(
        { ...solid, boundaries: { all: { displacement: [ux, uy] } } },
        {
          error: `max_in(hypot(body.displacement_x - (${ux}), body.displacement_y - (${uy})), body)`,
          uneven: ["xx", "yy", "zz", "xy"].map((part) => spread(`stress_${part}`)).join(" + "),
          stress: "mean_in(body.von_mises, body)",
        },
        { domain: isRound ? { geometry: "axisymmetric" } : {} },
      ),
    );
    expect(error).toBeLessThan(1e-8);
    expect(uneven).toBeLessThan(1e-5);
    expect(stress).toBeGreaterThan(0.3);
  });
});

test("a stress all round a body is the stress within it", () => {
  const boundaries = {
    all: { stress: [0.5, -0.2, 0.3] },
    pin: { at: [0, 0], displacement: [0, 0] },
    roller: { at: [1, 0.2], displacement: ["free", 0] },
  };
  const { error } = finalRow(
    scenario(
      { material: { neo_hookean: LAWS.neo_hookean }, body: IRREGULAR, boundaries },
      { error: "max_in(hypot(body.stress_xx - 0.5, body.stress_yy + 0.2, body.stress_xy - 0.3), body)" },
    ),
  );
  expect(error).toBeLessThan(1e-6);
});

test("a body that is turned by one side has no stress", () => {
  fc.assert(
    fc.property(between(-3, 3), (angle) => {
      const [c, s] = [`cos(${angle} * t)`, `sin(${angle} * t)`];
      const displacement = [`${c} * x - ${s} * y - x`, `${s} * x + ${c} * y - y`];
      const { stress, moved } = finalRow(
        scenario(
          {
            material: CLOT,
            body: { x: [0, 1], y: [0, 1], elements: [2, 2] },
            boundaries: { xmin: { displacement } },
          },
          {
            stress: "max_in(body.von_mises + abs(body.pressure), body)",
            moved: "at(body.displacement, 1, 0)",
          },
          { time: { step: 0.25, end: 1 } },
        ),
      );
      expect(stress).toBeLessThan(1e-8);
      expect(moved).toBeCloseTo(2 * Math.abs(Math.sin(angle / 2)), 8);
    }),
    { numRuns: 5 },
  );
});

describe.each([0.3, 0.49999])("Lame's tube with Poisson's ratio %f", (poisson) => {
  // Radii 1 and 2, unit pressure inside and unit shear modulus.
  const outward = (r: string) => `((1 - 2 * ${poisson}) * ${r} + 4 / ${r}) / 6`;
  const material = { linear: { shear: 1, poisson } };
  const [alongX, alongY] = [{ displacement: ["free", 0] }, { displacement: [0, "free"] }];

  test("converges about its axis at third order, and its stress at second", () => {
    const [coarse, fine] = [8, 16].map((n) =>
      finalRow(
        scenario(
          {
            material,
            body: { x: [0, 2 / n], y: [1, 2], elements: [2, n] },
            boundaries: { xmin: alongY, xmax: alongY, ymin: { pressure: 1 } },
          },
          {
            motion: `sqrt(mean_in((body.displacement_y - ${outward("y")})^2, body))`,
            stress: "sqrt(mean_in((body.stress_zz - (1 + 4 / y^2) / 3)^2, body))",
          },
          { domain: { geometry: "axisymmetric" } },
        ),
      ),
    );
    expect(Math.log2(coarse.motion / fine.motion)).toBeGreaterThan(2.8);
    expect(Math.log2(coarse.stress / fine.stress)).toBeGreaterThan(1.8);
    expect(fine.stress).toBeLessThan(1e-3);
  });

  test("converges at second order when it is cut out of a square", () => {
    const [coarse, fine] = [20, 40].map((n) => {
      const body = { elements: [n, n], where: "hypot(x, y) >= 1 and hypot(x, y) <= 2" };
      const boundaries = {
        xmin: alongY,
        ymin: alongX,
        bore: { side: "edge", where: "hypot(x, y) < 1.5", pressure: 1 },
      };
      return finalRow(
        scenario(
          { material, body, boundaries },
          {
            error: `sqrt(mean_in((body.displacement - ${outward("hypot(x, y)")})^2, body))`,
            hoop: "reaction_y(body.ymin)",
          },
        ),
      );
    });
    expect(Math.log2(coarse.error / fine.error)).toBeGreaterThan(1.7);
    expect(fine.error).toBeLessThan(1e-3);
    expect(fine.hoop).toBeCloseTo(-1, 6);
  });
});

test("a pressure inflates an incompressible tube as Rivlin's solution has it", () => {
  const [inner, outer] = [1.6, Math.sqrt(1.6 ** 2 + 3) / 2];
  const pressure = Math.log(inner / outer) + (outer ** -2 - inner ** -2) / 2;
  const ends = { side: ["xmin", "xmax"], displacement: [0, "free"] };
  const { bore } = finalRow(
    scenario(
      {
        material: { neo_hookean: { shear: 1, bulk: 1e5 } },
        body: { x: [0, 0.2], y: [1, 2], elements: [1, 8] },
        boundaries: { ends, ymin: { pressure } },
      },
      { bore: "1 + mean_on(body.displacement_y, body.ymin)" },
      { domain: { geometry: "axisymmetric" } },
    ),
  );
  expect(bore).toBeCloseTo(inner, 3);
});

test("the polynomial law in simple shear gives 2 (c1 + 2 c2 k^2) k", () => {
  const { stress, force } = finalRow(
    scenario(
      {
        material: { polynomial: LAWS.polynomial },
        body: { elements: [2, 2] },
        boundaries: { all: { displacement: ["0.4 * y", 0] } },
      },
      { stress: "mean(body.stress_xy)", force: "reaction_x(body.all)" },
    ),
  );
  expect(stress).toBeCloseTo(2 * (1 + 2 * 1.1 * 0.16) * 0.4, 8);
  expect(force).toBeCloseTo(0, 8);
});

test.each(["linear", "neo_hookean"])(
  "soft and stiff layers of %s slide by tau d / G each, at strains of 1e-9",
  (law) => {
    const boundaries = {
      ymin: { displacement: [0, 0] },
      ends: { side: ["xmin", "xmax"], displacement: ["free", 0] },
      ymax: { traction: [1e-3, 0] },
    };
    const material = { [law]: { shear: "if(y < 0.3, 1e5, 2e6)", bulk: 2e9 } };
    const { slide, support } = finalRow(
      scenario(
        { material, body: { y: [0, 0.3, 1], elements: [2, 3] }, boundaries },
        { slide: "at(body.displacement_x, 1, 1)", support: "reaction_x(body.ymin)" },
      ),
    );
    expect(slide / (1e-3 * (0.3 / 1e5 + 0.7 / 2e6))).toBeCloseTo(1, 6);
    expect(support / 2e-3).toBeCloseTo(-1, 6);
  },
);

test.each([
  ["planar", { plane: "stress" }, {}, ["ymin", "ymax"], 1],
  ["uniaxial", { plane: "stress" }, {}, ["ymin"], 1],
  ["uniaxial", {}, { geometry: "axisymmetric" }, [], Math.PI],
])(
  "a body with sliding grips is the material point in %s tension",
  (test, plane, domain, guided, section) => {
    const boundaries = {
      xmin: { displacement: [0, "free"] },
      xmax: { displacement: ["0.4 * sin(t)", "free"] },
      ...Object.fromEntries(guided.map((side) => [side, { displacement: ["free", 0] }])),
    };
    const observables = {
      gap: `abs(reaction_x(body.xmax) / ${section} - sample.nominal_stress) + abs(mean_in(body.dissipation, body) - sample.dissipation)`,
      imbalance: "abs(reaction_x(body.xmin) + reaction_x(body.xmax))",
      damage: "min_in(body.damage, body)",
    };
    const solid = { material: CLOT, ...plane, body: { x: [0, 1], y: [0, 1], elements: [2, 2] }, boundaries };
    const { series } = simulate({
      ...scenario(solid, observables, { domain, time: { step: 0.25, end: 3 } }),
      material_points: { sample: { material: CLOT, test, strain: "0.4 * sin(t)" } },
    }).run();
    expect(Math.max(...series.gap, ...series.imbalance)).toBeLessThan(1e-5);
    expect(last(series.damage)).toBeGreaterThan(0.1);
  },
);

test("in a gripped body, damage never heals and dissipation never falls at any point", () => {
  const lurch = fc.tuple(between(-0.2, 0.2), between(-0.1, 0.5));
  fc.assert(
    fc.property(fc.array(lurch, { minLength: 4, maxLength: 4 }), (moves) => {
      const course = (axis: number) => ({ ramps: [[0, 0], ...moves.map((move, k) => [k + 1, move[axis]])] });
      const boundaries = { ymin: { displacement: [0, 0] }, ymax: { displacement: ["across", "along"] } };
      const solid = {
        material: CLOT,
        plane: "stress",
        body: { x: [0, 1], y: [0, 1], elements: [2, 2] },
        boundaries,
      };
      const places = ["0.02, 0.03", "0.5, 0.45", "0.9, 0.7"];
      const readings = ["damage", "dissipation"].flatMap((name) =>
        places.map((place, k) => [name + k, `at(body.${name}, ${place})`]),
      );
      const { series } = simulate({
        ...scenario(solid, Object.fromEntries(readings), { time: { step: 0.5, end: 4 } }),
        schedules: { across: course(0), along: course(1) },
      }).run();
      for (const values of Object.values(series)) expect(values).toEqual(values.toSorted((a, b) => a - b));
      expect(last(series.dissipation0)).toBeGreaterThan(0);
    }),
    { numRuns: 6 },
  );
});
