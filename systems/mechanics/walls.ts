import type { Heap } from "../../src/core/heap.ts";
import type { Domain } from "../../src/model/domain.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import type { Cells } from "../cells/cells.ts";
import { confinePoint, outwardNormal } from "../cells/confine.ts";
import type { Motion } from "../motion/motion.ts";
import type { Packing } from "./packing.ts";
import type { WallLaw } from "./wall-law.ts";

/** Keeps the slots of a packing within the domain, and adds the walls' force if there is one. */
export class Walls {
  /** By slot, from the anchor to the nearest wall. */
  clearances: Float64Array;

  private readonly domain: Domain;
  private readonly heap: Heap;
  /** The slots that could come within reach of a wall before the neighbours are listed again. */
  private readonly near: number[] = [];
  private nearCount = 0;
  /** Those of them that could come within reach of a side of the box. */
  private readonly nearBox: number[] = [];
  private boxCount = 0;
  /** Whether any slot may be near. Without a law it takes an anchor whose range reaches a wall. */
  private isAnyNear = true;
  private version = -1;
  private readonly point = new Float64Array(3);
  private readonly shift = new Float64Array(3);
  private readonly normal = new Float64Array(3);

  constructor(
    cells: Cells,
    private readonly packing: Packing,
    private readonly motion: Motion,
    private readonly law?: WallLaw,
  ) {
    this.domain = cells.domain;
    this.heap = cells.model.world.heap;
    this.clearances = this.heap.float64(0);
  }

  refresh(): void {
    this.law?.refresh();
  }

  /** Called whenever the packing has been filled. */
  load(): void {
    const { list, slacks, version } = this.packing;
    if (version !== this.version) this.measure();
    this.version = version;
    const { clearances, law, near } = this;
    const { slots, originals, items } = list;
    this.nearCount = this.boxCount = 0;
    if (!this.isAnyNear) return;
    for (let slot = 0; slot < slots; slot++) {
      const range = (law ? law.reachOf(items[slot]) : 0) + slacks[slot];
      if (!(clearances[slot] <= range && originals[slot] === slot)) continue;
      near[this.nearCount++] = slot;
      if (this.clearanceInBox(slot) <= range) this.nearBox[this.boxCount++] = slot;
    }
  }

  /** A centre that cannot be brought in, as in a sharp corner, goes back to its anchor. */
  confine(): void {
    const { point, shift } = this;
    const { centres, slacks, list } = this.packing;
    for (let k = 0; k < this.nearCount; k++) {
      const slot = this.near[k];
      if (this.clearances[slot] > slacks[slot]) continue;
      this.locate(slot);
      const isInside = confinePoint(this.domain, point, shift, this.motion.reboundOf(list.items[slot]));
      for (let axis = 0; axis < 3; axis++) {
        centres[4 * slot + axis] = isInside ? point[axis] + shift[axis] : list.balls[4 * slot + axis];
      }
    }
  }

  addForces(): void {
    const { law, nearBox } = this;
    if (!law) return;
    for (let k = 0; k < this.boxCount; k++) this.pushFromBox(law, nearBox[k]);
    const { region } = this.domain;
    if (region) for (let k = 0; k < this.nearCount; k++) this.pushFromShape(law, region, this.near[k]);
  }

  private pushFromBox(law: WallLaw, slot: number): void {
    const { dimensions, origin, size, periodic } = this.domain;
    const reach = law.reachOf(this.packing.list.items[slot]);
    this.locateInBox(slot);
    for (let axis = 0; axis < dimensions; axis++) {
      const offset = this.point[axis] - origin[axis];
      if (periodic[axis]) continue;
      if (offset < reach) this.pushFromSide(law, slot, axis, -1, offset);
      if (size[axis] - offset < reach) this.pushFromSide(law, slot, axis, 1, size[axis] - offset);
    }
  }

  private pushFromShape(law: WallLaw, region: Region, slot: number): void {
    const { point } = this;
    this.locateInBox(slot);
    const distance = -region.distance(point[0], point[1], point[2]);
    if (distance >= law.reachOf(this.packing.list.items[slot])) return;
    outwardNormal(this.domain, region, point, this.normal);
    this.push(law, slot, distance);
  }

  /** Where the domain has a shape, a side of the box is a wall only as far as it cuts through that shape. */
  private pushFromSide(law: WallLaw, slot: number, axis: number, sign: number, distance: number): void {
    const { point, normal } = this;
    const { region, size } = this.domain;
    for (let along = 0; along < 3; along++) normal[along] = along === axis ? sign : 0;
    const past = distance + 1e-9 * size[axis];
    if (
      region?.contains(
        point[0] + past * normal[0],
        point[1] + past * normal[1],
        point[2] + past * normal[2],
      ) === false
    )
      return;
    this.push(law, slot, distance);
  }

  private push(law: WallLaw, slot: number, distance: number): void {
    const { forces, list } = this.packing;
    law.evaluate(list.items[slot], Math.max(distance, 0));
    for (let axis = 0; axis < 3; axis++) forces[4 * slot + axis] -= law.results[0] * this.normal[axis];
    // A wall does not give way, so it counts for half of a pair.
    forces[4 * slot + 3] += Math.abs(law.results[1]) / 2 || 0;
  }

  private measure(): void {
    const { region } = this.domain;
    const { slots, balls } = this.packing.list;
    this.clearances = this.heap.atLeast(this.clearances, slots);
    this.isAnyNear = this.law !== undefined;
    for (let slot = 0; slot < slots; slot++) {
      const at = 4 * slot;
      const inShape = region ? -region.distance(balls[at], balls[at + 1], balls[at + 2]) : Number.MAX_VALUE;
      this.clearances[slot] = Math.min(inShape, this.clearanceInBox(slot));
      if (this.clearances[slot] <= balls[at + 3]) this.isAnyNear = true;
    }
  }

  private clearanceInBox(slot: number): number {
    const { dimensions, origin, size, periodic, region } = this.domain;
    let least = Number.MAX_VALUE;
    for (let axis = 0; axis < dimensions; axis++) {
      const offset = this.packing.list.balls[4 * slot + axis] - origin[axis];
      // Past a periodic edge the shape may have a wall that its distance knows nothing of.
      if (region || !periodic[axis]) least = Math.min(least, offset, size[axis] - offset);
    }
    return least;
  }

  private locate(slot: number): void {
    const { point } = this;
    const { centres } = this.packing;
    point[0] = centres[4 * slot];
    point[1] = centres[4 * slot + 1];
    point[2] = centres[4 * slot + 2];
  }

  private locateInBox(slot: number): void {
    const { point } = this;
    const { dimensions, origin, size, periodic } = this.domain;
    this.locate(slot);
    for (let axis = 0; axis < dimensions; axis++)
      if (periodic[axis]) point[axis] -= size[axis] * Math.floor((point[axis] - origin[axis]) / size[axis]);
  }
}
