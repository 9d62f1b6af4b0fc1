import { InputError } from "../../core/errors.ts";
import type { ParameterInfo } from "../../model/parameters.ts";
import { fail } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import type { SensitivitySettings } from "../../model/studies/sampling.ts";
import { readNamed, readVariables } from "../variables.ts";
import type { Method } from "./method.ts";
import { oneAtATimeMethod } from "./one-at-a-time.ts";
import { prccMethod } from "./prcc.ts";
import { sobolMethod } from "./sobol.ts";

const DEFAULT_STEPS = [15, 30];
export const DEFAULT_LEVEL = 0.95;

/** The method that the settings ask for, over the parameters that they name or else the usual ones. */
export function chooseMethod(sample: Simulation, settings: SensitivitySettings): Method {
  const { method = "sobol", replicates = 1, level = DEFAULT_LEVEL } = settings;
  const chosen = settings.vary ? settings : { vary: usualParameters(sample, method) };
  if (Object.keys(chosen.vary ?? {}).length === 0) fail([settings, "vary"], "name at least one parameter");
  if (method === "oat") return planOneAtATime(sample, settings, chosen);
  if (settings.steps) fail([settings, "steps"], 'only the method "oat" takes steps');

  const variables = readVariables(sample, chosen, "vary");
  const still = variables.find(({ distribution }) => distribution.low === distribution.high);
  if (still) fail([settings, "vary", still.name], "one value alone does not vary");
  const { samples = method === "sobol" ? 1024 : 200 } = settings;
  const least = method === "sobol" ? 2 : variables.length + 3;
  if (samples < least) fail([settings, "samples"], `at least ${least} are needed`);
  if (method === "prcc") return prccMethod(variables, { samples, replicates, level });
  return sobolMethod(variables, { samples, replicates, level, isRandom: sample.usesSeed });
}

/** Those that say what values they may take, except the ones that were given a value for this study. */
export function freeParameters(sample: Simulation): ParameterInfo[] {
  const held = sample.scenario.chosenValues;
  return sample
    .parameters()
    .filter(({ name, range, distribution }) => (range ?? distribution) && !held.includes(name));
}

function usualParameters(sample: Simulation, method: string): string[] {
  const usual = freeParameters(sample).filter(
    ({ effect, value }) => effect !== "none" && (method !== "oat" || value !== 0),
  );
  if (usual.length > 0) return usual.map(({ name }) => name);
  throw new InputError("no parameter with a range or a distribution is free to vary: name some with --vary");
}

function planOneAtATime(
  sample: Simulation,
  settings: SensitivitySettings,
  chosen: Pick<SensitivitySettings, "vary">,
): Method {
  const { replicates = 1, level = DEFAULT_LEVEL } = settings;
  if (settings.samples !== undefined)
    fail([settings, "samples"], 'the method "oat" has "steps" and "replicates" instead');
  const parameters = readNamed(sample, chosen, "vary").map(({ parameter, given, place }) => {
    if (given !== null)
      fail(place, 'the method "oat" moves a parameter from its present value: give the name alone');
    if (parameter.value === 0)
      fail(place, `"${parameter.name}" is 0, which no step in per cent moves: set another value`);
    return parameter;
  });
  return oneAtATimeMethod(parameters, { steps: stepsOf(settings), replicates, level });
}

export function stepsOf({ steps = DEFAULT_STEPS }: SensitivitySettings): number[] {
  return [...new Set(steps)].sort((a, b) => a - b);
}
