import { Anchor, ForcedVelocity } from "../../components/mechanics.ts";
import type { Columns } from "../../src/core/component.ts";
import type { Heap } from "../../src/core/heap.ts";
import { AXES } from "../../src/numerics/grid.ts";
import { NeighbourList } from "../../src/numerics/neighbours/neighbour-list.ts";
import type { Cells } from "../cells/cells.ts";
import { moveTo } from "../cells/confine.ts";
import type { Motion, Vectors } from "../motion/motion.ts";
import type { Material } from "./material.ts";

/** A sphere lists its neighbours out to its reach and this share more, so that the list lasts a while. */
export const SKIN = 0.15;

/** The force between two spheres. */
export interface PairLaw {
  /** Reads the settings, once a tick. */
  refresh(spheres: Int32Array): void;
  /** Writes a length for each to `out[entity]`. Two spheres feel each other only within the sum of theirs. */
  findReaches(spheres: Int32Array, out: Float64Array): void;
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
  reaches = new Float64Array(0);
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
  load(spheres: Int32Array): void {
    this.spheres = spheres;
    this.findReaches();
    if (this.listed !== spheres && this.areAnchored()) this.build();
    if (this.listed === spheres) {
      this.gather();
      if (this.findSlacks()) return;
    }
    this.relist();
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
    this.findSlacks();
  }

  /** Writes the slots back to the columns, within the domain. */
  store(): void {
    const { cells, spheres, centres, history, forcedVelocity } = this;
    const { places } = this.list;
    const { x, y, z } = cells.position;
    const { origin, size, region } = cells.domain;
    const [x0, y0, z0] = origin;
    const [width, height, depth] = size;
    this.addPeriods(1);
    for (let k = 0; k < spheres.length; k++) {
      const entity = spheres[k];
      const at = 4 * places[k];
      const u = centres[at] - x0;
      const v = centres[at + 1] - y0;
      const w = centres[at + 2] - z0;
      if (!region && u >= 0 && u < width && v >= 0 && v < height && w >= 0 && w < depth) {
        x[entity] = centres[at];
        y[entity] = centres[at + 1];
        z[entity] = centres[at + 2];
      } else this.storeConfined(entity, at);
    }
    if (history && forcedVelocity) unpack(spheres, places, history, forcedVelocity);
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
    if (!Number.isFinite(point[0] + point[1] + point[2]))
      throw cells.faultIn(entity, cells.stateOf(entity).type.settings, "the force is not a finite number");
    moveTo(cells, entity, point, this.motion.reboundOf(entity));
  }

  private findReaches(): void {
    const { spheres } = this;
    const { capacity } = this.cells.entities;
    if (this.reaches.length < capacity) this.reaches = new Float64Array(capacity);
    const { reaches } = this;
    this.law.findReaches(spheres, reaches);
    let total = 0;
    for (let k = 0; k < spheres.length; k++) total += reaches[spheres[k]];
    this.typicalReach = total / spheres.length;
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
    this.centres = heap.atLeast(this.centres, 4 * list.slots);
    this.forces = heap.atLeast(this.forces, 4 * list.slots).fill(0);
    this.drives = heap.atLeast(this.drives, 4 * list.slots).fill(0);
    this.slacks = heap.atLeast(this.slacks, list.slots).fill(Number.POSITIVE_INFINITY);
    this.history &&= heap.atLeast(this.history, 4 * list.slots).fill(0);
  }

  private gather(): void {
    const { spheres, centres, history, forcedVelocity } = this;
    const { places, imageCount, images, items } = this.list;
    const { x, y, z } = this.cells.position;
    const { radius } = this.cells.size;
    for (let k = 0; k < spheres.length; k++) {
      const entity = spheres[k];
      const at = 4 * places[k];
      centres[at] = x[entity];
      centres[at + 1] = y[entity];
      centres[at + 2] = z[entity];
      centres[at + 3] = radius[entity];
    }
    for (let k = 0; k < imageCount; k++) centres[4 * images[k] + 3] = radius[items[images[k]]];
    this.addPeriods(-1);
    if (history && forcedVelocity) pack(spheres, places, forcedVelocity, history);
    if (this.motion.drift) pack(spheres, places, this.motion.drift, this.drives);
    this.gatherMobilities();
  }

  private gatherMobilities(): void {
    const { spheres, drives, history } = this;
    const { places } = this.list;
    const { drag, fixed } = this.material;
    for (let k = 0; k < spheres.length; k++) {
      const at = 4 * places[k];
      if (fixed.at(spheres[k]) === 0) drives[at + 3] = 1 / drag.at(spheres[k]);
      else {
        drives.fill(0, at, at + 4);
        history?.fill(0, at, at + 4);
      }
    }
  }

  /** Returns whether every sphere is within its slack. */
  private findSlacks(): boolean {
    const { spheres, centres, slacks, reaches } = this;
    const { places, balls } = this.list;
    let isHeld = true;
    for (let k = 0; k < spheres.length; k++) {
      const at = 4 * places[k];
      const dx = centres[at] - balls[at];
      const dy = centres[at + 1] - balls[at + 1];
      const dz = centres[at + 2] - balls[at + 2];
      const slack = balls[at + 3] - reaches[spheres[k]];
      if (slack < 0 || dx * dx + dy * dy + dz * dz > slack * slack) isHeld = false;
      slacks[places[k]] = slack;
    }
    return isHeld;
  }

  /** Columns wrap round periodic edges, but slots stay by their anchors. Adds or takes off the periods between. */
  private addPeriods(sign: 1 | -1): void {
    const { spheres, centres } = this;
    const { places, balls } = this.list;
    const { periodic, size } = this.cells.domain;
    for (let axis = 0; axis < 3; axis++) {
      if (!periodic[axis]) continue;
      const column = this.cells.position[AXES[axis]];
      const period = size[axis];
      for (let k = 0; k < spheres.length; k++) {
        const at = 4 * places[k] + axis;
        centres[at] += sign * period * Math.round((column[spheres[k]] - balls[at]) / period);
      }
    }
  }
}

function pack(entities: Int32Array, places: Int32Array, { x, y, z }: Vectors, records: Float64Array): void {
  for (let k = 0; k < entities.length; k++) {
    const at = 4 * places[k];
    records[at] = x[entities[k]];
    records[at + 1] = y[entities[k]];
    records[at + 2] = z[entities[k]];
  }
}

function unpack(entities: Int32Array, places: Int32Array, records: Float64Array, { x, y, z }: Vectors): void {
  for (let k = 0; k < entities.length; k++) {
    const at = 4 * places[k];
    x[entities[k]] = records[at];
    y[entities[k]] = records[at + 1];
    z[entities[k]] = records[at + 2];
  }
}
