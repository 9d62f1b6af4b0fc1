import { workerData } from "piscina";
import { loadSystems } from "../src/cli/loading.ts";
import type { WorkerSetup } from "../src/studies/executors/threads.ts";
import { type Job, type JobResult, runJob } from "../src/studies/job.ts";
import { installation } from "./installation.ts";

const { systems } = await loadSystems(installation, { plugin: [...(workerData as WorkerSetup).plugins] });

export default (job: Job): JobResult => runJob(job, systems);
