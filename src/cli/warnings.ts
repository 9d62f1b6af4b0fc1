import { firstValue } from "../io/csv.ts";
import type { Overrides } from "../model/loading/scenario.ts";
import type { Column } from "../model/observables.ts";
import type { ParameterInfo } from "../model/parameters.ts";
import { nonFiniteIn, type Series } from "../model/series.ts";
import { tell } from "./terminal.ts";

/** `parameters` may be those of several models; one that reads the name is enough. */
export function warnOfIdleParameters({ set = {} }: Overrides, parameters: readonly ParameterInfo[]): void {
  for (const name of Object.keys(set)) {
    if (!parameters.some((parameter) => parameter.name === name && parameter.effect !== "none"))
      tell("warning", `--set ${name} has no effect: nothing in this model reads "${name}"`);
  }
}

export function warnOfRequirements(warnings: readonly string[]): void {
  for (const warning of warnings) tell("warning", warning);
}

export function warnOfNonFinite(
  series: Series,
  columns: readonly Column[],
  lateColumns: readonly string[],
): void {
  const startOf = (name: string): number => (lateColumns.includes(name) ? firstValue(series[name]) : 0);
  for (const warning of nonFiniteIn(series, columns, startOf)) tell("warning", warning);
}
