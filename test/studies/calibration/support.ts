import { Random } from "../../../src/core/random.ts";
import { priorOf } from "../../../src/studies/calibration/prior.ts";
import type { Noise, Problem } from "../../../src/studies/calibration/problem.ts";
import { parseDistribution } from "../../../src/studies/distributions.ts";

type Model = (values: Float64Array, random: Random) => number[];

/** A truth from the priors, and a problem whose data it has made. The model is a plain function, so runs cost little. */
export function drawProblem(model: Model, priors: string[], noise: string, replicates: number, seed: number) {
  const random = new Random(seed, "problem");
  const distributions = priors.map((text) => parseDistribution(text));
  const truth = Float64Array.from(distributions, ({ quantile }) => quantile(random.uniform()));
  const shared: Noise = { name: "y", unit: "", compare: "value", sd: parseDistribution(noise) };
  const sd = parseDistribution(noise).quantile(random.uniform());

  const wells = Array.from({ length: replicates }, () => model(truth, random));
  const sites = wells[0].map((_, index) => ({
    index,
    setup: 0,
    time: index,
    readings: wells.map((well, k) => ({ value: well[index] + sd * random.normal(), replicate: `${k}` })),
  }));
  const stream = new Random(0, "run");
  const problem: Problem = {
    prior: priorOf(
      distributions.map((distribution, k) => ({
        name: `${k}`,
        parameter: `${k}`,
        unit: "",
        value: 0,
        distribution,
      })),
      "joint",
    ),
    tracks: [{ experiment: "", output: "y", unit: "", noise: shared, sites }],
    isRandom: model.length > 1,
    predict: async (points, seedsOf) =>
      points.map((values, index) => {
        const runs = seedsOf(index).map((own) => Float64Array.from(model(values, stream.seek(own, 0))));
        return {
          runs,
          mean: runs[0].map((_, site) => runs.reduce((sum, run) => sum + run[site], 0) / runs.length),
        };
      }),
  };
  return { problem, truth, sd, random };
}

export const logistic: Model = ([r, K]) =>
  [1, 2, 4, 6, 9, 12].map((t) => K / (1 + (K / 0.5 - 1) * Math.exp(-r * t)));

/** Relaxation to a level, with kicks that each run remembers for a while. */
export const wandering: Model = ([rate, level], random) => {
  let u = 0;
  return Array.from({ length: 12 }, () => {
    u += rate * (level - u) + 0.15 * random.normal();
    return u;
  });
};

export function csv(headings: string, rows: (number | string)[][]) {
  return { from: "data.csv", text: `${headings}\n${rows.map((row) => row.join(",")).join("\n")}\n` };
}
