import { parseUnit, rescale } from "../../expr/unit.ts";
import { readingsOf } from "../../io/readers/headings.ts";
import type { TextTable } from "../../io/readers/text-table.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import { blame, fail, type Place } from "../../model/settings.ts";
import type { StepSettings } from "../../model/studies/calibration.ts";
import { type Distribution, parseDistribution } from "../distributions.ts";
import { ownDistribution, readNamed } from "../variables.ts";
import type { Setup } from "./layout.ts";
import { applies } from "./predictor.ts";
import type { Unknown } from "./prior.ts";

/** What a step fits, and what it takes over as settled. Those that are carried get their values when it starts. */
export interface Unknowns {
  fresh: Unknown[];
  carried: Unknown[];
  fixed: Unknown[];
  notes: string[];
}

export interface Heritage {
  /** What the step before has fitted, and what it has held at an earlier result. */
  fitted: readonly Unknown[];
  fixed: readonly Unknown[];
  isSettled: boolean;
}

/** The prior of a parameter that has no range puts 95 % within a factor of 20 of its value. */
const SD_OF_LOG = 1.5;

/** A parameter counts as read if any experiment reads it. */
export function parametersOf(setups: readonly Setup[]): ParameterInfo[] {
  const all = [...new Set(setups.map(({ experiment }) => experiment))].flatMap(({ sample }) =>
    sample.parameters(),
  );
  const ranked = [...all.filter(({ effect }) => effect !== "none"), ...all];
  return ranked.filter(({ name }, k) => ranked.findIndex((other) => other.name === name) === k);
}

/** `fitting` and `splitting` are the settings that have the keys `fit` and `each`. */
export function readUnknowns(
  setups: readonly Setup[],
  fitting: Pick<StepSettings, "fit">,
  splitting: Pick<StepSettings, "each">,
  heritage: Heritage,
): Unknowns {
  const named = readNamed({ parameters: () => parametersOf(setups) }, fitting, "fit");
  const { each = [] } = splitting;
  const stray = each.find((name) => !named.some(({ parameter }) => parameter.name === name));
  if (stray) fail([splitting, "each"], `"${stray}" is not among the parameters to fit`);

  const notes: string[] = [];
  const earlier = [...heritage.fitted, ...heritage.fixed];
  const fresh = named.flatMap(({ parameter, given, place }): Unknown[] => {
    const { name, unit, value } = parameter;
    const labels = new Set(
      setups.filter((own) => applies({ parameter: name }, own)).map(({ label }) => label),
    );
    if (labels.size === 0)
      fail(place, `"${name}" cannot be fitted, since a column of the data or a setting gives its value`);
    for (const label of new Set(setups.map((own) => own.label)))
      if (!labels.has(label))
        notes.push(`"${name}" is not fitted to "${label}", which gives it a value or lacks it`);
    if (given === null && !heritage.isSettled && heritage.fitted.some((own) => own.parameter === name))
      return [];

    const inherited = earlier.find((own) => own.parameter === name)?.distribution;
    const distribution = blame(place, () => {
      if (given === null)
        return inherited ?? ownDistribution(parameter) ?? vaguePrior(parameter, place, notes);
      return parseDistribution(String(given), parameter);
    });
    if (distribution.levels)
      fail(place, `a prior is a range such as 0..1, or a distribution such as normal(1, 0.2)`);
    const shared = { name, parameter: name, unit, value, distribution };
    if (!each.includes(name)) return [shared];
    if (labels.has("")) fail([splitting, "each"], "this needs experiments that have names");
    return [...labels].map((experiment) => ({ ...shared, name: `${name}@${experiment}`, experiment }));
  });

  const isKept = (own: Unknown): boolean => !fresh.some(({ parameter }) => parameter === own.parameter);
  const { fitted, fixed, isSettled } = heritage;
  const [carried, settled] = isSettled ? [[], earlier] : [fitted, fixed];
  return { fresh, carried: carried.filter(isKept), fixed: settled.filter(isKept), notes };
}

function vaguePrior(parameter: ParameterInfo, place: Place, notes: string[]): Distribution {
  const { name, value } = parameter;
  if (value === 0) fail(place, `"${name}" is 0 and has no range, so it needs a prior, as in ${name}=0..1`);
  const text =
    value > 0
      ? `lognormal(${value}, ${SD_OF_LOG})`
      : `normal(${value}, ${Number((-3 * value).toPrecision(12))}) within [-inf, 0]`;
  notes.push(`"${name}" has no range, so its prior is ${text}`);
  return parseDistribution(text, parameter);
}

const LEAST_DRAWS = 20;

/** The columns of a table of draws that are parameters. */
export function readDraws(table: TextTable, parameters: readonly ParameterInfo[]): Unknown[] {
  const unknowns = table.columns.flatMap((column): Unknown[] => {
    for (const { name, unit: written } of readingsOf(table.header?.cells[column.index] ?? "").toReversed()) {
      const [, own, experiment] = /^([^@(]*)(?:@([^(]*))?$/.exec(name) ?? [];
      const parameter = parameters.find((known) => known.name === own);
      if (!parameter) continue;
      const to = parseUnit(parameter.unit);
      const from = table.unit({ ...column, unit: written }, to.dimension) ?? to;
      const earlier = table.rows.map((row) => rescale(table.number(row, column), from, to));
      if (new Set(earlier).size < LEAST_DRAWS)
        table.failInHeader(`a prior needs at least ${LEAST_DRAWS} different draws in ${column.label}`);
      const { unit, value } = parameter;
      return [
        {
          name,
          parameter: own,
          experiment,
          unit,
          value,
          distribution: boundsOf(parameter, earlier),
          earlier,
        },
      ];
    }
    return [];
  });
  if (unknowns.length === 0) table.failInHeader("no column is a parameter of the model");
  return unknowns;
}

/** Its own range if that holds the draws. Otherwise only their sign is kept. */
function boundsOf(parameter: ParameterInfo, draws: readonly number[]): Distribution {
  const own = ownDistribution(parameter);
  if (own && draws.every((value) => value >= own.low && value <= own.high)) return own;
  const size = draws.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return parseDistribution(
    draws.every((value) => value > 0) ? `lognormal(${size}, ${SD_OF_LOG})` : `normal(0, ${size})`,
  );
}
