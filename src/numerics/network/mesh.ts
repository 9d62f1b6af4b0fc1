/** The points of a vessel lie together: its start, the centre of each cell, and its end. */
export interface Vessel {
  readonly name: string;
  readonly length: number;
  readonly cells: number;
  /** Its end is joined to its start, with no junction between. */
  readonly periodic: boolean;
  /** The mean of the squared speed over a section, as a multiple of the squared mean: alpha. */
  readonly momentumFactor: number;
  /** The shear rate at the wall, as a multiple of the mean speed over the radius: S. */
  readonly shearFactor: number;
  /** The points at its start and at its end. */
  readonly first: number;
  readonly last: number;
}

export type VesselOptions = Omit<Vessel, "first" | "last">;

export interface VesselEnd {
  readonly vessel: Vessel;
  /** The direction along the vessel that leads out of it: -1 at its start, 1 at its end. */
  readonly outward: -1 | 1;
}

/** The wall at each of some places: P = floor + stiffness sqrt(A). */
export interface TubeLaw {
  readonly stiffness: Float64Array;
  /** The pressure at which the area vanishes. */
  readonly floor: Float64Array;
}

/** Equal cells along each vessel. The face `k` lies between the points `k` and `k + 1`. */
export class NetworkMesh {
  readonly vessels: readonly Vessel[];
  readonly points: number;
  /** For each point, the distance from its vessel's start and the width of its cell, which is 0 at an end. */
  readonly position: Float64Array;
  readonly width: Float64Array;
  readonly atPoints: TubeLaw;
  readonly atFaces: TubeLaw;

  constructor(options: readonly VesselOptions[]) {
    let points = 0;
    this.vessels = options.map((vessel) => {
      const first = points;
      points += vessel.cells + 2;
      return { ...vessel, first, last: points - 1 };
    });
    this.points = points;

    this.position = new Float64Array(points);
    this.width = new Float64Array(points);
    for (const { first, last, length, cells } of this.vessels) {
      this.width.fill(length / cells, first + 1, last);
      for (let k = first + 1; k < last; k++) this.position[k] = (length * (k - first - 0.5)) / cells;
      this.position[last] = length;
    }

    const tubeLaw = (): TubeLaw => ({ stiffness: new Float64Array(points), floor: new Float64Array(points) });
    this.atPoints = tubeLaw();
    this.atFaces = tubeLaw();
  }

  /** Reads values between the points of a vessel along straight lines. NaN beyond its ends, unless it is periodic. */
  interpolate(values: ArrayLike<number>, vessel: Vessel, given: number): number {
    const { first, last, length, cells, periodic } = vessel;
    const z = periodic ? given - length * Math.floor(given / length) : given;
    if (!isWithin(vessel, z)) return Number.NaN;

    const k = Math.min(first + Math.floor((z / length) * cells + 0.5), last - 1);
    const share = (z - this.position[k]) / (this.position[k + 1] - this.position[k]);
    return values[k] + share * (values[k + 1] - values[k]);
  }
}

export function isWithin({ length, periodic }: Vessel, z: number): boolean {
  return periodic || Math.abs(z / length - 0.5) <= 0.5 + 1e-9;
}

export function pointAt({ vessel, outward }: VesselEnd): number {
  return outward < 0 ? vessel.first : vessel.last;
}

/** The flow cannot be followed further at a place. */
export class NetworkFailure extends Error {
  constructor(
    readonly vessel: Vessel,
    readonly position: number,
    readonly reason: string,
  ) {
    super(reason);
  }
}
