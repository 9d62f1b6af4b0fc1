import { TIME_SLACK } from "../../../src/core/scheduler.ts";
import type { Model } from "../../../src/model/model.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import type { Wall } from "../wall.ts";
import { LinearReaction } from "./linear-reaction.ts";

/** Advances some fields by `span` from the present time. */
export type Advance = (span: number) => void;

/** `advance` may be called several times in a tick, between the other two. */
export interface Method {
  readonly advance: Advance;
  beginTick?(): void;
  endTick(): void;
}

/** One field's backward Euler step. */
export interface BackwardScheme {
  /** Called whenever the coefficients or the step may have changed. */
  prepare(dt: number): void;
  step(dt: number): void;
}

export function countSteps(span: number, step: number): number {
  return Math.max(1, Math.ceil(span / step - TIME_SLACK));
}

/** Steps fields in turn. Coefficients are taken at the end of each step, from the latest values of the fields. */
export function backwardMethod(
  Scheme: new (model: Model, equation: Equation, reaction: LinearReaction) => BackwardScheme,
): (model: Model, equations: readonly Equation[], step: number) => Advance {
  return (model, equations, step) => {
    const { clock } = model.world;
    const members = equations.map((equation) => {
      const reaction = new LinearReaction(model, equation);
      return { equation, reaction, scheme: new Scheme(model, equation, reaction) };
    });
    return (span) => {
      const [start, count] = [clock.time, countSteps(span, step)];
      const dt = span / count;
      for (let k = 0; k < count; k++) {
        clock.time = start + (k + 1) * dt;
        for (const { equation, reaction, scheme } of members) {
          const transportChanges = k === 0 || !equation.hasSteadyTransport;
          const reactionChanges = k === 0 || !reaction.isSteady;
          if (transportChanges) refreshTransport([equation]);
          if (reactionChanges) reaction.refresh();
          if (transportChanges || reactionChanges) scheme.prepare(dt);
          scheme.step(dt);
        }
      }
    };
  };
}

/** The faces of a wall that a step deals with together: all of them, or those across one axis. */
export class WallPart {
  private readonly faces: Int32Array;

  constructor(
    readonly wall: Wall,
    axis?: number,
  ) {
    const all = Int32Array.from(wall.faces.keys());
    this.faces = axis === undefined ? all : all.filter((k) => wall.faces[k].axis === axis);
  }

  get isEmpty(): boolean {
    return this.faces.length === 0;
  }

  /** Adds dt x the wall's `gain` or `loss` to an array on the grid. */
  add(term: "gain" | "loss", dt: number, out: Float64Array): void {
    const { faces } = this;
    const { voxels, [term]: values } = this.wall;
    for (let k = 0; k < faces.length; k++) out[voxels[faces[k]]] += dt * values[faces[k]];
  }

  /** Posts what came in and what went out during a step that ended at u, and returns the net amount. */
  post(dt: number, u: Float64Array): number {
    const { weights, gain, entry } = this.wall;
    let gained = 0;
    for (const face of this.faces) gained += weights[face] * gain[face];
    entry.post(dt * gained);
    return dt * (gained - this.postLoss(dt, u));
  }

  /** Posts dt x the rate at which the wall's `loss` takes from u, and returns that rate. */
  postLoss(dt: number, u: Float64Array): number {
    const { voxels, weights, loss, entry } = this.wall;
    let lost = 0;
    for (const face of this.faces) lost += weights[face] * loss[face] * u[voxels[face]];
    entry.post(-dt * lost);
    return lost;
  }
}
