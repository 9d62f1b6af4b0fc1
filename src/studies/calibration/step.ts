import type { CalibrationSettings } from "../../model/studies/calibration.ts";
import type { Matrix } from "../../numerics/linear/symmetric.ts";
import type { ParameterValues } from "../job.ts";
import type { Runner } from "../runner.ts";
import { normalQuantile } from "../special.ts";
import { meanOf } from "../statistics.ts";
import { type Comparison, compare, forecast, pooledScores } from "./assessment.ts";
import { Cloud, thinned } from "./cloud.ts";
import { Fitter, type Solution } from "./fitter.ts";
import { foldsOf } from "./folds.ts";
import { correlationOf, ridgesOf, type Spread, spreadOf } from "./identifiability.ts";
import type { Setup } from "./layout.ts";
import type { StepPlan } from "./plan.ts";
import type { Unknown } from "./prior.ts";
import { measuredSites, type Track, withReadings } from "./problem.ts";
import type { Convergence, Fit, Identifiability, Marginal } from "./result.ts";
import { spreadRatio, summaryOf } from "./scores.ts";

const DRAWS = { cheap: 400, dear: 100 };
const MOST_SPREAD_RATIO = 1.05;
const MOST_MEMORY = 0.5;
/** A posterior that keeps this share of its prior's width has learnt next to nothing. */
const UNINFORMED = 0.8;

/** Fits one step. `earlier` is the result of the step that it comes after. */
export async function conductStep(
  plan: StepPlan,
  earlier: Fit | undefined,
  settings: CalibrationSettings,
  runner: Runner,
): Promise<Fit> {
  const carried = plan.carried.map((own) => ({ ...own, earlier: earlier?.draws[own.name] ?? own.earlier }));
  const fixed = plan.fixed.map((own) => ({
    ...own,
    value: earlier?.posterior[own.name]?.mean ?? earlier?.fixed[own.name] ?? meanOf(own.earlier ?? []),
  }));
  const fitter = new Fitter(plan, [...carried, ...plan.fresh], fixed, settings, runner);
  await fitter.prepare();
  const { tracks, unknowns, isRandom, isEmulated, replicates } = fitter;

  const solution = await fitter.solve(fitter.fitted);
  const comparisons = await assess(fitter, solution, tracks, settings);
  const crossValidation = settings.cross_validate && (await crossValidate(fitter, settings));
  const { convergence, doubts } = judge(solution, unknowns);
  const marginals = marginalsOf(plan, fitter, fixed, solution);
  const { unusable } = fitter.predictor;
  const heldOut = comparisons.filter(({ isHeldOut }) => isHeldOut);

  const warnings = [
    ...plan.experiments.flatMap((own) => own.warnings),
    ...plan.notes,
    ...doubts,
    ...(!isRandom && settings.replicates
      ? ["the seed does not change the model at the data, so replicates are not run"]
      : []),
    ...(isRandom && replicates === 1
      ? ["one replicate cannot tell the model's randomness from its fit"]
      : []),
    ...(unusable.runs > 0
      ? [
          `${unusable.runs} runs gave no value for some reading and are left out; in the first, ${unusable.reason}`,
        ]
      : []),
  ];
  return {
    method: plan.method,
    isRandom,
    isEmulated,
    replicates,
    ...marginals,
    fixed: Object.fromEntries(fixed.map(({ name, value }) => [name, value])),
    logEvidence: solution.inference?.logEvidence,
    converged: doubts.length === 0,
    convergence,
    identifiability: identify(unknowns, marginals.posterior, solution),
    ...pooledScores(comparisons.filter(({ isHeldOut }) => !isHeldOut)),
    ...(heldOut.length > 0 && { heldOut: pooledScores(heldOut) }),
    comparisons,
    crossValidation,
    data: plan.experiments.map(({ name, source, columns, unmatched }) => ({
      experiment: name,
      source,
      columns,
      unmatched,
    })),
    unusable,
    warnings: [...new Set(warnings)],
  };
}

