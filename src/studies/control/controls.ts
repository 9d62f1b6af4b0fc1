import { unknownName } from "../../core/errors.ts";
import { compileValue } from "../../expr/compile.ts";
import { TIME } from "../../expr/dimension.ts";
import { number, substitute } from "../../expr/tree.ts";
import { parseUnit } from "../../expr/unit.ts";
import { LEVELS } from "../../model/adjoint/contract.ts";
import { type Data, isMap } from "../../model/loading/overlay.ts";
import type { Model } from "../../model/model.ts";
import { Expression, fail, type Place, ScenarioError } from "../../model/settings.ts";
import type { StageRun } from "../../model/stage-run.ts";
import type { ControlSettings, OptimizationSettings } from "../../model/studies/optimization.ts";

const MOST_LEVELS = 100_000;
const UNREAD = { timing: "unread" } as const;

/** The knots of a control that is no single number. */
export interface Course {
  readonly times: number[];
  readonly joined: boolean;
  readonly along?: string;
  readonly places?: number[];
}

/** Bounds and values are in its unit: a parameter's own, or else the working unit. */
export interface Control {
  readonly name: string;
  readonly unit: string;
  readonly bounds: readonly [number, number];
  readonly isLog: boolean;
  readonly course?: Course;
  /** Time by time, and within that place by place. */
  readonly start: number[];
}

/** `stage` is the last of the scenario as it is written. */
export function readControls(stage: StageRun, { controls }: OptimizationSettings): Control[] {
  if (Object.keys(controls).length === 0) fail(controls, "name at least one control");
  return Object.entries(controls).map(([name, own]) => readControl(stage, name, own ?? {}, [controls, name]));
}

function readControl(stage: StageRun, name: string, settings: ControlSettings, place: Place): Control {
  const { model } = stage;
  const { data } = stage.stage;
  const known = ["parameters", "definitions", "schedules"].flatMap((key) => Object.keys(data[key] ?? {}));
  if (!known.includes(name))
    fail(place, unknownName("parameter, definition or schedule", name, known), "key");

  const parameter = model.parameters.list().find((each) => each.name === name);
  const course = courseOf(stage, settings);
  if (!course && !parameter)
    fail(place, `${name} is no parameter: give it "pieces" or "points" in time`, "key");
  const schedule = (data.schedules as Data | undefined)?.[name];
  const unit = parameter?.unit ?? String((isMap(schedule) && schedule.unit) || "");
  const scale = unit === "" ? 1 : model.units.convert({ value: 1, unit: parseUnit(unit) });
  const dimension = parameter && model.parameters.describe(name).binding.dimension;
  const inOwnUnit = (written: Expression, working: number): number =>
    Number.isFinite(Number(written.text)) ? Number(written.text) : working / scale;

  const { between, log: isLog = false, start = new Expression(name) } = settings;
  const [low, high] =
    between?.map((end) => inOwnUnit(end, model.constant(end, dimension, UNREAD))) ??
    parameter?.range ??
    fail(place, `give ${name} its bounds, as in "between: [0, 1]"`, "key");
  if (!(low <= high))
    fail([settings, "between"], `bounds go from low to high, but these are ${low} and ${high}`);
  if (isLog && !(low > 0))
    fail([settings, "log"], `a logarithm needs bounds above 0, but the lower one is ${low}`, "key");

  const guesses = guessesOf(stage, start, settings.start ? start : place, course, dimension);
  const values = guesses.map((guess) => Math.min(high, Math.max(low, inOwnUnit(start, guess))));
  return { name, unit, bounds: [low, high], isLog, course, start: values };
}

function courseOf({ model, end }: StageRun, settings: ControlSettings): Course | undefined {
  const { pieces, points, along } = settings;
  if (!pieces && !points && !along) return undefined;
  if (pieces && points) fail([settings, "points"], 'give either "pieces" or "points"', "key");

  const given = pieces ?? points ?? 1;
  const across = acrossOf(model, along);
  const count = (typeof given === "number" ? given : given.length) * (across.places?.length ?? 1);
  if (count > MOST_LEVELS)
    fail(settings, `a control has at most ${MOST_LEVELS} values, but this has ${count}`, "key");
  const joined = points !== undefined;
  if (typeof given === "number")
    return { times: spread(0, end, joined ? given : given + 1).slice(0, given), joined, ...across };

  const times = given.map((time) => model.constant(time, TIME, { ...UNREAD, must: "zero or more" }));
  for (const [k, time] of times.entries()) {
    if (time <= times[k - 1]) fail(given[k], `the times must rise, but ${time} follows ${times[k - 1]}`);
    if (joined ? time > end : time >= end) fail(given[k], `this is ${time}, but the run ends at ${end}`);
  }
  if (!joined && times[0] > 0) fail(given[0], "the first piece begins at 0");
  return { times, joined, ...across };
}

function acrossOf(model: Model, along?: Record<string, number>): Pick<Course, "along" | "places"> {
  if (!along) return {};
  const entries = Object.entries(along);
  if (entries.length !== 1) fail(along, 'give one axis and its number of points, as in "{ x: 10 }"');
  const [[name, count]] = entries;
  const domain = model.needDomain(along, { mayMove: true });
  const axis = domain.axisNamed(name);
  if (axis < 0) fail([along, name], `the domain has no ${name} axis`, "key");
  if (count > MOST_LEVELS) fail([along, name], `a control has at most ${MOST_LEVELS} values`);
  return { along: name, places: spread(domain.origin[axis], domain.origin[axis] + domain.size[axis], count) };
}

/** An expression at each point, or in the middle of each piece, in working units. */
function guessesOf(
  { model, end }: StageRun,
  written: Expression,
  place: Place,
  course: Course | undefined,
  dimension: Parameters<Model["formula"]>[2],
): number[] {
  const { times = [0], joined = true, along, places = [0] } = course ?? {};
  const domain = along ? model.domain : undefined;
  const coordinate = domain?.coordinates[domain.axisNamed(along ?? "")];
  const allowed = [...(course ? [model.time] : []), ...(coordinate ? [coordinate] : [])];
  const lists = [...(model.find(LEVELS)?.values() ?? [])].map(({ binding }) => binding);

  try {
    const tree = model.formula(written, domain?.scope ?? model.scope, dimension, UNREAD);
    model.requireConstant(written, tree, [...allowed, ...lists]);
    return times.flatMap((from, k) =>
      places.map((x) => {
        const t = joined ? from : (from + (times[k + 1] ?? end)) / 2;
        const value = compileValue(
          substitute(tree, (binding) => [number(t), number(x)][allowed.indexOf(binding)]),
        )();
        return Number.isFinite(value) ? value : fail(written, `this is ${value} at t = ${t}`);
      }),
    );
  } catch (error) {
    if (place === written || !(error instanceof ScenarioError)) throw error;
    return fail(
      place,
      `${written.text} cannot serve as the first guess (${error.reason}): give a "start"`,
      "key",
    );
  }
}

function spread(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, k) =>
    Number((from + ((to - from) * k) / (count - 1 || 1)).toPrecision(15)),
  );
}
