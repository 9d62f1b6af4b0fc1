import * as z from "zod";
import { arrayBinding } from "../expr/binding.ts";
import { type Dimension, LENGTH, product } from "../expr/dimension.ts";
import { Scope } from "../expr/scope.ts";
import type { Binding, Emitter } from "../expr/tree.ts";
import type { Face } from "../numerics/diffusion/faces.ts";
import { maskOf, type PointFunction, type Region } from "../numerics/geometry.ts";
import {
  AXES,
  type Box,
  GEOMETRIES,
  type Geometry,
  Grid,
  perAxis,
  radialAxis,
  type Triple,
} from "../numerics/grid.ts";
import type { Mask } from "../numerics/mask.ts";
import { stretchedBox } from "../numerics/stretched-line.ts";
import { type AxisMeaning, axesSchema, findAxis, readAxes, sharedDimension } from "./axes.ts";
import { buildGrid, gridSchema } from "./grading.ts";
import type { Model } from "./model.ts";
import { type MovingExtent, movingSchema } from "./moving.ts";
import { MovingEdge } from "./moving-edge.ts";
import { buildEnds, type MovingEnds } from "./moving-ends.ts";
import { blame, type Expression, expression, fail, identifier, type Place, vector } from "./settings.ts";
import { buildRegion, shapeSchema } from "./shape.ts";
import { patchesSchema, Walls } from "./walls.ts";

/** For a geometry with a radius: the axes that it has, and the power of length in its volumes. */
const RADIAL = {
  cylindrical: { dimensions: 1, volumeAxes: 2 },
  spherical: { dimensions: 1, volumeAxes: 3 },
  axisymmetric: { dimensions: 2, volumeAxes: 3 },
};

export const domainSchema = z
  .strictObject({
    axes: axesSchema.optional(),
    size: vector.describe("The length of each of one to three axes"),
    grid: gridSchema.optional(),
    geometry: z
      .enum(GEOMETRIES)
      .optional()
      .describe("cylindrical or spherical: the one axis is a radius. axisymmetric: y is. Default: cartesian"),
    origin: vector.optional().describe("The lowest corner. Default: 0"),
    periodic: z.array(identifier).optional().describe("The axes that wrap round"),
    thickness: expression
      .optional()
      .describe("Makes a 2D domain a slab, in which cells are balls and voxels have a volume"),
    shape: shapeSchema
      .optional()
      .describe("The part of the box that is in use: a mask for fields and a wall for cells"),
    patches: patchesSchema.optional(),
    moving: movingSchema.optional(),
  })
  .describe("The space of the model");

export type DomainSettings = z.output<typeof domainSchema>;

/** A name that has a value at every voxel and between voxels. Cells and `at()` can read any of these. */
export interface GridValue extends Binding {
  readonly at: PointFunction;
  /** Absent for the coordinates. */
  readonly values?: () => Float64Array;
  /** Where the value exists, if not in the whole box. */
  readonly mask?: Mask;
  readonly region?: Region;
  /** Its value on a face of a named piece of a wall, where that is better known than by `at`. */
  readonly onWall?: (face: Face, piece: string) => number;
  /** For a value that reads 0 beyond its region: the same, carried on from the nearest place, to take slopes of. */
  readonly continued?: GridValue;
  /** Whether it stays as it is all through a run. */
  readonly isFixed?: boolean;
  /** Present if the values must be worked out before `at` or `values` is used. */
  readonly refresh?: () => void;
}

/** Has a grid value brought up to date ahead of the loop that is being written. */
export function hoistRefresh(emitter: Emitter, { refresh }: Pick<GridValue, "refresh">): void {
  if (refresh) emitter.hoist(`${emitter.host(refresh)}()`);
}

export function isGridValue(binding: Binding): binding is GridValue {
  return "at" in binding;
}

