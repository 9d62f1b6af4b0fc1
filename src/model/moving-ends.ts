import { arrayBinding, uniformBinding } from "../expr/binding.ts";
import { compileLoop, type Loop } from "../expr/compile.ts";
import { NUMBER } from "../expr/dimension.ts";
import { add } from "../expr/operations.ts";
import { read, type Tree } from "../expr/tree.ts";
import type { PointFunction } from "../numerics/geometry.ts";
import { type Box, type Grid, radialAxis, type Triple } from "../numerics/grid.ts";
import { StretchedLine, stretchedBox } from "../numerics/stretched-line.ts";
import type { Domain, DomainSettings } from "./domain.ts";
import type { Model } from "./model.ts";
import type { ExtentVariable, MovingExtent, MovingSettings } from "./moving.ts";
import { type Expression, fail } from "./settings.ts";

/** A domain, or its hole, is gone at this share of its starting size. */
const REMNANT = 1e-4;

export const ENDS = ["xmin", "xmax"] as const;
export type End = (typeof ENDS)[number];

/**
 * The extent of a line whose ends move. Its voxels stretch evenly with it. The domain's `grid` stays the one at rest,
 * which is how the line starts.
 */
export class MovingEnds implements MovingExtent {
  readonly start: ExtentVariable;
  readonly length: ExtentVariable;
  /** As written, for the ends that move. */
  readonly speeds: Readonly<Partial<Record<End, Expression>>>;

  private readonly shortest: number;
  /** The least radius of a hollow body's hole. */
  private readonly narrowest: number;
  private readonly line: StretchedLine;
  private readonly fillStretches: Loop;
  private readonly stretchValues: Float64Array;
  private readonly fillCentres: Loop;
  private readonly centreValues: Float64Array;

  constructor(
    model: Model,
    domain: Domain,
    private readonly grid: Grid,
    readonly settings: MovingSettings,
  ) {
    const { vanishes_at: shortest, ...speeds } = settings;
    const { name, dimension } = domain.meanings[0];
    const [[origin], [size]] = [grid.origin, grid.size];
    const isRadial = radialAxis(grid) === 0;
    if (!speeds.xmin && !speeds.xmax) fail(settings, 'give the velocity of "xmin", of "xmax" or of both');
    if (speeds.xmin && isRadial && origin === 0)
      fail(speeds.xmin, 'the radius is 0 here, so this end cannot move: give the domain an "origin"', "key");

    this.speeds = speeds;
    this.shortest = shortest ? model.constant(shortest, dimension, { must: "positive" }) : REMNANT * size;
    if (shortest && this.shortest >= size)
      fail(shortest, `this must be less than the domain's size (${size}), but it is ${this.shortest}`);
    this.narrowest = speeds.xmin && isRadial ? REMNANT * origin : -Infinity;

    const variable = (what: string, initial: number): ExtentVariable => {
      const value = model.world.state.keep(`domain/${what}`, Float64Array.of(initial));
      return { value, binding: uniformBinding(`the domain's ${what}`, dimension, () => value[0]) };
    };
    this.start = variable("start", origin);
    this.length = variable("length", size);

    const [start, length] = [read(this.start.binding), read(this.length.binding)];
    const given = (values: Float64Array): Tree => read(arrayBinding("a size", NUMBER, () => values));
    this.line = new StretchedLine(grid, start, length, given);
    this.fillStretches = compileLoop([this.line.stretches]);
    this.stretchValues = new Float64Array(grid.voxels);
    this.fillCentres = compileLoop([this.line.centres]);
    this.centreValues = new Float64Array(grid.voxels);

    for (const axis of ["x", name]) {
      model.scope.defineWeakly(`${axis}min`, () => ({ tree: start, dimension }));
      model.scope.defineWeakly(`${axis}max`, () => ({ tree: add(start, length), dimension }));
    }
  }

  moves(wall: string): boolean {
    return Object.hasOwn(this.speeds, wall);
  }

  get box(): Box {
    return stretchedBox(this.grid, this.start.value[0], this.length.value[0]);
  }

  /** The present length over that at rest. */
  get scale(): number {
    return this.length.value[0] / this.grid.size[0];
  }

  stretches(): Float64Array {
    this.fillStretches(this.grid.voxels, this.stretchValues);
    return this.stretchValues;
  }

  inSpace(atRest: PointFunction): PointFunction {
    return (x, y, z) => atRest(this.grid.origin[0] + (x - this.start.value[0]) / this.scale, y, z);
  }

  placeOf([x]: Triple): Triple {
    return [this.start.value[0] + (x - this.grid.origin[0]) * this.scale, 0, 0];
  }

  centres(): Float64Array {
    this.fillCentres(this.grid.voxels, this.centreValues);
    return this.centreValues;
  }

  /** The outcome, if the length or the hole has fallen to this share of the least that it may be. */
  collapse(share: number = 1): "vanished" | "closed" | undefined {
    if (this.length.value[0] <= share * this.shortest) return "vanished";
    return this.start.value[0] <= share * this.narrowest ? "closed" : undefined;
  }
}

export function buildEnds(
  model: Model,
  domain: Domain,
  settings: DomainSettings,
  moving: MovingSettings,
): MovingEnds {
  if (domain.dimensions > 1) {
    const advice = domain.dimensions === 2 ? '; in a plane, move the "edge" of a shape' : "";
    fail(
      moving,
      `only a domain with one axis has ends that can move, but this has ${domain.dimensions}${advice}`,
      "key",
    );
  }
  if (moving.centre) fail([moving, "centre"], 'only an "edge" has a centre', "key");
  for (const key of ["periodic", "shape", "patches"] as const) {
    if (settings[key]) fail([settings, key], `a domain whose ends move takes no "${key}"`, "key");
  }
  return new MovingEnds(model, domain, domain.needGrid(moving), moving);
}
