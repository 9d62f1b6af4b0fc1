import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { causeOf, fileName, readText } from "./disk.ts";
import { DEFAULT_PARENT, type Destination, type Manifest, ResultFolder } from "./folder.ts";

export interface StudyManifest extends Manifest {
  /** Of the scenario, the study's settings, the plugins and the version of Intima. */
  fingerprint: string;
  seed: number;
}

/** What makes two commands the same study. Without a seed, any will do. */
export type Identity = Pick<StudyManifest, "kind" | "name" | "fingerprint"> & { seed?: number };

export interface StudyFolder {
  folder: ResultFolder;
  /** Present if the folder holds this very study, finished or not. */
  earlier?: StudyManifest;
}

interface Lock {
  host: string;
  pid: number;
}

/** The folder in which this study was begun, or else a new one. It is locked until `releaseFolder`. */
export function openStudyFolder(identity: Identity, { out, force }: Destination): StudyFolder {
  const named = out === undefined ? undefined : new ResultFolder(out);
  const holder = named && holderOf(named);
  if (holder) {
    const who = `process ${holder.pid} on ${holder.host}`;
    throw new InputError(`${out} is in use by ${who}; if that has ended, remove ${named.file("lock")}`);
  }

  const candidates = force ? [] : named ? [named] : unfinishedFolders(identity);
  for (const folder of candidates) {
    const earlier = folder.findManifest() as StudyManifest | undefined;
    const isSame =
      earlier?.fingerprint === identity.fingerprint && (identity.seed ?? earlier.seed) === earlier.seed;
    if (isSame) return { folder: locked(folder), earlier };
    if (named && earlier?.fingerprint && !isFinished(earlier)) {
      const advice = "repeat its command to go on with it, choose another --out, or replace it with --force";
      throw new InputError(`${out} holds an unfinished ${earlier.kind} with other settings: ${advice}`);
    }
  }
  return { folder: locked(ResultFolder.create(`${identity.name}-${identity.kind}`, { out, force })) };
}

export function releaseFolder(folder: ResultFolder): void {
  rmSync(folder.file("lock"), { force: true });
}

export function isFinished({ outcome }: Manifest): boolean {
  return outcome !== "running" && outcome !== "interrupted";
}

/** The latest first, without those that are being worked in. */
function unfinishedFolders({ name, kind }: Identity): ResultFolder[] {
  const stem = `${fileName(`${name}-${kind}`)}-`;
  let entries: string[];
  try {
    entries = readdirSync(DEFAULT_PARENT);
  } catch {
    return [];
  }
  return entries
    .filter((entry) => entry.startsWith(stem))
    .sort()
    .reverse()
    .map((entry) => new ResultFolder(join(DEFAULT_PARENT, entry)))
    .filter((folder) => existsSync(folder.file("journal")) && !holderOf(folder));
}

function locked(folder: ResultFolder): ResultFolder {
  const lock: Lock = { host: hostname(), pid: process.pid };
  try {
    releaseFolder(folder);
    writeFileSync(folder.file("lock"), JSON.stringify(lock), { flag: "wx" });
  } catch (error) {
    throw new InputError(`cannot write in ${folder.path}: ${causeOf(error)}`);
  }
  return folder;
}

/** The process that works in the folder. One on another machine cannot be asked, so it counts as alive. */
function holderOf(folder: ResultFolder): Lock | undefined {
  try {
    const lock: Lock = JSON.parse(readText(folder.file("lock")));
    if (!(lock.pid > 0)) return undefined;
    return lock.host !== hostname() || (lock.pid !== process.pid && isAlive(lock.pid)) ? lock : undefined;
  } catch {
    return undefined;
  }
}

function isAlive(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
