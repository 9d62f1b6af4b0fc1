import { spawn } from "node:child_process";
import { InputError, RunError } from "../../../core/errors.ts";
import { causeOf } from "../../../io/files/disk.ts";

/** What every job asks Slurm for. */
export interface Request {
  partition?: string;
  account?: string;
  /** For each task, in any form that sbatch takes. */
  timeLimit?: string;
  /** The cores of each task. Default: 1. */
  threads?: number;
  /** Further options of sbatch, each as `--name` or `--name=value`. */
  sbatch?: readonly string[];
}

export interface Standing {
  state: string;
  /** Why it waits. */
  reason: string;
}

/** A refusal that may pass: a limit on the number of jobs is reached, or the controller does not answer. */
export class Setback extends RunError {
  get isLimit(): boolean {
    return FULL.test(this.message);
  }
}

const FULL = /MaxSubmit|GrpSubmit|temporarily (unavailable|unable)|queue full/i;
const SILENT = /timed out|unable to contact|connection (failure|refused|reset)|zero bytes|standby mode/i;

const ENDINGS =
  "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT".split(" ");

/** Options that would take the jobs out of our sight or our control. */
const RESERVED =
  "array clusters job-name parsable quiet requeue test-only wait wrap input output error".split(" ");
const FLAGS_FOR = {
  partition: "partition",
  account: "account",
  time: "time-limit",
  "cpus-per-task": "threads",
};

/** Variables that would change what the commands list, cancel or wait for. */
const MISLEADING = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|WAIT|CLUSTERS)$|SLURM_(CLUSTERS|ARRAY_TASK_ID)$)/;

const LONGEST_COMMAND_MS = 180_000;

/**
 * The same for every job. What the user wrote reaches it only as arguments, which no shell reads as code.
 * They are the stem of the array's files, and then the command, which is given the stem of the task's own.
 */
export const SCRIPT = `#!/bin/sh
stem="$1-\${SLURM_ARRAY_TASK_ID:-0}"
shift
exec "$@" "$stem" >>"$stem.log" 2>&1
`;

export function hasEnded({ state }: Standing): boolean {
  return ENDINGS.includes(state);
}

/** This user's jobs of one name. No other job is ever listed or cancelled. */
export class Queue {
  private readonly options: string[];
  private readonly filter: string[];

  constructor(
    readonly name: string,
    { partition, account, timeLimit, threads = 1, sbatch = [] }: Request,
  ) {
    for (const option of sbatch) checkSbatchOption(option);
    const given = Object.entries({ partition, account, time: timeLimit, "cpus-per-task": threads });
    this.options = [
      ...["--parsable", `--job-name=${name}`, "--no-requeue", "--output=/dev/null"],
      ...given.flatMap(([key, value]) => (value === undefined ? [] : `--${key}=${value}`)),
      ...sbatch,
    ];
    this.filter = [`--name=${name}`, `--user=${process.getuid?.()}`];
  }

  /** The most tasks that an array can have. It is 0 where arrays are switched off. */
  async arrayLimit(signal: AbortSignal): Promise<number> {
    const configuration = await call("scontrol", ["show", "config"], signal);
    const [, size] = /^MaxArraySize\s*=\s*(\d+)/m.exec(configuration) ?? [];
    const [, tasks = size] = /\bmax_array_tasks=(\d+)/i.exec(configuration) ?? [];
    if (size === undefined) throw new RunError('"scontrol show config" gives no MaxArraySize');
    return Math.min(Number(size), Number(tasks));
  }

  /** Queues an array of `count` tasks, or with 0 one plain job, and returns their ids. `command` starts with the script. */
  async submit(count: number, command: readonly string[], signal: AbortSignal): Promise<string[]> {
    const array = count > 0 ? [`--array=0-${count - 1}`] : [];
    const answer = await call("sbatch", [...this.options, ...array, ...command], signal);
    const [, id] = /^(\d+)(;.*)?$/m.exec(answer) ?? [];
    if (id === undefined) throw new RunError(`sbatch gave no job's number, but "${answer.trim()}"`);
    return count > 0 ? Array.from({ length: count }, (_, index) => `${id}_${index}`) : [id];
  }

  /** By id. Slurm forgets a task some minutes after its end, or at once if it never started. */
  async list(signal?: AbortSignal): Promise<Map<string, Standing>> {
    const args = [...this.filter, "--all", "--array", "--states=all", "--noheader", "--format=%i|%T|%r"];
    const rows = (await call("squeue", args, signal)).split("\n").map((line) => line.trim().split("|"));
    return new Map(rows.flatMap(([id, state, reason]) => (state ? [[id, { state, reason }]] : [])));
  }

  async cancelAll(): Promise<void> {
    await call("scancel", [...this.filter, "--quiet"]);
  }
}

export function checkSbatchOption(option: string): void {
  const [, name] = /^--([a-z][\w-]*)(=|$)/.exec(option) ?? [];
  if (name === undefined)
    throw new InputError(`--sbatch: give one long option, as in --sbatch=--mem=4G, not "${option}"`);

  // sbatch takes any start of an option's name for the option.
  const flag = Object.entries(FLAGS_FOR).find(([key]) => key.startsWith(name))?.[1];
  if (flag) throw new InputError(`--sbatch: in place of ${option}, use Intima's own --${flag}`);
  if (RESERVED.some((key) => key.startsWith(name)))
    throw new InputError(`--sbatch: with ${option}, Intima could not follow its tasks`);
}

/** Runs one of Slurm's commands without a shell. It is detached, so that Ctrl-C cannot cut a cancellation short. */
function call(command: string, args: readonly string[], signal?: AbortSignal): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !MISLEADING.test(name)));
  const child = spawn(command, args, { env, signal, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const timer = setTimeout(() => child.kill(), LONGEST_COMMAND_MS);
  let [output, complaint] = ["", ""];
  child.stdout.on("data", (text) => {
    output += text;
  });
  child.stderr.on("data", (text) => {
    complaint += text;
  });

  return new Promise((resolve, reject) => {
    child.on("error", (error) => {
      if (signal?.aborted) return;
      const advice = "run this on a machine that can submit to Slurm";
      reject(new InputError(`--executor slurm: cannot start ${command} (${causeOf(error)}); ${advice}`));
    });
    child.on("close", (status) => {
      clearTimeout(timer);
      if (status === 0) return resolve(output);
      const words = complaint.replaceAll(`${command}: error: `, "").trim().split("\n").join("; ");
      if (status === null) return reject(new Setback(`${command} did not finish${words && `: ${words}`}`));
      const mayPass = command !== "sbatch" || FULL.test(words) || SILENT.test(words);
      reject(
        mayPass ? new Setback(`${command}: ${words}`) : new InputError(`sbatch refused the job: ${words}`),
      );
    });
  });
}
