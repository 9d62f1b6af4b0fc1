import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { fileName } from "../file-names.ts";
import { DRAFT, writeWhole } from "./disk.ts";

/** What a lock guards. Pictures can be drawn while a run goes on. */
export type Task = "results" | "pictures";

interface Claim {
  host: string;
  pid: number;
  /** When the process began, where the system tells, since its number may have passed to another. */
  began?: string;
  /** The folder's inode. A copy of the folder has another, and is free. */
  folder: string;
}

interface Rival extends Claim {
  file: string;
}

/** Of two that claim at once, the first by name waits this long for the other to withdraw. */
const PATIENCE = { tries: 25, milliseconds: 20 };
const CLAIM_FILE = /^lock-(results|pictures)-.+\.json(\.part)?$/;

const held = new Set<Lock>();
process.on("exit", releaseLocks);

/**
 * Keeps other commands out of a folder. Each contender writes a claim under a name of its own and then looks for others,
 * so two never both go ahead, and a dead one's claim can be removed without a race.
 */
export class Lock {
  private readonly file: string;

  /** `folder` must be kept up to date if the folder is renamed. */
  constructor(
    public folder: string,
    task: Task = "results",
  ) {
    const [host, pid] = [hostname(), process.pid];
    const claim: Claim = { host, pid, began: statusOf(pid)?.began, folder: inodeOf(folder) };
    this.file = `lock-${task}-${fileName(host)}-${pid}.json`;
    try {
      writeWhole(join(folder, this.file), JSON.stringify(claim));
    } catch (error) {
      // The holder may have taken the draft for a dead one's.
      const [rival] = rivalsIn(folder, task);
      throw rival ? inUse(folder, rival) : error;
    }
    held.add(this);

    for (let tries = 0; ; tries++) {
      const [rival] = rivalsIn(folder, task);
      if (!rival) break;
      if (rival.file < this.file || tries === PATIENCE.tries) {
        this.release();
        throw inUse(folder, rival);
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PATIENCE.milliseconds);
    }
    for (const file of claimFiles(folder, task).filter((other) => other !== this.file)) {
      const other = readClaim(folder, file);
      const isDead = file.endsWith(DRAFT) || (other && !isLive(other, folder));
      if (isDead) rmSync(join(folder, file), { force: true });
    }
  }

  release(): void {
    if (held.delete(this)) rmSync(join(this.folder, this.file), { force: true });
  }
}

export function releaseLocks(): void {
  for (const lock of held) lock.release();
}

export function isClaim(file: string): boolean {
  return CLAIM_FILE.test(file);
}

/** Whether another process is writing results there. */
export function isInUse(folder: string): boolean {
  return rivalsIn(folder, "results").length > 0;
}

function inUse(folder: string, { pid, host, file }: Rival): InputError {
  const advice = host === hostname() ? "" : `; if that has ended, remove ${join(folder, file)}`;
  return new InputError(`${folder} is in use by process ${pid} on ${host}${advice}`);
}

function claimFiles(folder: string, task: Task): string[] {
  return readdirSync(folder)
    .filter((file) => file.startsWith(`lock-${task}-`) && isClaim(file))
    .sort();
}

function rivalsIn(folder: string, task: Task): Rival[] {
  return claimFiles(folder, task).flatMap((file) => {
    const claim = file.endsWith(DRAFT) ? undefined : readClaim(folder, file);
    return claim && isLive(claim, folder) ? { ...claim, file } : [];
  });
}

function readClaim(folder: string, file: string): Claim | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, file), "utf8"));
  } catch {
    // It was withdrawn just now.
    return undefined;
  }
}

/** Whether it is that of another process at work here. One on another machine cannot be asked, so it counts. */
function isLive({ host, pid, began, folder: inode }: Claim, folder: string): boolean {
  if (inode !== inodeOf(folder) || !(pid > 0)) return false;
  if (host !== hostname()) return true;
  if (pid === process.pid) return false;
  const status = statusOf(pid);
  if (status) return !status.hasEnded && status.began === began;
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Linux only. */
function statusOf(pid: number): { hasEnded: boolean; began: string } | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = text.slice(text.lastIndexOf(")") + 2).split(" ");
    return { hasEnded: fields[0] === "Z", began: fields[19] };
  } catch {
    return undefined;
  }
}

function inodeOf(folder: string): string {
  return String(statSync(folder, { bigint: true }).ino);
}
