import { exp } from "../../src/core/maths/index.ts";
import { NUMBER, power } from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { perAxis } from "../../src/numerics/grid.ts";
import { Emission } from "../../src/numerics/imaging/emission.ts";
import { CENTRES, type FreeLumps, HEIGHT, LumpFit, VARIANCE } from "../../src/numerics/imaging/lump-fit.ts";
import { factorOf, Separable } from "../../src/numerics/imaging/separable.ts";
import { Lumps } from "../lumpy-fields/lumps.ts";
import { indicesOf, readLattice } from "./lattice.ts";
import type { Scan } from "./scan.ts";
import type { FitSettings, MlemSettings } from "./schema.ts";

/** A family of sources, and a way to find the member that best explains a scan. All is in the units of the scan's stage. */
export interface Method {
  readonly scan: Scan;
  /** How many numbers describe a member. */
  readonly size: number;
  solve(counts: Float64Array): Float64Array;
  means(unknowns: Float64Array, counts: Float64Array): Float64Array;
  /** The source at all combinations of coordinates, which are given for each axis. */
  values(unknowns: Float64Array, coordinates: readonly Float64Array[]): Float64Array;
}

const FIT_ITERATIONS = 100;
/** The work of a step grows with the bins times the square of this. */
const MOST_FREE_LUMPS = 1000;

/** Lumps on a lattice, each with a height of its own. */
export class LatticeMethod implements Method {
  readonly size: number;

  private readonly lattice: Float64Array[];
  private readonly variance: number;
  private readonly iterations: number;
  private response?: Separable;

  constructor(
    model: Model,
    domain: Domain,
    readonly scan: Scan,
    settings: MlemSettings,
  ) {
    this.lattice = readLattice(model, domain, settings.lumps, settings);
    this.size = this.lattice.reduce((count, { length }) => count * length, 1);
    this.variance = model.constant(settings.variance, power(domain.distanceDimension, 2), {
      must: "positive",
    });
    this.iterations = model.constant(settings.iterations, NUMBER, { must: "positive whole" });
  }

  emission(counts: Float64Array): Emission {
    const { camera } = this.scan;
    this.response ??= camera.ofLattice(this.lattice, this.variance);
    return new Emission(this.response, counts, camera.settings.background);
  }

  solve(counts: Float64Array): Float64Array {
    return this.emission(counts).mlem(this.iterations);
  }

  means(heights: Float64Array, counts: Float64Array): Float64Array {
    return this.emission(counts).means(heights);
  }

  values(heights: Float64Array, coordinates: readonly Float64Array[]): Float64Array {
    const factors = this.lattice.map((centres, axis) =>
      factorOf(coordinates[axis].length, centres.length, (point, lump) => {
        const gap = coordinates[axis][point] - centres[lump];
        return exp((-gap * gap) / (2 * this.variance));
      }),
    );
    return new Separable(factors).times(heights);
  }

  /** The share of the heights in the outermost lumps, where what lies beyond piles up. Nothing lies beyond a wall. */
  rimShare(heights: Float64Array): number {
    const { lattice } = this;
    const { origin, size } = this.scan.camera.box;
    const isOnRim = (along: number, axis: number): boolean => {
      const centres = lattice[axis];
      const spacing = centres[1] - centres[0];
      if (along === 0) return centres[0] - spacing > origin[axis];
      return along === centres.length - 1 && centres[along] + spacing < origin[axis] + size[axis];
    };

    let [onRim, total] = [0, 0];
    for (const [lump, height] of heights.entries()) {
      total += height;
      if (indicesOf(lattice, lump).some(isOnRim)) onRim += height;
    }
    return total > 0 ? onRim / total : 0;
  }
}

/** Lumps with free centres, which share a height and a variance. */
export class FitMethod implements Method {
  readonly size: number;
  private readonly lumps: FreeLumps;

  constructor(
    model: Model,
    domain: Domain,
    readonly scan: Scan,
    { lumps, largest_variance: largest, iterations }: FitSettings,
  ) {
    const count = model.constant(lumps, NUMBER, { must: "positive whole" });
    if (count > MOST_FREE_LUMPS)
      fail(lumps, `at most ${MOST_FREE_LUMPS} lumps can be fitted, but this is ${count}`);
    this.size = CENTRES + count * domain.dimensions;
    if (this.size > scan.camera.count)
      fail(lumps, `these lumps have ${this.size} unknowns, but the scan has only ${scan.camera.count} bins`);

    const longest = Math.max(...domain.size.slice(0, domain.dimensions));
    const area = power(domain.distanceDimension, 2);
    this.lumps = {
      count,
      largestVariance: largest ? model.constant(largest, area, { must: "positive" }) : longest * longest,
      iterations: iterations
        ? model.constant(iterations, NUMBER, { must: "positive whole" })
        : FIT_ITERATIONS,
    };
  }

  solve(counts: Float64Array): Float64Array {
    return new LumpFit(this.scan.camera, counts, this.lumps).solve();
  }

  means(unknowns: Float64Array, counts: Float64Array): Float64Array {
    return new LumpFit(this.scan.camera, counts, this.lumps).means(unknowns);
  }

  values(unknowns: Float64Array, coordinates: readonly Float64Array[]): Float64Array {
    const { box } = this.scan.camera;
    const centres = Array.from({ length: this.lumps.count }, (_, lump) =>
      perAxis((axis) => (axis < box.dimensions ? unknowns[CENTRES + lump * box.dimensions + axis] : 0)),
    );
    return new Lumps(box, centres, unknowns[HEIGHT], unknowns[VARIANCE]).atAll(coordinates);
  }
}
