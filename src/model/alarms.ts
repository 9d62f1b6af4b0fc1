import type { Model } from "./model.ts";

const NOT_YET = -1;

/**
 * Adds the scenario's `warn` to the model's warnings, and returns the function that looks at the conditions. When each
 * first held is part of the world's state, so a resumed run remembers it and a restarted one does not.
 */
export function watchAlarms(
  model: Model,
  alarms: readonly { say: string; holds(): number }[],
  now: () => number,
): () => void {
  if (alarms.length === 0) return () => {};
  const since = model.world.state.keep("warnings", new Float64Array(alarms.length).fill(NOT_YET));
  for (const [k, { say }] of alarms.entries()) {
    const text = say.trim().replace(/\.$/, "");
    model.warnings.push(() => (since[k] === NOT_YET ? undefined : `${text} (first at t = ${since[k]})`));
  }
  return () => {
    for (let k = 0; k < alarms.length; k++) if (since[k] === NOT_YET && alarms[k].holds()) since[k] = now();
  };
}
