import type { Random } from "../../src/core/random.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { fail } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import type { AxisName } from "../../src/numerics/grid.ts";
import type { CellValues } from "../cells/cell-values.ts";
import type { Cells } from "../cells/cells.ts";
import type { Rebound } from "../cells/confine.ts";
import { motionKeys } from "./schema.ts";
import { diffusivityDimension, motionPlace, readDrift, readNoise, readScalar } from "./settings.ts";
import { Walk } from "./walk.ts";

/** A vector for each entity. */
export type Vectors = Readonly<Record<AxisName, Float64Array>>;

/** Adds a velocity to `x[entity]`, `y[entity]` and `z[entity]` for each of the entities, from where they are now. */
export type Drift = (entities: Int32Array, x: Float64Array, y: Float64Array, z: Float64Array) => void;

/** A part of the domain that some points cannot leave. */
export interface Habitat {
  /** Brings a point that lies outside to the nearest place across from it. */
  confine(point: Float64Array): void;
  /** Moves a cell's point by a Brownian step, which the sides reflect. `count` differs for each of its steps. */
  reflect(entity: number, point: Float64Array, step: Float64Array, count: number): void;
}

/**
 * How cells would move if nothing were in their way: a drift, and a random part. The system of each kind of body makes
 * the moves.
 */
export class Motion {
  /** By entity, as of the last `refresh`; absent if nothing drifts. */
  drift?: Vectors;
  greatestSpeed = 0;
  greatestDiffusivity = 0;
  /** By state, where its cells must stay. Set in the `declare` round. */
  readonly habitats: (Habitat | undefined)[] = [];

  private readonly bodies = new Set<string>();
  private readonly addedDrifts: Drift[] = [];
  private readonly random: Random;
  private ownDrift?: Drift;
  private diffusivity?: CellValues;
  /** By axis. */
  private noise: CellValues[] = [];
  private walk?: Walk;

  constructor(private readonly cells: Cells) {
    this.random = cells.model.world.keyedRandom("motion");
  }

  /** In the `declare` round: says that a body's system honours the keys under `motion`, or refuses them itself. */
  claim(bodyName: string): void {
    this.bodies.add(bodyName);
  }

  /** Whether a drift moves cells with this body. */
  moves(bodyName: string): boolean {
    return this.bodies.has(bodyName);
  }

  /** For a system that carries cells along. At any time before the run starts. */
  addDrift(drift: Drift): void {
    this.addedDrifts.push(drift);
  }

  /** Reads the scenario's settings, in the `build` round. */
  build(): void {
    const { cells } = this;
    for (const state of cells.states) {
      const { type, settings } = state;
      const written = motionKeys.read(settings).motion ?? motionKeys.read(type.settings).motion;
      if (!written || this.bodies.has(type.bodyName)) continue;
      const advice = cells.bodyOf(state).insteadOfMotion ?? `${[...this.bodies].join(" and ")} can`;
      fail(written, `a ${type.bodyName} body cannot take this; ${advice}`, "key");
    }
    const drift = readDrift(cells);
    this.ownDrift = drift && compileLoop(drift);
    this.diffusivity = readScalar(
      cells,
      "diffusivity",
      diffusivityDimension(cells),
      "zero or more",
      0,
      this.habitats,
    );
    this.noise = readNoise(cells);
    this.walk = Walk.read(cells);
  }

  /** Whether no cell can ever move of its own accord, or be carried. */
  get isIdle(): boolean {
    return !this.drifts && !this.diffusivity && this.noise.length === 0 && !this.walk;
  }

  private get drifts(): boolean {
    return this.ownDrift !== undefined || this.addedDrifts.length > 0;
  }

  /** Whether any of the cells of the last `refresh` moves at random. */
  get wanders(): boolean {
    return this.greatestSpeed > 0 || this.greatestDiffusivity > 0;
  }

  /** Reads the settings of these cells. The other members speak of them until the next call. */
  refresh(entities: Int32Array): void {
    this.refreshDrift(entities);
    this.diffusivity?.refresh(entities);
    this.walk?.refresh(entities);
    for (const part of this.noise) part.refresh(entities);
    const loudest = Math.max(0, ...this.noise.map((part) => greatest(part, entities)));
    this.greatestDiffusivity = greatest(this.diffusivity, entities) + (loudest * loudest) / 2;
    this.greatestSpeed = greatest(this.walk?.speed, entities);
  }

  refreshDrift(entities: Int32Array): void {
    if (!this.drifts) return;
    const { capacity } = this.cells.entities;
    if (!this.drift || this.drift.x.length < capacity) {
      const { heap } = this.cells.model.world;
      for (const column of Object.values(this.drift ?? {})) heap.release(column);
      this.drift = { x: heap.float64(capacity), y: heap.float64(capacity), z: heap.float64(capacity) };
    }
    const { x, y, z } = this.drift;
    if (this.ownDrift) this.ownDrift(entities, x, y, z);
    else for (const column of [x, y, z]) column.fill(0);
    for (const add of this.addedDrifts) add(entities, x, y, z);
    for (let k = 0; k < entities.length; k++) {
      const entity = entities[k];
      if (Number.isFinite(x[entity] + y[entity] + z[entity])) continue;
      const reason = `the drift is (${x[entity]}, ${y[entity]}, ${z[entity]})`;
      throw this.cells.faultIn(entity, motionPlace(this.cells, entity), reason);
    }
  }

  /** Writes the random part of a cell's move over `dt`. `step` must differ each time for one cell. */
  wander(entity: number, dt: number, step: number, out: Float64Array): void {
    const { cell, domain } = this.cells;
    const random = this.random.seek(cell.id[entity], step);
    out[0] = out[1] = out[2] = 0;
    const spread = Math.sqrt(2 * (this.diffusivity?.at(entity) ?? 0) * dt);
    if (spread > 0) for (let axis = 0; axis < domain.dimensions; axis++) out[axis] = spread * random.normal();
    for (let axis = 0; axis < this.noise.length; axis++) {
      out[axis] += this.noise[axis].at(entity) * Math.sqrt(dt) * random.normal();
    }
    this.walk?.advance(entity, dt, random, out);
  }

  /** Brownian motion must reflect, or cells would pile up on a wall. Anything else slides along it. */
  reboundOf(entity: number): Rebound {
    if (this.diffusivity?.at(entity)) return "reflect";
    for (const part of this.noise) if (part.at(entity) !== 0) return "reflect";
    return "stop";
  }
}

export const MOTION = defineService<Motion>("motion");

function greatest(values: CellValues | undefined, entities: Int32Array): number {
  let most = 0;
  if (values)
    for (let k = 0; k < entities.length; k++) most = Math.max(most, Math.abs(values.at(entities[k])));
  return most;
}
