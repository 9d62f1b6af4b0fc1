import type { Domain } from "../../src/model/domain.ts";
import type { Cells } from "../cells/cells.ts";
import { confinePoint, outwardNormal } from "../cells/confine.ts";
import type { Motion } from "../motion/motion.ts";
import type { Packing } from "./packing.ts";
import type { WallLaw } from "./wall-law.ts";

/** Keeps the slots of a packing within the domain, and adds the walls' force if there is one. */
export class Walls {
  private readonly domain: Domain;
  /** The slots that could come within reach of a wall before the neighbours are listed again. */
  private readonly near: number[] = [];
  private nearCount = 0;
  /** By slot, from the anchor to the nearest wall. */
  private clearances = new Float64Array(0);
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
    let count = 0;
    for (let slot = 0; slot < slots; slot++) {
      const reach = law ? law.reachOf(items[slot]) : 0;
      if (clearances[slot] <= reach + slacks[slot] && originals[slot] === slot) near[count++] = slot;
    }
    this.nearCount = count;
  }

  /** A centre that cannot be brought in, as in a sharp corner, goes back to its anchor. */
  confine(): void {
    const { point, shift } = this;
    const { centres, slacks, list } = this.packing;
    for (let k = 0; k < this.nearCount; k++) {
      const slot = this.near[k];
      if (this.clearances[slot] > slacks[slot]) continue;
      this.locate(centres, slot);
      const isInside = confinePoint(this.domain, point, shift, this.motion.reboundOf(list.items[slot]));
      for (let axis = 0; axis < 3; axis++) {
        centres[4 * slot + axis] = isInside ? point[axis] + shift[axis] : list.balls[4 * slot + axis];
      }
    }
  }

  addForces(): void {
    const { law, point, normal } = this;
    if (!law) return;
    const { dimensions, origin, size, periodic, region } = this.domain;
    const { centres, list } = this.packing;
    for (let k = 0; k < this.nearCount; k++) {
      const slot = this.near[k];
      const reach = law.reachOf(list.items[slot]);
      this.locate(centres, slot);
      for (let axis = 0; axis < dimensions; axis++) {
        const offset = point[axis] - origin[axis];
        if (periodic[axis]) point[axis] -= size[axis] * Math.floor(offset / size[axis]);
      }
      for (let axis = 0; axis < dimensions; axis++) {
        const offset = point[axis] - origin[axis];
        if (periodic[axis]) continue;
        if (offset < reach) this.pushFromSide(law, slot, axis, -1, offset);
        if (size[axis] - offset < reach) this.pushFromSide(law, slot, axis, 1, size[axis] - offset);
      }
      if (!region) continue;
      const distance = -region.distance(point[0], point[1], point[2]);
      if (distance >= reach) continue;
      outwardNormal(this.domain, region, point, normal);
      this.push(law, slot, distance);
    }
  }

  /** Where the domain has a shape, a side of the box is a wall only as far as it cuts through that shape. */
  private pushFromSide(law: WallLaw, slot: number, axis: number, sign: number, distance: number): void {
    const { point, normal } = this;
    const { region, size } = this.domain;
    normal.fill(0)[axis] = sign;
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
    const { dimensions, origin, size, periodic, region } = this.domain;
    const { slots, balls } = this.packing.list;
    if (this.clearances.length < slots) this.clearances = new Float64Array(balls.length >> 2);
    for (let slot = 0; slot < slots; slot++) {
      const at = 4 * slot;
      let least = region ? -region.distance(balls[at], balls[at + 1], balls[at + 2]) : Number.MAX_VALUE;
      for (let axis = 0; axis < dimensions; axis++) {
        const offset = balls[at + axis] - origin[axis];
        // Past a periodic edge the shape may have a wall that its distance knows nothing of.
        if (region || !periodic[axis]) least = Math.min(least, offset, size[axis] - offset);
      }
      this.clearances[slot] = least;
    }
  }

  private locate(centres: Float64Array, slot: number): void {
    for (let axis = 0; axis < 3; axis++) this.point[axis] = centres[4 * slot + axis];
  }
}
