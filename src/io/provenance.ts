import type { Overrides, Scenario } from "../model/loading/scenario.ts";

/** What a scenario file has that its resolved form has lost. */
export interface Provenance {
  /** The library name or path, as it was given. */
  given: string;
  variants: readonly string[];
  /** The names of its groups of checks. */
  checks: readonly string[];
}

export function provenanceOf(given: string, { checks }: Scenario, { variant = [] }: Overrides): Provenance {
  return { given, variants: [variant].flat(), checks: checks.map(({ name }) => name) };
}
