import { Sphere } from "../../components/bodies.ts";
import { Anchor, ForcedVelocity } from "../../components/mechanics.ts";
import type { Columns } from "../../src/core/component.ts";
import type { Heap } from "../../src/core/heap.ts";
import { NeighbourList } from "../../src/numerics/neighbours/neighbour-list.ts";
import type { Cells } from "../cells/cells.ts";
import { moveTo } from "../cells/confine.ts";
import type { Motion } from "../motion/motion.ts";
import type { Material } from "./material.ts";

/** A sphere lists its neighbours out to its reach and this share more, so that the list lasts a while. */
export const SKIN = 0.15;

/**
 * The spheres, copied out of their columns into the slots of a neighbour list, in the records of
 * assembly/pair-forces.ts. The order of the slots, and so of all sums, follows from the anchors, which are state.
 */
export class Packing {
  readonly list: NeighbourList;
  /** Rises whenever the slots change. */
  version = 0;
  /** The mean reach, as a length. */
  typicalReach = 0;
  centres: Float64Array;
  forces: Float64Array;
  drives: Float64Array;
  /** How far each slot may stray from its anchor before a pair could be missed. */
  slacks: Float64Array;
  history?: Float64Array;

  private readonly heap: Heap;
  private readonly anchor: Columns<typeof Anchor.shape>;
  private readonly forcedVelocity?: Columns<typeof ForcedVelocity.shape>;
  private readonly anchored: Int32Array;
  /** The spheres that the list was built for; none after a restore. */
  private listed?: Int32Array;
  private readonly point = new Float64Array(3);

  /** `reachOf` gives the distance out to which a sphere acts; two act within the sum of theirs. */
  constructor(
    private readonly cells: Cells,
    private readonly material: Material,
    private readonly motion: Motion,
    private readonly reachOf: (entity: number) => number,
    keepsHistory: boolean,
  ) {
    const { heap, state } = cells.model.world;
    this.heap = heap;
    this.list = new NeighbourList(heap, cells.domain);
    this.anchor = cells.entities.columns(Anchor);
    this.anchored = state.keep("mechanics/anchored", new Int32Array(1));
    this.centres = heap.float64(0);
    this.forces = heap.float64(0);
    this.drives = heap.float64(0);
    this.slacks = heap.float64(0);
    if (keepsHistory) {
      this.forcedVelocity = cells.entities.columns(ForcedVelocity);
      this.history = heap.float64(0);
    }
    state.onRestore(() => {
      this.listed = undefined;
    });
  }

  /** Fills the slots from the columns, and lists the neighbours anew if the old list could miss a pair. */
  load(): void {
    const spheres = this.cells.entities.select(Sphere);
    let total = 0;
    for (let k = 0; k < spheres.length; k++) total += this.reachOf(spheres[k]);
    this.typicalReach = total / spheres.length;
    if (this.listed !== spheres && this.areAnchored(spheres)) this.build(spheres);
    if (this.listed !== spheres || !this.gather()) this.relist();
  }

  /** Anchors the spheres where their columns have them, and fills the slots. */
  relist(): void {
    const { anchor } = this;
    const { position, cell, entities } = this.cells;
    const spheres = entities.select(Sphere);
    for (let k = 0; k < spheres.length; k++) {
      const entity = spheres[k];
      const reach = this.reachOf(entity);
      anchor.id[entity] = cell.id[entity];
      anchor.x[entity] = position.x[entity];
      anchor.y[entity] = position.y[entity];
      anchor.z[entity] = position.z[entity];
      anchor.range[entity] = reach + SKIN * Math.max(reach, this.typicalReach);
    }
    this.anchored[0] = spheres.length;
    this.build(spheres);
    this.gather();
  }

  /** Writes the slots back to the columns, within the domain. */
  store(): void {
    const { cells, centres, history, forcedVelocity, point } = this;
    const { slots, items, originals } = this.list;
    const { x, y, z } = cells.position;
    for (let slot = 0; slot < slots; slot++) {
      if (originals[slot] !== slot) continue;
      const entity = items[slot];
      const at = 4 * slot;
      point[0] = centres[at] + this.wrapped(0, x[entity], at);
      point[1] = centres[at + 1] + this.wrapped(1, y[entity], at);
      point[2] = centres[at + 2] + this.wrapped(2, z[entity], at);
      if (!Number.isFinite(point[0] + point[1] + point[2])) {
        throw cells.faultIn(entity, cells.stateOf(entity).type.settings, "the force is not a finite number");
      }
      moveTo(cells, entity, point, this.motion.reboundOf(entity));
      if (!history || !forcedVelocity) continue;
      forcedVelocity.x[entity] = history[at];
      forcedVelocity.y[entity] = history[at + 1];
      forcedVelocity.z[entity] = history[at + 2];
    }
  }

