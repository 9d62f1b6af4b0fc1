import { brief, pointText, RunError } from "../core/errors.ts";
import { arrayBinding } from "../expr/binding.ts";
import { LENGTH, power } from "../expr/dimension.ts";
import type { PointFunction } from "../numerics/geometry.ts";
import type { Grid, Triple } from "../numerics/grid.ts";
import { type Blemish, discGrid, type Point, Star, traceStar } from "../numerics/star.ts";
import type { Domain, DomainSettings } from "./domain.ts";
import type { Layer, QuadLayer } from "./frame.ts";
import type { Model } from "./model.ts";
import type { ExtentVariable, MovingExtent, MovingSettings } from "./moving.ts";
import { Expression, fail } from "./settings.ts";
import { buildRegion, type Shape } from "./shape.ts";

/** A domain is gone at this share of its starting radius. */
const REMNANT = 0.01;
/** The edge may come no nearer to the centre than this share of the mean radius. */
const NEAREST = 0.02;
/** The tangent of 80 degrees: the most by which the edge's normal may turn from the ray. */
const STEEPEST = 5.67;
const [LEAST_RINGS, LEAST_RAYS, MOST_VOXELS] = [3, 8, 1_000_000];

const BLEMISHES: Record<Blemish["kind"], (where: string) => string> = {
  empty: () => "no part of this shape lies in the domain's box",
  "centre outside": (where) =>
    `the centre ${where} lies outside this shape: give "moving" a "centre" within it`,
  "reaches the box": (where) => `a shape whose edge moves must lie inside the box, but this reaches ${where}`,
  hidden: (where) =>
    `a shape whose edge moves must be star-shaped, but ${where} is out of sight of its centre`,
};

/** The extent of a plane shape whose edge moves. Its grid at rest is the unit disc, stretched along each ray. */
export class MovingEdge implements MovingExtent {
  readonly grid: Grid;
  readonly star: Star;
  /** The square of the radius on each ray, which is also the stretch of the voxels there. */
  readonly squares: ExtentVariable;
  /** Whether it starts where the stage before left it. */
  readonly isInherited: boolean;

  private readonly least: number;
  private readonly stretchValues: Float64Array;
  private readonly centreValues: readonly Float64Array[];

  constructor(
    model: Model,
    domain: Domain,
    written: DomainSettings,
    readonly settings: MovingSettings,
  ) {
    requirePlainPlane(domain, written, settings);
    const shape = written.shape ?? fail([settings, "edge"], 'give the domain its starting "shape"', "key");
    this.grid = readGrid(model, written, settings);
    const [rays] = this.grid.shape;

    const inherited = inheritedStar(model, written, rays);
    this.isInherited = inherited !== undefined;
    this.star = inherited ?? startingStar(model, domain, shape, settings, rays);
    const value = model.world.state.keep("domain/edge", this.star.squares);
    this.squares = { value, binding: arrayBinding("the domain's edge", power(LENGTH, 2), () => value) };
    this.stretchValues = new Float64Array(this.grid.voxels);
    this.centreValues = [0, 1].map(() => new Float64Array(this.grid.voxels));

    const { vanishes_at: least } = settings;
    const radius = this.star.meanRadius;
    this.least = least ? model.constant(least, LENGTH, { must: "positive" }) : REMNANT * radius;
    if (least && this.least >= radius)
      fail(
        least,
        `this must be less than the shape's mean radius (${brief(radius)}), but it is ${this.least}`,
      );
    const flaw = this.flaw();
    if (flaw) fail(shape, flaw);

    model.warnings.push(() => this.overflow(domain));
  }

  moves(wall: string): boolean {
    return wall === "edge";
  }

  stretches(): Float64Array {
    const { stretchValues, star } = this;
    for (let first = 0; first < stretchValues.length; first += star.rays)
      stretchValues.set(star.squares, first);
    return stretchValues;
  }

  placeOf([turn, share]: Triple): Triple {
    return [...this.star.place(turn, share), 0];
  }

  inSpace(atRest: PointFunction): PointFunction {
    return this.star.inSpace(atRest, this.grid.centres[1][0]);
  }

  centres(axis: number): Float64Array {
    const { rays, centre, directions, squares } = this.star;
    const values = this.centreValues[axis];
    for (const [ring, share] of this.grid.centres[1].entries()) {
      for (let ray = 0; ray < rays; ray++)
        values[ring * rays + ray] = centre[axis] + share * directions[axis][ray] * Math.sqrt(squares[ray]);
    }
    return values;
  }

  collapse(share: number = 1): "vanished" | undefined {
    return this.star.meanRadius <= share * this.least ? "vanished" : undefined;
  }

  /** Throws if the voxels can no longer follow the edge. */
  requireStar(time: number): void {
    const flaw = this.flaw();
    if (flaw) throw new RunError(`at t = ${brief(time)}, ${flaw}`);
  }

  /** Lays the fields among some layers on the voxels as they lie now, and adds the edge. */
  drawn(layers: readonly Layer[]): Layer[] {
    const { rays } = this.star;
    const fields = layers.filter((layer) => layer.kind === "field");
    // Each voxel is drawn as its two halves, on either side of its ray.
    const quantities = fields.map(({ name, unit, values }) => ({
      name,
      unit,
      values: new Float64Array(2 * values.length).map((_, half) => values[half >> 1]),
    }));
    const rim = Array.from({ length: 2 * rays + 1 }, (_, k) => this.star.place((k - 1) / (2 * rays), 1));
    const segments = Float64Array.from(rim.slice(1).flatMap((to, k) => [...rim[k], ...to]));
    const quads: QuadLayer = {
      kind: "quads",
      name: "domain",
      isBody: true,
      corners: this.corners(rim),
      quantities,
    };
    return [
      quads,
      { kind: "outline", name: "edge", segments },
      ...layers.filter(({ kind }) => kind !== "field"),
    ];
  }

