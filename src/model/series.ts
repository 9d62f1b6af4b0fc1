import type { Column } from "./observables.ts";

/** Columns of equal length: `t`, and one for each observable. */
export type Series = { t: number[] } & Record<string, number[]>;

/** A run that records several stages has these columns too: the stage's position from 1, and the time on its clock. */
export const STAGE = "stage";
export const STAGE_TIME = "stage_time";

export function hasStages(series: Series): boolean {
  return Object.hasOwn(series, STAGE_TIME);
}

/** The columns that say when a row is. */
export function clocksOf(series: Series): string[] {
  return hasStages(series) ? ["t", STAGE, STAGE_TIME] : ["t"];
}

/** The rows of the stages at some positions. */
export function rowsIn(series: Series, positions: readonly number[]): Series {
  if (!hasStages(series)) return series;
  const isKept = (_: number, row: number): boolean => positions.includes(series[STAGE][row]);
  const columns = Object.entries(series).map(([name, values]) => [name, values.filter(isKept)]);
  return Object.fromEntries(columns);
}

/** One stage's rows, with its own clock as `t`. */
export function onStageClock(series: Series, position: number): Series {
  const own = rowsIn(series, [position]);
  return hasStages(own) ? { ...own, t: own[STAGE_TIME] } : own;
}

/** The rows in which a column is recorded. One that belongs to a single stage goes by that stage's clock. */
export function rowsOf(series: Series, { stages }: Pick<Column, "stages">): Series {
  if (!stages) return series;
  if (stages.length === 1) return onStageClock(series, stages[0].position);
  return rowsIn(
    series,
    stages.map(({ position }) => position),
  );
}

/** In the last of the rows in which a column is recorded, if there is one. */
export function lastValue(
  series: Series,
  { name, stages }: Pick<Column, "name" | "stages">,
): number | undefined {
  if (!stages || !hasStages(series)) return series[name]?.at(-1);
  return series[name]?.[Math.max(...stages.map(({ position }) => series[STAGE].lastIndexOf(position)))];
}

/** A column for each stage if, in one of these means of runs, a stage begins before the slowest runs have left the last. */
export function onRisingClocks(column: Column, means: readonly Series[]): Column[] {
  const turnsBack = means.some((mean) => rowsOf(mean, column).t.some((t, row, all) => t < all[row - 1]));
  return turnsBack && column.stages
    ? column.stages.map((stage) => ({ ...column, stages: [stage] }))
    : [column];
}

/** The name and unit of the time in `rowsOf`, given those of the run's. */
export function clockOf({ stages }: Pick<Column, "stages">, run: Column): Column {
  return stages?.length === 1 ? { name: `${run.name} in ${stages[0].name}`, unit: stages[0].timeUnit } : run;
}

/** Leaves out `t` and the columns that say which stage a row is in. */
export function observablesAmong(columns: readonly Column[]): Column[] {
  return columns.slice(columns[2]?.name === STAGE_TIME ? 3 : 1);
}

/** A warning for each column of the series that is not finite in a row where it is recorded, from `startOf` on. */
export function nonFiniteIn(
  whole: Series,
  columns: readonly Pick<Column, "name" | "stages">[],
  startOf: (name: string) => number = () => 0,
): string[] {
  return columns.flatMap(({ name, stages }) => {
    if (!whole[name] || whole[name].every(Number.isFinite)) return [];
    const series = stages
      ? rowsIn(
          whole,
          stages.map(({ position }) => position),
        )
      : whole;
    const start = startOf(name);
    const row = series[name].findIndex((value, k) => k >= start && !Number.isFinite(value));
    return row < 0 ? [] : `the observable "${name}" is not finite (first at t = ${series.t[row]})`;
  });
}
