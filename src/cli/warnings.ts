import { firstValue } from "../io/csv.ts";
import type { Overrides } from "../model/loading/scenario.ts";
import type { Column } from "../model/observables.ts";
import type { ParameterInfo } from "../model/parameters.ts";
import { rowsIn, type Series } from "../model/series.ts";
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
  whole: Series,
  columns: readonly Column[],
  lateColumns: readonly string[] = [],
): void {
  for (const { name, stages } of columns) {
    const series = stages
      ? rowsIn(
          whole,
          stages.map(({ position }) => position),
        )
      : whole;
    const values = series[name] ?? [];
    const start = lateColumns.includes(name) ? firstValue(values) : 0;
    const row = values.findIndex((value, k) => k >= start && !Number.isFinite(value));
    if (row >= 0) tell("warning", `the observable "${name}" is not finite, first at t = ${series.t[row]}`);
  }
}
