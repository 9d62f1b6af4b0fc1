import { InputError, RunError } from "../core/errors.ts";
import type { Data } from "../model/loading/overlay.ts";
import { Scenario } from "../model/loading/scenario.ts";
import { Preparations } from "../model/preparations.ts";
import { type RunResult, Simulation } from "../model/simulation.ts";
import type { System } from "../model/system.ts";

/** One run of a study, as plain data that can go to another thread or machine. */
export interface Job {
  /** Resolved, as `Scenario.data` is. */
  scenario: Data;
  seed: number;
  /** Looks for open budgets and broken invariants. */
  audit?: boolean;
}

export interface JobResult extends RunResult {
  /** Why the run could not go on. Its outcome is then "failed", and its series has the rows so far. */
  error?: string;
  /** What the first audit that found fault said. */
  violations: string[];
}

/** An audited run is looked at when it starts, and after each of this many parts. */
const AUDITS = 10;

/** Each thread keeps what its stages have prepared for the jobs that follow. */
const prepared = new WeakMap<readonly System[], Preparations>();

/** Every study runs its jobs through this function, whatever the executor. */
export function runJob({ scenario, seed, audit }: Job, systems: readonly System[]): JobResult {
  let simulation: Simulation | undefined;
  let violations: string[] = [];
  const preparations = prepared.get(systems) ?? new Preparations();
  prepared.set(systems, preparations);
  try {
    simulation = new Simulation(new Scenario(scenario, systems), { seed, preparations });
    for (let part = 0; part <= AUDITS; part++) {
      const until = part === AUDITS ? Number.POSITIVE_INFINITY : part / AUDITS;
      while (!simulation.finished && simulation.progress < until) simulation.step();
      if (!audit || violations.length > 0) continue;
      const { time } = simulation;
      violations = simulation.violations().map((fault) => `at t = ${time}, ${fault}`);
    }
    return { ...simulation.result(), violations };
  } catch (error) {
    // A start can be refused for one seed alone, as when cells placed at random do not fit.
    if (!(error instanceof RunError || error instanceof InputError)) throw error;
    const soFar = simulation?.result() ?? { seed, parameters: {}, stateHash: "", series: { t: [] } };
    return { ...soFar, outcome: "failed", error: error.message, violations };
  }
}
