import { type Data, isMap, overlay } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import type { Control, Course } from "./controls.ts";

/** By name, the values of each control. */
export type Values = Readonly<Record<string, readonly number[]>>;

/** A scenario in which the controls have given values. One that is a course has become a schedule of the last stage. */
export function controlled(scenario: Scenario, controls: readonly Control[], values: Values): Scenario {
  const constants = controls.filter(({ course }) => !course).map(({ name }) => [name, values[name][0]]);
  const { data } = scenario.withValues(Object.fromEntries(constants));
  const { stages } = data;
  const last = isMap(stages) ? Object.keys(stages).at(-1) : undefined;

  let own = last === undefined ? data : ((stages as Data)[last] as Data);
  for (const { name, unit, course } of controls) {
    if (course)
      own = withSchedule(own, last === undefined ? {} : data, name, scheduleOf(course, unit, values[name]));
  }
  const whole = last === undefined ? own : { ...data, stages: { ...(stages as Data), [last]: own } };
  return new Scenario({ ...whole, name: scenario.name }, scenario.systems);
}

export function levelsOf({ times, places }: Course, values: readonly number[]): number[] | number[][] {
  return places ? times.map((_, k) => values.slice(k * places.length, (k + 1) * places.length)) : [...values];
}

function scheduleOf(course: Course, unit: string, values: readonly number[]): Data {
  return { ...course, levels: levelsOf(course, values), ...(unit !== "" && { unit }) };
}

/** `own` is laid over `base`, and so must also undo what that says of the name. */
function withSchedule(own: Data, base: Data, name: string, schedule: Data): Data {
  const sectionOf = (data: Data, key: string): Data => (isMap(data[key]) ? data[key] : {});
  const changed: Record<string, unknown> = { ...own };

  for (const key of ["parameters", "definitions", "schedules"]) {
    const { [name]: _, ...others } = sectionOf(own, key);
    const inherited = sectionOf(base, key)[name];
    if (key === "schedules") {
      const undone = Object.keys(inherited ?? {}).map((each) => [each, null]);
      changed[key] = { ...others, [name]: { ...Object.fromEntries(undone), ...schedule } };
    } else if (own[key] !== null && (key in own || inherited !== undefined))
      changed[key] = inherited === undefined ? others : { ...others, [name]: null };
  }

  // A requirement speaks of parameters, and the control's bounds now stand for it.
  const requirements = overlay(base, own).require as readonly Data[] | undefined;
  const reads = ({ that }: Data): boolean =>
    String(that)
      .split(/[^\p{L}\p{N}_]+/u)
      .includes(name);
  if (requirements?.some(reads)) changed.require = requirements.filter((each) => !reads(each));
  return changed;
}