/** Runs the model itself with draws from the posterior, and sets it beside the readings of `tracks`. */
async function assess(
  fitter: Fitter,
  { draws, estimate }: Solution,
  tracks: readonly Track[],
  settings: CalibrationSettings,
  adjust?: (setup: Setup) => ParameterValues,
): Promise<Comparison[]> {
  const { predictor, random } = fitter;
  const { draws: count = fitter.isEmulated || estimate ? DRAWS.dear : DRAWS.cheap } = settings;
  fitter.expect(count, "predictions");
  const forecasts = await forecast(predictor, thinned(draws, count), random, { isCourse: !adjust, adjust });
  const isExact = estimate && !fitter.isRandom && !adjust;
  const [best] = await fitter.answers(isExact ? [predictor.request(estimate.values, 0)] : []);
  return tracks
    .filter((track) => measuredSites(track).length > 0)
    .map((track) => compare(track, predictor.layout.setups, forecasts, random, best?.values));
}

async function crossValidate(fitter: Fitter, settings: CalibrationSettings): Promise<Fit["crossValidation"]> {
  const { fitted: tracks, unknowns, predictor } = fitter;
  const folds: NonNullable<Fit["crossValidation"]>["folds"] = [];
  for (const { name, holds } of foldsOf(tracks, settings.cross_validate)) {
    const solution = await fitter.solve(withReadings(tracks, (...where) => !holds(...where)));
    let unseen = withReadings(tracks, holds);

    // A reading that sets the start is not foretold, so it is not scored.
    const { first_reading: parameter } = settings;
    const firsts = predictor.layout.setups.map((_, setup) => {
      const sites = parameter ? unseen.flatMap(measuredSites).filter((site) => site.setup === setup) : [];
      return sites.toSorted((a, b) => a.time - b.time).at(0);
    });
    const adjust = (setup: Setup): ParameterValues => {
      const first = firsts[predictor.layout.setups.indexOf(setup)];
      return parameter && first ? { [parameter]: meanOf(first.readings.map(({ value }) => value)) } : {};
    };
    unseen = withReadings(unseen, (_, site) => !firsts.includes(site));

    const scores = pooledScores(await assess(fitter, solution, unseen, settings, adjust));
    folds.push({ name, ...scores, converged: judge(solution, unknowns).doubts.length === 0 });
  }
  return { ...pooledScores(folds), folds };
}

function judge(
  { inference, estimate }: Solution,
  unknowns: readonly Unknown[],
): { convergence: Convergence; doubts: string[] } {
  if (!inference) return { convergence: { starts: estimate?.histories }, doubts: estimate?.doubts ?? [] };
  const { populations, waves } = inference;
  const ratios = unknowns.map(({ name }, k) => {
    const samples = populations.map(({ draws }) => draws.map(({ point }) => point[k]));
    return [name, spreadRatio(samples)] as const;
  });
  const levels = populations.map((own) => own.levels);
  const lasts = levels.map((own) => own[own.length - 1]);
  const apart = ratios.filter(([, ratio]) => !(ratio <= MOST_SPREAD_RATIO)).map(([name]) => name);
  const doubts = [
    ...inference.doubts,
    ...(lasts.some(({ exponent }) => exponent < 1) ? ["the tempering did not reach the posterior"] : []),
    ...(lasts.some(({ memory }) => memory > MOST_MEMORY)
      ? ["the particles hardly move: try more of them"]
      : []),
    ...(apart.length > 0
      ? [`two independent populations disagree on ${apart.join(", ")}: try more particles`]
      : []),
  ];
  return { convergence: { spreadRatios: Object.fromEntries(ratios), levels, waves }, doubts };
}

