import { TIME } from "../../expr/dimension.ts";
import type { Data } from "../../model/loading/overlay.ts";
import type { ParameterValues } from "../job.ts";
import type { Experiment } from "./experiments.ts";
import type { Site, Track } from "./problem.ts";
import type { Measurement } from "./quantities.ts";

/** One run that each prediction needs. */
export interface Setup {
  experiment: Experiment;
  /** The experiment's name, with that from the data's column `experiment`. */
  label: string;
  conditions: ParameterValues;
  /** What is read of it: the column of the series, for each site. */
  reads: { site: Site; column: string }[];
  columns: string[];
  /** It records at the times of the data, and ends with the last. */
  scenario: Data;
  /** It also records in between, and goes on to its own end. */
  forecast: Data;
}

export type Measured = Omit<Track, "noise">;

/** The runs that a step's data call for, and where in them each reading belongs. */
export interface Layout {
  setups: Setup[];
  tracks: Measured[];
  sites: number;
}

/** About so many rows make a smooth band. */
const BAND_ROWS = 80;

export function layOut(experiments: readonly Experiment[]): Layout {
  const layout: Layout = { setups: [], tracks: [], sites: 0 };
  for (const experiment of experiments) {
    const labelOf = (own: Measurement): string => [experiment.name, own.experiment].filter(Boolean).join(" ");
    const probes = new Probes();
    const scenarios = new Map<string, Pick<Setup, "scenario" | "forecast">>();

    for (const run of groupBy(experiment.measurements, (own) =>
      JSON.stringify([labelOf(own), own.conditions]),
    )) {
      const label = labelOf(run[0]);
      const timeOf = ({ time = experiment.sample.end }: Measurement): number => time;
      const reads = groupBy(run, (own) => `${own.output.name} ${timeOf(own)} ${own.position}`).map(
        (group) => {
          const [{ output, position }] = group;
          const readings = group.map(({ value, sd, replicate }, k) => ({
            value,
            sd,
            replicate: replicate ?? `${k + 1}`,
          }));
          const site = {
            index: layout.sites++,
            setup: layout.setups.length,
            time: timeOf(group[0]),
            position,
            readings,
          };
          trackOf(layout.tracks, label, group[0]).sites.push(site);
          return { site, column: position ? probes.columnOf(output.name, position) : output.name };
        },
      );

      const times = [...new Set(reads.map(({ site }) => site.time))].sort((a, b) => a - b);
      const columns = [...new Set(reads.map(({ column }) => column))];
      const key = `${times} ${columns}`;
      const isCourse = run.some(({ time, position }) => time !== undefined && !position);
      const recorded = scenarios.get(key) ?? recording(experiment, times, probes.among(columns), isCourse);
      scenarios.set(key, recorded);
      layout.setups.push({ experiment, label, conditions: run[0].conditions, reads, columns, ...recorded });
    }
  }
  return layout;
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string | number): T[][] {
  const groups = new Map<string | number, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}

function trackOf(tracks: Measured[], experiment: string, { output: { name, unit } }: Measurement): Measured {
  const known = tracks.find((own) => own.experiment === experiment && own.output === name);
  if (!known) tracks.push({ experiment, output: name, unit, sites: [] });
  return known ?? tracks[tracks.length - 1];
}

/** Observables that read fields at points. */
class Probes {
  private readonly columns = new Map<string, string>();

  columnOf(field: string, position: readonly number[]): string {
    const formula = `at(${field}, ${position.join(", ")})`;
    const column = this.columns.get(formula) ?? `${field}_at_point_${this.columns.size + 1}`;
    this.columns.set(formula, column);
    return column;
  }

  among(columns: readonly string[]): Data {
    const wanted = new Set(columns);
    return Object.fromEntries(
      [...this.columns].flatMap(([formula, name]) => (wanted.has(name) ? [[name, formula]] : [])),
    );
  }
}

function recording(
  { sample }: Experiment,
  times: readonly number[],
  probes: Data,
  isCourse: boolean,
): Pick<Setup, "scenario" | "forecast"> {
  const { data } = sample.scenario;
  const { record, ...clock } = (data.time ?? {}) as Data;
  const last = times[times.length - 1];
  const observe = { ...(data.observe as Data), ...probes };
  const scenario = { ...data, observe, time: { ...clock, end: last, record_at: times } };
  if (!isCourse) return { scenario, forecast: scenario };

  const end = Math.max(last, sample.end);
  const { reference } = sample.itinerary;
  const written = record === undefined ? undefined : sample.scenario.settings.time.record;
  const unit = written ? reference.constant(written, TIME) : sample.model.world.clock.tickLength;
  const stride =
    end / unit >= BAND_ROWS / 4 ? unit * Math.ceil(end / unit / BAND_ROWS - 1e-9) : end / BAND_ROWS;
  const between = Array.from({ length: end / stride }, (_, k) => k * stride);
  return { scenario, forecast: { ...scenario, time: { ...clock, end, record_at: [...times, ...between] } } };
}
