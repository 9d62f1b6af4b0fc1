import { Sphere } from "../../components/bodies.ts";
import { acos } from "../../src/core/maths/index.ts";
import { type Balls, NeighbourList } from "../../src/numerics/neighbours/neighbour-list.ts";
import type { Cells } from "../cells/cells.ts";
import type { ContactVisitor, Touch } from "../contacts/contacts.ts";

/** PhysiCell's unit of pressure: the sum over twelve neighbours in its reference packing. */
const PRESSURE_UNIT = 0.027288820670331;
/** Spheres placed exactly one diameter apart touch, whatever the rounding. */
const ROUNDING = 1 + 1e-9;

/**
 * The share of a ball that lies beyond a plane at `cosine` radii from its centre, by the number of axes:
 * of its volume, and of its surface.
 */
const CAPS: Record<"volume" | "surface", ((cosine: number) => number)[]> = {
  volume: [
    (cosine) => (1 - cosine) / 2,
    (cosine) => (acos(cosine) - cosine * Math.sqrt(1 - cosine * cosine)) / Math.PI,
    (cosine) => ((1 - cosine) * (1 - cosine) * (2 + cosine)) / 4,
  ],
  // On a disc the OpenVT monolayer model takes the chord for the arc.
  surface: [
    (cosine) => (cosine === 1 ? 0 : cosine === -1 ? 1 : 0.5),
    (cosine) => (cosine === -1 ? 1 : Math.sqrt(1 - cosine * cosine) / Math.PI),
    (cosine) => (1 - cosine) / 2,
  ],
};

/** Which spheres touch. It has a neighbour list of its own, so that looking never disturbs the forces' list. */
export class SphereTouch implements Touch {
  readonly measures: Touch["measures"] = {
    pressure: (out) => this.findPressure(out),
    free_area: (out) => this.findFreeShare(CAPS.volume[this.cells.domain.dimensions - 1], out),
    free_rim: (out) => this.findFreeShare(CAPS.surface[this.cells.domain.dimensions - 1], out),
  };

  private list?: NeighbourList;
  private listed?: Int32Array;
  private range = new Float64Array(0);

  /** `touch` is the multiple of the summed radii within which spheres count as neighbours. */
  constructor(
    private readonly cells: Cells,
    private readonly touch: number,
  ) {}

  /** The size is that of the flat face between the two: 0 if they do not overlap. */
  forEachContact(visit: ContactVisitor): void {
    const { radius } = this.cells.size;
    const { volumeAxes } = this.cells.domain;
    const touch = ROUNDING * this.touch;
    this.forEachPair((a, b, distance) => {
      if (a === b || distance > touch * (radius[a] + radius[b])) return;
      const cosine = faceCosine(radius[a], radius[b], distance);
      const squared = radius[a] * radius[a] * (1 - cosine * cosine);
      visit(a, b, volumeAxes === 3 ? Math.PI * squared : volumeAxes === 2 ? 2 * Math.sqrt(squared) : 1);
    });
  }

  private findPressure(out: Float64Array): void {
    const { radius } = this.cells.size;
    this.forEachPair((a, b, distance) => {
      const overlap = 1 - distance / (radius[a] + radius[b]);
      if (!(overlap > 0)) return;
      out[a] += (overlap * overlap) / PRESSURE_UNIT;
      out[b] += (overlap * overlap) / PRESSURE_UNIT;
    });
  }

  private findFreeShare(cap: (cosine: number) => number, out: Float64Array): void {
    const { radius } = this.cells.size;
    this.forEachPair((a, b, distance) => {
      if (distance >= radius[a] + radius[b]) return;
      out[a] += cap(faceCosine(radius[a], radius[b], distance));
      out[b] += cap(faceCosine(radius[b], radius[a], distance));
    });
    for (const entity of this.cells.entities.select(Sphere)) out[entity] = Math.max(0, 1 - out[entity]);
  }

  private forEachPair(visit: (a: number, b: number, distance: number) => void): void {
    const { pairCount, pairs, items, balls } = this.currentList();
    for (let k = 0; k < pairCount; k++) {
      const a = pairs[2 * k];
      const b = pairs[2 * k + 1];
      const dx = balls[4 * b] - balls[4 * a];
      const dy = balls[4 * b + 1] - balls[4 * a + 1];
      const dz = balls[4 * b + 2] - balls[4 * a + 2];
      visit(items[a], items[b], Math.sqrt(dx * dx + dy * dy + dz * dz));
    }
  }

  private currentList(): NeighbourList {
    const { entities, position, size, model, domain } = this.cells;
    const spheres = entities.select(Sphere);
    const factor = ROUNDING * Math.max(1, this.touch);
    if (this.range.length < entities.capacity) this.range = new Float64Array(entities.capacity);
    for (let k = 0; k < spheres.length; k++) this.range[spheres[k]] = factor * size.radius[spheres[k]];
    const balls = { ...position, range: this.range };
    this.list ??= new NeighbourList(model.world.heap, domain);
    if (this.listed !== spheres || !isCurrent(this.list, balls)) this.list.build(spheres, balls);
    this.listed = spheres;
    return this.list;
  }
}

function isCurrent({ slots, items, originals, balls }: NeighbourList, { x, y, z, range }: Balls): boolean {
  for (let slot = 0; slot < slots; slot++) {
    const item = items[slot];
    const at = 4 * slot;
    const isSame =
      balls[at] === x[item] &&
      balls[at + 1] === y[item] &&
      balls[at + 2] === z[item] &&
      balls[at + 3] === range[item];
    if (!isSame && originals[slot] === slot) return false;
  }
  return true;
}

/** From a ball's centre to the plane in which its surface meets another's, in its own radii; within [-1, 1]. */
function faceCosine(own: number, other: number, distance: number): number {
  const cosine = (distance * distance + own * own - other * other) / (2 * distance * own);
  return Math.max(-1, Math.min(1, cosine || 0));
}
