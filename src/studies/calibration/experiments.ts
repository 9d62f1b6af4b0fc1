import { InputError, unknownName } from "../../core/errors.ts";
import { bytesOf, type CarriedFile } from "../../io/readers/carried-file.ts";
import { TextTable } from "../../io/readers/text-table.ts";
import { decodeLeniently } from "../../io/text.ts";
import type { Data } from "../../model/loading/overlay.ts";
import type { Scenario } from "../../model/loading/scenario.ts";
import { blame, fail, type Place } from "../../model/settings.ts";
import { Simulation } from "../../model/simulation.ts";
import type {
  CalibrationSettings,
  DataFile,
  ExperimentSettings,
  StepSettings,
} from "../../model/studies/calibration.ts";
import { type DataReading, type ReadingRules, readMeasurements } from "./measurements.ts";
import { quantitiesOf } from "./quantities.ts";
import { planSynthetic, type Recipe } from "./synthetic.ts";

/** A scenario, and what was measured of it. */
export interface Experiment extends DataReading {
  name: string;
  /** A run at its start. */
  sample: Simulation;
  /** What messages call the data. */
  source: string;
  /** The setting that gave them. */
  file?: DataFile;
  /** It is compared with the model, but not fitted. */
  isHeldOut: boolean;
  /** The parameters that keep their values in it, even if they are fitted to others. */
  held: readonly string[];
  /** Set if the measurements are still to be made by the model. */
  synthetic?: Recipe;
}

type ExperimentData = Omit<Experiment, "name" | "sample" | "held" | "isHeldOut">;

type Layer = Omit<ExperimentSettings, "data">;

interface Source {
  file: DataFile;
  place: Place;
}

/** The experiments of a step, or of a calibration that has no steps. */
export function readExperiments(
  scenario: Scenario,
  whole: CalibrationSettings,
  step: { name: string; settings: StepSettings } | undefined,
  isLog: ReadingRules["isLog"],
): Experiment[] {
  const given = givenData(whole);
  const above: Layer[] = step ? [whole, step.settings] : [whole];
  const shared =
    given.named.get(step?.name ?? "") ??
    (step?.settings.data
      ? { file: step.settings.data, place: [step.settings, "data"] as const }
      : given.sole);
  const listed = step?.settings.experiments ?? whole.experiments;

  const read = (name: string, source?: Source, own?: Layer): Experiment => {
    const layers = own ? [...above, own] : above;
    const sample = sampleOf(scenario, layers);
    const variants = (scenario.document.data as { variants?: Record<string, Data> }).variants ?? {};
    const ofVariants = [own?.variant ?? []].flat().map((variant) => variants[variant].parameters);
    const held = [...layers.map(({ set }) => set), ...ofVariants].flatMap((set) => Object.keys(set ?? {}));
    const data = readData(sample, layers, source, isLog, name || step?.name, whole.data === undefined);
    return {
      name,
      sample,
      held,
      isHeldOut: own?.held_out ?? false,
      ...data,
      warnings: [...data.warnings, ...lateReadings(sample, data)],
    };
  };
  if (listed) {
    return Object.entries(listed).map(([name, own]) => {
      const written = own.data && { file: own.data, place: [own, "data"] as const };
      return read(name, given.named.get(name) ?? (written || shared), own);
    });
  }
  if (step || given.named.size === 0) return [read("", shared)];
  return [...given.named].map(([name, source]) => read(name, source));
}

/** `until` looks as if it chose the readings, and does not. */
function lateReadings({ scenario, end }: Simulation, { measurements, source }: ExperimentData): string[] {
  const late = measurements.filter(({ time = end }) => time > end * (1 + 1e-9)).length;
  if (late === 0 || !scenario.hasUntil) return [];
  return [
    `${source}: ${late} of ${measurements.length} readings lie after "until", and are used all the same`,
  ];
}

/** Whether a table is given for a step, or for any of its experiments. */
export function hasData(whole: CalibrationSettings, name: string, step: StepSettings): boolean {
  const { sole, named } = givenData(whole);
  const experiments = Object.entries(step.experiments ?? whole.experiments ?? {});
  const isServed = ([key, { data }]: [string, ExperimentSettings]): boolean =>
    named.has(key) || data !== undefined;
  return sole !== undefined || [[name, step] as [string, StepSettings], ...experiments].some(isServed);
}

