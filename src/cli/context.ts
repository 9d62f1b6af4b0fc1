import { RunError } from "../core/errors.ts";
import type { StartHelper } from "../core/threads/team.ts";
import type { Overrides } from "../model/loading/scenario.ts";
import type { System } from "../model/system.ts";
import type { SlurmOptions } from "../studies/executors/slurm/executor.ts";

/** What the package's entry point hands to the command line. */
export interface Installation {
  /** Loaded only by the commands that build a model. */
  builtInSystems(): Promise<readonly System[]>;
  /** The library API, as plugins get it. */
  api(): Promise<object>;
  /** Node's own `import()`, which a script that is started from its bytecode does not have. */
  importModule<T = object>(specifier: string): Promise<T>;
  /** The folder of the scenario library. */
  library: string;
  /** The folder of the built viewer. */
  viewer: string;
  /** The JSON Schema of scenarios, and the modules that worker threads and Slurm's tasks run. */
  schema: URL;
  worker: URL;
  task: URL;
  /** Starts a thread that helps with a single run. */
  startHelper: StartHelper;
}

export interface CommonFlags {
  json?: boolean;
  plugin?: string[];
}

/** The flags of every command that runs a model. */
export interface RunFlags extends CommonFlags, Overrides {
  seed?: number;
  threads?: number;
  out?: string;
  force?: boolean;
  /** False with --no-report. */
  report: boolean;
}

export interface ClusterFlags
  extends Pick<SlurmOptions, "partition" | "account" | "timeLimit" | "maxTasks" | "runsPerTask" | "sbatch"> {
  executor?: "threads" | "slurm";
}

/** The flags of every study. */
export interface StudyFlags extends RunFlags, ClusterFlags {
  study?: string;
  /** Whether to write the whole series of every run. */
  series?: boolean;
}

/** Ctrl-C or SIGTERM has ended a study. */
export class Interruption extends RunError {
  constructor(readonly exitCode: number) {
    super("interrupted");
  }
}

/** What a command has to say on standard output: `json` with --json, otherwise `text`. */
export interface Report {
  json: object;
  text: string;
  /** Default: 0. */
  exitCode?: number;
}

export const EXIT_FAILED = 1;
export const EXIT_BAD_INPUT = 2;
