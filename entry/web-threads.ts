import { InputError } from "../src/core/errors.ts";
import { type StartHelper, Team } from "../src/core/threads/team.ts";

const startHelper: StartHelper = (onDeath) => {
  const worker = new Worker(new URL("./web-helper.js", import.meta.url), { type: "module" });
  worker.onerror = (event) => onDeath(event.message || "its script did not load");
  return { post: (briefing) => worker.postMessage(briefing), end: () => worker.terminate() };
};

export function webTeam(threads: number): Team {
  if (typeof Worker === "undefined") throw new InputError('for threads in Node, import from "intima/node"');
  if (!globalThis.crossOriginIsolated) {
    throw new InputError(
      "threads need a page that is served with Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp",
    );
  }
  return new Team(threads, startHelper);
}
