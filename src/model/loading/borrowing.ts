import { InputError, unknownName } from "../../core/errors.ts";
import { bytesOf, type CarriedFile } from "../../io/readers/carried-file.ts";
import { decodeLeniently } from "../../io/text.ts";
import { ScenarioError } from "../settings.ts";
import { parseScenario } from "./document.ts";
import { type Data, isMap, lay } from "./overlay.ts";

/** Keys that describe a scenario, and say nothing of its model. */
const DESCRIPTIVE = ["$schema", "format", "name", "about", "source", "checks", "studies", "variants"];
/** Keys that only a whole run can have. */
const OF_A_RUN = ["stages", "changes", "files"];

/** By their text. Each variant and each group of checks asks for the same scenarios again. */
const parsed = new Map<string, unknown>();
const MOST_PARSED = 16;

/** What a stage has taken from another scenario. */
export interface Loan {
  stage: string;
  /** As the stage names it. */
  scenario: string;
  data: Data;
}

/**
 * Writes out each stage that names a `scenario`: that scenario's model, with the stage's own keys laid over it. Its
 * parameters become the stage's `constants`, unless the file declares them too.
 */
export function borrowScenarios(
  data: Data,
  read: (name: string) => CarriedFile,
): { data: Data; loans: Loan[] } {
  if (!isMap(data.stages)) return { data, loans: [] };
  const declared = isMap(data.parameters) ? data.parameters : {};
  const loans: Loan[] = [];

  const stages = Object.entries(data.stages).map(([stage, written]) => {
    if (!isMap(written)) return [stage, written];
    const { scenario, variant, ...own } = written;
    if (typeof scenario !== "string") {
      if (variant !== undefined && scenario === undefined)
        throw new ScenarioError(
          ["stages", stage, "variant"],
          'say of which "scenario" this is a variant',
          "key",
        );
      return [stage, written];
    }

    const whole = atKey(stage, "scenario", () => readWhole(scenario, read(scenario)));
    const varied = atKey(stage, "variant", () => withVariants(whole, [variant ?? []].flat()));
    const lent = atKey(stage, "scenario", () => modelOf(scenario, varied, declared));
    loans.push({ stage, scenario, data: lent });
    return [stage, lay(lent, own)];
  });
  return { data: { ...data, stages: Object.fromEntries(stages) }, loans };
}

function readWhole(name: string, file: CarriedFile): Data {
  const label = file.from ?? name;
  const text = decodeLeniently(bytesOf(file), label);
  const data = parsed.get(text) ?? parseScenario(text, label).data;
  if (parsed.size >= MOST_PARSED) parsed.clear();
  parsed.set(text, data);
  if (!isMap(data) || data.format !== 1) throw new InputError(`${label} is not a scenario of format 1`);
  return data;
}

function withVariants(whole: Data, names: readonly unknown[]): Data {
  const variants = isMap(whole.variants) ? whole.variants : {};
  return names.map(String).reduce((data, name) => {
    const variant = Object.hasOwn(variants, name) && variants[name];
    if (!isMap(variant)) throw new InputError(unknownName("variant", name, Object.keys(variants)));
    return lay(data, variant);
  }, whole);
}

function modelOf(name: string, { parameters, ...whole }: Data, declared: Data): Data {
  const stray = OF_A_RUN.find((key) => key in whole);
  if (stray)
    throw new InputError(`${name} has "${stray}", which belong to a whole run, so it cannot be a stage`);

  const constants = Object.entries(isMap(parameters) ? parameters : {})
    .filter(([parameter]) => !Object.hasOwn(declared, parameter))
    .map(([parameter, entry]) => [parameter, isMap(entry) ? entry.value : entry]);
  const model = Object.entries(whole).filter(([key]) => !DESCRIPTIVE.includes(key));
  return { ...Object.fromEntries(model), constants: Object.fromEntries(constants) };
}

function atKey<T>(stage: string, key: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new ScenarioError(["stages", stage, key], error.message) : error;
  }
}
