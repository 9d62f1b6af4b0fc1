import * as z from "zod";
import { InputError, unknownName } from "../../core/errors.ts";
import { parseQuantity } from "../../expr/unit.ts";
import { about, expression, identifier, type Path, quantity, ScenarioError } from "../settings.ts";
import { type Data, depthReached, isMap, lay, overlay } from "./overlay.ts";
import type { CoreSettings } from "./schema.ts";

export const stageKeys = {
  about,
  scenario: z
    .string()
    .min(1)
    .optional()
    .describe("A library name or a path: the stage is that scenario, with its own keys laid over it"),
  variant: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe("The variants of that scenario"),
  constants: z
    .record(identifier, quantity)
    .optional()
    .describe("Named numbers that this stage alone has, as the parameters of its scenario are"),
  only_if: expression
    .optional()
    .describe("A condition on parameters and earlier stages. Unless it holds, the stage is skipped"),
  prepare: z.boolean().optional().describe("Runs before time 0, and is not recorded"),
  until: expression.optional().describe("A condition that ends the stage before its time is up"),
  stop_after: z
    .record(identifier, expression)
    .optional()
    .describe("Conditions that end the whole run when the stage is over, by the name of the outcome"),
};

export const stagesSchema = z
  .record(identifier, z.looseObject(stageKeys))
  .describe(
    "The parts of a run, in order. Each is laid over the rest of the file, and starts from the one before",
  );

/** Keys that belong to the run as a whole. */
const NOT_IN_A_STAGE = [
  "format",
  "name",
  "source",
  "stages",
  "changes",
  "studies",
  "checks",
  "variants",
  "files",
];

/** One part of a run. A scenario without stages is a single one that has no name. */
export interface Stage extends z.output<z.ZodObject<typeof stageKeys>> {
  name: string;
  /** The file with the stage laid over it. */
  data: Data;
  settings: CoreSettings;
  /** What the stage itself says. */
  own: Data;
}

/** `validate` checks a stage that has been laid over the rest of the file. */
export function resolveStages(
  data: Data,
  settings: CoreSettings,
  validate: (data: Data) => CoreSettings,
): Stage[] {
  const entries = stageEntries(data);
  if (entries.length === 0) {
    if (data.time === undefined) throw new ScenarioError([], 'the key "time" is missing');
    return [{ name: "", data, settings, own: data }];
  }

  refuseDisorder(data, entries);
  const { stages: _stages, changes: _changes, time: _time, ...shared } = data;
  return entries.map(([name, written]) => {
    const own = Object.fromEntries(Object.entries(written).filter(([key]) => !Object.hasOwn(stageKeys, key)));
    try {
      const { about, prepare, only_if, until, stop_after, constants } = settings.stages?.[name] ?? {};
      const known = constants ? overlay(shared, { parameters: constants }) : shared;
      const merged = layStage({ ...known, time: inheritedTime(data, written) }, own);
      const course = { prepare, only_if, until, stop_after };
      return { name, about, data: merged, settings: validate(merged), own, ...course };
    } catch (error) {
      throw inStage(error, { name, own }, data);
    }
  });
}

/** A parameter that the stage gives as an expression is a definition there. */
function layStage(base: Data, own: Data): Data {
  const given = Object.entries(isMap(own.parameters) ? own.parameters : {});
  const computed = given.filter(([, value]) => isComputed(value));
  if (computed.length === 0) return lay(base, own);

  const removed = Object.fromEntries(computed.map(([name]) => [name, null]));
  const merged = lay(base, { ...own, parameters: { ...Object.fromEntries(given), ...removed } });
  return overlay(merged, { definitions: Object.fromEntries(computed) });
}

