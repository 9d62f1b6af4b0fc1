import { Sphere } from "../../components/bodies.ts";
import { Anchor, ForcedVelocity } from "../../components/mechanics.ts";
import type { Columns } from "../../src/core/component.ts";
import type { Heap } from "../../src/core/heap.ts";
import { COLUMN_COST } from "../../src/numerics/columns.ts";
import { type ListedVectors, loadPackingKernel } from "../../src/numerics/neighbours/kernels.ts";
import { NeighbourList } from "../../src/numerics/neighbours/neighbour-list.ts";
import { clear } from "../../src/numerics/vectors.ts";
import type { Cells } from "../cells/cells.ts";
import { moveTo } from "../cells/confine.ts";
import type { Motion, Vectors } from "../motion/motion.ts";
import type { Material } from "./material.ts";

/** A sphere lists its neighbours out to its reach and this share more, so that the list lasts a while. */
export const SKIN = 0.15;
/** About the nanoseconds that a sphere takes in a pass over its records. */
export const RECORD_COST = 3;

/** The force between two spheres. */
export interface PairLaw {
  /**
   * Two spheres feel each other only within the sum of their reaches. Each is half the `cutoff` if there is one, and
   * otherwise the radius times the material's `reach`, or times `leastReach` if that is more.
   */
  readonly cutoff?: number;
  readonly leastReach?: number;
  /** Reads the settings, once a tick. */
  refresh(spheres: Int32Array): void;
  /** Called whenever the packing has been filled. */
  load?(packing: Packing): void;
  /** Adds each pair's force and stiffness. Returns whether any two centres coincide; those get no force. */
  addForces(packing: Packing): boolean;
}

/**
 * The spheres, copied out of their columns into the slots of a neighbour list, in the records of
 * assembly/pair-forces.ts. The order of the slots, and so of all sums, follows from the anchors, which are state.
 */
export class Packing {
  readonly list: NeighbourList;
  /** Rises whenever the slots change. */
  version = 0;
  /** By entity, as lengths; and their mean. */
  reaches: Float64Array;
  typicalReach = 0;
  centres: Float64Array;
  forces: Float64Array;
  drives: Float64Array;
  /** How far each slot may stray from its anchor before a pair could be missed. */
  slacks: Float64Array;
  history?: Float64Array;

  private readonly heap: Heap;
  private readonly kernel: ReturnType<typeof loadPackingKernel>;
  /** The domain's origin, size and periods. */
  private readonly box: Float64Array;
  private doubtful: Uint8Array;
  /** The drag that all slots have been given, while they share one and none is fixed. */
  private sharedDrag?: number;
  private readonly anchor: Columns<typeof Anchor.shape>;
  private readonly forcedVelocity?: Columns<typeof ForcedVelocity.shape>;
  private readonly anchored: Int32Array;
  private spheres: Int32Array = new Int32Array(0);
  /** The spheres that the list was built for; none after a restore. */
  private listed?: Int32Array;
  private readonly point = new Float64Array(3);

