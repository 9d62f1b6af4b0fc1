import { workerData } from "piscina";
import { loadSystems } from "../src/cli/loading.ts";
import type { BatchResult, WorkerSetup } from "../src/studies/executors/threads.ts";
import { type Job, runJob } from "../src/studies/job.ts";
import { installation } from "./installation.ts";

const { systems } = await loadSystems(installation, { plugin: [...(workerData as WorkerSetup).plugins] });

export default (batch: Job[]): BatchResult => {
  const start = performance.now();
  const results = batch.map((job) => runJob(job, systems));
  return { results, milliseconds: performance.now() - start };
};
