import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { stringify } from "yaml";
import { InputError, RunError } from "../../core/errors.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { VERSION } from "../../model/version.ts";
import { fileName } from "../file-names.ts";
import { causeOf, DRAFT, readText, writeWhole, writing } from "./disk.ts";
import { isClaim, Lock } from "./lock.ts";

export const RESULT_FORMAT = 1;
/** Where folders go that were given no name. */
export const DEFAULT_PARENT = "results";

/** All that Intima writes into a result folder. */
export const FILES = {
  manifest: "result.json",
  scenario: "scenario.yaml",
  series: "series.csv",
  checkpoint: "checkpoint.zip",
  collection: "frames.pvd",
  frames: "frames",
  tables: "tables",
  lattice: "lattice.piff",
  mean: "mean.csv",
  sd: "sd.csv",
  lower: "lower.csv",
  median: "median.csv",
  upper: "upper.csv",
  points: "points.csv",
  indices: "indices.csv",
  indicesOverTime: "indices-over-time.csv",
  posterior: "posterior.csv",
  fit: "fit.csv",
  bands: "bands.csv",
  runs: "runs.csv",
  failures: "failures.csv",
  summary: "summary.json",
  best: "best.yaml",
  search: "search.json",
  journal: "journal.bin",
  slurm: "slurm",
  checks: "checks.csv",
  groups: "groups",
  report: "report.html",
  pictures: "pictures",
  animation: "animation.gif",
} as const;

const FULL = ["ENOSPC", "EDQUOT"];

export interface Manifest {
  format: number;
  /** The version that wrote it. */
  intima: string;
  /** The command that wrote it. */
  kind: string;
  name: string;
  outcome: string;
}

export interface Destination {
  /** Default: a new folder under results/. */
  out?: string;
  /** Allows `out` to be a result folder, whose results are replaced. */
  force?: boolean;
}

/** Writes the scenario and then the manifest, from which a run or study can be made again. */
export type Opening = (folder: ResultFolder) => void;

export class ResultFolder {
  private held?: Lock;

  constructor(readonly path: string) {}

