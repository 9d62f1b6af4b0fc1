import { exp } from "../../core/maths/index.ts";
import type { Random } from "../../core/random.ts";
import type { ParameterValues } from "../job.ts";
import { quantileOf } from "../quantiles.ts";
import { meanOf } from "../statistics.ts";
import type { Draw } from "./inference.ts";
import { groupBy, type Setup } from "./layout.ts";
import { type Answer, type Predictor, valueAt } from "./predictor.ts";
import { measuredSites, type Reading, type Site, type Track } from "./problem.ts";
import { cdfDistance, sorted } from "./scores.ts";

/** The median of the model, its central 90 % interval, and that of a new reading. */
export interface Band {
  median: number;
  low: number;
  high: number;
  noisyLow: number;
  noisyHigh: number;
}

export interface Scores {
  readings: number;
  /** In per cent: the area between the cumulative distributions of model and data, over the data's mean. */
  cdfError: number;
  /** The share of the readings within the 90 % band of a new reading. */
  coverage: number;
  rootMeanSquare: number;
  rSquared: number;
}

export type Pooled = Pick<Scores, "readings" | "cdfError" | "coverage">;

/** A track, with the model beside it. */
export interface Comparison extends Scores {
  experiment: string;
  output: string;
  unit: string;
  isSynthetic: boolean;
  isHeldOut: boolean;
  sites: (Band & Pick<Site, "time" | "position" | "readings"> & { conditions: ParameterValues })[];
  /** The bands over time, for each set of conditions that was followed over time. */
  courses: { conditions: ParameterValues; rows: (Band & { time: number })[] }[];
}

/** A run of every setup with a draw from the posterior. */
export interface Forecast extends Answer {
  noise: Draw["noise"];
}

/** The band of a new reading is made of about so many. */
const NOISY_SAMPLE = 1000;

export async function forecast(
  predictor: Predictor,
  draws: readonly Omit<Draw, "point">[],
  random: Random,
  { isCourse, adjust }: { isCourse: boolean; adjust?(setup: Setup): ParameterValues },
): Promise<Forecast[]> {
  const requests = draws.map(({ values }) => {
    const { setOf, seed } = predictor.request(values, random.bits());
    return { seed, setOf: (setup: Setup) => ({ ...setOf(setup), ...adjust?.(setup) }) };
  });
  const forecasts: Forecast[] = [];
  for await (const answer of predictor.answer(requests, isCourse ? "forecast" : "data"))
    forecasts.push({ ...answer, noise: draws[forecasts.length].noise });
  return forecasts;
}

/** `best` stands for the model in the residuals; by default the mean of the forecasts does. */
export function compare(
  track: Track,
  setups: readonly Setup[],
  forecasts: readonly Forecast[],
  random: Random,
  best?: Float64Array,
): Comparison {
  const { experiment, output, unit } = track;
  const bandOf = bandMaker(track, forecasts, random);
  const ownSd = (readings: readonly Reading[]): number =>
    meanOf(
      readings.map(({ value, sd }) =>
        sd === undefined ? 1 : track.noise.compare === "log" ? sd / value : sd,
      ),
    );

  const measured = measuredSites(track);
  const samples = measured.map(({ index }) => forecasts.map(({ values }) => values[index]));
  const sites = measured.map(({ time, position, readings, setup }, k) => {
    const { conditions } = setups[setup];
    return { time, position, readings, conditions, ...bandOf(samples[k], ownSd(readings)) };
  });

  const followed = groupBy(measured, ({ setup }) => setup).filter(
    (own) => own.length > 1 && !own[0].position,
  );
  const courses = followed.map((own) => {
    const [{ setup }] = own;
    const runs = forecasts.map(({ series }) => series[setup]);
    const longest = runs.reduce((most, run) => ((run?.t.length ?? 0) > (most?.t.length ?? 0) ? run : most));
    const times = [...new Set(longest?.t)];
    const stride = Math.ceil(times.length / (200 + own.length));
    const sd = ownSd(own.flatMap(({ readings }) => readings));
    const rows = times
      .filter((_, row) => row % stride === 0 || row === times.length - 1)
      .map((time) => ({
        time,
        ...bandOf(
          runs.map((run) => (run ? valueAt(run, output, time) : Number.NaN)),
          sd,
        ),
      }));
    return {
      conditions: setups[setup].conditions,
      rows: rows.filter(({ median }) => Number.isFinite(median)),
    };
  });

  const finite = samples.map((sample) => sample.filter(Number.isFinite));
  const centres = measured.map(({ index }, k) => best?.[index] ?? meanOf(finite[k]));
  const { synthetic, isHeldOut } = setups[measured[0].setup].experiment;
  return {
    experiment,
    output,
    unit,
    isSynthetic: synthetic !== undefined,
    isHeldOut,
    ...scoresOf(sites, finite, centres),
    sites,
    courses,
  };
}

