import type * as z from "zod";
import { InputError, unknownName } from "../core/errors.ts";
import { freshSeed } from "../core/random.ts";
import { type Data, isMap } from "../model/loading/overlay.ts";
import type { PlacedOverrides, Scenario } from "../model/loading/scenario.ts";
import { validate } from "../model/loading/validate.ts";
import type { Series } from "../model/series.ts";
import { pathOf, ScenarioError } from "../model/settings.ts";
import { Simulation } from "../model/simulation.ts";
import { type Conditions, kindsOf, type StudyEntry } from "../model/studies/schema.ts";
import { inProcess, type Notebook, type StudyOptions } from "./executor.ts";
import { Runner, type Tally } from "./runner.ts";

/** Such as an ensemble or a calibration. Its name is that of its command, and its key in a scenario's `studies`. */
export interface StudyKind<Settings, Result> {
  readonly name: string;
  readonly schema: z.ZodType<Settings>;
  /** Flags cannot describe it, so the scenario's first study of this kind is the default. */
  readonly needsEntry?: boolean;
  /** Refuses bad input, and runs nothing. `sample` is a run of the scenario at its start. */
  plan(sample: Simulation, settings: Settings): Study<Result>;
}

export interface Study<Result> {
  /** How many it takes, as far as is known beforehand. */
  readonly runs: number;
  /** The parameters that its jobs set. */
  readonly varied: readonly string[];
  /** The observables that its jobs keep. Default: all. */
  readonly columns?: readonly string[];
  /** What it depends on besides the scenario and its settings, such as the contents of a data file. */
  readonly inputs?: unknown;
  /** Whether failed runs are part of its normal course. They are reported all the same. */
  readonly mayFail?: boolean;
  /** What the user should know before it begins. */
  readonly notes?: readonly string[];
  /** It must depend on nothing but the runner's seed and results. An interrupted study then goes on by replaying them. */
  conduct(runner: Runner): Promise<Result>;
  /** Whether a result falls short of what was asked. It is written all the same, and the command fails. */
  fails?(result: Result): boolean;
  /** The functions with which checks read the result. */
  readonly findings: Readonly<Record<string, Finding<Result>>>;
  /** The times beside which findings that are columns stand. */
  rows?(result: Result): Series;
}

/** Takes the names and numbers that a check gives it, and throws an `InputError` if they make no sense. */
export type Finding<Result> = (args: readonly (string | number)[]) => (result: Result) => number | number[];

/** What every study adds to the result of its kind. */
export type Concluded<Result> = Result & Tally & { seed: number };

export interface StudyRequest {
  /** One of the scenario's own, or its name. */
  study?: string | StudyEntry;
  /** Laid over that study's settings, key by key. Those that are undefined do not count. */
  settings?: Data;
  /** Laid over that study's variants and values, in order. */
  overrides?: readonly PlacedOverrides[];
  seed?: number;
}

export interface PlannedStudy<Result> {
  study: Study<Result>;
  sample: Simulation;
  /** As written, with those of the request laid over the file's. */
  settings: Data;
  about?: string;
  /** Absent if neither the request nor the file gives one. */
  seed?: number;
}

