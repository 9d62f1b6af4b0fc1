import { type Dimension, PRESSURE, product, RATE, SPEED } from "../../src/expr/dimension.ts";
import type { GridValue } from "../../src/model/domain.ts";
import type { Layer } from "../../src/model/frame.ts";
import type { Model } from "../../src/model/model.ts";
import { NearestWall, valueAt, type WallPlace } from "../../src/numerics/flow/nearest-wall.ts";
import type { WallSamples } from "../../src/numerics/flow/walls.ts";
import { sectionDimension, VISCOSITY } from "./dimensions.ts";
import type { Fluid } from "./fluid.ts";

type AtPoint = (x: number, y: number) => number;

/** Makes the flow readable by expressions, on the grid and at any point, and offers it to writers and viewers. */
export function defineFlowValues(model: Model, fluid: Fluid): void {
  const { domain, grid, mask, mesh } = fluid.space;
  const [xs, ys] = grid.centres;

  const define = (
    name: string,
    dimension: Dimension,
    at: AtPoint,
    atVoxel?: (voxel: number) => number,
  ): GridValue => {
    let values: Float64Array | undefined;
    let edition = -1;
    const sample = (): Float64Array => {
      values ??= model.world.heap.float64(grid.voxels);
      if (edition === fluid.edition) return values;
      edition = fluid.edition;
      for (let j = 0, voxel = 0; j < ys.length; j++) {
        for (let i = 0; i < xs.length; i++, voxel++)
          values[voxel] = atVoxel ? atVoxel(voxel) : at(xs[i], ys[j]);
      }
      return values;
    };
    const value = domain.gridValue(`flow.${name}`, dimension, sample, mask, at);
    domain.scope.define(value.name, "a value of the flow", value);
    return value;
  };

  const velocity = ["x", "y"].map((name, axis) =>
    define(name, SPEED, (x, y) => fluid.velocityAt(axis, x, y)),
  );
  const pressure = define("pressure", PRESSURE, (x, y) => fluid.pressureAt(x, y));
  define("speed", SPEED, (x, y) => {
    const u = fluid.velocityAt(0, x, y);
    const v = fluid.velocityAt(1, x, y);
    return Math.sqrt(u * u + v * v);
  });
  const shearRate = define("shear_rate", RATE, (x, y) =>
    fluid.solution.between(fluid.solution.shearRate(), x, y),
  );
  define("viscosity", VISCOSITY, (x, y) => fluid.solution.between(fluid.solution.viscosity(), x, y));
  const flowRate = product(SPEED, sectionDimension(domain));
  define("stream_function", flowRate, (x, y) => fluid.streamFunctionAt(x, y));

  // Kept for as long as the walls cut the mesh in the same places.
  let search: { walls: WallSamples; nearest: NearestWall; ofVoxel: (WallPlace | undefined)[] } | undefined;
  const wallSearch = (): NonNullable<typeof search> => {
    const walls = fluid.solution.walls();
    if (search?.walls !== walls)
      search = { walls, nearest: new NearestWall(walls, mesh.y.widths[0]), ofVoxel: [] };
    return search;
  };
  define(
    "wall_shear",
    PRESSURE,
    (x, y) => {
      const { walls, nearest } = wallSearch();
      return valueAt(walls.shearStress, nearest.locate(mesh.x.fold(x), mesh.y.fold(y)));
    },
    (voxel) => {
      const { walls, nearest, ofVoxel } = wallSearch();
      ofVoxel[voxel] ??= nearest.locate(xs[voxel % xs.length], ys[Math.floor(voxel / xs.length)]);
      return valueAt(walls.shearStress, ofVoxel[voxel]);
    },
  );

  const valuesOf = (value: GridValue): Float64Array => value.values?.() as Float64Array;
  const onGrid = { shape: grid.shape, inside: mask?.inside };
  const field = (value: GridValue): Layer => {
    return {
      kind: "field",
      name: value.name,
      unit: model.units.label(value.dimension),
      values: valuesOf(value),
      ...onGrid,
    };
  };
  model.show(() => [
    {
      kind: "vectors",
      name: "flow",
      unit: model.units.label(SPEED),
      components: velocity.map(valuesOf),
      ...onGrid,
    },
    field(pressure),
    field(shearRate),
    {
      kind: "outline",
      name: "walls",
      segments: Float64Array.from(
        fluid.solution.walls().segments.flatMap(({ from, to }) => [...from, ...to]),
      ),
    },
  ]);
  model.defaultObservables.set("speed_max", "max(flow.speed)");
}