/** A table that is given by name must be for some step or experiment. */
export function refuseStrayData(whole: CalibrationSettings): void {
  const steps = Object.values(whole.steps ?? {});
  const known = [whole.steps, whole.experiments, ...steps.map(({ experiments }) => experiments)].flatMap(
    (own) => Object.keys(own ?? {}),
  );
  for (const [name, { place }] of givenData(whole).named) {
    if (known.length > 0 && !known.includes(name))
      fail(place, unknownName("step or experiment", name, known));
  }
}

export function openTable(scenario: Scenario, file: DataFile): TextTable {
  const carried = typeof file === "string" ? readBeside(scenario, file) : file;
  const label = carried.from ?? "the data";
  return new TextTable(decodeLeniently(bytesOf(carried), label), label);
}

function readBeside({ document }: Scenario, path: string): CarriedFile {
  if (!document.readFile)
    throw new InputError(
      `this scenario has no folder in which to look for "${path}": give the contents as { text }`,
    );
  return document.readFile(path);
}

/** The tables under the calibration's own `data`. One in a list is named after its file. */
function givenData(whole: CalibrationSettings): { sole?: Source; named: Map<string, Source> } {
  const { data } = whole;
  const named = new Map<string, Source>();
  if (data === undefined) return { named };
  if (isFile(data)) return { sole: { file: data, place: [whole, "data"] }, named };

  for (const [key, file] of Array.isArray(data) ? data.entries() : Object.entries(data)) {
    const path = typeof file === "string" ? file : (file.from ?? `${Number(key) + 1}`);
    const name = typeof key === "string" ? key : path.replace(/^.*[\\/]|\.\w+$/g, "");
    if (named.has(name))
      fail([whole, "data"], `two tables are called "${name}": name them, as in NAME=${path}`);
    named.set(name, { file, place: [whole, "data", key] });
  }
  return { named };
}

function isFile(data: NonNullable<CalibrationSettings["data"]>): data is DataFile {
  if (typeof data === "string") return true;
  const { text, base64 } = data as CarriedFile;
  return typeof (text ?? base64) === "string";
}

function sampleOf(scenario: Scenario, layers: readonly Layer[]): Simulation {
  let own = scenario;
  for (const layer of layers) {
    const { variant, set, until } = layer;
    const unknown = [variant ?? []].flat().find((name) => !scenario.variants.includes(name));
    if (unknown !== undefined) fail([layer, "variant"], unknownName("variant", unknown, scenario.variants));
    const declared = Object.keys((variant ? own.with({ variant }) : own).settings.parameters ?? {});
    const stray = Object.keys(set ?? {}).find((name) => !declared.includes(name));
    if (stray) fail([layer, "set", stray], unknownName("parameter", stray, declared), "key");
    if ((variant ?? set ?? until) !== undefined) own = blame(layer, () => own.with({ variant, set, until }));
  }
  return new Simulation(own, { seed: 1 });
}

function readData(
  sample: Simulation,
  layers: readonly Layer[],
  source: Source | undefined,
  isLog: ReadingRules["isLog"],
  title: string | undefined,
  mayBeSynthetic: boolean,
): ExperimentData {
  const model = quantitiesOf(sample);
  if (!source) {
    const recipes = layers.flatMap(({ synthetic }) => synthetic ?? []);
    if (recipes.length > 0 && mayBeSynthetic)
      return {
        source: "synthetic",
        columns: {},
        unmatched: [],
        warnings: [],
        ...planSynthetic(sample, model, recipes),
      };
    const advice = title
      ? `"${title}" has no data: add --data ${title}=FILE`
      : "there are no data: add --data FILE";
    throw new InputError(advice);
  }

  const mappings = merged(layers.map(({ columns }) => columns)).map(({ key, value, place }) => ({
    ...(typeof value === "object" && !Array.isArray(value) ? value : { column: value }),
    name: key,
    place,
  }));
  const filters = merged(layers.map(({ where }) => where)).map(({ key, value, place }) => ({
    heading: key,
    values: [value].flat(),
    place,
  }));
  const table = blame(source.place, () => openTable(sample.scenario, source.file));
  return {
    source: table.file,
    file: source.file,
    ...readMeasurements(table, model, { mappings, filters, isLog }),
  };
}

/** The entries of some maps, each from the last that has it. */
function merged<T>(
  maps: readonly (Record<string, T> | undefined)[],
): { key: string; value: T; place: Place }[] {
  const entries = maps.flatMap((map = {}) =>
    Object.entries(map).map(([key, value]) => [key, { key, value, place: [map, key] }] as const),
  );
  return [...new Map(entries).values()];
}
