import { InputError } from "../core/errors.ts";
import { Random } from "../core/random.ts";
import type { Column } from "../model/observables.ts";
import { lastValue, type Series } from "../model/series.ts";
import { fail } from "../model/settings.ts";
import type { Simulation } from "../model/simulation.ts";
import { type SweepSettings, sweepSchema } from "../model/studies/sampling.ts";
import { combinations, isInSample, latinHypercube } from "./designs.ts";
import type { Distribution } from "./distributions.ts";
import { replicateJobs } from "./ensemble.ts";
import type { Job, JobResult, ParameterValues } from "./job.ts";
import type { Runner } from "./runner.ts";
import { Moments, SeriesStatistics, type SeriesSummary } from "./statistics.ts";
import { checkArguments, type Finding, refuseExcess, type Study, type StudyKind } from "./study.ts";
import { distributionsOf, readObservables, readVariables, type Variable, valuesAt } from "./variables.ts";

/** Columns with a row for each point of the sweep. */
type Table = Record<string, number[]>;

export interface SweepResult {
  design: "grid" | "latin";
  replicates: number;
  /** Each parameter's values in a grid, or its distribution in a hypercube. */
  vary: Record<string, string>;
  /** By parameter. In a grid, the last one changes fastest. */
  points: Table;
  /** The runs that did not fail. */
  count: number[];
  /** By observable, of the last values of those runs. */
  mean: Table;
  sd: Table;
  /** The course over time at some of the points, or at all if they are few. */
  courses: ({ point: number } & SeriesSummary)[];
}

const DEFAULT_POINTS = 5;
const MOST_COURSES = 64;

interface Design {
  name: SweepResult["design"];
  size: number;
  vary: Record<string, string>;
  /** In a grid, for each parameter. */
  levels?: number[][];
  points(seed: number): Iterable<ParameterValues>;
}

/** Runs a scenario at many sets of values. Every point has the same seeds, so that differences are due to the values. */
export const SWEEP: StudyKind<SweepSettings, SweepResult> = {
  name: "sweep",
  schema: sweepSchema,

  plan(sample: Simulation, settings: SweepSettings): Study<SweepResult> {
    const { replicates = 1, samples, design: name = samples === undefined ? "grid" : "latin" } = settings;
    const variables = readVariables(sample, settings, "vary");
    if (variables.length === 0) fail([settings, "vary"], "name at least one parameter");
    const observables = readObservables(sample, settings);
    const columns = observables.map((column) => column.name);
    const design = name === "grid" ? grid(variables, settings) : hypercube(variables, settings);
    refuseExcess(design.size * replicates);
    /** The points that checks read. */
    const watched = new Set<number>();

    function* jobs(seed: number): Iterable<Job> {
      for (const set of design.points(seed))
        yield* replicateJobs({ scenario: sample.scenario.data, seed, set, columns, hash: true }, replicates);
    }

    const course =
      (statistic: "mean" | "sd"): Finding<SweepResult> =>
      (args) => {
        checkArguments(args, [
          ["observable", columns],
          ...variables.map((own) => [`a value of ${own.name}`] as const),
        ]);
        const wanted = placeInGrid(design, variables, args.slice(1) as number[]);
        watched.add(wanted);
        return (result) => {
          const own = result.courses.find(({ point }) => point === wanted)?.[statistic];
          const rows = longestCourse(result, watched);
          return rows.t.map((t, row) => (own?.t[row] === t ? own[args[0]][row] : Number.NaN));
        };
      };

    return {
      runs: design.size * replicates,
      varied: variables.map((variable) => variable.name),
      columns,
      async conduct(runner: Runner): Promise<SweepResult> {
        const result: SweepResult = {
          design: design.name,
          replicates,
          vary: design.vary,
          points: emptyTable(variables),
          count: [],
          mean: emptyTable(observables),
          sd: emptyTable(observables),
          courses: [],
        };
        let point: Point | undefined;
        for await (const run of runner.run(jobs(runner.seed))) {
          const index = result.count.length;
          point ??= new Point(
            observables,
            isInSample(index, design.size, MOST_COURSES) || watched.has(index),
          );
          if (point.add(run) < replicates) continue;
          point.enter(run.set, result);
          point = undefined;
        }
        return result;
      },
      rows: (result) => longestCourse(result, watched),
      findings: { average: course("mean"), spread: course("sd") },
    };
  },
};

