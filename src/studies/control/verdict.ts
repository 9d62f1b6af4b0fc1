import type { Plan } from "./plan.ts";
import type { Found, OptimizationResult } from "./result.ts";

/** What a search came to, in words. */
export function verdictOn(
  { status, failure, judgement, iterations }: Found,
  conditions: OptimizationResult["conditions"],
  { method, limits, settings }: Plan,
): string {
  const missed = Object.entries(conditions)
    .filter(([, { met }]) => !met)
    .map(([name, { text, violation }]) => `"${name}" (${text}) is missed by ${rounded(100 * violation)} %`);
  const state = `These controls are the best so far, and are not optimal${missed.length > 0 ? `: ${missed.join(", ")}` : ""}.`;
  const failures = failure && `Some runs failed: ${failure}.`;

  if (judgement && status !== "infeasible") {
    const { seeds, level, gain } = judgement;
    const interval = `${rounded(gain.mean)} (${100 * level} % interval ${rounded(gain.low)} to ${rounded(gain.high)})`;
    const lead = `On ${seeds} seeds that the search did not use, these controls`;
    if (status === "inconclusive")
      return `${lead} cannot be said to beat the first guess: the gain is ${interval}. That guess may be as good as any, or the search may need more runs.`;
    const how =
      gain.low > 0
        ? `beat the first guess by ${interval}`
        : "meet the conditions, which the first guess misses";
    return `${lead} ${how}. Still better ones may exist.`;
  }

  switch (status) {
    case "infeasible":
      return `The search found no controls within the bounds that meet the conditions. ${state}`;
    case "stalled": {
      if (method === "evolution")
        return `The search stalled, since all the controls that it tried did equally well. ${state}`;
      const remedy =
        method === "differences" ? 'another "step" or "method: evolution"' : '"method: evolution"';
      const corner = `The cost may have a corner here, or be rougher than the tolerance; ${remedy} may get further.`;
      return `The search stalled, though the gradient says that more can be gained. ${failures ?? corner} ${state}`;
    }
    case "unfinished": {
      const isOfRuns = settings.runs !== undefined && iterations < limits.iterations;
      return `The search reached its limit of ${isOfRuns ? `${settings.runs} runs` : `${limits.iterations} iterations`}. ${state}`;
    }
    case "converged":
      return "The candidates have closed in on these controls. A different first guess or seed may lead to other such points.";
    default:
      return "No small change of these controls does better. A different first guess may lead to another such point.";
  }
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}
