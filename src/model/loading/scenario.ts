import type * as z from "zod";
import { InputError, unknownName } from "../../core/errors.ts";
import { LIMITS, moreThan } from "../../core/limits.ts";
import type { FileContents } from "../../io/readers/carried-file.ts";
import type { CheckGroup } from "../checks.ts";
import { fileNamesIn } from "../files.ts";
import { notePaths, type Path, pathText, ScenarioError } from "../settings.ts";
import type { StudyEntry } from "../studies/schema.ts";
import type { System } from "../system.ts";
import { LocatedError, ScenarioDocument } from "./document.ts";
import { gatherFiles } from "./gather-files.ts";
import { type Data, depthReached, isMap, lay } from "./overlay.ts";
import { type CoreSettings, SCENARIO_FORMAT, scenarioSchema } from "./schema.ts";
import {
  inStage,
  recording,
  resolveStages,
  type Stage,
  stageWithConstant,
  withDefaultSteps,
} from "./stages.ts";
import { validate } from "./validate.ts";
import { filesReadFor, NOTHING_WRITTEN, writeOut } from "./write-out.ts";

/** What one run may change about a scenario. */
export interface Overrides {
  /** Laid over the scenario in this order. */
  variant?: string | readonly string[];
  /** A bare number is in the unit that the parameter was declared in. */
  set?: Readonly<Record<string, number | string>>;
  until?: number | string;
  record?: number | string;
  /** Further observables. */
  observe?: Readonly<Record<string, string>>;
  /** The contents of files that the scenario names, in place of its own. */
  files?: Readonly<Record<string, FileContents>>;
}

/** Overrides that the file itself holds, as a group of checks does, have the path at which they stand. */
export type PlacedOverrides = Overrides & { writtenAt?: Path };

/** Something laid over the file, and how to point a user at it. */
interface Overlay {
  data: Data;
  /** The path at which the data stand in the file, the name of an option, or the key in the file that they are made from. */
  origin: Path | string | { key: Path };
}

const schemas = new WeakMap<readonly System[], z.ZodType<CoreSettings>>();
/** The documents whose variants have been found sound, with their settings and the files that the variants read. */
const checked = new WeakMap<
  ScenarioDocument,
  { systems: readonly System[]; written: CoreSettings; files: string[] }
>();

/** A validated scenario with its variants and overrides applied. Any number of simulations can be made from it. */
export class Scenario {
  /** The scenario as one plain object with its files, without variants, studies and checks. Loading it gives the same model. */
  readonly data: Data;
  readonly settings: CoreSettings;
  /** At least one. */
  readonly stages: readonly Stage[];
  readonly document: ScenarioDocument;
  /** The variants that the file offers. */
  readonly variants: readonly string[];
  readonly checks: readonly CheckGroup[];
  readonly studies: Readonly<Record<string, StudyEntry>>;

  private readonly overlays: Overlay[] = [];
  private written = NOTHING_WRITTEN;
  private readonly overrides: readonly PlacedOverrides[];

  constructor(
    source: ScenarioDocument | object,
    readonly systems: readonly System[],
    overrides: Overrides | readonly PlacedOverrides[] = {},
  ) {
    this.document = source instanceof ScenarioDocument ? source : new ScenarioDocument(source);
    const schema = schemas.get(systems) ?? scenarioSchema(systems);
    schemas.set(systems, schema);
    try {
      const {
        variants: _variants,
        checks: _checks,
        studies: _studies,
        ...base
      } = requireFormat(this.document.data);
      const earlier = checked.get(this.document);
      const known = earlier?.systems === systems ? earlier : undefined;
      const written = known?.written ?? validate(schema, this.document.data);
      const { variants = {}, checks = [], studies = {} } = written;
      this.checks = checks;
      this.studies = studies;
      this.variants = Object.keys(variants);
      const resolve = (data: Data): { settings: CoreSettings; stages: Stage[] } => {
        const settings = validate(schema, data);
        return { settings, stages: resolveStages(data, settings, (merged) => validate(schema, merged)) };
      };
      const layers = [overrides].flat();
      const given: Record<string, FileContents> = Object.assign({}, ...layers.map((layer) => layer.files));
      const { readFile } = this.document;
      const complete = (data: Data): Data => {
        this.written = NOTHING_WRITTEN;
        this.written = writeOut(data, {
          systems,
          given,
          readFile,
          validate: (part) => validate(schema, part),
        });
        return this.written.data;
      };

      const isPlain = Object.keys(given).length === 0;
      const ofVariants =
        isPlain && known
          ? known.files
          : this.checkVariants(base, variants, (data) => resolve(complete(data)));
      if (isPlain) checked.set(this.document, { systems, written, files: ofVariants });

      this.overrides = layers;
      // A study and a flag may name the same variant, which cannot remove a key twice.
      const chosen = layers
        .flatMap((layer) => layer.variant ?? [])
        .filter((name, k, all) => !all.includes(name, k + 1));
      const varied = chosen.reduce<Data>((data, name) => this.applyVariant(data, name, variants), base);
      const whole = withDefaultSteps(complete(varied));
      // A file that has no end gets its step once an option has given one.
      const data = withDefaultSteps(layers.reduce((below, layer) => this.applyOptions(below, layer), whole));
      const otherFiles = [...ofVariants, ...filesReadFor(this.written)];
      ({ settings: this.settings, stages: this.stages } = resolve(data));
      const used = this.stages.map(({ settings }) => settings);
      const files = gatherFiles(this.settings, used, { given, otherFiles, readFile });
      for (const settings of [this.settings, ...used]) settings.files = files;
      this.data =
        files || Object.keys(this.written.files).length > 0
          ? { ...data, files: { ...this.written.files, ...files } }
          : data;
    } catch (error) {
      throw this.locate(error);
    }
  }

