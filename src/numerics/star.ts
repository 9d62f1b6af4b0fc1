import { atan2, cos, hypot, log, sin } from "../core/maths/index.ts";
import type { PointFunction, Region } from "./geometry.ts";
import { type Box, Grid } from "./grid.ts";

export type Point = readonly [x: number, y: number];

/** A shape is looked at in so many places along each axis, and along each ray. */
const [SURVEY, SAMPLES] = [64, 500];

/**
 * The unit disc in rays and rings. The first axis counts turns and the second is the radius, so that a voxel's volume
 * is its area. Voxel k of each ring lies on ray k, and ray 0 points along x.
 */
export function discGrid(rings: number, rays: number): Grid {
  const box: Box = {
    dimensions: 2,
    origin: [-0.5 / rays, 0, 0],
    size: [1, 1, 1],
    periodic: [true, false, false],
    geometry: "axisymmetric",
  };
  return new Grid(box, [rays, rings, 1]);
}

/** A shape whose whole edge is in sight of its centre, as the distance to the edge along evenly spaced rays. */
export class Star {
  readonly rays: number;
  /** Between two rays. */
  readonly angle: number;
  /** By axis, the direction of each ray. */
  readonly directions: readonly [Float64Array, Float64Array];

  /** `squares` holds the square of each distance, in which the area is linear. */
  constructor(
    readonly centre: Point,
    readonly squares: Float64Array,
  ) {
    this.rays = squares.length;
    this.angle = (2 * Math.PI) / this.rays;
    this.directions = [
      squares.map((_, ray) => cos(ray * this.angle)),
      squares.map((_, ray) => sin(ray * this.angle)),
    ];
  }

  /** That of a disc of the same area. */
  get meanRadius(): number {
    return Math.sqrt(this.squares.reduce((sum, square) => sum + square) / this.rays);
  }

  /** Of any whole number of a ray. */
  radius(ray: number): number {
    return Math.sqrt(this.squares[((ray % this.rays) + this.rays) % this.rays]);
  }

  /** Between rays, the inverse of the radius is linear. */
  radiusAt(turn: number): number {
    const ray = Math.floor(turn * this.rays);
    const share = turn * this.rays - ray;
    return 1 / ((1 - share) / this.radius(ray) + share / this.radius(ray + 1));
  }

  /** The point at a share of the way to the edge. */
  place(turn: number, share: number): Point {
    const [distance, angle] = [share * this.radiusAt(turn), 2 * Math.PI * turn];
    return [this.centre[0] + distance * cos(angle), this.centre[1] + distance * sin(angle)];
  }

  /**
   * A function of turns and shares, as one of x and y. Within the share `innermost` it runs straight to one value at the
   * centre: the mean round that ring, weighted so as to be exact for a plane.
   */
  inSpace(onDisc: PointFunction, innermost: number): PointFunction {
    return (x, y) => {
      const [dx, dy] = [x - this.centre[0], y - this.centre[1]];
      const turn = atan2(dy, dx) / (2 * Math.PI);
      const share = Math.min(1, hypot(dx, dy) / this.radiusAt(turn));
      if (share >= innermost) return onDisc(turn, share, 0);

      let [sum, total] = [0, 0];
      for (let ray = 0; ray < this.rays; ray++) {
        sum += onDisc(ray / this.rays, innermost, 0) / this.radius(ray);
        total += 1 / this.radius(ray);
      }
      return sum / total + (share / innermost) * (onDisc(turn, innermost, 0) - sum / total);
    };
  }

  /** From a ray to the next: the tangent of the angle between the ray and the edge's normal. */
  steepness(ray: number): number {
    return Math.abs(log(this.radius(ray + 1) / this.radius(ray))) / this.angle;
  }
}

/** Why a region is no star, and a point that shows it. */
export interface Blemish {
  readonly kind: "empty" | "centre outside" | "reaches the box" | "hidden";
  readonly at: Point;
}

/** The part of a region in a box, as seen from a centre, or else from its centroid. */
export function traceStar(region: Region, box: Box, rays: number, given?: Point): Star | Blemish {
  const inside = survey(region, box);
  if (inside.length === 0) return { kind: "empty", at: [box.origin[0], box.origin[1]] };
  const mean = (axis: number): number => inside.reduce((sum, point) => sum + point[axis], 0) / inside.length;

  // Each round leaves a small part of the distance to the centroid, so that a symmetric shape gets symmetric rays.
  let centre = given ?? ([mean(0), mean(1)] as const);
  for (let round = 0; !given && round < 8; round++) {
    const trial = cast(region, box, 64, centre);
    if (!(trial instanceof Star)) return trial;
    centre = centroidOf(trial);
  }

  const star = cast(region, box, rays, centre);
  if (!(star instanceof Star)) return star;
  const isInSight = ([x, y]: Point): boolean =>
    [0.2, 0.4, 0.6, 0.8, 0.9].every((share) =>
      region.contains(centre[0] + share * (x - centre[0]), centre[1] + share * (y - centre[1]), 0),
    );
  const hidden = inside.find((point) => !isInSight(point));
  return hidden ? { kind: "hidden", at: hidden } : star;
}

/** The points of a lattice that lie in the region. */
function survey(region: Region, { origin, size }: Box): Point[] {
  const [xs, ys] = [0, 1].map((axis) => {
    const low = Math.max(origin[axis], region.low[axis]);
    const high = Math.min(origin[axis] + size[axis], region.high[axis]);
    return Array.from(
      { length: low < high ? SURVEY : 0 },
      (_, k) => low + ((k + 0.5) * (high - low)) / SURVEY,
    );
  });
  return ys.flatMap((y) => xs.filter((x) => region.contains(x, y, 0)).map((x): Point => [x, y]));
}

function cast(region: Region, { origin, size }: Box, rays: number, centre: Point): Star | Blemish {
  if (!region.contains(...centre, 0)) return { kind: "centre outside", at: centre };
  const star = new Star(centre, new Float64Array(rays));
  const stride = hypot(size[0], size[1]) / SAMPLES;

  for (let ray = 0; ray < rays; ray++) {
    const at = (distance: number): Point => [
      centre[0] + distance * star.directions[0][ray],
      centre[1] + distance * star.directions[1][ray],
    ];
    const isInBox = (distance: number): boolean =>
      at(distance).every((place, axis) => Math.abs((place - origin[axis]) / size[axis] - 0.5) <= 0.5 + 1e-9);

    let within = 0;
    while (isInBox(within) && region.contains(...at(within + stride), 0)) within += stride;
    let beyond = within + stride;
    for (let halving = 0; halving < 52; halving++) {
      const middle = (within + beyond) / 2;
      if (region.contains(...at(middle), 0)) within = middle;
      else beyond = middle;
    }
    if (!isInBox(within)) return { kind: "reaches the box", at: at(within) };
    star.squares[ray] = within * within;
  }
  return star;
}

function centroidOf({ centre, squares, directions }: Star): Point {
  const area = squares.reduce((sum, square) => sum + square / 2, 0);
  const moment = (axis: number): number =>
    squares.reduce((sum, square, ray) => sum + (square * Math.sqrt(square) * directions[axis][ray]) / 3, 0);
  return [centre[0] + moment(0) / area, centre[1] + moment(1) / area];
}