/** The mean of the tracks' scores. Residuals may differ in unit, so they have none. */
export function pooledScores(tracks: readonly Pooled[]): Pooled {
  const readings = tracks.reduce((sum, own) => sum + own.readings, 0);
  return {
    readings,
    cdfError: meanOf(tracks.map(({ cdfError }) => cdfError)),
    coverage: tracks.reduce((sum, own) => sum + own.coverage * own.readings, 0) / readings,
  };
}

/** All bands of a track share their draws of noise, so that they are smooth. */
function bandMaker(
  { noise, sites }: Track,
  forecasts: readonly Forecast[],
  random: Random,
): (sample: readonly number[], ownSd: number) => Band {
  const repeats = Math.ceil((sites.length > 500 ? NOISY_SAMPLE / 4 : NOISY_SAMPLE) / forecasts.length);
  const known = typeof noise.sd === "number" ? noise.sd : 0;
  const shocks = forecasts.map((own) => {
    const sd = noise.compare === "correlation" ? 0 : (own.noise.get(noise) ?? known);
    return Array.from({ length: repeats }, () => sd * random.normal()).flatMap((shock) => [shock, -shock]);
  });
  return (sample, ownSd) => {
    const plain = sorted(sample.filter(Number.isFinite));
    const blurred: number[] = [];
    for (const [k, value] of sample.entries()) {
      if (!Number.isFinite(value)) continue;
      for (const shock of shocks[k])
        blurred.push(noise.compare === "log" ? value * exp(ownSd * shock) : value + ownSd * shock);
    }
    const noisy = sorted(blurred);
    const [low, median, high] = [0.05, 0.5, 0.95].map((probability) => quantileOf(plain, probability));
    return { median, low, high, noisyLow: quantileOf(noisy, 0.05), noisyHigh: quantileOf(noisy, 0.95) };
  };
}

function scoresOf(
  sites: Comparison["sites"],
  samples: readonly number[][],
  centres: readonly number[],
): Scores {
  const all = sites.flatMap((site, k) =>
    site.readings.map(({ value }) => ({ value, site, centre: centres[k] })),
  );
  const mean = meanOf(all.map(({ value }) => value));
  const meanSquare = meanOf(all.map(({ value, centre }) => (value - centre) * (value - centre)));
  const variance = meanOf(all.map(({ value }) => (value - mean) * (value - mean)));

  // The points of an image are added up before they are divided, since most of them may be near 0.
  const distances = sites.map(({ time, conditions, readings }, k) => {
    const values = readings.map(({ value }) => value);
    const area = samples[k].length > 0 ? cdfDistance(samples[k], values) : Number.NaN;
    return { moment: JSON.stringify([time, conditions]), area, size: meanOf(values.map(Math.abs)) };
  });
  const errors = groupBy(distances, ({ moment }) => moment)
    .filter((group) => group.some(({ size }) => size > 0))
    .map((group) => meanOf(group.map(({ area }) => area)) / meanOf(group.map(({ size }) => size)));
  return {
    readings: all.length,
    cdfError: 100 * meanOf(errors),
    coverage: meanOf(all.map(({ value, site }) => Number(value >= site.noisyLow && value <= site.noisyHigh))),
    rootMeanSquare: Math.sqrt(meanSquare),
    rSquared: 1 - meanSquare / variance,
  };
}