  get name(): string {
    return this.settings.name ?? this.document.file.replace(/^.*[\\/]|\.\w+$/g, "");
  }

  /** Those that are laid over it, in order. */
  get chosenVariants(): string[] {
    return this.overrides.flatMap(({ variant }) => variant ?? []);
  }

  /** The names of the parameters that its overrides set. */
  get chosenValues(): string[] {
    return this.overrides.flatMap(({ set = {} }) => Object.keys(set));
  }

  /** Whether its overrides say when it ends. */
  get hasUntil(): boolean {
    return this.overrides.some(({ until }) => until !== undefined);
  }

  /** With further overrides on top of its own. */
  with(...overrides: PlacedOverrides[]): Scenario {
    return new Scenario(this.document, this.systems, [...this.overrides, ...overrides]);
  }

  /** Like `with({ set })`, but far cheaper, since nothing is validated again. */
  withValues(values: Readonly<Record<string, number>>): Scenario {
    const declared = Object.keys(this.settings.parameters ?? {});
    const unknown = Object.keys(values).find((name) => !declared.includes(name));
    if (unknown !== undefined) throw new InputError(unknownName("parameter", unknown, declared));

    const revalued = (part: Pick<Stage, "data" | "settings">, held: Data = {}): typeof part => {
      const free = Object.entries(values).filter(([name]) => !Object.hasOwn(held, name));
      const data = lay(part.data, { parameters: Object.fromEntries(free) });
      const settings = { ...part.settings, parameters: data.parameters as CoreSettings["parameters"] };
      notePaths(settings.parameters, ["parameters"]);
      return { data, settings };
    };
    if (Object.keys(values).length === 0) return this;
    const whole = revalued(this);
    const stages = this.stages.map((stage) => ({
      ...stage,
      ...(stage.name === "" ? whole : revalued(stage, stage.own.parameters as Data)),
    }));
    const overrides = [...this.overrides, { set: values }];
    return Object.assign(Object.create(Scenario.prototype), this, whole, { stages, overrides });
  }

  /** The other scenarios that its stages are made from, as they name them. `data` has them written out. */
  get borrowed(): string[] {
    return this.written.loans.map(({ scenario }) => scenario);
  }

