import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  DISSIPATION,
  ENERGY,
  INTACT,
  KAPPA,
  type Material,
  STRESS,
} from "../../../src/numerics/solid/material.ts";
import { between, expectSecondOrder } from "../../scenarios/support.ts";
import { MAKEUPS, materialOf } from "./support.ts";

/** xx, yy, zz, xy, yx */
type Gradient = number[];

const REST = [1, 1, 1, 0, 0];
const angle = between(-Math.PI, Math.PI);

function turned([xx, yy, zz, xy, yx]: Gradient, by: number): Gradient {
  const [c, s] = [Math.cos(by), Math.sin(by)];
  return [c * xx - s * yx, s * xy + c * yy, zz, c * xy - s * yy, s * xx + c * yx];
}

/** Stretches and a shear that nearly keep the volume. */
const gradient = fc
  .tuple(between(0.7, 1.5), between(0.7, 1.5), between(0.97, 1.03), between(-0.6, 0.6))
  .map(([xx, yy, volume, xy]) => [xx, yy, volume / (xx * yy), xy, 0]);

function step(material: Material, f: Gradient, dt: number) {
  material.begin(dt);
  expect(
    material.respond(
      0,
      Float64Array.from(f, (value, k) => value - REST[k]),
      undefined,
    ),
  ).toBe(true);
  material.commit();
  const { records } = material;
  const [intact, kappa, lost] = [INTACT, KAPPA, DISSIPATION].map((part) => records[part]);
  return {
    stress: [...records.subarray(STRESS, STRESS + 4)],
    stored: intact * records[ENERGY],
    intact,
    kappa,
    lost,
  };
}

/** P = tau F^-T */
function nominal([txx, tyy, tzz, txy]: number[], [xx, yy, zz, xy, yx]: Gradient) {
  const area = xx * yy - xy * yx;
  return [
    (txx * yy - txy * xy) / area,
    (tyy * xx - txy * yx) / area,
    tzz / zz,
    (txy * xx - txx * yx) / area,
    (txy * yy - tyy * xy) / area,
  ];
}

describe.each(Object.entries(MAKEUPS))("%s", (_, makeup) => {
  test("has no stress under rigid rotations", () => {
    fc.assert(
      fc.property(fc.array(angle, { maxLength: 5 }), (angles) => {
        const material = materialOf(makeup);
        for (const by of angles) {
          const { stress, stored, lost } = step(material, turned(REST, by), 1);
          expect(Math.max(...[...stress, stored, lost].map(Math.abs))).toBeLessThan(1e-12);
        }
      }),
    );
  });

  test("only has its stress turned by rotations laid over any history", () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(gradient, angle), { maxLength: 4 }), (path) => {
        const [plain, spun] = [materialOf(makeup), materialOf(makeup)];
        for (const [f, by] of path) {
          const [a, b] = [step(plain, f, 0.7), step(spun, turned(f, by), 0.7)];
          const [xx, yy, zz, xy] = a.stress;
          const [c, s, mean, half] = [Math.cos(2 * by), Math.sin(2 * by), (xx + yy) / 2, (xx - yy) / 2];
          const expected = [mean + c * half - s * xy, mean - c * half + s * xy, zz, s * half + c * xy];
          for (const [k, value] of expected.entries()) expect(b.stress[k]).toBeCloseTo(value, 7);
          expect(b.stored).toBeCloseTo(a.stored, 8);
        }
      }),
      { numRuns: 40 },
    );
  });
});

test.each(["polynomial", "St Venant-Kirchhoff", "Ogden", "viscoelastic"] as const)(
  "%s has P = dW/dF",
  (name) => {
    const at = (f: Gradient) => step(materialOf(MAKEUPS[name]), f, 0);
    fc.assert(
      fc.property(gradient, angle, (unturned, by) => {
        const f = turned(unturned, by);
        for (const [k, value] of nominal(at(f).stress, f).entries()) {
          const [above, below] = [1e-6, -1e-6].map((shift) => at(f.with(k, f[k] + shift)).stored);
          expect((above - below) / 2e-6).toBeCloseTo(value, 5);
        }
      }),
      { numRuns: 30 },
    );
  },
);