export class Domain implements Box {
  readonly dimensions: number;
  readonly origin: Triple;
  readonly size: Triple;
  readonly periodic: Triple<boolean>;
  readonly meanings: Triple<AxisMeaning>;
  /** That of a distance: a length, unless some axes are traits. */
  readonly distanceDimension: Dimension;
  /** What expressions read as x, y and z, or by the axes' own names. */
  readonly coordinates: Triple<GridValue>;
  readonly geometry: Geometry;
  /** The power of length in a volume: the number of axes, with those that a slab or a symmetry stands for. */
  readonly volumeAxes: number;
  readonly grid?: Grid;
  /** Present if the ends move. `origin`, `size` and `grid` then describe the start, and `box` the present. */
  readonly ends?: MovingEnds;
  /** Present if the edge of its shape moves. `grid` is then the unit disc, and `box` only what pictures show. */
  readonly edge?: MovingEdge;
  /** Either of those. */
  readonly moving?: MovingExtent;
  /** Whether its extent is the work of moving walls, in this stage or an earlier one. */
  readonly hasMoved: boolean;
  /** The domain's shape, if it has one, and the voxels inside it. */
  readonly region?: Region;
  readonly mask?: Mask;
  readonly walls: Walls;
  /** The names that can be read at a voxel. */
  readonly scope: Scope;

  constructor(
    model: Model,
    private readonly settings: DomainSettings,
  ) {
    this.dimensions = settings.size.length;
    this.meanings = readAxes(model, settings.axes, this.dimensions);
    this.distanceDimension = sharedDimension(this.meanings.slice(0, this.dimensions));
    const sizes = settings.size.map((size, axis) =>
      model.constant(size, this.meanings[axis].dimension, { must: "positive" }),
    );
    if (settings.thickness) {
      if (this.dimensions !== 2) fail(settings.thickness, "only a domain with two axes has a thickness");
      sizes.push(model.constant(settings.thickness, LENGTH, { must: "positive" }));
    }
    this.geometry = settings.geometry ?? "cartesian";
    this.volumeAxes = this.geometry === "cartesian" ? sizes.length : RADIAL[this.geometry].volumeAxes;
    this.size = perAxis((axis) => sizes[axis] ?? 1);
    this.origin = this.perAxis(settings.origin, 0, (value, axis) =>
      model.constant(value, this.meanings[axis].dimension),
    );
    this.periodic = perAxis(
      (axis) => settings.periodic?.some((name) => this.axisNamed(name) === axis) ?? false,
    );
    const absent = settings.periodic?.find((name) => this.axisNamed(name) < 0);
    if (absent) fail([settings, "periodic"], `the domain has no ${absent} axis`);
    this.checkRadius();

    const { moving } = settings;
    this.edge = moving?.edge && new MovingEdge(model, this, settings, moving);
    this.grid = this.edge?.grid ?? (settings.grid && buildGrid(model, this, settings.grid));
    const inherited = this.inheritedExtent(model);
    if (inherited && this.grid) {
      this.grid = new Grid(stretchedBox(this.grid, ...inherited), this.grid.shape);
      [this.origin, this.size] = [this.grid.origin, this.grid.size];
    }
    this.ends = moving && !this.edge ? buildEnds(model, this, settings, moving) : undefined;
    this.moving = this.ends ?? this.edge;
    this.hasMoved = Boolean(this.moving ?? inherited);

    if (settings.shape && !this.edge) {
      if (model.handover?.previous?.domain?.edge && !model.handover.isOwn([settings, "shape"]))
        fail(
          settings.shape,
          'the stage before has moved this shape: keep it with "moving: { edge: 0 }", or give another',
        );
      this.region = buildRegion(model, this, settings.shape);
      this.mask = this.grid && maskOf(this.region, this.grid, model.world.heap.uint8(this.grid.voxels));
      if (this.mask?.voxels.length === 0) fail(settings.shape, "no voxel's centre lies in this shape");
    }
    this.walls = new Walls(model, this, settings.patches);
    this.scope = new Scope(
      "varies from place to place: use mean(), integral(), min(), max() or at()",
      model.scope,
    );
    this.coordinates = perAxis((axis) => this.coordinate(axis));
    for (const [axis, { name, isSpace }] of this.meanings.entries()) {
      this.scope.defineWeakly(AXES[axis], this.coordinates[axis]);
      if (!isSpace)
        blame([settings, "axes", axis], () => this.scope.define(name, "an axis", this.coordinates[axis]));
    }
  }

