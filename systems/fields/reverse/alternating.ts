import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { followSwitches } from "../../../src/model/adjoint/switches.ts";
import { addScaled } from "../../../src/numerics/graph/reverse-sweep.ts";
import { type Equation, refreshTransport } from "../equation.ts";
import type { AlternatingScheme } from "../methods/alternating.ts";
import { rateOf } from "../methods/graph-rates.ts";
import { DISCRETISATION } from "../operators/discretisation.ts";
import { FrozenTransport } from "./frozen.ts";
import { cotangentOf, hasGivenTransport, onField, ownerOf, ReverseRates, solveTransposed } from "./rates.ts";

/** By field, a stage's right-hand side after the division by 1 + gamma dt loss. */
interface Stage {
  readonly time: number;
  readonly restore: () => void;
  readonly damped: Float64Array[];
}

/** The reverse of the alternating method. Its matrix M follows the state and the parameters, and so has cotangents too. */
export class ReverseAlternating {
  readonly beginPiece?: (start: number) => void;

  private readonly equations: readonly Equation[];
  private readonly cotangents: readonly Float64Array[];
  private readonly atStart: ReverseRates;
  private readonly atEnd: ReverseRates;
  /** By field and axis, unless the transport is given. */
  private readonly frozen: (readonly FrozenTransport[] | undefined)[];
  /** By field: the cotangents of k1, k2 and the loss, and that of the step's end. */
  private readonly work: Float64Array[][];
  private readonly swept: Float64Array;
  private stages: Stage[] = [];

  constructor(
    private readonly adjoint: Adjoint,
    private readonly schemes: readonly AlternatingScheme[],
    private readonly gamma: number,
  ) {
    const { heap } = adjoint.model.world;
    const space = adjoint.model.need(DISCRETISATION);
    const { voxels, dimensions } = space.grid;
    const equations = schemes.map(({ equation }) => equation);
    for (const equation of equations) adjoint.requireSmooth(ownerOf([equation]), equation.ownTrees, true);

    this.equations = equations;
    this.cotangents = equations.map((equation) => cotangentOf(adjoint, equation));
    const losses = schemes.map(({ equation, lossTree }) => onField(adjoint, equation, lossTree));
    this.atStart = new ReverseRates(adjoint, equations, "all", losses);
    this.atEnd = new ReverseRates(adjoint, equations, "all");
    this.frozen = equations.map((equation) =>
      hasGivenTransport(adjoint, equation)
        ? undefined
        : Array.from(
            { length: dimensions },
            (_, axis) => new FrozenTransport(adjoint, equation, [axis], false),
          ),
    );
    this.work = [0, 1, 2, 3].map(() => equations.map(() => heap.float64(voxels)));
    this.swept = heap.float64(voxels);

    for (const scheme of schemes)
      scheme.onDamped = (k) => this.stages.at(-1)?.damped.push(adjoint.tape.keep(k));
    this.beginPiece = followSwitches(
      adjoint,
      equations.flatMap(({ ownTrees }) => ownTrees),
      equations.map(({ field }) => field),
      () => equations.map((equation) => rateOf(space, equation)),
    );
  }

  beginStage(isFirst: boolean): void {
    const { tape, model } = this.adjoint;
    const restore = tape.remember(this.equations.map(({ field }) => field.values));
    this.stages = [...(isFirst ? [] : this.stages), { time: model.world.clock.time, restore, damped: [] }];
  }

  endStep(dt: number): void {
    const { tape } = this.adjoint;
    const [stages, losses] = [this.stages, this.schemes.map(({ loss }) => tape.keep(loss))];
    tape.record(() => this.reverse(dt, stages, losses));
  }

  private reverse(dt: number, [first, second]: readonly Stage[], losses: readonly Float64Array[]): void {
    const { cotangents } = this;
    const [ofFirst, ofSecond, ofLoss, ofEnd] = this.work;
    for (const [f, cotangent] of cotangents.entries()) {
      ofEnd[f].set(cotangent);
      addScaled(ofSecond[f].fill(0), dt / 2, cotangent);
      ofLoss[f].fill(0);
    }

    // The second stage reads u + dt k1, whose cotangent joins that of the end in that of u.
    this.reverseSolves(dt, second, losses, ofSecond);
    this.atEnd.linearise();
    this.atEnd.pull(ofSecond);
    for (const [f, cotangent] of cotangents.entries())
      firstSlope(ofFirst[f], dt, cotangent, ofEnd[f], ofSecond[f]);

    this.reverseSolves(dt, first, losses, ofFirst);
    this.atStart.linearise();
    this.atStart.pull([...ofFirst, ...ofLoss]);
  }

  /** Goes back to a stage, and turns the cotangent of each k into that of M k. */
  private reverseSolves(
    dt: number,
    stage: Stage,
    losses: readonly Float64Array[],
    slopes: readonly Float64Array[],
  ): void {
    const implicit = this.gamma * dt;
    stage.restore();
    this.adjoint.model.world.clock.time = stage.time;
    refreshTransport(this.equations);

    for (const [f, scheme] of this.schemes.entries()) {
      const { equation } = scheme;
      for (let axis = equation.field.grid.dimensions - 1; axis >= 0; axis--) {
        solveTransposed(equation, slopes[f], () => scheme.sweep(axis, implicit, slopes[f]));
        if (!this.frozen[f]) continue;
        this.swept.set(stage.damped[f]);
        for (let earlier = 0; earlier <= axis; earlier++) scheme.sweep(earlier, implicit, this.swept);
        this.frozen[f][axis].pull(this.swept, slopes[f], implicit);
      }
      undamp(slopes[f], implicit, losses[f], stage.damped[f], this.work[2][f]);
    }
  }
}

type Vector = Float64Array;

/** k1 enters the end as 3 dt / 2, the predicted state as dt, and the second right-hand side as -2. */
function firstSlope(out: Vector, dt: number, ofBoth: Vector, ofEnd: Vector, ofSecond: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = dt * (ofBoth[i] + ofEnd[i] / 2) - 2 * ofSecond[i];
}

/** The reverse of damped = k / (1 + dt loss). */
function undamp(cotangent: Vector, dt: number, loss: Vector, damped: Vector, ofLoss: Vector): void {
  for (let i = 0; i < cotangent.length; i++) {
    cotangent[i] /= 1 + dt * loss[i];
    ofLoss[i] -= dt * cotangent[i] * damped[i];
  }
}