test("dissipation is never negative and damage never heals, whatever the path and the steps", () => {
  const path = fc.array(fc.tuple(gradient, angle, between(-4, 4)), { minLength: 1, maxLength: 10 });
  fc.assert(
    fc.property(path, (steps) => {
      const material = materialOf(MAKEUPS.damaged);
      let before = step(material, REST, 0);
      for (const [f, by, power] of steps) {
        const after = step(material, turned(f, by), 10 ** power);
        expect(after.lost).toBeGreaterThanOrEqual(before.lost);
        expect(after.kappa).toBeGreaterThanOrEqual(before.kappa);
        expect(after.intact).toBeLessThanOrEqual(before.intact);
        expect(after.intact).toBeGreaterThan(0);
        before = after;
      }
    }),
  );
});

test("a held deformation loses energy in a step of any length", () => {
  fc.assert(
    fc.property(gradient, between(-3, 4), (f, power) => {
      const material = materialOf(MAKEUPS.viscoelastic);
      const before = step(material, f, 0);
      expect(step(material, f, 10 ** power).stored).toBeLessThanOrEqual(before.stored + 1e-14);
    }),
  );
});

test.each(["Ogden", "damaged"] as const)("%s stores or dissipates the work of a closed path", (name) => {
  fc.assert(
    fc.property(gradient, gradient, (first, second) => {
      const material = materialOf(MAKEUPS[name]);
      const corners = [REST, first, second, REST];
      let [f, state, work, peak] = [REST, step(material, REST, 0), 0, 0];
      for (let k = 0; k < 900; k++) {
        const [leg, share] = [Math.floor(k / 300), ((k % 300) + 1) / 300];
        const next = corners[leg].map((value, i) => value + share * (corners[leg + 1][i] - value));
        const after = step(material, next, 0.005);
        const [p, q] = [nominal(state.stress, f), nominal(after.stress, next)];
        work += next.reduce((sum, value, i) => sum + ((p[i] + q[i]) * (value - f[i])) / 2, 0);
        [f, state, peak] = [next, after, Math.max(peak, after.stored)];
      }
      expect(Math.abs(work - state.stored - state.lost)).toBeLessThan(2e-3 * peak + 1e-12);
      expect(state.lost > 0).toBe(name === "damaged");
    }),
    { numRuns: 6 },
  );
});

test("small steps in shear and in volume decay in 2 T and 2 T / 3", () => {
  const [small, t] = [1e-7, 0.8];
  const relaxed = (f: Gradient) => {
    const material = materialOf(MAKEUPS.viscoelastic);
    step(material, f, 0);
    return step(material, f, t).stress;
  };
  const shear = 1.7 + 0.7 * Math.exp(-t / 1) + 0.375 * Math.exp(-t / 20);
  const bulk = 80 + 30 * Math.exp((-3 * t) / 1) + 20 * Math.exp((-3 * t) / 20);
  expect(relaxed([1, 1, 1, small, 0])[3] / small).toBeCloseTo(shear, 5);
  expect(relaxed([1 + small, 1 + small, 1 + small, 0, 0])[0] / (3 * small)).toBeCloseTo(bulk, 3);
});

test("viscous flow is of second order in time while its axes turn", () => {
  const stressAfter = (steps: number) => {
    const material = materialOf(MAKEUPS.viscoelastic);
    for (let k = 1; k < steps; k++) step(material, [1, 1, 1, k / steps, 0], 1 / steps);
    return step(material, [1, 1, 1, 1, 0], 1 / steps).stress[0];
  };
  const exact = stressAfter(2048);
  expectSecondOrder((steps) => Math.abs(stressAfter(steps) - exact), 16);
});
