import { firstValue } from "../io/csv.ts";
import type { Overrides } from "../model/loading/scenario.ts";
import type { ParameterInfo } from "../model/parameters.ts";
import type { Series } from "../model/simulation.ts";
import { tell } from "./terminal.ts";

/** `parameters` may be those of several models; one that reads the name is enough. */
export function warnOfIdleParameters({ set = {} }: Overrides, parameters: readonly ParameterInfo[]): void {
  for (const name of Object.keys(set)) {
    if (!parameters.some((parameter) => parameter.name === name && parameter.effect !== "none"))
      tell("warning", `--set ${name} has no effect: nothing in this model reads "${name}"`);
  }
}

export function warnOfNonFinite(series: Series, lateColumns: readonly string[] = []): void {
  for (const [name, values] of Object.entries(series)) {
    const start = lateColumns.includes(name) ? firstValue(values) : 0;
    const row = values.findIndex((value, k) => k >= start && !Number.isFinite(value));
    if (row >= 0) tell("warning", `the observable "${name}" is not finite, first at t = ${series.t[row]}`);
  }
}