  /** Moves the periodic images to where their originals are. */
  placeImages(): void {
    const { centres } = this;
    const { imageCount, images, originals, balls } = this.list;
    for (let k = 0; k < imageCount; k++) {
      const image = 4 * images[k];
      const original = 4 * originals[images[k]];
      for (let axis = 0; axis < 3; axis++) {
        centres[image + axis] = balls[image + axis] + (centres[original + axis] - balls[original + axis]);
      }
    }
  }

  /** Hands the forces on the images to their originals. */
  collectFromImages(): void {
    const { forces } = this;
    const { imageCount, images, originals } = this.list;
    for (let k = 0; k < imageCount; k++) {
      for (let part = 0; part < 4; part++)
        forces[4 * originals[images[k]] + part] += forces[4 * images[k] + part];
    }
  }

  private areAnchored(spheres: Int32Array): boolean {
    const { id } = this.cells.cell;
    return (
      spheres.length === this.anchored[0] && spheres.every((entity) => this.anchor.id[entity] === id[entity])
    );
  }

  private build(spheres: Int32Array): void {
    const { heap, list } = this;
    list.build(spheres, this.anchor);
    this.listed = spheres;
    this.version++;
    this.centres = heap.atLeast(this.centres, 4 * list.slots);
    this.forces = heap.atLeast(this.forces, 4 * list.slots).fill(0);
    this.drives = heap.atLeast(this.drives, 4 * list.slots).fill(0);
    this.slacks = heap.atLeast(this.slacks, list.slots).fill(Number.POSITIVE_INFINITY);
    this.history &&= heap.atLeast(this.history, 4 * list.slots).fill(0);
  }

  /** Returns whether every sphere is within its slack. Images keep no mobility and endless slack. */
  private gather(): boolean {
    const { centres, drives, slacks, history, forcedVelocity } = this;
    const { slots, items, originals, balls } = this.list;
    const { x, y, z } = this.cells.position;
    const { radius } = this.cells.size;
    const { drag, fixed } = this.material;
    const { drift } = this.motion;
    let isHeld = true;
    for (let slot = 0; slot < slots; slot++) {
      const entity = items[slot];
      const at = 4 * slot;
      centres[at + 3] = radius[entity];
      if (originals[slot] !== slot) continue;
      centres[at] = x[entity] - this.wrapped(0, x[entity], at);
      centres[at + 1] = y[entity] - this.wrapped(1, y[entity], at);
      centres[at + 2] = z[entity] - this.wrapped(2, z[entity], at);
      const dx = centres[at] - balls[at];
      const dy = centres[at + 1] - balls[at + 1];
      const dz = centres[at + 2] - balls[at + 2];
      const slack = balls[at + 3] - this.reachOf(entity);
      if (slack < 0 || dx * dx + dy * dy + dz * dz > slack * slack) isHeld = false;
      slacks[slot] = slack;
      const isFree = fixed.at(entity) === 0;
      drives[at + 3] = isFree ? 1 / drag.at(entity) : 0;
      if (drift) for (let axis = 0; axis < 3; axis++) drives[at + axis] = isFree ? drift[axis][entity] : 0;
      if (!history || !forcedVelocity) continue;
      history[at] = isFree ? forcedVelocity.x[entity] : 0;
      history[at + 1] = isFree ? forcedVelocity.y[entity] : 0;
      history[at + 2] = isFree ? forcedVelocity.z[entity] : 0;
    }
    return isHeld;
  }

  /** The whole periods between a coordinate and its anchor: slots do not wrap round, but columns do. */
  private wrapped(axis: number, coordinate: number, at: number): number {
    const { periodic, size } = this.cells.domain;
    return periodic[axis]
      ? size[axis] * Math.round((coordinate - this.list.balls[at + axis]) / size[axis])
      : 0;
  }
}
