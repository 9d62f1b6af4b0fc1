import { TIME_SLACK } from "../../../src/core/scheduler.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import type { Model } from "../../../src/model/model.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import { ReverseBackward } from "../reverse/backward.ts";
import type { Wall } from "../wall.ts";
import { LinearReaction } from "./linear-reaction.ts";

/** Advances some fields by `span` from the present time. */
export type Advance = (span: number) => void;

export interface Stepping {
  readonly advance: Advance;
  /** From now on, `advance` leaves its way back on the tape. */
  follow(adjoint: Adjoint): void;
}

/** `advance` may be called several times in a tick, between these two. */
export interface Method extends Stepping {
  beginTick?(): void;
  endTick(): void;
}

/** One field's backward Euler step. */
export interface BackwardScheme {
  /** Called whenever the coefficients or the step may have changed. */
  prepare(dt: number): void;
  /** `onSolved` is called after each of its solves. */
  step(dt: number, onSolved?: () => void): void;

  /** For the reverse pass: the axes that each solve deals with. One more, for the reaction alone, may follow. */
  readonly solves: readonly (readonly number[])[];
  /** One solve without its gains, in place. The values lie in the heap. */
  solveAlone(solve: number, dt: number, values: Float64Array): void;
  shareOfReaction(solve: number): number;
}

export function countSteps(span: number, step: number): number {
  return Math.max(1, Math.ceil(span / step - TIME_SLACK));
}

/** Steps fields in turn. Coefficients are taken at the end of each step, from the latest values of the fields. */
export function backwardMethod(
  Scheme: new (model: Model, equation: Equation, reaction: LinearReaction) => BackwardScheme,
): (model: Model, equations: readonly Equation[], step: number) => Stepping {
  return (model, equations, step) => {
    const { clock } = model.world;
    const members = equations.map((equation) => {
      const reaction = new LinearReaction(model, equation);
      return { equation, reaction, scheme: new Scheme(model, equation, reaction) };
    });
    let reverses: ReverseBackward[] = [];
    const follow = (adjoint: Adjoint): void => {
      reverses = members.map(
        ({ equation, reaction, scheme }) => new ReverseBackward(adjoint, equation, reaction, scheme),
      );
    };

    const advance: Advance = (span) => {
      const [start, count] = [clock.time, countSteps(span, step)];
      const dt = span / count;
      for (let k = 0; k < count; k++) {
        clock.time = start + (k + 1) * dt;
        for (const [member, { equation, reaction, scheme }] of members.entries()) {
          const transportChanges = k === 0 || !equation.hasSteadyTransport;
          const reactionChanges = k === 0 || !reaction.isSteady;
          if (transportChanges) refreshTransport([equation]);
          if (reactionChanges) reaction.refresh();
          if (transportChanges || reactionChanges) scheme.prepare(dt);
          (reverses[member] ?? scheme).step(dt);
        }
      }
    };
    return { advance, follow };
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