function marginalsOf(
  plan: StepPlan,
  { unknowns, fitted }: Fitter,
  fixed: readonly Unknown[],
  { draws, estimate }: Solution,
): Pick<Fit, "posterior" | "derived" | "noise" | "draws"> {
  const all: Pick<Fit, "posterior" | "derived" | "noise" | "draws"> = {
    posterior: {},
    derived: {},
    noise: {},
    draws: {},
  };
  const marginal = (name: string, unit: string, values: number[]): Marginal => {
    all.draws[name] = values;
    return { ...summaryOf(values), unit };
  };
  const truthOf = ({ parameter, experiment: label }: Unknown): number | undefined => {
    const { experiment } =
      plan.layout.setups.find(
        (own) => own.label === (label ?? own.label) && !own.experiment.held.includes(parameter),
      ) ?? {};
    const written = experiment?.sample.parameters().find(({ name }) => name === parameter)?.value;
    return experiment?.synthetic && (experiment.synthetic.truth[parameter] ?? written);
  };

  for (const [k, unknown] of unknowns.entries()) {
    const { name, unit, distribution, earlier } = unknown;
    const prior = earlier ? `the posterior of ${plan.after ?? "an earlier calibration"}` : distribution.text;
    const sampled = marginal(
      name,
      unit,
      draws.map(({ values }) => values[k]),
    );
    const linear = estimate && linearised(estimate.values[k], Math.sqrt(estimate.covariance[k][k]), unknown);
    all.posterior[name] = { ...sampled, ...linear, prior, truth: truthOf(unknown) };
  }

  const setOf = (values: ArrayLike<number>): ParameterValues =>
    Object.fromEntries([
      ...fixed.map((own) => [own.name, own.value]),
      ...unknowns.map((own, k) => [own.name, values[k]]),
    ]);
  const truths = unknowns.map(({ name }) => all.posterior[name].truth ?? Number.NaN);
  for (const { name, unit, valueFor } of plan.derived) {
    all.derived[name] = {
      ...marginal(
        name,
        unit,
        draws.map(({ values }) => valueFor(setOf(values))),
      ),
      ...(estimate && { mean: valueFor(setOf(estimate.values)) }),
      truth: truths.every(Number.isFinite) ? valueFor(setOf(truths)) : undefined,
    };
  }

  for (const { noise } of fitted.filter((track) => measuredSites(track).length > 0)) {
    const { name, unit, sd } = noise;
    const values = draws.map((draw) => draw.noise.get(noise) ?? Number.NaN);
    if (typeof sd === "number") all.noise[name] = { ...summaryOf([sd, sd]), unit };
    else all.noise[name] = { ...marginal(`${name}_sd`, unit, values), prior: sd.text };
  }
  return all;
}

/** Where the data leave a parameter as open as its bounds, the spread of the draws says more. */
function linearised(mean: number, sd: number, { distribution }: Unknown): Partial<Marginal> {
  const { low, high, quantile } = distribution;
  const reach = normalQuantile(0.95) * sd;
  if (!(reach < quantile(0.95) - quantile(0.05))) return { mean };
  return { mean, sd, median: mean, low: Math.max(low, mean - reach), high: Math.min(high, mean + reach) };
}

function identify(
  unknowns: readonly Unknown[],
  posterior: Fit["posterior"],
  { draws, estimate }: Solution,
): Identifiability {
  const names = unknowns.map(({ name }) => name);
  const values = draws.map((draw) => draw.values);
  const covariance = estimate?.covariance ?? new Cloud(values).covariance;
  const relative = (at: Float64Array): Matrix =>
    covariance.map((row, i) => row.map((c, j) => c / (at[i] * at[j])));
  let spread: Spread = estimate ? { covariance, isLog: false } : spreadOf(values);
  if (estimate?.values.every((value) => value > 0))
    spread = { covariance: relative(estimate.values), isLog: true };

  const ridges = ridgesOf(names, spread);
  const isTied = (name: string): boolean => ridges.some(({ parameters }) => parameters.includes(name));
  const fresh = unknowns.filter(({ earlier }) => !earlier);
  const uninformed = fresh.filter(({ name, distribution: { cdf } }) => {
    const { low, high } = posterior[name];
    return cdf(high) - cdf(low) > 0.9 * UNINFORMED;
  });
  const atBound = fresh.filter((own) => {
    const { low, high } = posterior[own.name];
    const gap = Math.min(low - own.distribution.low, own.distribution.high - high);
    return !uninformed.includes(own) && gap <= 0.06 * (high - low);
  });
  const rows = correlationOf(covariance).map((row) =>
    Object.fromEntries(names.map((name, j) => [name, row[j]])),
  );
  return {
    uninformed: uninformed.map(({ name }) => name).filter((name) => !isTied(name)),
    atBound: atBound.map(({ name }) => name),
    ridges,
    correlation: Object.fromEntries(names.map((name, i) => [name, rows[i]])),
  };
}
