import { InputError } from "../core/errors.ts";
import type { Column } from "../model/observables.ts";
import type { ParameterInfo } from "../model/parameters.ts";
import { observablesAmong } from "../model/series.ts";
import { blame, fail, type Place, pick, ScenarioError } from "../model/settings.ts";
import type { Simulation } from "../model/simulation.ts";
import type { Vary } from "../model/studies/vary.ts";
import { choiceOf, type Distribution, type Drawn, parseDistribution } from "./distributions.ts";
import type { ParameterValues } from "./job.ts";

/** A parameter that a study varies. */
export interface Variable extends Drawn {
  distribution: Distribution;
}

/** A parameter that a study names, with what it says of its values. */
export interface Named {
  parameter: ParameterInfo;
  given: Exclude<Vary, string[]>[string];
  place: Place;
}

/** The parameters under a key of a study's settings, each with its distribution. */
export function readVariables<Key extends string>(
  sample: Simulation,
  settings: { [K in Key]?: Vary },
  key: Key,
): Variable[] {
  return readNamed(sample, settings, key).map(({ parameter, given, place }) => {
    const { name, value, unit } = parameter;
    const distribution = blame(place, () => {
      if (given === null) return ownDistribution(parameter);
      return typeof given === "string"
        ? parseDistribution(given, parameter)
        : choiceOf([given].flat(), parameter);
    });
    const example = `${name}=${value > 0 ? `${value / 2}..${2 * value}` : "0..1"}`;
    if (!distribution)
      fail(place, `"${name}" has no range or distribution of its own: give it one, as in ${example}`);
    return { name, value, unit, distribution };
  });
}

export function readNamed<Key extends string>(
  sample: Pick<Simulation, "parameters">,
  settings: { [K in Key]?: Vary },
  key: Key,
): Named[] {
  const vary: Vary = settings[key] ?? [];
  const parameters = sample.parameters();
  const entries = Array.isArray(vary) ? vary.map((name) => [name, null] as const) : Object.entries(vary);
  return entries.map(([name, given], k) => {
    const place: Place = [settings, key, Array.isArray(vary) ? k : name];
    const parameter = pick(parameters, name, "parameter", place);
    if (parameter.effect === "none") fail(place, `nothing in this model reads "${name}"`);
    if (entries.findIndex(([other]) => other === name) < k) fail(place, `"${name}" is listed twice`);
    return { parameter, given, place };
  });
}

/** What the declaration says: its `distribution`, or else a uniform one over its `range`. */
export function ownDistribution(parameter: ParameterInfo): Distribution | undefined {
  const { name, range, distribution = range && `uniform(${range})` } = parameter;
  try {
    return distribution === undefined ? undefined : parseDistribution(distribution, parameter);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ScenarioError(["parameters", name, "distribution"], error.message);
  }
}

/** The values at a point of the unit cube. */
export function valuesAt(variables: readonly Variable[], shares: ArrayLike<number>): ParameterValues {
  const values: Record<string, number> = {};
  for (const [k, { name, distribution }] of variables.entries())
    values[name] = distribution.quantile(shares[k]);
  return values;
}

/** The observables that a study's settings name, or else all. */
export function readObservables(sample: Simulation, settings: { observable?: string | string[] }): Column[] {
  const all = observablesAmong(sample.columns);
  if (all.length === 0)
    throw new InputError("this scenario has no observable to study: add one with --observe");
  if (settings.observable === undefined) return all;
  const names = new Set([settings.observable].flat());
  return [...names].map((name) => pick(all, name, "observable", [settings, "observable"]));
}

/** By name, as text. */
export function distributionsOf(variables: readonly Variable[]): Record<string, string> {
  return Object.fromEntries(variables.map(({ name, distribution }) => [name, distribution.text]));
}
