import { replicateJobs } from "../ensemble.ts";
import { inProcess, type StudyOptions } from "../executor.ts";
import type { JobResult } from "../job.ts";
import { audit, type CheckResult, judge, tally } from "./judge.ts";
import type { Plan } from "./plan.ts";

export interface VerifyOptions extends StudyOptions {
  /** Called as each group is judged. */
  onGroup?(name: string, checks: CheckResult[], runs: readonly JobResult[]): void;
}

export interface Verification {
  /** Whether every check passes or is a known miss. */
  pass: boolean;
  checks: CheckResult[];
}

/** The runs of all groups go to the executor together, and each group is judged when its own have come back. */
export async function runChecks(plan: Plan, options: VerifyOptions = {}): Promise<Verification> {
  const { executor = inProcess(plan.scenario.systems), onRun, onGroup } = options;
  const jobs = plan.groups.flatMap(({ job, replicates }) => [...replicateJobs(job, replicates)]);
  const results = executor.run(jobs)[Symbol.asyncIterator]();
  const checks: CheckResult[] = [];
  let done = 0;
  for (const { name, replicates, measurements } of plan.groups) {
    const runs: JobResult[] = [];
    while (runs.length < replicates) {
      const { value: run } = await results.next();
      runs.push(run);
      onRun?.(run, ++done, jobs.length);
    }
    const own = measurements.flatMap((measurement) => judge(measurement, runs, plan) ?? []);
    if (runs.length > 0) own.push(audit(name, runs));
    checks.push(...own);
    onGroup?.(name, own, runs);
  }
  await results.return?.();
  return { pass: tally(checks).failed.length === 0, checks };
}
