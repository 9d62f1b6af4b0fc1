import type { Origin } from "../../model/checks.ts";
import { onStageClock } from "../../model/series.ts";
import type { JobResult, ParameterValues } from "../job.ts";
import { repeatFlags, type Tally } from "../runner.ts";
import { Moments } from "../statistics.ts";
import { highest, lowest } from "./curves.ts";
import { BOUNDS, type Measurement } from "./measurement.ts";
import type { Plan } from "./plan.ts";

export type Bounds = Partial<Record<(typeof BOUNDS)[number], number>>;

export interface CheckResult extends Bounds {
  name: string;
  value: number;
  /** With two bounds, their middle; with one, that bound. */
  expected: number;
  /** Absolute. With two bounds, half the distance between them; with one, 0. */
  tolerance: number;
  origin: Origin;
  source: string;
  pass: boolean;
  /** Of the cases' values, or else of the replicates', if there are several. */
  sd?: number;
  /** What went wrong, where the numbers do not show it. */
  note?: string;
  /** In a check that misses as the scenario says it does, the reason given there. */
  knownMiss?: string;
}

/** The checks that do not pass, and a line that counts them. Only the `failed` ones fail a verification. */
export function tally(checks: readonly CheckResult[]): {
  failed: CheckResult[];
  knownMisses: CheckResult[];
  summary: string;
} {
  const failed = checks.filter(({ pass, knownMiss }) => !pass && !knownMiss);
  const knownMisses = checks.filter(({ knownMiss }) => knownMiss);
  const [all, known] = [checks.length, knownMisses.length];
  const passing = known > 0 ? `${all - known} of ${all} checks pass` : `all ${all} checks pass`;
  const verdict = failed.length > 0 ? `${failed.length} of ${all} checks FAIL` : passing;
  const apart = known === 1 ? "1 is a known miss" : `${known} are known misses`;
  return { failed, knownMisses, summary: known > 0 ? `${verdict}, and ${apart}` : verdict };
}

const ACROSS: Record<Measurement["across"], (values: number[]) => number> = {
  mean: (values) => Moments.of(values).mean,
  sd: (values) => Moments.of(values).sd,
  min: lowest,
  max: highest,
  median: (values) => {
    const sorted = values.toSorted((a, b) => a - b);
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  },
};

const HOLDS: Record<keyof Bounds, (value: number, bound: number) => boolean> = {
  above: (value, bound) => value > bound,
  below: (value, bound) => value < bound,
  least: (value, bound) => value >= bound,
  most: (value, bound) => value <= bound,
};

type Run = Pick<JobResult, "series" | "outcome" | "error">;

/** Stands in for the runs of a group that needs none. */
const NO_RUN: Run = { series: { t: [0] }, outcome: "completed" };

/** What a measurement gives in the runs of one case. */
interface Reading {
  values: number[];
  value: number;
  wanted: Record<string, number>;
}

function read(measurement: Measurement, results: readonly Run[], { reader }: Plan): Reading {
  const { value: source, stage, time, window, criteria } = measurement;
  const runs = results.length > 0 ? results : [NO_RUN];
  const inEachRun = (read: (run: Run) => number): number[] =>
    runs.map((run) => {
      if (run.error !== undefined) return Number.NaN;
      const series = stage === undefined ? run.series : onStageClock(run.series, stage);
      if (series.t.length === 0) {
        reader.fault = `a run ended as "${run.outcome}" before it had these rows`;
        if (typeof source !== "string") return Number.NaN;
      }
      reader.open(series, time, window);
      return read(run);
    });

  const values = inEachRun(typeof source === "string" ? (run) => Number(run.outcome === source) : source);
  const value = values.some(Number.isNaN) ? Number.NaN : ACROSS[measurement.across](values);
  const wanted = Object.entries(criteria).map(([key, read]) => [key, Moments.of(inEachRun(read)).mean]);
  return { values, value, wanted: Object.fromEntries(wanted) };
}

