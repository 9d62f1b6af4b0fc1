import type { Distribution } from "../distributions.ts";
import type { Point } from "./cloud.ts";
import type { Chart } from "./target.ts";

export interface Reading {
  value: number;
  /** Its own standard deviation, if the data give one. */
  sd?: number;
  replicate: string;
}

/** A time, and perhaps a place, at which a run is read. */
export interface Site {
  /** Its place in a `Prediction`. */
  index: number;
  /** Which of the setups makes the run. */
  setup: number;
  time: number;
  /** Set for a field: coordinates along the axes of the domain. */
  position?: readonly number[];
  readings: Reading[];
}

/** How readings scatter about the model. Tracks that share one share its standard deviation. */
export interface Noise {
  name: string;
  unit: string;
  /** What is Gaussian: the difference, the difference of logarithms, or 1 - the correlation over each image. */
  compare: "value" | "log" | "correlation";
  /** Known, or inferred under this prior. Where readings have their own, this multiplies them. */
  sd: number | Distribution;
}

/** What one experiment measured of one output. */
export interface Track {
  experiment: string;
  output: string;
  unit: string;
  noise: Noise;
  sites: Site[];
}

/** The model at every site, on the scale on which it is compared. */
export type Prediction = Float64Array;

/** The mean of some runs with the same parameters, and the runs themselves. */
export interface Ensemble {
  mean: Prediction;
  runs: Prediction[];
}

/** A map from a standard normal point to the fitted values. */
export interface Prior {
  dimensions: number;
  valuesAt(point: Point): Float64Array;
  /** False where the values leave their bounds. */
  allows(point: Point): boolean;
  /** The values themselves, and their logarithms. */
  charts: readonly Chart[];
}

/** All that the methods know of a calibration. */
export interface Problem {
  prior: Prior;
  tracks: readonly Track[];
  isRandom: boolean;
  /** An ensemble for each set of values, from a run with each of its seeds; nothing if one of them gave no values. */
  predict(
    values: readonly Float64Array[],
    seeds: (index: number) => number[],
  ): Promise<(Ensemble | undefined)[]>;
  /** By each value, the exact derivative of the sum over sites of weight x prediction; nothing if the reverse pass fails. */
  gradient?(
    values: Float64Array,
    prediction: Prediction,
    weights: Float64Array,
    seed: number,
  ): Promise<Float64Array | undefined>;
}

/** The same tracks with some of their readings. Every site stays, so predictions still fit. */
export function withReadings(
  tracks: readonly Track[],
  isKept: (reading: Reading, site: Site, track: Track) => boolean,
): Track[] {
  return tracks.map((track) => ({
    ...track,
    sites: track.sites.map((site) => ({
      ...site,
      readings: site.readings.filter((reading) => isKept(reading, site, track)),
    })),
  }));
}

export function measuredSites({ sites }: Track): Site[] {
  return sites.filter(({ readings }) => readings.length > 0);
}
