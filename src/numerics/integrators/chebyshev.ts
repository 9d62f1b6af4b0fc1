import { advance, chebyshevStage, copy } from "../vectors.ts";
import { estimateError } from "./runge-kutta.ts";
import type { LargeSystem, Step } from "./system.ts";

/** The stages that keep a step stable, given its length times the spectral radius. */
export function chebyshevStages(stiffness: number): number {
  return 1 + Math.floor(Math.sqrt(1 + 1.54 * stiffness));
}

/**
 * A second-order Runge-Kutta-Chebyshev step (Sommeijer, Shampine and Verwer, J Comput Appl Math 88:315, 1998).
 * It is explicit, and its stable length grows with the square of the number of stages.
 */
export function chebyshevStep(system: LargeSystem, step: Step, stages: number): void {
  const { t, h, y, slope, next } = step;
  const { first, later } = chebyshevWeights(stages);

  // Each stage overwrites the one before last, and the two are so placed that the final stage lands in `next`.
  const [spare, rates] = step.work;
  let [older, latest] = stages % 2 === 0 ? [next, spare] : [spare, next];
  let [olderTime, latestTime] = [0, first];
  copy(older, y);
  advance(latest, y, h * first, slope);

  for (const { mu, nu, kappa, a } of later) {
    system.rates(t + h * latestTime, latest, rates);
    step.journal?.noteStage(t + h * latestTime, latest);
    chebyshevStage(older, latest, y, rates, slope, mu, nu, h * kappa, a);
    [older, latest] = [latest, older];
    [olderTime, latestTime] = [latestTime, mu * latestTime + nu * olderTime + kappa * (1 - a)];
  }

  estimateError(system, step, 0.8);
}

/**
 * Y_1 = y + h first f(y), and each later stage is
 * Y_j = y + mu (Y_j-1 - y) + nu (Y_j-2 - y) + h kappa (f(Y_j-1) - a f(y)).
 */
export function chebyshevWeights(stages: number): {
  first: number;
  later: Record<"mu" | "nu" | "kappa" | "a", number>[];
} {
  const w0 = 1 + 2 / (13 * stages * stages);
  const { value, first, second } = chebyshevPolynomials(stages, w0);
  const w1 = first[stages] / second[stages];
  const b = (j: number): number => (j < 2 ? b(2) : second[j] / (first[j] * first[j]));

  const later = [];
  for (let j = 2; j <= stages; j++) {
    const mu = (2 * w0 * b(j)) / b(j - 1);
    const nu = -b(j) / b(j - 2);
    const kappa = (2 * w1 * b(j)) / b(j - 1);
    later.push({ mu, nu, kappa, a: 1 - b(j - 1) * value[j - 1] });
  }
  return { first: b(1) * w1, later };
}

/** T_j(x) and its first two derivatives, for j up to `degree`. */
function chebyshevPolynomials(degree: number, x: number): Record<"value" | "first" | "second", number[]> {
  const value = [1, x];
  const first = [0, 1];
  const second = [0, 0];
  for (let j = 2; j <= degree; j++) {
    value.push(2 * x * value[j - 1] - value[j - 2]);
    first.push(2 * x * first[j - 1] - first[j - 2] + 2 * value[j - 1]);
    second.push(2 * x * second[j - 1] - second[j - 2] + 4 * first[j - 1]);
  }
  return { value, first, second };
}
