import { availableParallelism } from "node:os";
import { Team, usualThreads } from "../core/threads/team.ts";
import type { Installation, RunFlags } from "./context.ts";

/** The threads of a single run. */
export function teamFor({ startHelper }: Installation, flags: Pick<RunFlags, "threads">): Team | undefined {
  const { threads = usualThreads(availableParallelism()) } = flags;
  return threads > 1 ? new Team(threads, startHelper) : undefined;
}
