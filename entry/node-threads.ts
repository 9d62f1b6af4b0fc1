import { Worker } from "node:worker_threads";
import type { StartHelper } from "../src/core/threads/team.ts";

/** Starts helpers as worker threads that run `module`. They never keep the process alive. */
export function nodeHelpers(module: URL): StartHelper {
  return (onDeath) => {
    // The flags of the process, such as --eval or a loader, are not meant for a helper.
    const worker = new Worker(module, { execArgv: [] });
    worker.on("error", (error: Error) => onDeath(error.message));
    worker.on("exit", (code) => onDeath(`it stopped with exit code ${code}`));
    worker.unref();
    return { post: (briefing) => worker.postMessage(briefing), end: () => void worker.terminate() };
  };
}
