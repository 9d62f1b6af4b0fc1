import { Sphere } from "../../components/bodies.ts";
import type { Random } from "../../src/core/random.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { MAX_PARTS } from "../../src/core/threads/task.ts";
import { LENGTH, TIME } from "../../src/expr/dimension.ts";
import { type ForceKernel, loadForceKernel } from "../../src/numerics/neighbours/kernels.ts";
import type { CellValues } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import type { Motion } from "../motion/motion.ts";
import type { Material } from "./material.ts";
import { Packing, type PairLaw, RECORD_COST, SKIN } from "./packing.ts";
import type { MechanicsSettings } from "./schema.ts";
import { WallLaw } from "./wall-law.ts";
import { Walls } from "./walls.ts";

/** A method is stable while step x the fastest rate of relaxation is below this. */
const STABILITY_LIMIT = { euler: 2, "adams-bashforth": 1 };
/** The share of that limit that a given step may use, and that a step of our own choosing does. */
const [GIVEN_SHARE, CHOSEN_SHARE] = [0.9, 0.25];
/** As shares of the mean reach: the default tolerance for rest, and the move that parts coinciding centres. */
const [REST, NUDGE] = [1e-6, 1e-6];
const MAX_EXTRA_SUBSTEPS = 10_000_000;
/** The places in `memory`. */
const [LAST_STEP, SUBSTEPS] = [0, 1];

/** Moves the spheres by drag x velocity = force, in substeps that are stable for the forces of the moment. */
export class Stepper {
  /** The scenario's longest substep, or infinity. */
  readonly step: number;

  private readonly stability: number;
  private readonly tolerance?: number;
  private readonly properties: CellValues[];
  private readonly packing: Packing;
  private readonly walls: Walls;
  private readonly kernel: ForceKernel;
  private readonly random: Random;
  private readonly memory: Float64Array;
  /** The greatest squared speed, and the greatest mobility x stiffness; then the same for each further part. */
  private readonly extremes: Float64Array;
  private readonly vector = new Float64Array(3);

  constructor(
    private readonly cells: Cells,
    material: Material,
    private readonly law: PairLaw,
    private readonly motion: Motion,
    { step, method = "euler", tolerance, walls }: MechanicsSettings,
  ) {
    const { model } = cells;
    const { heap, state } = model.world;
    this.step = step ? model.constant(step, TIME, { must: "positive" }) : Number.POSITIVE_INFINITY;
    this.stability = STABILITY_LIMIT[method] * (step ? GIVEN_SHARE : CHOSEN_SHARE);
    this.tolerance = tolerance && model.constant(tolerance, LENGTH, { must: "zero or more" });
    this.properties = Object.values(material);
    this.packing = new Packing(cells, material, motion, law, method !== "euler");
    this.walls = new Walls(cells, this.packing, motion, walls && new WallLaw(cells, material, walls));
    this.kernel = loadForceKernel(heap);
    this.random = model.world.keyedRandom("coinciding spheres");
    this.memory = state.keep("mechanics/substeps", new Float64Array(2));
    this.extremes = heap.float64(2 * MAX_PARTS);
  }

  advance(span: number): void {
    const { packing, motion, extremes } = this;
    const spheres = this.cells.entities.select(Sphere);
    if (spheres.length === 0) return;
    for (const property of this.properties) property.refresh(spheres);
    this.law.refresh(spheres);
    this.walls.refresh();
    motion.refresh(spheres);
    packing.load(spheres);
    this.loadForces();

    const tolerance = this.tolerance ?? REST * packing.typicalReach;
    const allowed = span / this.step + MAX_EXTRA_SUBSTEPS;
    for (let left = span, done = 0; left > 0; done++) {
      this.findForces();
      const substeps = Math.max(1, Math.ceil(left / this.longestSubstep() - TIME_SLACK));
      if (done > allowed || substeps > Number.MAX_SAFE_INTEGER) this.failAsTooStiff();
      const isAtRest = !motion.wanders && Math.sqrt(extremes[0]) * left <= tolerance;
      const dt = left / substeps;
      left = isAtRest ? 0 : left - dt;
      if (this.move(dt)) this.walls.confine();
      else if (left > 0) {
        packing.store(this.walls.clearances);
        packing.relist();
        this.loadForces();
      }
    }
    packing.store(this.walls.clearances);
  }

  private loadForces(): void {
    this.law.load?.(this.packing);
    this.walls.load();
  }