/** In each case, a value that was named in the same cases is that case's own. */
function readCases(
  measurement: Measurement,
  runs: readonly Run[],
  cases: readonly ParameterValues[],
  plan: Plan,
): Reading {
  if (cases.length === 1) return read(measurement, runs, plan);
  const { found, foundInCases } = plan;
  const named = foundInCases.get(JSON.stringify(cases)) ?? new Map<string, number[]>();
  foundInCases.set(JSON.stringify(cases), named);

  const each = runs.length / cases.length;
  const readings = cases.map((_, k) => {
    for (const [name, values] of named) found.set(name, values[k]);
    return read(measurement, runs.slice(k * each, (k + 1) * each), plan);
  });
  for (const [name, values] of named) found.set(name, ACROSS.mean(values));

  const values = readings.map(({ value }) => value);
  if (measurement.as) named.set(measurement.as, values);
  const wanted = Object.keys(measurement.criteria).map((key) => [
    key,
    ACROSS.mean(readings.map((own) => own.wanted[key])),
  ]);
  return { values, value: ACROSS.mean(values), wanted: Object.fromEntries(wanted) };
}

/** Takes a measurement from a group's runs, notes it if it is named, and judges it if something is expected of it. */
export function judge(
  measurement: Measurement,
  runs: readonly Run[],
  cases: readonly ParameterValues[],
  plan: Plan,
): CheckResult | undefined {
  const { name, value: source, evidence, knownMiss } = measurement;
  const { reader, found } = plan;
  reader.fault = runs.some((run) => run.error !== undefined) ? "a run failed" : undefined;
  const { values, value, wanted } = readCases(measurement, runs, cases, plan);
  if (measurement.as) found.set(measurement.as, value);
  if (!evidence) return undefined;

  const verdict = compare(value, wanted, measurement.isRelative);
  const result: CheckResult = { name, value, ...verdict, ...evidence };
  if (values.length > 1) result.sd = Moments.of(values).sd;
  if (Number.isNaN(value)) result.note = reader.fault ?? "the value does not exist, at least in one run";
  else if (typeof source === "string" && !result.pass)
    result.note = `the outcomes were ${[...new Set(runs.map((run) => run.outcome))].join(", ")}`;
  // A reason for a wrong number is no excuse for having none.
  if (knownMiss && result.pass) result.note = "this passes, though it is marked as a known miss";
  else if (knownMiss && Number.isFinite(value)) result.knownMiss = knownMiss.trim().replace(/\s+/g, " ");
  return result;
}

/** With no criterion the value is the share of runs with some outcome, and should be all of them. */
function compare(
  value: number,
  { expected = 1, tolerance = 0, ...bounds }: Bounds & { expected?: number; tolerance?: number },
  isRelative: boolean,
): Pick<CheckResult, "expected" | "tolerance" | "pass" | keyof Bounds> {
  const limits = Object.values(bounds);
  if (limits.length === 0) {
    const allowed = isRelative ? (Math.abs(expected) * tolerance) / 100 : tolerance;
    const pass = Number.isFinite(allowed) && Math.abs(value - expected) <= allowed;
    return { expected, tolerance: allowed, pass };
  }
  const [low, high] = [lowest(limits), highest(limits)];
  const isWithin = BOUNDS.every((key) => bounds[key] === undefined || HOLDS[key](value, bounds[key]));
  const pass = isWithin && Number.isFinite(value);
  return { expected: (low + high) / 2, tolerance: (high - low) / 2, ...bounds, pass };
}

/** Every run must reach its end with its budgets closed and its invariants intact. */
export function audit(group: string, runs: readonly JobResult[]): CheckResult {
  const faults = runs.flatMap(({ seed, set, error, violations }) => {
    const fault = error ?? violations.join("; ");
    const values = Object.entries(set).map(([name, value]) => `, ${name} = ${value}`);
    return fault === "" ? [] : [`seed ${seed}${values.join("")}: ${fault}`];
  });
  return faultyRuns(
    group,
    faults.length,
    "No run fails, leaves a budget open or breaks an invariant",
    faults[0],
  );
}

export function auditStudy(group: string, { failed, failures: [first] }: Tally): CheckResult {
  return faultyRuns(group, failed, "No run fails", first && `${repeatFlags(first)}: ${first.error}`);
}

function faultyRuns(group: string, value: number, source: string, note?: string): CheckResult {
  const name = `${group}: faulty runs`;
  return { name, value, expected: 0, tolerance: 0, origin: "exact", source, pass: value === 0, note };
}
