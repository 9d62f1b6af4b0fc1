import { RunError } from "../../core/errors.ts";
import { exp } from "../../core/maths/index.ts";
import { Random } from "../../core/random.ts";
import type { CalibrationSettings } from "../../model/studies/calibration.ts";
import { type Distribution, parseDistribution } from "../distributions.ts";
import type { Runner } from "../runner.ts";
import { Moments } from "../statistics.ts";
import { type Estimate, estimate } from "./estimation.ts";
import { exactGradient } from "./gradients.ts";
import { type Draw, type Inference, inferDirectly } from "./inference.ts";
import type { Measured } from "./layout.ts";
import type { StepPlan } from "./plan.ts";
import { type Answer, Predictor } from "./predictor.ts";
import { priorOf, type Unknown } from "./prior.ts";
import { measuredSites, type Noise, type Prior, type Problem, type Track, withReadings } from "./problem.ts";
import { drawFromPrior } from "./sampler.ts";
import { inferInWaves } from "./waves.ts";

/** What either method gives. */
export interface Solution {
  draws: Omit<Draw, "point">[];
  inference?: Inference;
  estimate?: Estimate;
}

const DEFAULTS = { particles: 800, starts: 3, replicates: { emulated: 2, direct: 16 } };
/** A model with more numbers than this in its state is taken to be dear. */
const MOST_CHEAP_STATE = 400;
const RANDOMNESS_TRIES = 3;

/** Fits one step to its data, or to a part of them. */
export class Fitter {
  readonly random: Random;
  readonly prior: Prior;
  readonly predictor: Predictor;
  private readonly gradient: Problem["gradient"];
  tracks: Track[] = [];
  isRandom = false;

  constructor(
    private readonly plan: StepPlan,
    readonly unknowns: readonly Unknown[],
    fixed: readonly Unknown[],
    private readonly settings: CalibrationSettings,
    private readonly runner: Runner,
  ) {
    this.random = new Random(runner.seed, `calibration ${plan.name}`);
    this.prior = priorOf(unknowns, plan.carry);
    const isLog = new Array<boolean>(plan.layout.sites).fill(false);
    for (const [k, { sites }] of plan.layout.tracks.entries())
      for (const { index } of sites) isLog[index] = plan.noises[k].compare === "log";
    this.predictor = new Predictor(plan.layout, unknowns, fixed, isLog, runner);
    if (plan.hasGradient) this.gradient = exactGradient(this.predictor, unknowns, isLog, runner);
  }

  get isEmulated(): boolean {
    const { method, experiments } = this.plan;
    const isDear = experiments.some(({ sample }) => {
      const state = [...sample.model.world.state.snapshot().values()].reduce(
        (sum, { length }) => sum + length,
        0,
      );
      const hasSpace = sample.itinerary.all.some((run) => run?.model.domain ?? run?.model.diagram);
      return hasSpace || state > MOST_CHEAP_STATE;
    });
    const { emulate = this.isRandom || isDear || this.settings.points !== undefined } = this.settings;
    return method === "smc" && emulate;
  }

  /** The tracks without the readings of experiments that are held out. */
  get fitted(): Track[] {
    return withReadings(this.tracks, (_, { setup }) => !this.plan.layout.setups[setup].experiment.isHeldOut);
  }

  get replicates(): number {
    if (!this.isRandom) return 1;
    return this.settings.replicates ?? DEFAULTS.replicates[this.isEmulated ? "emulated" : "direct"];
  }

  /** Makes any synthetic data, and finds out whether the seed matters. */
  async prepare(): Promise<void> {
    const measured = await this.measure();
    const noises = new Map<Partial<Noise>, Noise>();
    for (const own of new Set(this.plan.noises)) {
      const sharing = measured.filter((_, k) => this.plan.noises[k] === own);
      noises.set(own, { ...own, sd: own.sd ?? vagueNoise(sharing, own) } as Noise);
    }
    this.tracks = measured.map((track, k) => ({ ...track, noise: noises.get(this.plan.noises[k]) as Noise }));

    const { prior, random, unknowns } = this;
    for (let attempt = 0; attempt < RANDOMNESS_TRIES && !this.isRandom; attempt++) {
      const values =
        attempt === 0
          ? Float64Array.from(unknowns, ({ value }) => value)
          : prior.valuesAt(drawFromPrior(prior, random));
      const [a, b] = await this.answers([0, 1].map(() => this.predictor.request(values, random.bits())));
      this.isRandom = a.values.some((value, site) => !Object.is(value, b.values[site]));
    }
  }

