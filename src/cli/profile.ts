import { Profile, type ProfileEntry } from "../core/profile.ts";
import { aligned } from "./terminal.ts";

export interface ProfileReport {
  /** Both count from the start of the process. */
  seconds: number;
  firstTick: number;
  /** The dearest first. They add up to `seconds`. */
  parts: ProfileEntry[];
}

export function openProfile(flags: { profile?: boolean }): Profile | undefined {
  if (!flags.profile) return undefined;
  const profile = new Profile();
  profile.add("starting Node and Intima", process.uptime());
  return profile;
}

export function concludeProfile({ entries: known }: Profile, firstTick: number): ProfileReport {
  const seconds = process.uptime();
  const rest = known.reduce((left, part) => left - part.seconds, seconds);
  const parts = [...known, { name: "other", seconds: Math.max(0, rest), calls: 1 }];
  return { seconds, firstTick, parts: parts.sort((a, b) => b.seconds - a.seconds) };
}

export function profileLines({ seconds, firstTick, parts }: ProfileReport): string[] {
  const rows = parts.map(({ name, seconds: own, calls }) => [
    name,
    own.toFixed(3).padStart(8),
    ((100 * own) / seconds).toFixed(1).padStart(5),
    calls > 1 ? String(calls).padStart(8) : "",
    calls > 1 ? ((1000 * own) / calls).toFixed(3).padStart(9) : "",
  ]);
  return [
    `${seconds.toFixed(2)} s of wall time; the first tick began after ${firstTick.toFixed(2)} s`,
    ...aligned([["", "       s", "    %", "   calls", "  ms each"], ...rows]),
  ];
}
