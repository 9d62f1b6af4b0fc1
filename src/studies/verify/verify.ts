import { replicateJobs } from "../ensemble.ts";
import { inProcess, type StudyOptions } from "../executor.ts";
import type { JobResult } from "../job.ts";
import { Runner } from "../runner.ts";
import { runStudy } from "../study.ts";
import { audit, auditStudy, type CheckResult, judge, tally } from "./judge.ts";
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

export function countRuns({ groups }: Plan): number {
  return groups.reduce(
    (sum, { replicates, findings }) => sum + (findings?.planned.study.runs ?? replicates),
    0,
  );
}

/** The runs of all groups but the studies go to the executor together. Groups are judged in order. */
export async function runChecks(plan: Plan, options: VerifyOptions = {}): Promise<Verification> {
  const { executor = inProcess(plan.scenario.systems), onRun, onGroup } = options;
  const total = countRuns(plan);
  let done = 0;
  const count = (run: JobResult): void => onRun?.(run, ++done, Math.max(done, total));
  const jobs = plan.groups.flatMap(({ job, replicates, cases }) =>
    Array.from(replicateJobs(job, replicates), (own, k) => ({
      ...own,
      set: cases[Math.floor((k * cases.length) / replicates)],
    })),
  );
  const results = await new Runner(0, executor, jobs.length, count).all(jobs);

  const checks: CheckResult[] = [];
  for (const { name, replicates, cases, measurements, findings } of plan.groups) {
    const runs = results.splice(0, replicates);
    const result = findings && (await runStudy(findings.planned, { executor, onRun: count }));
    const judged = findings ? [{ series: findings.tabulate(result), outcome: "completed" }] : runs;
    const own = measurements.flatMap((measurement) => judge(measurement, judged, cases, plan) ?? []);
    if (runs.length > 0) own.push(audit(name, runs));
    if (result && !findings.planned.study.mayFail) own.push(auditStudy(name, result));
    checks.push(...own);
    onGroup?.(name, own, runs);
  }
  return { pass: tally(checks).failed.length === 0, checks };
}
