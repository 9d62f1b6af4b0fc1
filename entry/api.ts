import type * as z from "zod";
import { costFunction, type Gradient, type GradientOptions } from "../src/model/adjoint/gradient.ts";
import { parseScenario, type ScenarioDocument } from "../src/model/loading/document.ts";
import type { ScenarioInput } from "../src/model/loading/input.ts";
import { type Overrides, Scenario } from "../src/model/loading/scenario.ts";
import { jsonSchema } from "../src/model/loading/schema.ts";
import { type RunResult, Simulation, type StartOptions } from "../src/model/simulation.ts";
import type { calibrationSchema } from "../src/model/studies/calibration.ts";
import type { optimizationSchema } from "../src/model/studies/optimization.ts";
import type { ensembleSchema, sensitivitySchema, sweepSchema } from "../src/model/studies/sampling.ts";
import type { System } from "../src/model/system.ts";
import { CALIBRATION } from "../src/studies/calibration/calibration.ts";
import type { CalibrationResult } from "../src/studies/calibration/result.ts";
import { OPTIMIZATION } from "../src/studies/control/optimization.ts";
import type { OptimizationResult } from "../src/studies/control/result.ts";
import { ENSEMBLE, type EnsembleResult } from "../src/studies/ensemble.ts";
import type { StudyOptions } from "../src/studies/executor.ts";
import { SENSITIVITY, type SensitivityResult } from "../src/studies/sensitivity/sensitivity.ts";
import { type Concluded, planStudy, runStudy, type StudyKind, studiesOfKind } from "../src/studies/study.ts";
import { SWEEP, type SweepResult } from "../src/studies/sweep.ts";
import { type PlanOptions, planChecks } from "../src/studies/verify/plan.ts";
import { runChecks, type Verification, type VerifyOptions } from "../src/studies/verify/verify.ts";
import { builtInSystems } from "../systems/index.ts";
import { webTeam } from "./web-threads.ts";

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

export interface RunOptions extends LoadOptions, StartOptions {
  /** How many threads share the work of the run. Default: 1. The results do not depend on it. */
  threads?: number;
}

/** A run at its start, to be stepped and looked at. */
export function createSimulation(source: ScenarioSource, options: RunOptions = {}): Simulation {
  const { threads = 1, team = threads === 1 ? undefined : webTeam(threads) } = options;
  return new Simulation(loadScenario(source, options), { ...options, team });
}

export function run(source: ScenarioSource, options: RunOptions = {}): RunResult {
  return createSimulation(source, options).run();
}

/** A cost, and its exact derivatives by parameters, by the levels of schedules and by the starting state. */
export function gradient(source: ScenarioSource, options: LoadOptions & GradientOptions): Gradient {
  return differentiate(source, options)();
}

/** The same as a function of what is varied, for an optimiser or a sampler. The model is built once. */
export function differentiate(
  source: ScenarioSource,
  options: LoadOptions & GradientOptions,
): ReturnType<typeof costFunction> {
  return costFunction(loadScenario(source, options), options);
}

/** The options of every study, besides the settings of its kind. */
export interface CommonStudyOptions extends LoadOptions, StudyOptions {
  /** One of the scenario's own studies, over which the other options are laid. */
  study?: string;
  /** A fresh one is drawn if neither this nor that study gives one. */
  seed?: number;
}

/** The options of a kind of study, from the schema of its settings. */
export type OptionsOf<Schema extends z.ZodType> = CommonStudyOptions & Partial<z.input<Schema>>;

/** Conducts a study of any kind, your own included. The options that are not common are its settings. */
export async function conductStudy<Settings, Result>(
  kind: StudyKind<Settings, Result>,
  source: ScenarioSource,
  options: CommonStudyOptions = {},
): Promise<Concluded<Result>> {
  const { systems, files, variant, set, until, record, observe, study, seed, executor, onRun, ...settings } =
    options;
  const overrides = [{ variant, set, until, record, observe }];
  const planned = planStudy(kind, loadScenario(source, { systems, files }), {
    study,
    settings,
    overrides,
    seed,
  });
  return runStudy(planned, { executor, onRun });
}

export function ensemble(
  source: ScenarioSource,
  options: OptionsOf<typeof ensembleSchema>,
): Promise<Concluded<EnsembleResult>> {
  return conductStudy(ENSEMBLE, source, options);
}

export function sweep(
  source: ScenarioSource,
  options: OptionsOf<typeof sweepSchema>,
): Promise<Concluded<SweepResult>> {
  return conductStudy(SWEEP, source, options);
}

export function sensitivity(
  source: ScenarioSource,
  options: OptionsOf<typeof sensitivitySchema> = {},
): Promise<Concluded<SensitivityResult>> {
  return conductStudy(SENSITIVITY, source, options);
}

/** Fits parameters to data. A table is a path from the scenario's folder, or its contents as `{ text }`. */
export function calibrate(
  source: ScenarioSource,
  options: OptionsOf<typeof calibrationSchema>,
): Promise<Concluded<CalibrationResult>> {
  return conductStudy(CALIBRATION, source, options);
}

/** Without `controls` or `study`, it conducts the scenario's first optimisation. */
export function optimize(
  source: ScenarioSource,
  options: OptionsOf<typeof optimizationSchema> = {},
): Promise<Concluded<OptimizationResult>> {
  const [first] = options.controls ? [] : studiesOfKind(loadScenario(source, options), OPTIMIZATION.name);
  return conductStudy(OPTIMIZATION, source, { ...options, study: options.study ?? first });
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
