import { addScaled } from "../graph/reverse-sweep.ts";
import { vectors } from "../ode/system.ts";
import { chebyshevWeights } from "./chebyshev.ts";
import type { Block, Journal } from "./system.ts";
import type { Tableau } from "./tableaux.ts";

/** A state at which a step took the rates. */
export interface Stage {
  readonly t: number;
  readonly y: Float64Array;
  /** The rates were taken with all that is below zero raised to it. */
  readonly isRaised?: boolean;
}

/** What a `Journal` has been told of one step. The first stage is its start. */
export interface TakenStep {
  readonly method: Parameters<Journal["accept"]>[1];
  readonly h: number;
  readonly stages: readonly Stage[];
  /** Each with its values before it was brought up to zero. */
  readonly repairs: readonly { block: Block; values: Float64Array }[];
}

/** The transpose of the derivative of dy/dt = f(t, y, parameters), without the tallies. */
export interface TransposedSystem {
  readonly size: number;
  linearise(stage: Stage): void;
  /** out += factor J^T w. The parameters' cotangents gain their share. */
  pull(w: Float64Array, factor: number, out: Float64Array): void;
  /** out = (I - dt J)^-T w. The parameters' cotangents gain their share of dt f, given that cotangent for it. */
  solve(dt: number, w: Float64Array, out: Float64Array): void;
}

/** Takes the cotangent of a step's end back to its start. The step keeps the length and the method that it had. */
export class ReverseSteps {
  private readonly work: Float64Array[];

  constructor(private readonly system: TransposedSystem) {
    this.work = vectors(4, system.size);
  }

  /** Afterwards the system stands at the start of the step. */
  reverse(step: TakenStep, cotangent: Float64Array): void {
    for (const { block, values } of step.repairs) reverseRepair(block, values, cotangent);
    if (step.method === "Runge-Kutta") this.rungeKutta(step, cotangent);
    else if (step.method === "Chebyshev") this.chebyshev(step, cotangent);
    else this.implicit(step, step.method, cotangent);
  }

  /** Y2 = y + h k1, Y3 = y + h (k1 + k2) / 4, and the end is y + h (k1 + k2 + 4 k3) / 6. */
  private rungeKutta({ h, stages }: TakenStep, cotangent: Float64Array): void {
    const { system } = this;
    const [ofStage, ofSlope] = this.work;
    system.linearise(stages[2]);
    system.pull(cotangent, (2 * h) / 3, ofStage.fill(0));
    addScaled(ofSlope.fill(0), h / 6, cotangent);
    addScaled(ofSlope, h / 4, ofStage);
    addScaled(cotangent, 1, ofStage);

    system.linearise(stages[1]);
    system.pull(ofSlope, 1, ofStage.fill(0));
    addScaled(ofSlope, h, ofStage);
    addScaled(cotangent, 1, ofStage);

    system.linearise(stages[0]);
    system.pull(ofSlope, 1, cotangent);
  }

  private chebyshev({ h, stages }: TakenStep, cotangent: Float64Array): void {
    const { system } = this;
    const { first, later } = chebyshevWeights(stages.length);
    let [latest, older] = this.work;
    const ofSlope = this.work[2].fill(0);
    latest.set(cotangent);
    older.fill(0);
    cotangent.fill(0);

    for (let j = stages.length; j >= 2; j--) {
      const { mu, nu, kappa, a } = later[j - 2];
      system.linearise(stages[j - 1]);
      system.pull(latest, h * kappa, older);
      for (let i = 0; i < cotangent.length; i++) {
        cotangent[i] += (1 - mu - nu) * latest[i];
        ofSlope[i] -= kappa * a * latest[i];
        older[i] += mu * latest[i];
        latest[i] *= nu;
      }
      [latest, older] = [older, latest];
    }

    addScaled(ofSlope, first, latest);
    addScaled(cotangent, 1, latest);
    addScaled(cotangent, 1, older);
    system.linearise(stages[0]);
    system.pull(ofSlope, h, cotangent);
  }

  /** This differentiates the equations of the stages. Their exact solution closes the budgets, so nothing is rescaled. */
  private implicit({ h, stages }: TakenStep, tableau: Tableau, cotangent: Float64Array): void {
    const { system, work } = this;
    while (work.length <= stages.length) work.push(new Float64Array(system.size));
    const [ofKnown, ...ofTerms] = work;
    for (const ofTerm of ofTerms) ofTerm.fill(0);
    // The end of the step is y plus the last term.
    ofTerms[stages.length - 1].set(cotangent);

    for (let k = stages.length - 1; k >= 1; k--) {
      system.linearise(stages[k]);
      system.solve(tableau.gamma * h, ofTerms[k], ofKnown);
      addScaled(cotangent, -1, ofTerms[k]);
      addScaled(cotangent, 1, ofKnown);
      for (const [term, weight] of tableau.stages[k - 1].known.entries())
        addScaled(ofTerms[term], weight, ofKnown);
    }
    system.linearise(stages[0]);
    system.pull(ofTerms[0], h, cotangent);
  }
}

/** A repair gives max(value, 0) x sum / held, where `held` is the sum over what lies above zero. */
function reverseRepair({ start, weights }: Block, values: Float64Array, cotangent: Float64Array): void {
  let [sum, held, gain] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    const [weight, raised] = [weights?.[i] ?? 1, Math.max(values[i], 0)];
    sum += weight * values[i];
    held += weight * raised;
    gain += cotangent[start + i] * raised;
  }
  for (let i = 0; i < values.length; i++) {
    const shared = ((weights?.[i] ?? 1) * gain) / held;
    const own = values[i] < 0 ? 0 : (sum / held) * (cotangent[start + i] - shared);
    cotangent[start + i] = sum > 0 ? own + shared : 0;
  }
}