  /** Runs `action`, and places any fault in the scenario that it finds within a stage. */
  within<T>(stage: Stage, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw inStage(error, stage, this.data);
    }
  }

  /** Gives a `ScenarioError` its file and line, or the option that it came from. Other errors pass unchanged. */
  locate(error: unknown): unknown {
    if (!(error instanceof ScenarioError)) return error;
    const { path, reason, at } = error;
    // An SBML file that runs as it stands has no keys of its own to point at.
    if (reason.startsWith(`${this.document.file}:`)) return new InputError(reason);
    // The fault is in whichever layer says most about its path; between equals, the upper one.
    const made = this.written.layers.map(({ key, data }) => ({ data, origin: { key } })).reverse();
    const layers: Overlay[] = [...made, { data: this.document.data as Data, origin: [] }, ...this.overlays];
    const { origin, data } = layers.reduce((best, layer) =>
      depthReached(layer.data, path) >= Math.max(1, depthReached(best.data, path)) ? layer : best,
    );

    const loan = this.written.loans.find(({ stage }) => path[0] === "stages" && path[1] === stage);
    if (loan && depthReached(loan.data, path.slice(2)) > Math.max(0, depthReached(data, path) - 2)) {
      const key = ["stages", loan.stage, "scenario"];
      const text = `${pathText(key)}: in ${loan.scenario}, ${pathText(path.slice(2))}: ${reason}`;
      return new LocatedError(this.document.file, this.document.locate(key), text);
    }

    if (typeof origin === "string") return new InputError(`${origin}: ${reason}`);
    const full = "key" in origin ? origin.key : [...origin, ...path];
    const text = full.length > 0 ? `${pathText(full)}: ${reason}` : reason;
    return new LocatedError(this.document.file, this.document.locate(full, at), text);
  }

  /** A fault in a variant is reported even if this run does not use it. Returns the files that the variants read. */
  private checkVariants(
    base: Data,
    variants: Readonly<Record<string, Data>>,
    resolve: (data: Data) => { stages: Stage[] },
  ): string[] {
    if (this.variants.length > LIMITS.variants) {
      const reason = `this file has ${moreThan(LIMITS.variants, "variants")}: a sweep tries many values`;
      throw new ScenarioError(["variants"], reason, "key");
    }
    if (this.variants.length > 0) resolve(base);
    return this.variants.flatMap((name) => {
      const { stages } = resolve(this.applyVariant(base, name, variants));
      this.overlays.length = 0;
      return [...fileNamesIn(stages.map(({ settings }) => settings)).keys(), ...filesReadFor(this.written)];
    });
  }

  private applyVariant(data: Data, name: string, variants: Readonly<Record<string, Data>>): Data {
    if (!Object.hasOwn(variants, name)) {
      const none = this.variants.length === 0 ? "; this scenario has none" : "";
      throw new InputError(`${this.document.file}: ${unknownName("variant", name, this.variants)}${none}`);
    }
    if ("variants" in variants[name]) {
      throw new ScenarioError(
        ["variants", name, "variants"],
        "a variant cannot have variants of its own",
        "key",
      );
    }
    if ("checks" in variants[name]) {
      const advice = `checks stand at the top of the file: write "variant: ${name}" in a group there`;
      throw new ScenarioError(["variants", name, "checks"], advice, "key");
    }
    if ("studies" in variants[name]) {
      const advice = `studies stand at the top of the file: write "variant: ${name}" in a study there`;
      throw new ScenarioError(["variants", name, "studies"], advice, "key");
    }
    return this.apply(data, { data: variants[name], origin: ["variants", name] });
  }

  private applyOptions(
    data: Data,
    { set = {}, until, record, observe = {}, writtenAt }: PlacedOverrides,
  ): Data {
    const options: Overlay[] = [];
    const add = (change: Data, ...keys: string[]): void => {
      options.push({
        data: change,
        origin: writtenAt ? { key: [...writtenAt, ...keys] } : `--${keys.join(" ")}`,
      });
    };
    const declared = Object.keys(data.parameters ?? {});
    for (const [name, value] of Object.entries(set)) {
      if (!declared.includes(name)) {
        const owner = stageWithConstant(data, name);
        const reason = owner
          ? `"${name}" is a constant of the stage "${owner}": to set it, declare it under "parameters" at the top of the file`
          : unknownName("parameter", name, declared);
        throw writtenAt
          ? new ScenarioError([...writtenAt, "set", name], reason, "key")
          : new InputError(`--set: ${reason}`);
      }
      add({ parameters: { [name]: value } }, "set", name);
    }
    if (until !== undefined) add({ time: { end: until } }, "until");
    if (record !== undefined) add(recording(data, record), "record");
    for (const [name, text] of Object.entries(observe)) add({ observe: { [name]: text } }, "observe", name);
    return options.reduce((below, option) => this.apply(below, option), data);
  }

  private apply(data: Data, layer: Overlay): Data {
    this.overlays.push(layer);
    return lay(data, layer.data);
  }
}

function requireFormat(data: unknown): Data {
  if (!isMap(data))
    throw new ScenarioError([], `a scenario is a map of keys that starts with "format: ${SCENARIO_FORMAT}"`);
  if (typeof data.format === "number" && data.format > SCENARIO_FORMAT) {
    throw new ScenarioError(
      ["format"],
      `format ${data.format} needs a newer Intima; this one reads format ${SCENARIO_FORMAT}`,
    );
  }
  return data;
}
