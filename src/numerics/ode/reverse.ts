import { addScaled } from "../graph/reverse-sweep.ts";
import { RODASP, Rosenbrock } from "./rosenbrock.ts";
import { type OdeSystem, vectors } from "./system.ts";

/** The stages of `DormandPrince` that make its result, which is the last row. */
const TIMES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1];
const ROWS = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];

/** Each of these adds a derivative by y to `out`, and gives the parameters' cotangents their share. */
export interface ReversibleOde extends OdeSystem {
  /** That of w . rates(t, y). */
  pull(t: number, y: Float64Array, w: Float64Array, out: Float64Array): void;
  /** That of w . (J u + delay d rates / dt). */
  pullChange(
    t: number,
    y: Float64Array,
    u: Float64Array,
    delay: number,
    w: Float64Array,
    out: Float64Array,
  ): void;
}

/** Takes the cotangent of the end of an `OdeSolver`'s step back to its start. It works out the stages again. */
export class ReverseOde {
  private readonly rosenbrock: Rosenbrock;
  private readonly stages: Float64Array[];
  private readonly slopes: Float64Array[];
  private readonly cotangents: Float64Array[];
  private readonly ofStage: Float64Array;

  constructor(private readonly system: ReversibleOde) {
    this.rosenbrock = new Rosenbrock(system);
    [this.stages, this.slopes, this.cotangents] = [0, 1, 2].map(() => vectors(TIMES.length, system.size));
    this.ofStage = new Float64Array(system.size);
  }

  explicit(t: number, y: Float64Array, h: number, cotangent: Float64Array): void {
    const { system, stages, slopes, cotangents, ofStage } = this;
    for (const [s, time] of TIMES.entries()) {
      stages[s].set(y);
      for (const [j, weight] of ROWS[s].entries()) addScaled(stages[s], h * weight, slopes[j]);
      system.rates(t + time * h, stages[s], slopes[s]);
      addScaled(cotangents[s].fill(0), h * ROWS[TIMES.length][s], cotangent);
    }

    for (let s = TIMES.length - 1; s >= 0; s--) {
      system.pull(t + TIMES[s] * h, stages[s], cotangents[s], ofStage.fill(0));
      addScaled(cotangent, 1, ofStage);
      for (const [j, weight] of ROWS[s].entries()) addScaled(cotangents[j], h * weight, ofStage);
    }
  }

  /** The matrix of a Rosenbrock step holds J, so its reverse holds second derivatives. */
  implicit(t: number, y: Float64Array, h: number, cotangent: Float64Array): void {
    const { system, rosenbrock, cotangents, ofStage } = this;
    const { A, C, D, TIMES: times } = RODASP;
    const { increments, lu } = rosenbrock;
    const [[stage], [slope]] = [this.stages, this.slopes];
    system.rates(t, y, slope);
    rosenbrock.attempt(t, y, slope, h);

    // The end is the last stage plus its increment.
    const last = times.length - 1;
    for (const [s, own] of cotangents.entries()) addScaled(own.fill(0), A[last][s] ?? 1, cotangent);

    for (let s = last; s >= 0; s--) {
      const w = cotangents[s];
      lu.solveTransposed(w);
      system.pullChange(t, y, increments[s], D[s] * h, w, cotangent);

      stage.set(y);
      for (let j = 0; j < s; j++) addScaled(stage, A[s][j], increments[j]);
      system.pull(t + times[s] * h, stage, w, ofStage.fill(0));
      addScaled(cotangent, 1, ofStage);
      for (let j = 0; j < s; j++) {
        addScaled(cotangents[j], A[s][j], ofStage);
        addScaled(cotangents[j], C[s][j] / h, w);
      }
    }
  }
}
