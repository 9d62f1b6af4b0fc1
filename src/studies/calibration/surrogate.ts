import { meanOf } from "../statistics.ts";
import type { Point } from "./cloud.ts";
import { Emulator, meanSquare } from "./emulator.ts";
import { deviationsOf } from "./inference.ts";
import { Likelihood } from "./likelihood.ts";
import type { Ensemble, Problem } from "./problem.ts";

/** An emulator, and the likelihood of its terms. */
export interface Surrogate {
  emulator: Emulator;
  /** With the emulator's lack of fit, and as if it had none. */
  likelihood: Likelihood;
  trusting: Likelihood;
}

interface Runs {
  point: Point;
  ensemble: Ensemble;
}

/** The runs that count as near the data: this share of a wave's points or of all, whichever is more. */
const NEAR = { ofWave: 0.5, ofAll: 0.35 };

/**
 * Fits twice, the second time mainly to the runs near the data, so that a bent ridge is not spoilt by what lies beside it.
 * Nearness is judged on the first emulator: the runs' own values would select them by their luck.
 */
export function focusedSurrogate(
  runs: readonly Runs[],
  waveSize: number,
  problem: Problem,
  replicates: number,
): Surrogate {
  const { emulator, likelihood } = surrogateOf(runs, () => 1, runs.length, problem, replicates);
  const ranked = runs
    .map((own) => ({ ...own, score: likelihood.logOf(emulator.termsAt(own.point)) }))
    .sort((a, b) => b.score - a.score);
  const near = Math.min(runs.length, Math.max(NEAR.ofWave * waveSize, NEAR.ofAll * runs.length));
  const weightOf = (rank: number): number => {
    const square = (rank / near) * (rank / near);
    return 1 / (1 + square * square);
  };
  return surrogateOf(ranked, weightOf, near, problem, replicates);
}

/** The first `near` runs tell how large the emulator's error is. */
function surrogateOf(
  runs: readonly Runs[],
  weightOf: (index: number) => number,
  near: number,
  { prior, tracks, isRandom }: Problem,
  replicates: number,
): Surrogate {
  const examples = runs.map(({ point, ensemble }, k) => ({
    point,
    prediction: ensemble.mean,
    weight: weightOf(k),
  }));
  const emulator = Emulator.best(examples, prior, tracks);

  // The errors are partly the luck of the runs, and for the rest the emulator's lack of fit.
  const deviations = emulator.errors.slice(0, near).reverse();
  const leverage = meanOf(emulator.leverages.slice(0, near));
  const luck = deviationsOf(runs.slice(0, near).map(({ ensemble }) => ensemble));
  const shares = tracks.map(
    (track) => meanSquare(luck, track) / replicates / meanSquare(deviations, track) || 0,
  );
  const chance = isRandom ? Math.min(1, meanOf(shares) / (1 - leverage)) : 0;
  const ofChance = { deviations, ofRun: chance * replicates * (1 - leverage), common: chance * leverage };
  return {
    emulator,
    likelihood: new Likelihood(tracks, { ...ofChance, common: ofChance.common + 1 - chance }, emulator.span),
    trusting: new Likelihood(tracks, ofChance, emulator.span),
  };
}
