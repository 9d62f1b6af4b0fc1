import { InputError, RunError } from "../core/errors.ts";
import { openStages } from "../model/adjoint/stages.ts";
import type { Data } from "../model/loading/overlay.ts";
import { Scenario } from "../model/loading/scenario.ts";
import { Preparations } from "../model/preparations.ts";
import { type ProbeOrder, Probing } from "../model/probing.ts";
import { clocksOf, nonFiniteIn, type Series } from "../model/series.ts";
import { Simulation } from "../model/simulation.ts";
import type { System } from "../model/system.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { Weighing, type WeightedRows } from "./weighing.ts";

/** Values of parameters, each in the unit that it was declared in. */
export type ParameterValues = Readonly<Record<string, number>>;

/** One run of a study, as plain data that can go to another thread or machine. */
export interface Job {
  /** Resolved, as `Scenario.data` is. Jobs should share one object, which then travels once with a batch of them. */
  scenario: Data;
  seed: number;
  set?: ParameterValues;
  /** The observables to be kept. Default: all. */
  columns?: readonly string[];
  /** Asks for the hash of the last state. */
  hash?: boolean;
  /** Looks for open budgets and broken invariants. */
  audit?: boolean;
  /** What is to be taken from the ticks of the last stage. */
  probes?: readonly ProbeOrder[];
  /** In place of a series, `taken` is to hold the derivatives of a sum of weighted rows, by some of what is `set`. */
  gradient?: { by: readonly string[]; rows: readonly WeightedRows[] };
}

export interface JobResult {
  seed: number;
  set: ParameterValues;
  outcome: string;
  series: Series;
  /** Empty unless the job asks for it. */
  stateHash: string;
  /** Why the run could not go on. Its outcome is then "failed", and its series has the rows so far. */
  error?: string;
  /** What the first audit that found fault said. */
  violations: string[];
  /** What a run that came to its end found to beware of, if anything. */
  warnings?: string[];
  /** For each probe, its value or its path. Absent if the run failed, or ended before its last stage. */
  taken?: number[][];
}

/** An audited run is looked at when it starts, and after each of this many parts. */
const AUDITS = 10;
const MOST_SCENARIOS = 32;

/** What a thread keeps from job to job. */
class Workshop {
  private readonly preparations = new Preparations();
  private readonly scenarios = new Map<string, Scenario>();
  private readonly weighings = new Map<string, Weighing>();
  /** The last run of a scenario, if it may serve again, and the names of the parameters that it set. */
  private readonly spares = new WeakMap<Scenario, { simulation: Simulation; names: string }>();

  constructor(private readonly systems: readonly System[]) {}

  start({ scenario: data, seed, set = {} }: Job): Simulation {
    const scenario = this.load(data);
    const spare = this.spares.get(scenario);
    this.spares.delete(scenario);
    if (spare?.names === Object.keys(set).join() && spare.simulation.restart(set, seed))
      return spare.simulation;
    const { preparations } = this;
    return new Simulation(scenario.withValues(set), { seed, preparations, restartable: true });
  }

  slopes({ scenario: data, seed, set = {} }: Job, { by, rows }: NonNullable<Job["gradient"]>): number[][] {
    const { weighings, preparations } = this;
    const held = Object.entries(set).filter(([name]) => !by.includes(name));
    const read = rows.map(({ observable, times }) => [observable, times]);
    const key = JSON.stringify([fingerprintOf(data), seed, by, held, read]);
    let weighing = weighings.get(key);
    if (!weighing) {
      const scenario = this.load(data).withValues(set);
      weighing = new Weighing(scenario, openStages(scenario, by, { seed, preparations }), by, rows);
      if (weighings.size >= MOST_SCENARIOS) weighings.delete([...weighings.keys()][0]);
      weighings.set(key, weighing);
    }
    return weighing.slopes(set, rows);
  }

  /** For a run that came to its end. */
  keep({ scenario, set = {} }: Job, simulation: Simulation): void {
    if (simulation.isRestartable)
      this.spares.set(this.load(scenario), { simulation, names: Object.keys(set).join() });
  }

  private load(data: Data): Scenario {
    const key = fingerprintOf(data);
    const known = this.scenarios.get(key);
    if (known) return known;
    if (this.scenarios.size >= MOST_SCENARIOS) this.scenarios.delete([...this.scenarios.keys()][0]);
    const scenario = new Scenario(data, this.systems);
    this.scenarios.set(key, scenario);
    return scenario;
  }
}

const workshops = new WeakMap<readonly System[], Workshop>();

/** Every study runs its jobs through this, whatever the executor. It pauses between ticks whenever `shouldPause` says so. */
export function* performJob(
  job: Job,
  systems: readonly System[],
  shouldPause?: () => boolean,
): Generator<void, JobResult> {
  const { seed, set = {} } = job;
  const workshop = workshops.get(systems) ?? new Workshop(systems);
  workshops.set(systems, workshop);
  let simulation: Simulation | undefined;
  let violations: string[] = [];
  let probing: Probing | undefined;
  const probe = ({ stage }: Simulation): void => {
    if (!job.probes || !stage.placing.isLast) return;
    probing ??= new Probing(stage, job.probes);
    probing.take();
  };
  const resultOf = (outcome: string): JobResult => ({
    seed,
    set,
    outcome,
    series: simulation ? narrowed(simulation.series, job.columns) : { t: [] },
    stateHash: simulation && job.hash ? simulation.stateHash() : "",
    violations,
  });

  try {
    if (job.gradient) return { ...resultOf("completed"), taken: workshop.slopes(job, job.gradient) };
    simulation = workshop.start(job);
    probe(simulation);
    for (let part = job.audit ? 0 : AUDITS; part <= AUDITS; part++) {
      while (!simulation.finished && (part === AUDITS || simulation.progress < part / AUDITS)) {
        simulation.step();
        probe(simulation);
        if (shouldPause?.()) yield;
      }
      if (!job.audit || violations.length > 0) continue;
      const { time } = simulation;
      violations = simulation.violations().map((fault) => `at t = ${time}, ${fault}`);
    }
    workshop.keep(job, simulation);
    const result = resultOf(simulation.outcome);
    const warnings = [...simulation.warnings, ...nonFiniteIn(result.series, simulation.observables)];
    return {
      ...result,
      ...(warnings.length > 0 && { warnings }),
      ...(probing && { taken: probing.values }),
    };
  } catch (error) {
    // A start can be refused for one seed or value alone, as when cells placed at random do not fit.
    if (!(error instanceof RunError || error instanceof InputError)) throw error;
    return { ...resultOf("failed"), error: error.message };
  }
}

export function runJob(job: Job, systems: readonly System[]): JobResult {
  return performJob(job, systems).next().value as JobResult;
}

function narrowed(series: Series, columns?: readonly string[]): Series {
  if (!columns) return series;
  const kept: Series = { t: series.t };
  for (const name of [...clocksOf(series), ...columns])
    if (Object.hasOwn(series, name)) kept[name] = series[name];
  return kept;
}