  private findForces(): void {
    const { packing } = this;
    const { forces, drives, list } = packing;
    packing.placeImages();
    if (this.law.addForces(packing)) {
      this.partCoinciding();
      forces.fill(0, 0, 4 * list.slots);
      packing.placeImages();
      this.law.addForces(packing);
    }
    packing.collectFromImages();
    this.walls.addForces();

    const { extremes } = this;
    const { findExtremes } = this.kernel;
    findExtremes.run(list.slots, RECORD_COST, forces.byteOffset, drives.byteOffset, extremes.byteOffset);
    for (let k = 2; k < 2 * findExtremes.parts; k++) extremes[k % 2] = Math.max(extremes[k % 2], extremes[k]);
  }

  /**
   * No mode relaxes faster than twice the greatest mobility x stiffness (Gershgorin). A step of our own choosing also
   * keeps each move short, so that spheres do not pass through each other.
   */
  private longestSubstep(): number {
    const { extremes, motion } = this;
    const stable = this.stability / (2 * extremes[1]);
    const stride = SKIN * this.packing.typicalReach;
    if (Number.isFinite(this.step) || stride === 0) return Math.min(this.step, stable);
    const speed = Math.sqrt(extremes[0]) + motion.greatestSpeed;
    return Math.min(stable, stride / speed, (stride * stride) / (2 * motion.greatestDiffusivity));
  }

  /** Returns whether the neighbour list still holds. */
  private move(dt: number): boolean {
    const { memory } = this;
    const { list, centres, forces, drives, slacks, history } = this.packing;
    if (this.motion.wanders) this.wander(dt);
    // Adams-Bashforth with unequal steps; Euler where the step before is missing or too short to extrapolate from.
    const lead = dt <= 2 * memory[LAST_STEP] ? dt / (2 * memory[LAST_STEP]) : 0;
    memory[LAST_STEP] = dt;
    memory[SUBSTEPS]++;
    const held = this.kernel.move.run(
      list.slots,
      RECORD_COST,
      centres.byteOffset,
      forces.byteOffset,
      drives.byteOffset,
      list.balls.byteOffset,
      slacks.byteOffset,
      history?.byteOffset ?? 0,
      dt,
      lead,
    );
    return held === list.slots;
  }

  private wander(dt: number): void {
    const { slots, items } = this.packing.list;
    for (let slot = 0; slot < slots; slot++) {
      if (!this.isMobile(slot)) continue;
      this.motion.wander(items[slot], dt, this.memory[SUBSTEPS], this.vector);
      this.shift(slot, 1);
    }
  }

  /** Two centres at one point have no line to push along, so they are given one at random. */
  private partCoinciding(): void {
    const { list, centres, typicalReach } = this.packing;
    const { cell, domain } = this.cells;
    for (let k = 0; k < list.pairCount; k++) {
      const a = list.pairs[2 * k];
      const b = list.pairs[2 * k + 1];
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const gap = centres[4 * a + axis] - centres[4 * b + axis];
        squared += gap * gap;
      }
      if (squared > 0) continue;
      this.random
        .seek(cell.id[list.items[b]], this.memory[SUBSTEPS])
        .direction(domain.dimensions, this.vector);
      const distance = NUDGE * typicalReach * (1 + this.random.uniform());
      if (this.isMobile(list.originals[a])) this.shift(list.originals[a], -distance);
      if (this.isMobile(list.originals[b])) this.shift(list.originals[b], distance);
    }
  }

  private isMobile(slot: number): boolean {
    return this.packing.drives[4 * slot + 3] > 0;
  }

  private shift(slot: number, factor: number): void {
    const { centres } = this.packing;
    for (let axis = 0; axis < 3; axis++) centres[4 * slot + axis] += factor * this.vector[axis];
  }

  private failAsTooStiff(): never {
    const { list, forces, drives } = this.packing;
    const rate = (slot: number): number => drives[4 * slot + 3] * forces[4 * slot + 3];
    let stiffest = 0;
    for (let slot = 1; slot < list.slots; slot++) if (rate(slot) > rate(stiffest)) stiffest = slot;
    const entity = list.items[stiffest];
    const reason = `forces or speeds are so great for the tick that it needs substeps of ${this.longestSubstep()}`;
    throw this.cells.faultIn(entity, this.cells.stateOf(entity).type.settings, reason);
  }
}