  async solve(tracks: readonly Track[]): Promise<Solution> {
    const { plan, prior, isRandom, random, replicates, predictor } = this;
    const { particles = DEFAULTS.particles, starts = DEFAULTS.starts, points } = this.settings;
    const measured = tracks.filter((track) => measuredSites(track).length > 0);
    const problem: Problem = { prior, tracks: measured, isRandom, predict: predictor.predict };
    const onProgress = (evaluations: number, label: string): void =>
      this.expect(evaluations * replicates, label);
    const options = { particles, replicates, random, onProgress };
    try {
      if (plan.method === "least-squares") {
        const best = await estimate({ ...problem, gradient: this.gradient }, this.unknowns, {
          ...options,
          starts,
        });
        return { draws: best.draws, estimate: best };
      }
      const inference = await (this.isEmulated
        ? inferInWaves(problem, { ...options, points })
        : inferDirectly(problem, options));
      return { draws: inference.populations.flatMap(({ draws }) => draws), inference };
    } catch (error) {
      if (!(error instanceof RunError) || !predictor.lastFault) throw error;
      throw new RunError(`${error.message}. In the last run that gave none, ${predictor.lastFault}`);
    }
  }

  /** For the progress bar: so many more runs of every setup. */
  expect(runs: number, label: string): void {
    const { name, layout } = this.plan;
    this.runner.expect(runs * layout.setups.length, name ? `${name}, ${label}` : label);
  }

  async answers(requests: Parameters<Predictor["answer"]>[0]): Promise<Answer[]> {
    const answers: Answer[] = [];
    for await (const answer of this.predictor.answer(requests)) answers.push(answer);
    return answers;
  }

  /** Each synthetic replicate is a run of its own. Its draws do not depend on how the fit is made. */
  private async measure(): Promise<Measured[]> {
    const { name, layout, noises } = this.plan;
    const recipeOf = ({ sites }: Measured): StepPlan["experiments"][number]["synthetic"] =>
      layout.setups[sites[0].setup].experiment.synthetic;
    const replicates = Math.max(
      0,
      ...layout.tracks.filter(recipeOf).map(({ sites }) => sites[0].readings.length),
    );
    const random = new Random(this.runner.seed, `synthetic ${name}`);
    const runs = await this.answers(
      Array.from({ length: replicates }, () => ({
        seed: random.bits(),
        setOf: ({ experiment, conditions }) => experiment.synthetic?.truth ?? conditions,
      })),
    );

    return layout.tracks.map((track, k) => {
      const sd = recipeOf(track)?.noise(track.output);
      if (sd === undefined) return track;
      const sites = track.sites.map((site) => ({
        ...site,
        readings: site.readings.map((reading, replicate) => {
          const [exact, shock] = [runs[replicate % runs.length].values[site.index], sd * random.normal()];
          if (Number.isNaN(exact))
            throw new RunError(`the synthetic data cannot be made: ${this.predictor.lastFault}`);
          return { ...reading, value: noises[k].compare === "log" ? exact * exp(shock) : exact + shock };
        }),
      }));
      return { ...track, sites };
    });
  }
}

/** Jeffreys's prior, from what a solver can resolve to well beyond the data. */
function vagueNoise(tracks: readonly Measured[], { compare }: Partial<Noise>): Distribution {
  if (compare !== "value") return parseDistribution("loguniform(1e-5, 10)");
  const values = tracks.flatMap(({ sites }) =>
    sites.flatMap(({ readings }) => readings.map(({ value }) => value)),
  );
  const size = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const spread = Moments.of(values).sd || size;
  return parseDistribution(`loguniform(${(1e-4 * spread).toPrecision(1)}, ${(10 * size).toPrecision(1)})`);
}
