import { log } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import { Cloud, type Point } from "./cloud.ts";
import { termsOf } from "./emulator.ts";
import { type Inference, type InferenceOptions, seedsFrom, type Wave } from "./inference.ts";
import { Likelihood } from "./likelihood.ts";
import type { Problem } from "./problem.ts";
import { pointsOf, Region, type Trial, WAVE_PARTICLES } from "./region.ts";
import { drawFromPrior } from "./sampler.ts";

export interface WaveOptions extends InferenceOptions {
  /** The points of each wave. */
  points?: number;
}

const MOST_WAVES = 30;
/** The posterior has settled when it moves by less than this many standard deviations. The luck of a wave's runs alone moves it by about half of one. */
const SETTLED = { exact: 0.35, random: 0.6 };
const FAITHFUL = 0.6;
/** How far a design strays from the best runs, as a share of the differences between them. */
const STRAY = 0.4;

export function pointsPerWave({ prior, isRandom }: Problem): number {
  return Math.max(isRandom ? 60 : 40, (isRandom ? 4 : 3) * termsOf(prior.dimensions, 2));
}

/**
 * Samples the posterior on an emulator. Each wave runs the model round the last posterior and fits the emulator anew,
 * as in history matching (Craig, Goldstein, Seheult and Smith 1997), until neither changes the result.
 */
export async function inferInWaves(problem: Problem, options: WaveOptions): Promise<Inference> {
  const { prior } = problem;
  const { random, replicates, onProgress, points: size = pointsPerWave(problem) } = options;
  const trials: Trial[] = [];
  const waves: Wave[] = [];
  let design = Array.from({ length: size }, () => drawFromPrior(prior, random));
  let last: Cloud | undefined;

  for (;;) {
    onProgress?.(size * Math.max(1, 4 - waves.length), `wave ${waves.length + 1}`);
    const ensembles = await problem.predict(design.map(prior.valuesAt), () => seedsFrom(random, replicates));
    trials.push(...design.map((point, k) => ({ point, ensemble: ensembles[k] })));
    const region = new Region(problem, design, trials, options);

    const population = await region.sample(1, WAVE_PARTICLES);
    const posterior = new Cloud(pointsOf(population));
    const wave = {
      points: region.points,
      shift: last && shiftOf(last, posterior),
      fidelity: region.fidelity(population),
    };
    waves.push(wave);
    last = posterior;

    const isInside = region.holds(posterior);
    const isDone =
      isInside &&
      region.exceeds(posterior) &&
      wave.fidelity >= FAITHFUL &&
      (wave.shift ?? 1) <= SETTLED[problem.isRandom ? "random" : "exact"];
    if (isDone || waves.length === MOST_WAVES) {
      const doubt = `the emulator has not settled after ${MOST_WAVES} waves: give it more "points", or do without it`;
      return { populations: await region.conclude(), waves, doubts: isDone ? [] : [doubt] };
    }

    if (!isInside) design = region.movedTo(posterior);
    else if (wave.fidelity >= FAITHFUL) design = await region.widened(size);
    else design = await region.narrowed(population, size);
    if (problem.isRandom && isInside) design = region.blurred(design);
    if (wave.fidelity < FAITHFUL) design = anchored(design, trials, problem, random);
  }
}

/** A poor emulator may point anywhere. So every other point of the design is put among the runs that have fitted best. */
function anchored(
  design: readonly Point[],
  trials: readonly Trial[],
  { prior, tracks }: Problem,
  random: Random,
): Point[] {
  const likelihood = new Likelihood(tracks);
  const best = trials
    .flatMap(({ point, ensemble }) => (ensemble ? { point, score: likelihood.logOf(ensemble.mean) } : []))
    .sort((a, b) => b.score - a.score)
    .slice(0, 3 * prior.dimensions + 2);
  const any = (): Point => best[random.below(best.length)].point;
  return design.map((point, index) => {
    if (index % 2 === 1) return point;
    const [a, b] = [any(), any()];
    const moved = best[(index / 2) % best.length].point.map((x, k) => x + STRAY * (a[k] - b[k]));
    return prior.allows(moved) ? moved : point;
  });
}

/** The largest change of a mean in standard deviations, or of the logarithm of a variance. */
function shiftOf(before: Cloud, after: Cloud): number {
  const shifts = Array.from(after.mean, (mean, k) => {
    const [old, variance] = [before.covariance[k][k], after.covariance[k][k]];
    return Math.max(Math.abs(mean - before.mean[k]) / Math.sqrt(variance), Math.abs(log(variance / old)));
  });
  return Math.max(...shifts, (2 * Math.abs(after.logVolume - before.logVolume)) / shifts.length);
}
