import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import type { FieldLayer, Layer, MeshData } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { NODES } from "../../src/numerics/solid/element.ts";
import { coveredVoxels, type Spot } from "../../src/numerics/solid/locator.ts";
import type { Deformable } from "./deformable.ts";
import type { Quantities } from "./quantities.ts";
import type { QuantityName } from "./schema.ts";

/** Shows a body as it is deformed: its outline with its mesh, and some quantities on the voxels that it covers. */
export function showSolid(model: Model, grid: Grid, solid: Deformable, quantities: Quantities): void {
  const { mesh, settings, solver } = solid;
  const usual: QuantityName[] = ["von_mises", "displacement"];
  const shown =
    settings.show ?? (solid.material.kind.damage === "none" ? usual : ["damage" as const, ...usual]);
  const factor = settings.magnify ? model.constant(settings.magnify, NUMBER, { must: "zero or more" }) : 1;
  const about = factor === 1 ? undefined : `Displacements are drawn ${factor} times their size`;

  const elements = Array.from({ length: mesh.elements }, (_, element) => element);
  const middles = elements.map(
    (element): Spot => ({ element, shares: [1 / 3, 1 / 3, 1 / 3], isInside: true }),
  );
  const triangles = mesh.nodesOf.filter((_, k) => k % NODES < 3);

  const meshData = (): MeshData => ({
    points: [mesh.x, mesh.y].map((along) => along.subarray(0, mesh.corners)),
    displacements: [0, 1].map((axis) =>
      new Float64Array(mesh.corners).map((_, k) => solver.unknowns[2 * k + axis]),
    ),
    triangles,
    quantities: shown
      .filter((name) => quantities[name][0] !== LENGTH)
      .map((name) => ({
        name,
        unit: model.units.label(quantities[name][0]),
        values: Float64Array.from(middles, quantities[name][1]),
      })),
  });

  model.show((): Layer[] => {
    solid.start();
    const [xs, ys] = [mesh.x, mesh.y].map((along, axis) =>
      along.map((at, k) => at + factor * solver.unknowns[2 * k + axis]),
    );
    const covered = coveredVoxels(mesh, xs, ys, grid);
    const inside = new Uint8Array(grid.voxels);
    for (const voxel of covered.keys()) inside[voxel] = 1;

    const fields = shown.map((name): FieldLayer => {
      const [dimension, valueAt, drawn = valueAt] = quantities[name];
      const values = new Float64Array(grid.voxels);
      for (const [voxel, spot] of covered) values[voxel] = drawn(spot);
      const unit = model.units.label(dimension);
      return { kind: "field", name: `${solid.name}.${name}`, about, unit, shape: grid.shape, values, inside };
    });
    const ends = mesh.facets.flatMap(({ nodes: [start, middle, end] }) => [start, middle, middle, end]);
    const segments = Float64Array.from(ends.flatMap((node) => [xs[node], ys[node]]));
    return [...fields, { kind: "outline", name: solid.name, segments, mesh: meshData() }];
  });
}