/** `file` is the scenario as it stands, without overrides. */
export function planStudy<Settings, Result>(
  kind: StudyKind<Settings, Result>,
  file: Scenario,
  request: StudyRequest,
): PlannedStudy<Result> {
  const entry =
    typeof request.study === "string" ? namedStudy(file, request.study, kind.name) : request.study;
  const place = entry ? [...pathOf(entry), kind.name] : [];
  const written =
    entry && (place.reduce((data, key) => data[key] as Data, file.document.data as Data) as Data);
  const given = Object.entries(request.settings ?? {}).filter(([, value]) => value !== undefined);
  const settings = { ...written, ...Object.fromEntries(given) };

  const scenario = file.with(...(entry ? [overridesOf(entry, file)] : []), ...(request.overrides ?? []));
  const seed = request.seed ?? entry?.seed;
  const sample = new Simulation(scenario, { seed: seed ?? 1 });
  try {
    const study = kind.plan(sample, validate(kind.schema, settings));
    return { study, sample, settings, about: entry?.about, seed };
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    const { path, reason, at } = error;
    const [key, name] = path;
    if (key !== undefined && !keysOf(kind.schema, settings).includes(String(key)))
      throw scenario.locate(error);
    if (entry && !given.some(([own]) => own === key))
      throw file.locate(new ScenarioError([...place, ...path], reason, at));
    if (key === undefined)
      throw new InputError(reason.replace(/^the key "(\w+)" is missing/, "--$1 is missing"));
    throw new InputError(
      `--${String(key).replaceAll("_", "-")}${typeof name === "string" ? ` ${name}` : ""}: ${reason}`,
    );
  }
}

export async function runStudy<Result>(
  { study, sample, seed = freshSeed() }: PlannedStudy<Result>,
  { executor = inProcess(sample.scenario.systems), onRun }: StudyOptions = {},
  notebook?: Notebook,
): Promise<Concluded<Result>> {
  const runner = new Runner(seed, executor, study.runs, onRun, notebook);
  const result = await study.conduct(runner);
  return { seed, ...result, ...runner.tally() };
}

/** The names of the scenario's studies of one kind. */
export function studiesOfKind({ studies }: Scenario, kind: string): string[] {
  return Object.keys(studies).filter((name) => kindsOf(studies[name])[0] === kind);
}

/** What a study or a group of checks lays over the file. */
export function overridesOf(given: Conditions, file: Scenario): PlacedOverrides {
  const unknown = [given.variant ?? []].flat().find((name) => !file.variants.includes(name));
  if (unknown !== undefined)
    throw file.locate(
      new ScenarioError(pathOf([given, "variant"]), unknownName("variant", unknown, file.variants)),
    );
  const observe = Object.entries(given.observe ?? {}).map(([name, { text }]) => [name, text]);
  return {
    variant: given.variant,
    set: given.set,
    observe: Object.fromEntries(observe),
    until: given.until?.text,
    record: given.record?.text,
    writtenAt: pathOf(given),
  };
}

function namedStudy(file: Scenario, name: string, kind: string): StudyEntry {
  if (!Object.hasOwn(file.studies, name)) {
    const none = Object.keys(file.studies).length === 0 ? "; this scenario has none" : "";
    throw new InputError(`--study: ${unknownName("study", name, Object.keys(file.studies))}${none}`);
  }
  const [own] = kindsOf(file.studies[name]);
  if (own !== kind) throw new InputError(`--study: "${name}" is a study for the command "${own}"`);
  return file.studies[name];
}

/** A fault under any other key is one of the scenario itself. */
function keysOf(schema: z.ZodType, settings: Data): string[] {
  return Object.keys({ ...("shape" in schema && isMap(schema.shape) && schema.shape), ...settings });
}

const MOST_RUNS = 1e9;

export function refuseExcess(runs: number): void {
  if (runs > MOST_RUNS)
    throw new InputError(
      `this study would take ${runs.toPrecision(2)} runs, which is beyond the limit of ${MOST_RUNS.toExponential()}`,
    );
}

/** For a finding. Each argument must be one of its choices, or a number if it has none. */
export function checkArguments(
  args: readonly (string | number)[],
  wanted: readonly (readonly [what: string, choices?: readonly string[]])[],
): void {
  if (args.length !== wanted.length)
    throw new InputError(`this takes ${wanted.map(([what]) => what).join(", ") || "no arguments"}`);
  for (const [k, [what, choices]] of wanted.entries()) {
    if (choices && !choices.includes(String(args[k])))
      throw new InputError(unknownName(what, String(args[k]), choices));
    if (!choices && typeof args[k] !== "number")
      throw new InputError(`${what} is a number, not "${args[k]}"`);
  }
}
