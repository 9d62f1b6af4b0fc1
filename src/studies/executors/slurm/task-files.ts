import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { RunError } from "../../../core/errors.ts";
import { Appender } from "../../../io/files/appender.ts";
import { readBytes, writeWhole } from "../../../io/files/disk.ts";
import { encodeRecord, keyOf, OPENING, RecordReader } from "../../../io/files/run-records.ts";
import type { Data } from "../../../model/loading/overlay.ts";
import { VERSION } from "../../../model/version.ts";
import type { Executor } from "../../executor.ts";
import { fingerprintOf } from "../../fingerprint.ts";
import type { Job } from "../../job.ts";
import type { WorkerSetup } from "../threads.ts";

const FORMAT = 1;
const RESULTS = ".results";

export interface TaskSetup extends WorkerSetup {
  threads: number;
}

interface Order extends TaskSetup {
  format: number;
  intima: string;
  /** Each names its scenario by its fingerprint. */
  jobs: (Omit<Job, "scenario"> & { scenario: string })[];
}

/** What a task is asked to do, what it has found and what it has printed: three files with one stem. */
export class TaskFiles {
  readonly results: RecordReader;
  readonly log: string;
  private readonly order: string;

  constructor(private readonly stem: string) {
    this.order = `${stem}.order`;
    this.log = `${stem}.log`;
    this.results = new RecordReader(stem + RESULTS);
  }

  /** Those in a folder that have results. */
  static within(folder: string): TaskFiles[] {
    const names = readdirSync(folder).filter((name) => name.endsWith(RESULTS));
    return names.map((name) => new TaskFiles(join(folder, name.slice(0, -RESULTS.length))));
  }

  /** A scenario may carry large files, so all tasks share one copy of it. */
  writeOrder(jobs: readonly Job[], { plugins, threads }: TaskSetup): void {
    for (const scenario of new Set(jobs.map((job) => job.scenario))) {
      const path = this.scenarioFile(fingerprintOf(scenario));
      if (!existsSync(path)) writeWhole(path, serialize(scenario), { flush: true });
    }
    const named = jobs.map((job) => ({ ...job, scenario: fingerprintOf(job.scenario) }));
    const order: Order = { format: FORMAT, intima: VERSION, plugins, threads, jobs: named };
    writeWhole(this.order, serialize(order));
  }

  /** On a node: runs the jobs in order, and adds each result to the file as it comes. */
  async perform(open: (setup: TaskSetup) => Promise<Executor>): Promise<void> {
    const order: Order = deserialize(readBytes(this.order));
    if (order.format !== FORMAT || order.intima !== VERSION)
      throw new RunError(`${this.order} is from Intima ${order.intima}, but this node has ${VERSION}`);
    const scenarios = new Map<string, Data>();
    for (const name of new Set(order.jobs.map((job) => job.scenario)))
      scenarios.set(name, deserialize(readBytes(this.scenarioFile(name))));
    const jobs = order.jobs.map((job) => ({ ...job, scenario: scenarios.get(job.scenario) as Data }));

    const executor = await open(order);
    const appender = new Appender(this.results.path);
    try {
      appender.add(OPENING);
      let index = 0;
      for await (const result of executor.run(jobs)) appender.add(encodeRecord(keyOf(jobs[index++]), result));
    } finally {
      appender.flush();
      await executor.close();
    }
  }

  /** The line of the log that is most likely to name a fault; nothing if there is no log. */
  lastWords(): string | undefined {
    if (!existsSync(this.log)) return undefined;
    const lines = readFileSync(this.log, "utf8").trim().split("\n");
    return (
      lines.findLast((line) => /^\s*(fatal )?\w*error\b/i.test(line)) ?? lines[lines.length - 1]
    ).trim();
  }

  remove(): void {
    for (const path of [this.order, this.log, this.results.path]) rmSync(path, { force: true });
  }

  private scenarioFile(fingerprint: string): string {
    return join(dirname(this.stem), `${fingerprint}.scenario`);
  }
}