function isComputed(value: unknown): boolean {
  if (typeof value !== "string") return false;
  try {
    parseQuantity(value);
    return false;
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}

/** Points a fault at the stage, if that says most about its path, and otherwise names the stage. */
export function inStage(error: unknown, { name, own }: Pick<Stage, "name" | "own">, file: Data): unknown {
  if (!(error instanceof ScenarioError) || name === "" || error.path[0] === "stages") return error;
  const { reason, at } = error;
  const [section, key] = error.path;
  const isParameter = section === "definitions" && depthReached(own, ["parameters", key]) === 2;
  const path = isParameter ? ["parameters", key] : error.path;
  const isOwn = depthReached(own, path) >= Math.max(1, depthReached(file, path));
  if (isOwn) return new ScenarioError(["stages", name, ...path], reason, at);
  return new ScenarioError(path, `in the stage "${name}", ${reason}`, at);
}

/** Settled before `until` and `record` are overridden, so that neither changes the course of a run. */
export function withDefaultSteps(data: Data): Data {
  const entries = stageEntries(data);
  if (entries.length === 0) return overlay(data, defaultStep(timeOf(data)));

  const steps = entries.map(([name, stage]) => {
    const time = { end: timeOf(data).end, ...inheritedTime(data, stage), ...timeOf(stage) };
    return [name, defaultStep(time)];
  });
  return overlay(data, { stages: Object.fromEntries(steps) });
}

/** What `record` lays over a scenario. A stage with a unit of time of its own keeps its own interval. */
export function recording(data: Data, record: number | string): Data {
  const stages = stageEntries(data)
    .filter(([, stage]) => sharesClock(data, stage) && timeOf(stage).record !== undefined)
    .map(([name]) => [name, { time: { record } }]);
  return { time: { record }, ...(stages.length > 0 && { stages: Object.fromEntries(stages) }) };
}

export function stageWithConstant(data: Data, name: string): string | undefined {
  return stageEntries(data).find(
    ([, { constants }]) => isMap(constants) && Object.hasOwn(constants, name),
  )?.[0];
}

function defaultStep({ step, record, end }: Data): Data {
  if (step !== undefined || end === undefined) return {};
  return { time: { step: record ?? (typeof end === "number" ? end / 100 : `(${end}) / 100`) } };
}

function inheritedTime(file: Data, stage: Data): Data {
  const { end: _end, ...rest } = timeOf(file);
  if (sharesClock(file, stage)) return rest;
  return rest.record_at ? { record_at: rest.record_at } : {};
}

function sharesClock(file: Data, stage: Data): boolean {
  return [undefined, timeUnitOf(file)].includes(timeUnitOf(stage));
}

function refuseDisorder(file: Data, entries: readonly [string, Data][]): void {
  for (const [index, [name, stage]] of entries.entries()) {
    const refuse = (path: Path, reason: string): never => {
      throw new ScenarioError(["stages", name, ...path], reason, "key");
    };
    const isLast = index === entries.length - 1;

    const stray = NOT_IN_A_STAGE.find((key) => key in stage);
    if (stray) refuse([stray], `"${stray}" belongs to the whole run: write it at the top of the file`);

    const declared = isMap(file.parameters) ? file.parameters : {};
    const constants = Object.keys(stage.constants ?? {});
    const twice = constants.find((constant) => Object.hasOwn(declared, constant));
    if (twice)
      refuse(["constants", twice], 'this is a parameter of the file: give its value under "parameters"');
    const known = [...Object.keys(declared), ...constants];
    const fresh = Object.keys(stage.parameters ?? {}).find((parameter) => !known.includes(parameter));
    if (fresh) {
      const rule = "a stage only gives a parameter another value: declare it at the top";
      refuse(["parameters", fresh], constants.length > 0 ? unknownName("parameter", fresh, known) : rule);
    }

    if (stage.only_if !== undefined && index === 0)
      refuse(["only_if"], 'the first stage is always run; "require" can refuse a run');
    if (stage.only_if !== undefined && entries[index - 1][1].prepare)
      refuse(["only_if"], "the stages that prepare, and the first after them, are always run");

    if (timeOf(stage).end === undefined && !(isLast && timeOf(file).end !== undefined))
      refuse([], 'say how long the stage lasts at most, with "time: { end: ... }"');
    if (!sharesClock(file, stage) && timeUnitOf(file) === undefined)
      refuse(["units", "time"], "the run needs a unit of time too: give one at the top of the file");
    if (!sharesClock(file, stage) && timeOf(stage).end === undefined && timeOf(stage).step === undefined)
      refuse([], 'a stage with its own unit of time needs its own "time"');

    if (stage.prepare && isLast) refuse(["prepare"], "there is no later stage to prepare for");
    if (stage.prepare && index > 0 && !entries[index - 1][1].prepare)
      refuse(["prepare"], "the stages that prepare come first");
  }
}

function stageEntries({ stages }: Data): [string, Data][] {
  return Object.entries(isMap(stages) ? stages : {}) as [string, Data][];
}

function timeOf({ time }: Data): Data {
  return isMap(time) ? time : {};
}

function timeUnitOf({ units }: Data): unknown {
  return isMap(units) ? units.time : undefined;
}
