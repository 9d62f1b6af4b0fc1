import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../../core/errors.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { VERSION } from "../../model/version.ts";
import { causeOf, fileName, readText, writeWhole } from "./disk.ts";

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
  lock: "lock.json",
  checks: "checks.csv",
  groups: "groups",
  report: "report.html",
  pictures: "pictures",
  animation: "animation.gif",
} as const;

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

export class ResultFolder {
  constructor(readonly path: string) {}

  /** Call this only when the input is known to be good, so that bad input leaves nothing behind. */
  static create(name: string, { out, force }: Destination): ResultFolder {
    try {
      if (out === undefined)
        return new ResultFolder(makeFresh(join(DEFAULT_PARENT, `${fileName(name)}-${stamp()}`)));
      mkdirSync(out, { recursive: true });
      const folder = new ResultFolder(out);
      if (readdirSync(out).length > 0) folder.clear(force);
      return folder;
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`cannot make the folder ${out ?? DEFAULT_PARENT}: ${causeOf(error)}`);
    }
  }

  file(key: keyof typeof FILES): string {
    return join(this.path, FILES[key]);
  }

  /** The path of a file in one of the inner folders, which is made if need be. */
  fileIn(key: "frames" | "tables" | "groups" | "pictures", name: string): string {
    mkdirSync(this.file(key), { recursive: true });
    return join(this.file(key), name);
  }

  readManifest(): Manifest {
    const manifest = this.findManifest();
    if (!manifest) {
      throw new InputError(
        existsSync(this.path)
          ? `${this.path} is not a result folder: it has no readable ${FILES.manifest}`
          : `there is no folder ${this.path}`,
      );
    }
    if (manifest.format > RESULT_FORMAT) {
      throw new InputError(
        `${this.path} has format ${manifest.format}, from Intima ${manifest.intima}; this one reads format ${RESULT_FORMAT}`,
      );
    }
    return manifest;
  }

  writeManifest<M extends Omit<Manifest, "format" | "intima">>(manifest: M): void {
    const whole = { format: RESULT_FORMAT, intima: VERSION, ...manifest };
    writeWhole(this.file("manifest"), `${JSON.stringify(whole, null, 2)}\n`);
  }

  /** The name goes in, since a scenario without one is called after its file. */
  writeScenario(name: string, data: Data, file: "scenario" | "best" = "scenario"): void {
    const named = { format: data.format, name, ...data };
    writeWhole(this.file(file), stringify(named, { aliasDuplicateObjects: false, lineWidth: 0 }));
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
  private clear(force = false): void {
    if (!this.findManifest())
      throw new InputError(`${this.path} is not empty and is not a result folder: choose another --out`);
    if (!force)
      throw new InputError(
        `${this.path} already holds results: choose another --out, or replace them with --force`,
      );
    for (const name of Object.values(FILES)) rmSync(join(this.path, name), { recursive: true, force: true });
  }
}

/** Making the folder is itself the test, so runs that start together get different ones. */
function makeFresh(stem: string): string {
  mkdirSync(dirname(stem), { recursive: true });
  for (let attempt = 1; ; attempt++) {
    const path = attempt === 1 ? stem : `${stem}-${attempt}`;
    try {
      mkdirSync(path);
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

/** The local date and time, as 20260131-142500. */
function stamp(): string {
  const now = new Date();
  const local = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-");
}