  private corners(rim: readonly Point[]): Float64Array {
    const { centre } = this.star;
    const { edges, cells } = this.grid.axes[1];
    const corners = new Float64Array(16 * this.grid.voxels);
    let entry = 0;
    const add = (point: Point, share: number): void => {
      for (const axis of [0, 1]) corners[entry++] = centre[axis] + share * (point[axis] - centre[axis]);
    };
    for (let ring = 0; ring < cells; ring++) {
      for (let k = 1; k < rim.length; k++) {
        add(rim[k - 1], edges[ring]);
        add(rim[k - 1], edges[ring + 1]);
        add(rim[k], edges[ring + 1]);
        add(rim[k], edges[ring]);
      }
    }
    return corners;
  }

  private flaw(): string | undefined {
    const { star } = this;
    const nearest = NEAREST * star.meanRadius;
    const centre = (): string => `the centre ${pointText(...star.centre)}`;
    const near = (ray: number): string => `near ${pointText(...star.place(ray / star.rays, 1))}`;
    for (let ray = 0; ray < star.rays; ray++) {
      if (!(star.radius(ray) > nearest))
        return `the edge has all but reached ${centre()}, where the grid would fold`;
    }
    for (let ray = 0; ray < star.rays; ray++) {
      if (star.steepness(ray) > STEEPEST)
        return `the domain is about to stop being star-shaped: ${near(ray + 0.5)} its edge points within 10 degrees of ${centre()}`;
    }
    return undefined;
  }

  private overflow({ origin, size }: Domain): string | undefined {
    const { star } = this;
    const ends = Array.from(star.squares, (_, ray) => star.place(ray / star.rays, 1));
    const beyond = ends.find((end) =>
      end.some((place, axis) => Math.abs((place - origin[axis]) / size[axis] - 0.5) > 0.5 + 1e-9),
    );
    return beyond && `the edge has left the domain's box, which changes no result but cuts off the pictures`;
  }
}

function requirePlainPlane(domain: Domain, written: DomainSettings, settings: MovingSettings): void {
  if (domain.dimensions !== 2)
    fail(
      [settings, "edge"],
      `an edge moves in a domain with two axes, but this has ${domain.dimensions}`,
      "key",
    );
  for (const key of ["xmin", "xmax"] as const) {
    if (settings[key]) fail([settings, key], "a domain whose edge moves has no other wall", "key");
  }
  for (const key of ["periodic", "patches", "thickness", "axes"] as const) {
    if (written[key]) fail([written, key], `a domain whose edge moves takes no "${key}"`, "key");
  }
  if (domain.geometry !== "cartesian") fail([written, "geometry"], "an edge moves only in a plane");
}

function readGrid(model: Model, { grid }: DomainSettings, settings: MovingSettings): Grid {
  const advice = 'the numbers of rings and of rays, as in "grid: [16, 64]"';
  if (!grid) fail(settings, `this needs a grid: give the domain ${advice}`, "key");
  if (grid.length !== 2 || !grid.every((count) => count instanceof Expression))
    fail(grid, `where the edge moves, give ${advice}`);
  const [rings, rays] = grid.map((count) => model.constant(count, {}, { must: "positive whole" }));
  if (rings < LEAST_RINGS || rays < LEAST_RAYS)
    fail(grid, `give at least ${LEAST_RINGS} rings and ${LEAST_RAYS} rays, not ${rings} and ${rays}`);
  if (rings * rays > MOST_VOXELS)
    fail(grid, `where the edge moves, a grid may have at most ${MOST_VOXELS} voxels`);
  return discGrid(rings, rays);
}

function startingStar(
  model: Model,
  domain: Domain,
  shape: Shape,
  settings: MovingSettings,
  rays: number,
): Star {
  const [x, y] = settings.centre?.map((coordinate) => model.constant(coordinate, LENGTH)) ?? [];
  const traced = traceStar(buildRegion(model, domain, shape), domain, rays, settings.centre && [x, y]);
  return traced instanceof Star ? traced : fail(shape, BLEMISHES[traced.kind](pointText(...traced.at)));
}

/** The edge that the stage before has left, unless this one gives a shape of its own. */
function inheritedStar({ handover }: Model, written: DomainSettings, rays: number): Star | undefined {
  const previous = handover?.previous;
  const old = previous?.domain?.edge?.star;
  if (!handover || !previous || !old || handover.isOwn([written, "shape"])) return undefined;
  const centre = [written.moving ?? {}, "centre"] as const;
  if (handover.isOwn(centre))
    fail(centre, 'a stage that takes over the edge keeps its centre: give it a "shape"', "key");

  const [factor] = handover.scales(previous, written);
  const squareOn = (ray: number): number => old.radiusAt(ray / rays) * old.radiusAt(ray / rays);
  const squares = rays === old.rays ? old.squares : new Float64Array(rays).map((_, ray) => squareOn(ray));
  return new Star(
    [factor * old.centre[0], factor * old.centre[1]],
    squares.map((square) => factor * factor * square),
  );
}