/** The replicates of one set of values. */
class Point {
  private seen = 0;
  private readonly ends: Moments[];
  private readonly course?: SeriesStatistics;

  constructor(
    private readonly observables: readonly Column[],
    keepsCourse: boolean,
  ) {
    this.ends = observables.map(() => new Moments());
    if (keepsCourse) this.course = new SeriesStatistics();
  }

  /** Returns how many runs there have been. */
  add({ series, error }: JobResult): number {
    if (error === undefined) {
      for (const [k, column] of this.observables.entries())
        this.ends[k].add(lastValue(series, column) ?? Number.NaN);
      this.course?.add(series);
    }
    return ++this.seen;
  }

  enter(set: ParameterValues, { points, count, mean, sd, courses }: SweepResult): void {
    const runs = this.ends[0].count;
    if (this.course && runs > 0) courses.push({ point: count.length, ...this.course.summary() });
    count.push(runs);
    for (const name of Object.keys(points)) points[name].push(set[name]);
    for (const [k, { name }] of this.observables.entries()) {
      mean[name].push(this.ends[k].mean);
      sd[name].push(this.ends[k].sd);
    }
  }
}

function grid(variables: readonly Variable[], settings: SweepSettings): Design {
  const { points = DEFAULT_POINTS } = settings;
  if (settings.samples !== undefined)
    fail([settings, "samples"], 'a grid has "points" along each axis instead');
  if (settings.points !== undefined && variables.every(({ distribution }) => distribution.levels))
    fail([settings, "points"], "every parameter lists its own values");
  const size = variables.reduce(
    (product, { distribution }) => product * (distribution.levels?.length ?? points),
    1,
  );
  refuseExcess(size);
  const levels = variables.map(({ distribution }) => levelsOf(distribution, points));
  return {
    name: "grid",
    size,
    levels,
    vary: Object.fromEntries(variables.map(({ name }, k) => [name, levels[k].join(", ")])),
    *points(): Iterable<ParameterValues> {
      for (const values of combinations(levels))
        yield Object.fromEntries(variables.map(({ name }, k) => [name, values[k]]));
    },
  };
}

/** Evenly spaced quantiles: from end to end, or else the middles of equal shares. They are rounded for the reader. */
function levelsOf({ levels, low, high, quantile }: Distribution, count: number): number[] {
  if (levels) return [...levels];
  const hasEnds = Number.isFinite(high - low) && count > 1;
  return Array.from({ length: count }, (_, k) => {
    const value = quantile(hasEnds ? k / (count - 1) : (k + 0.5) / count);
    const isZero = hasEnds && low < 0 && Math.abs(value) < 1e-14 * (high - low);
    return isZero ? 0 : Math.min(high, Math.max(low, Number(value.toPrecision(13))));
  });
}

function hypercube(variables: readonly Variable[], settings: SweepSettings): Design {
  const { samples } = settings;
  if (settings.points !== undefined) fail([settings, "points"], 'a Latin hypercube has "samples" instead');
  if (samples === undefined) fail([settings, "design"], 'a Latin hypercube needs a number of "samples"');
  return {
    name: "latin",
    size: samples,
    vary: distributionsOf(variables),
    *points(seed: number): Iterable<ParameterValues> {
      for (const shares of latinHypercube(samples, variables.length, new Random(seed, "sweep")))
        yield valuesAt(variables, shares);
    },
  };
}

function placeInGrid({ levels }: Design, variables: readonly Variable[], values: readonly number[]): number {
  if (!levels) throw new InputError("only the points of a grid can be named");
  return levels.reduce((place, own, k) => {
    const level = own.findIndex((value) => Math.abs(value - values[k]) <= 1e-9 * Math.abs(value));
    if (level < 0)
      throw new InputError(`the values of ${variables[k].name} are ${own.join(", ")}, not ${values[k]}`);
    return place * own.length + level;
  }, 0);
}

function longestCourse({ courses }: SweepResult, among: ReadonlySet<number>): Series {
  const all = courses.filter(({ point }) => among.has(point)).map(({ mean }) => mean);
  return all.reduce((best, series) => (series.t.length > best.t.length ? series : best), { t: [] });
}

function emptyTable(columns: readonly { name: string }[]): Table {
  return Object.fromEntries(columns.map(({ name }) => [name, []]));
}