  /**
   * A locked folder that holds its opening. Call this only when the input is known to be good, so that bad input leaves
   * nothing behind.
   */
  static create(name: string, { out, force }: Destination, open: Opening): ResultFolder {
    try {
      if (out !== undefined) {
        const made = existsSync(out) ? undefined : ResultFolder.makeNew(out, open);
        return made ?? new ResultFolder(out).takeOver(open, force);
      }
      const stem = join(DEFAULT_PARENT, `${fileName(name)}-${stamp()}`);
      for (let attempt = 1; ; attempt++) {
        const made = ResultFolder.makeNew(attempt === 1 ? stem : `${stem}-${attempt}`, open);
        if (made) return made;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
      const Fault = FULL.includes((error as NodeJS.ErrnoException).code ?? "") ? RunError : InputError;
      throw new Fault(`cannot make the folder ${out ?? DEFAULT_PARENT}: ${causeOf(error)}`);
    }
  }

  /** It is filled under another name, so it never exists without its opening. Nothing if another command was quicker. */
  private static makeNew(path: string, open: Opening): ResultFolder | undefined {
    const target = resolve(path);
    const draft = new ResultFolder(
      join(
        dirname(target),
        `.${fileName(basename(target))}-${process.pid}-${process.hrtime.bigint()}${DRAFT}`,
      ),
    );
    mkdirSync(draft.path, { recursive: true });
    try {
      const lock = new Lock(draft.path);
      open(draft);
      renameSync(draft.path, target);
      lock.folder = target;
      return Object.assign(new ResultFolder(path), { held: lock });
    } catch (error) {
      rmSync(draft.path, { recursive: true, force: true });
      if ((error as NodeJS.ErrnoException).syscall === "rename" && existsSync(target)) return undefined;
      if (error instanceof RunError) error.message = error.message.replace(draft.path, () => path);
      throw error;
    }
  }

  /** Keeps other commands from writing here, until `unlock` or the end of this process. */
  lock(): this {
    this.held ??= new Lock(this.path);
    for (const key of ["", FILES.tables, FILES.groups]) {
      const inner = join(this.path, key);
      const drafts = (existsSync(inner) ? readdirSync(inner) : []).filter((file) => file.endsWith(DRAFT));
      for (const file of drafts)
        if (key !== "" || isResult(file.slice(0, -DRAFT.length))) rmSync(join(inner, file), { force: true });
    }
    return this;
  }

  unlock(): void {
    this.held?.release();
    this.held = undefined;
  }

  file(key: keyof typeof FILES): string {
    return join(this.path, FILES[key]);
  }

  /** The path of a file in one of the inner folders, which is made if need be. */
  fileIn(key: "frames" | "tables" | "groups" | "pictures", name: string): string {
    writing(this.file(key), () => mkdirSync(this.file(key), { recursive: true }));
    return join(this.file(key), name);
  }

  readManifest(): Manifest {
    const manifest = this.findManifest();
    if (manifest) return this.requireFormat(manifest);
    if (!existsSync(this.path)) throw new InputError(`there is no folder ${this.path}`);
    if (this.isUnopened())
      throw new InputError(`${this.path} holds no results yet: if its command was stopped, give that again`);
    throw new InputError(`${this.path} is not a result folder: it has no readable ${FILES.manifest}`);
  }

  requireFormat(manifest: Manifest): Manifest {
    if (manifest.format === RESULT_FORMAT) return manifest;
    throw new InputError(
      `${this.path} has format ${manifest.format}, from Intima ${manifest.intima}; this one reads format ${RESULT_FORMAT}`,
    );
  }

  writeManifest<M extends Omit<Manifest, "format" | "intima">>(manifest: M): void {
    const whole = { format: RESULT_FORMAT, intima: VERSION, ...manifest };
    writeWhole(this.file("manifest"), `${JSON.stringify(whole, null, 2)}\n`, { flush: true });
  }

  /** The name goes in, since a scenario without one is called after its file. */
  writeScenario(name: string, data: Data, file: "scenario" | "best" = "scenario"): void {
    const named = { format: data.format, name, ...data };
    const text = stringify(named, { aliasDuplicateObjects: false, lineWidth: 0, doubleQuotedAsJSON: true });
    writeWhole(this.file(file), text, { flush: true });
  }

  findManifest(): Manifest | undefined {
    try {
      const manifest: Manifest = JSON.parse(readText(this.file("manifest")));
      return typeof manifest.intima === "string" && typeof manifest.format === "number"
        ? manifest
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** Files that the user put there stay. */
  private takeOver(open: Opening, force = false): this {
    const isEmpty = readdirSync(this.path).length === 0;
    if (!isEmpty && !this.findManifest() && !this.isUnopened())
      throw new InputError(`${this.path} is not empty and is not a result folder: choose another --out`);

    this.lock();
    const earlier = this.findManifest();
    if (earlier && !force) {
      this.unlock();
      throw new InputError(
        `${this.path} already holds results: choose another --out, or replace them with --force`,
      );
    }
    if (earlier) this.requireFormat(earlier);
    // What a later command would build on goes first, and then what lists other files. The opening goes last.
    const { checkpoint, journal, summary, collection, manifest, scenario, ...others } = FILES;
    for (const name of [
      checkpoint,
      journal,
      summary,
      collection,
      ...Object.values(others),
      manifest,
      scenario,
    ])
      rmSync(join(this.path, name), { recursive: true, force: true });
    open(this);
    return this;
  }

  /** Whether a command took the folder and has not got as far as its manifest. */
  private isUnopened(): boolean {
    if (existsSync(this.file("manifest")) || !statSync(this.path).isDirectory()) return false;
    return readdirSync(this.path).some(isClaim);
  }
}

/** The animation is not among them: it is drawn under a lock of its own. */
function isResult(file: string): boolean {
  return file !== FILES.animation && Object.values<string>(FILES).includes(file);
}

/** The local date and time, as 20260131-142500. */
function stamp(): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
}
