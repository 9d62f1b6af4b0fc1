import type { JobResult, ParameterValues } from "./job.ts";

/** A warning as the first run that gave it put it, with that run's seed and values. */
export interface Warned {
  warning: string;
  /** How many gave it. */
  runs: number;
  seed: number;
  set: ParameterValues;
}

/** Counts the warnings of runs. Two are the same if they agree up to the figures in their brackets. */
export class WarningCount {
  private readonly found = new Map<string, Warned>();

  /** Returns those that no run gave before. */
  add({ warnings = [], seed, set }: JobResult): Warned[] {
    const fresh: Warned[] = [];
    for (const [at, warning] of warnings.entries()) {
      const gist = gistOf(warning);
      const known = this.found.get(gist);
      if (!known) {
        const first = { warning, runs: 1, seed, set };
        this.found.set(gist, first);
        fresh.push(first);
      } else if (warnings.findIndex((other) => gistOf(other) === gist) === at) known.runs++;
    }
    return fresh;
  }

  list(): Warned[] {
    return [...this.found.values()].map((own) => ({ ...own }));
  }
}

function gistOf(warning: string): string {
  return warning.split(" (")[0];
}