  constructor(
    private readonly cells: Cells,
    private readonly material: Material,
    private readonly motion: Motion,
    private readonly law: PairLaw,
    keepsHistory: boolean,
  ) {
    const { heap, state } = cells.model.world;
    this.heap = heap;
    const { origin, size, periodic } = cells.domain;
    this.kernel = loadPackingKernel(heap);
    this.box = heap.float64(9);
    this.box.set([...origin, ...size, ...size.map((length, axis) => (periodic[axis] ? length : 0))]);
    this.doubtful = heap.uint8(0);
    this.reaches = heap.float64(0);
    this.list = new NeighbourList(heap, cells.domain);
    this.anchor = cells.entities.columns(Anchor);
    this.anchored = state.keep("mechanics/anchored", new Int32Array(1));
    this.centres = heap.float64(0);
    this.forces = this.list.spare;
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
  load(spheres: Int32Array): void {
    this.spheres = spheres;
    this.findReaches();
    if (this.listed !== spheres && this.areAnchored()) this.build();
    if (this.listed !== spheres || !this.gather()) this.relist();
  }

  /** Anchors the spheres where their columns have them, and fills the slots. */
  relist(): void {
    const { anchor, spheres, reaches, typicalReach } = this;
    const { position, cell } = this.cells;
    for (let k = 0; k < spheres.length; k++) {
      const entity = spheres[k];
      anchor.id[entity] = cell.id[entity];
      anchor.x[entity] = position.x[entity];
      anchor.y[entity] = position.y[entity];
      anchor.z[entity] = position.z[entity];
      anchor.range[entity] = reaches[entity] + SKIN * Math.max(reaches[entity], typicalReach);
    }
    this.anchored[0] = spheres.length;
    this.build();
    this.gather();
  }

  /** Writes the slots back to the columns, within the domain. `clearances` are from each slot's anchor to the walls. */
  store(clearances: Float64Array): void {
    const { cells, spheres, list, history, forcedVelocity } = this;
    this.doubtful = this.heap.atLeast(this.doubtful, spheres.length);
    const { doubtful } = this;
    let left = this.kernel.scatter.run(
      spheres.length,
      RECORD_COST,
      ...this.addressesOf(cells.position),
      this.box.byteOffset,
      list.balls.byteOffset,
      this.centres.byteOffset,
      cells.domain.region ? clearances.byteOffset : 0,
      doubtful.byteOffset,
    );
    for (let k = 0; left > 0; left--) {
      k = doubtful.indexOf(1, k);
      doubtful[k] = 0;
      this.storeConfined(spheres[k], 4 * list.places[k]);
    }
    if (history && forcedVelocity) this.copy("unpack", forcedVelocity, history);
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

  private storeConfined(entity: number, at: number): void {
    const { cells, point } = this;
    for (let axis = 0; axis < 3; axis++) point[axis] = this.centres[at + axis];
    if (!Number.isFinite(point[0] + point[1] + point[2])) {
      this.doubtful.fill(0);
      throw cells.faultIn(entity, cells.stateOf(entity).type.settings, "the force is not a finite number");
    }
    moveTo(cells, entity, point, this.motion.reboundOf(entity));
  }

  private findReaches(): void {
    const { entities, size } = this.cells;
    const { length, byteOffset: list } = entities.selectInHeap(Sphere);
    const { cutoff = 0, leastReach = 0 } = this.law;
    const { values, mask } = this.material.reach;
    this.reaches = this.heap.atLeast(this.reaches, entities.capacity);
    const total = this.kernel.findReaches.run(
      length,
      COLUMN_COST,
      list,
      size.radius.byteOffset,
      values.byteOffset,
      mask,
      leastReach,
      cutoff / 2,
      this.reaches.byteOffset,
    );
    this.typicalReach = total / length;
  }

  private areAnchored(): boolean {
    const { spheres, anchor } = this;
    const { id } = this.cells.cell;
    return spheres.length === this.anchored[0] && spheres.every((entity) => anchor.id[entity] === id[entity]);
  }

  /** Images keep what they are given here: no mobility, and endless slack. */
  private build(): void {
    const { heap, list } = this;
    list.build(this.spheres, this.anchor);
    this.listed = this.spheres;
    this.version++;
    this.sharedDrag = undefined;
    const length = 4 * list.slots;
    this.centres = heap.atLeast(this.centres, length);
    this.forces = list.spare;
    this.drives = heap.atLeast(this.drives, length);
    this.slacks = heap.atLeast(this.slacks, list.slots).fill(Number.POSITIVE_INFINITY, 0, list.slots);
    this.history &&= heap.atLeast(this.history, length);
    for (const records of [this.forces, this.drives, this.history])
      if (records) clear(records.subarray(0, length));
    // Nothing else writes to these columns while the list lasts.
    if (this.history && this.forcedVelocity) this.copy("pack", this.forcedVelocity, this.history);
  }

  /** Returns whether every sphere is within its slack. */
  private gather(): boolean {
    const { spheres, centres, cells } = this;
    const { balls, imageCount, images, items } = this.list;
    const { radius } = cells.size;
    const strays = this.kernel.gather.run(
      spheres.length,
      RECORD_COST,
      ...this.addressesOf(cells.position),
      this.box.byteOffset,
      balls.byteOffset,
      centres.byteOffset,
      radius.byteOffset,
      this.reaches.byteOffset,
      this.slacks.byteOffset,
    );
    for (let k = 0; k < imageCount; k++) centres[4 * images[k] + 3] = radius[items[images[k]]];
    if (this.motion.drift) this.copy("pack", this.motion.drift, this.drives);
    this.gatherMobilities();
    return strays === 0;
  }

  private gatherMobilities(): void {
    const { drag, fixed } = this.material;
    const shared = drag.varies || fixed.varies || fixed.at(0) !== 0 ? undefined : drag.at(0);
    if (shared !== undefined && shared === this.sharedDrag) return;
    this.sharedDrag = shared;
    const { length, byteOffset: list } = this.cells.entities.selectInHeap(Sphere);
    this.kernel.setMobilities.run(
      length,
      RECORD_COST,
      list,
      this.list.places.byteOffset,
      drag.values.byteOffset,
      drag.mask,
      fixed.values.byteOffset,
      fixed.mask,
      this.drives.byteOffset,
      this.history?.byteOffset ?? 0,
    );
  }

  private copy(way: "pack" | "unpack", columns: Vectors, records: Float64Array): void {
    this.kernel[way].run(this.spheres.length, RECORD_COST, ...this.addressesOf(columns), records.byteOffset);
  }

  private addressesOf({ x, y, z }: Vectors): ListedVectors {
    const list = this.cells.entities.selectInHeap(Sphere);
    return [list.byteOffset, this.list.places.byteOffset, x.byteOffset, y.byteOffset, z.byteOffset];
  }
}
