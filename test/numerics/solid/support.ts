import { ogden, polynomial, stVenantKirchhoff } from "../../../src/numerics/solid/laws.ts";
import { type Freedom, Material, type MaterialKind } from "../../../src/numerics/solid/material.ts";
import { Mesh } from "../../../src/numerics/solid/mesh.ts";
import { triangulateLayers } from "../../../src/numerics/solid/triangulation.ts";

interface Makeup {
  law: MaterialKind["law"];
  spring: number[];
  branches?: number[][];
  damage?: number[];
}

const branches = [
  [30, 0.35, 4, 0.5],
  [20, -0.25, -3, 10],
];

export const MAKEUPS = {
  polynomial: { law: polynomial, spring: [100, 1, 1.1, 0.3] },
  "St Venant-Kirchhoff": { law: stVenantKirchhoff, spring: [5, 1] },
  Ogden: { law: ogden, spring: [80, 0.85, 4, -0.1, -2] },
  viscoelastic: { law: ogden, spring: [80, 0.85, 4], branches },
  damaged: { law: ogden, spring: [80, 0.85, 4], branches, damage: [0.01, 0.5] },
  smoothed: { law: ogden, spring: [80, 0.85, 4], branches, damage: [0.01, 0.5, 2, 20] },
} satisfies Record<string, Makeup>;

export function materialOf(
  { law, spring, branches = [], damage }: Makeup,
  points = 1,
  freedom: Freedom = "none",
) {
  const kind = damage ? (damage.length === 4 ? "gradient" : "local") : "none";
  const material = new Material(
    { law, springConstants: spring.length, branches: branches.length, damage: kind },
    points,
    freedom,
  );
  const constants = [...spring, ...branches.flat(), ...(damage ?? [])];
  for (let point = 0; point < points; point++) material.constants.set(constants, point * constants.length);
  return material;
}

/** From x = 0 to 1, between y = 1 and a curve. */
export function meshOf(
  columns: number,
  rows: number,
  depth: number | "circle",
  top = (x: number) => 2 + x * x,
) {
  const curves = [() => 1, top];
  return new Mesh(
    [triangulateLayers({ axis: 0, breaks: [0, 1], curves, along: [columns], across: [rows] })],
    depth,
  );
}
