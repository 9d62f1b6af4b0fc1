import fc from "fast-check";
import { expect, test } from "vitest";
import { spanOf } from "../../../src/numerics/solid/loads.ts";
import { Mesh } from "../../../src/numerics/solid/mesh.ts";
import {
  areaOf,
  connectedParts,
  cutTriangles,
  type Triangle,
  triangulateLayers,
} from "../../../src/numerics/solid/triangulation.ts";
import { between } from "../../scenarios/support.ts";

const square = (n: number) =>
  triangulateLayers({ axis: 0, breaks: [0, 1], curves: [() => 0, () => 1], along: [n], across: [n] });
const area = (triangles: Triangle[]) => triangles.reduce((sum, triangle) => sum + areaOf(triangle), 0);

test("a disc is cut out in one piece, without slivers or cracks", () => {
  fc.assert(
    fc.property(between(0.4, 0.6), between(0.4, 0.6), between(0.25, 0.39), (cx, cy, radius) => {
      const triangles = cutTriangles(square(20), (x, y) => Math.hypot(x - cx, y - cy) <= radius);
      const mesh = new Mesh(connectedParts(triangles), 1);
      const perimeter = mesh.facets.reduce((sum, facet) => sum + Math.hypot(...spanOf(mesh, facet)), 0);
      expect(mesh.parts).toHaveLength(1);
      expect(Math.min(...triangles.map(areaOf))).toBeGreaterThan(0.01 / 800);
      expect(area(triangles) / (Math.PI * radius ** 2)).toBeCloseTo(1, 1.5);
      expect(perimeter / (2 * Math.PI * radius)).toBeCloseTo(1, 2);
    }),
    { numRuns: 30 },
  );
});

test("any shape gives triangles of positive area", () => {
  fc.assert(
    fc.property(between(3, 60), between(3, 60), between(-0.9, 0.9), (p, q, level) => {
      const triangles = cutTriangles(square(12), (x, y) => Math.sin(p * x + y) * Math.cos(q * y + x) > level);
      expect(triangles.filter((triangle) => !(areaOf(triangle) > 1e-8))).toEqual([]);
    }),
  );
});

test("a layer has no triangles where it has no thickness", () => {
  const curves = [() => -0.1, () => 0, (x: number) => Math.max(0, 0.2 - Math.abs(x - 0.5))];
  const triangles = triangulateLayers({ axis: 0, breaks: [0, 1], curves, along: [10], across: [1, 3] });
  expect(triangles).toHaveLength(20 + 18);
  expect(area(triangles)).toBeCloseTo(0.14, 12);
  expect(new Mesh([triangles], 1).facets.filter(({ side }) => side === "ymax")).toHaveLength(10);
});