  /** As plain data. */
  get box(): Box {
    if (this.ends) return this.ends.box;
    const { dimensions, origin, size, periodic, geometry, grid } = this;
    return {
      dimensions,
      origin,
      size,
      periodic,
      ...(geometry !== "cartesian" && { geometry }),
      ...(grid?.grading && { grading: grid.grading }),
    };
  }

  get volumeDimension(): Dimension {
    return this.meanings
      .slice(0, this.volumeAxes)
      .map(({ dimension }) => dimension)
      .reduce(product);
  }

  /** The position of an axis that is called by its own name or by x, y or z; -1 if the domain has none. */
  axisNamed(name: string): number {
    return findAxis(this.meanings.slice(0, this.dimensions), name);
  }

  /** The grid, or an error that says what needs one. */
  needGrid(place: Place): Grid {
    return (
      this.grid ??
      fail(
        place,
        `this needs a grid: add "grid: [${this.settings.size.map(() => 100).join(", ")}]" to the domain`,
      )
    );
  }

  /** Reads a list that must have one entry for each axis; absent axes, or an absent list, get `otherwise`. */
  perAxis<T, V = Expression>(
    values: V[] | undefined,
    otherwise: T,
    read: (value: V, axis: number) => T,
  ): Triple<T> {
    if (values && values.length !== this.dimensions) {
      fail(
        values,
        `expected ${this.dimensions} values, one for each axis of the domain, but found ${values.length}`,
      );
    }
    return perAxis((axis) => (values?.[axis] ? read(values[axis], axis) : otherwise));
  }

  /** Makes a binding for an array on the grid, to be defined in `scope`. By default it is interpolated multilinearly. */
  gridValue(
    name: string,
    dimension: Dimension,
    values: () => Float64Array,
    mask?: Mask,
    at?: PointFunction,
  ): GridValue {
    const { moving } = this;
    const grid = this.needGrid(this.settings);
    const inGrid: PointFunction = at ?? ((x, y, z) => grid.interpolate(values(), x, y, z, mask?.nearest));
    return {
      ...arrayBinding(name, dimension, values),
      values,
      mask,
      at: moving?.inSpace(inGrid) ?? inGrid,
    };
  }

  /** The start and the length that moving ends have left, unless this stage gives an extent of its own. */
  private inheritedExtent({ handover }: Model): [start: number, length: number] | undefined {
    const { previous } = handover ?? {};
    if (!handover || !previous?.domain?.hasMoved || previous.domain.edge || this.edge) return undefined;
    if (["size", "origin"].some((key) => handover.isOwn([this.settings, key]))) return undefined;
    const [factor] = handover.scales(previous, this.settings);
    const { origin, size } = previous.domain.box;
    return [factor * origin[0], factor * size[0]];
  }

  private checkRadius(): void {
    const { geometry, settings } = this;
    if (geometry === "cartesian") return;
    const { dimensions } = RADIAL[geometry];
    if (this.dimensions !== dimensions) {
      const wanted =
        dimensions === 1 ? "one axis, the radius" : "two axes: x along the axis, and the radius y";
      fail([settings, "geometry"], `this geometry has ${wanted}; but the domain has ${this.dimensions}`);
    }
    const radius = radialAxis(this);
    if (!this.meanings[radius].isSpace)
      fail([settings, "geometry"], `${this.meanings[radius].name} is not space, so it is no radius`);
    if (this.origin[radius] < 0)
      fail([settings, "origin"], `${AXES[radius]} is a radius, so it cannot be negative`);
    if (this.periodic[radius])
      fail([settings, "periodic"], `${AXES[radius]} is a radius, so it cannot be periodic`);
    if (settings.thickness) fail(settings.thickness, "an axisymmetric domain has no thickness");
  }

  private coordinate(axis: number): GridValue {
    const { moving } = this;
    const [name, { dimension }] = [AXES[axis], this.meanings[axis]];
    const at: PointFunction = (...point) => point[axis];
    if (moving && axis < this.dimensions)
      return { ...arrayBinding(name, dimension, () => moving.centres(axis)), at };
    return {
      name,
      dimension,
      varies: true,
      isFixed: true,
      at,
      emit: (emitter) => {
        const { centres, stride, shape } = this.needGrid(this.settings);
        return `${emitter.host(centres[axis])}[((i / ${stride[axis]}) | 0) % ${shape[axis]}]`;
      },
    };
  }
}
