import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { fileName } from "../file-names.ts";
import { DEFAULT_PARENT, type Destination, type Manifest, type Opening, ResultFolder } from "./folder.ts";
import { isInUse } from "./lock.ts";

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

/** The folder in which this study was begun, or else a new one. Either is locked. */
export function openStudyFolder(identity: Identity, { out, force }: Destination, open: Opening): StudyFolder {
  const named = out === undefined ? undefined : new ResultFolder(out);
  const holdsThis = (folder: ResultFolder): boolean => {
    const { fingerprint, seed } = (folder.findManifest() ?? {}) as Partial<StudyManifest>;
    return fingerprint === identity.fingerprint && (identity.seed ?? seed) === seed;
  };

  const candidates = force ? [] : named ? [named] : unfinishedFolders(identity);
  for (const folder of candidates.filter(holdsThis)) {
    folder.readManifest();
    // Another command may have changed it before the lock was had.
    if (holdsThis(folder.lock())) return { folder, earlier: folder.readManifest() as StudyManifest };
    folder.unlock();
  }

  const other = named?.findManifest() as StudyManifest | undefined;
  if (named && other) named.requireFormat(other);
  if (named && !force && other?.fingerprint && !isFinished(other) && !isInUse(named.path)) {
    const advice = "repeat its command to go on with it, choose another --out, or replace it with --force";
    throw new InputError(`${out} holds an unfinished ${other.kind} with other settings: ${advice}`);
  }
  return { folder: ResultFolder.create(`${identity.name}-${identity.kind}`, { out, force }, open) };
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
    .filter((folder) => existsSync(folder.file("journal")) && !isInUse(folder.path));
}
