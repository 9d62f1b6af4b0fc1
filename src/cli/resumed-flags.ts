import { InputError } from "../core/errors.ts";
import type { RunManifest } from "../io/files/recorder.ts";
import { type Data, isMap } from "../model/loading/overlay.ts";
import type { RunFlags } from "./context.ts";

/** --seed and --variant may only repeat what the run began with. */
export function refuseChanges({ seed, variant = [], files }: RunFlags, manifest: RunManifest): void {
  if (files)
    throw new InputError(
      "--file cannot apply to a resumed run: its folder holds the files that it began with",
    );
  if (seed !== undefined && seed !== manifest.seed)
    throw new InputError(
      `--seed cannot apply to a resumed run: this one goes on with its own, ${manifest.seed}`,
    );
  const [given, own] = [[variant].flat(), manifest.recording.provenance.variants];
  if (String(given) === String(own) || String(given) === String(own.filter((name) => given.includes(name))))
    return;
  const began = own.length > 0 ? own.join(", then ") : "no variant";
  throw new InputError(`--variant cannot apply to a resumed run: this one began with ${began}`);
}

/** Those of --observe that are not yet among a run's `observables`. The others must be as they were. */
export function newObservables({ observe = {} }: RunFlags, observables: Data): Record<string, string> {
  const bare = (text: unknown): string => String(text).replace(/\s+/g, "");
  const fresh = Object.entries(observe).filter(([name, text]) => {
    if (!Object.hasOwn(observables, name)) return true;
    const entry = observables[name];
    const own = isMap(entry) ? entry.value : entry;
    if (bare(own) === bare(text)) return false;
    throw new InputError(`--observe ${name}: the rows so far hold ${own} under this name; choose another`);
  });
  return Object.fromEntries(fresh);
}
