import { parseScenario, type ScenarioDocument } from "../src/model/loading/document.ts";
import type { ScenarioInput } from "../src/model/loading/input.ts";
import { type Overrides, Scenario } from "../src/model/loading/scenario.ts";
import { jsonSchema } from "../src/model/loading/schema.ts";
import { type RunResult, Simulation, type StartOptions } from "../src/model/simulation.ts";
import type { System } from "../src/model/system.ts";
import { type EnsembleOptions, type EnsembleResult, runEnsemble } from "../src/studies/ensemble.ts";
import { type PlanOptions, planChecks } from "../src/studies/verify/plan.ts";
import { runChecks, type Verification, type VerifyOptions } from "../src/studies/verify/verify.ts";
import { builtInSystems } from "../systems/index.ts";

/** YAML or JSON text, the same as an object, or what `parseScenario` or `readScenario` gave. */
export type ScenarioSource = string | object | ScenarioDocument;

export interface LoadOptions extends Overrides {
  /** Your own systems, which are set up after the built-in ones. */
  systems?: readonly System[];
}

export type ScenarioDefinition<Own extends readonly System[] = []> = ScenarioInput<
  (typeof builtInSystems)[number] | Own[number]
>;

/** Gives a scenario object its type, so that a misspelt key does not compile. `_systems` adds the keys of your own. */
export function defineScenario<const Own extends readonly System[] = []>(
  scenario: NoInfer<ScenarioDefinition<Own>>,
  _systems?: Own,
): ScenarioDefinition<Own> {
  return scenario;
}

export function loadScenario(source: ScenarioSource, { systems, ...overrides }: LoadOptions = {}): Scenario {
  return new Scenario(
    typeof source === "string" ? parseScenario(source) : source,
    withBuiltIn(systems),
    overrides,
  );
}

/** A run at its start, to be stepped and looked at. */
export function createSimulation(
  source: ScenarioSource,
  options: LoadOptions & StartOptions = {},
): Simulation {
  return new Simulation(loadScenario(source, options), options);
}

export function run(source: ScenarioSource, options: LoadOptions & StartOptions = {}): RunResult {
  return createSimulation(source, options).run();
}

export async function ensemble(
  source: ScenarioSource,
  options: LoadOptions & EnsembleOptions,
): Promise<EnsembleResult> {
  // Building one run turns bad input into one error, and not into many failed runs.
  const { scenario, seed } = createSimulation(source, options);
  return runEnsemble(scenario, { ...options, seed });
}

export async function verify(
  source: ScenarioSource,
  options: LoadOptions & PlanOptions & VerifyOptions = {},
): Promise<Verification> {
  return runChecks(
    planChecks(loadScenario(source, { systems: options.systems, files: options.files }), options),
    options,
  );
}

/** The JSON Schema of scenarios, for editors. */
export function scenarioJsonSchema(systems?: readonly System[]): object {
  return jsonSchema(withBuiltIn(systems));
}

function withBuiltIn(systems: readonly System[] = []): readonly System[] {
  return systems.length === 0 ? builtInSystems : [...builtInSystems, ...systems];
}
