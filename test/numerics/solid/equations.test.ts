import { describe, expect, test } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { Workspace } from "../../../src/numerics/linear/workspace.ts";
import { POINTS } from "../../../src/numerics/solid/element.ts";
import { Equations } from "../../../src/numerics/solid/equations.ts";
import { Loads } from "../../../src/numerics/solid/loads.ts";
import { KAPPA } from "../../../src/numerics/solid/material.ts";
import { SolidSolver } from "../../../src/numerics/solid/solver.ts";
import { Tangent } from "../../../src/numerics/solid/tangent.ts";
import { expectSecondOrder } from "../../scenarios/support.ts";
import { MAKEUPS, materialOf, meshOf } from "./support.ts";

const space = new Workspace(new Heap());
const makeups = {
  ...MAKEUPS,
  linear: { law: "linear" as const, spring: [50, 1], damage: [0.01, 0.5, 2, 20] },
};

describe.each(["plane strain", "plane stress", "axisymmetric"])("in %s", (mode) => {
  test.each(Object.entries(makeups))("the tangent of %s is the derivative of its residual", (_, makeup) => {
    const isThin = mode === "plane stress";
    const mesh = meshOf(2, 2, mode === "axisymmetric" ? "circle" : 1);
    const material = materialOf(makeup, POINTS * mesh.elements, isThin ? "z" : "none");
    const equations = new Equations(mesh, material, isThin);
    const loads = new Loads(mesh);
    loads.all.set(loads.all.map((_, k) => 0.1 * Math.sin(k)));
    const held = [...mesh.x.keys()].flatMap((node) => (mesh.x[node] === 0 ? [2 * node, 2 * node + 1] : []));

    const bent = (size: number) =>
      new Float64Array(equations.size).map((_, k) => {
        const [x, y] = [mesh.x[k >> 1], mesh.y[k >> 1]];
        if (k >= equations.motions) return size * (2 + Math.sin(k));
        if (mesh.nodesOf.indexOf(k >> 1) % 7 === 6) return 0.002 * Math.sin(k);
        return size * (k % 2 ? x * x - 0.3 * x * y : 0.4 * x * y);
      });
    material.begin(0.3);
    expect(equations.evaluate(bent(-0.05), loads)).toBeUndefined();
    material.commit();
    material.begin(0.3);

    const u = bent(0.15);
    const direction = u.map((_, k) => (held.includes(k) ? 0 : Math.cos(3 * k)));
    const [above, below] = [1e-7, -1e-7, 0].map((shift) => {
      expect(
        equations.evaluate(
          u.map((value, k) => value + shift * direction[k]),
          loads,
        ),
      ).toBeUndefined();
      return equations.residual.slice();
    });
    const tangent = new Tangent(space, equations, held);
    tangent.factorise(u, loads);
    const found = above.map((value, k) => (held.includes(k) ? 0 : (value - below[k]) / 2e-7));
    tangent.solve(found);
    expect(Math.max(...found.map((value, k) => Math.abs(value - direction[k])))).toBeLessThan(1e-4);
  });
});

test("phi smooths a wave in kappa by 1 / (1 + q^2 c / beta), and keeps its integral", () => {
  const [q, c, beta] = [2 * Math.PI, 0.5, 20];
  expectSecondOrder((n) => {
    const mesh = meshOf(n, 2, 1, () => 1 + 2 / n);
    const material = materialOf({ ...MAKEUPS.Ogden, damage: [100, 1, c, beta] }, POINTS * mesh.elements);
    for (const [point, x] of mesh.pointX.entries())
      material.records[point * material.recordLength + KAPPA] = 0.3 + 0.1 * Math.cos(q * x);
    const equations = new Equations(mesh, material, false);
    const solver = new SolidSolver(space, equations, [...Array(equations.motions).keys()]);
    expect(solver.advance(() => new Loads(mesh), 1)).toBeUndefined();

    const phi = solver.unknowns.subarray(equations.motions);
    const sum = mesh.nodesOf.reduce((total, node, k) => total + (k % 7 < 3 ? phi[node] : 0), 0);
    expect(sum / (3 * mesh.elements)).toBeCloseTo(0.3, 8);
    const exact = (x: number) => 0.3 + (0.1 * Math.cos(q * x)) / (1 + (q * q * c) / beta);
    return Math.max(...phi.map((value, node) => Math.abs(value - exact(mesh.x[node]))));
  }, 16);
});
