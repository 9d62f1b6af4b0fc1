import { type Data, isMap, overlay } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import type { Control, Course } from "./controls.ts";

/** By name, the values of each control. */
export type Values = Readonly<Record<string, readonly number[]>>;

/** A scenario in which the controls have given values. One that is a course has become a schedule of the last stage. */
export function controlled(scenario: Scenario, controls: readonly Control[], values: Values): Scenario {
  const { data } = scenario.withValues(constantsOf(controls, values));
  return new Scenario({ ...withCourses(data, controls, values), name: scenario.name }, scenario.systems);
}

/** The values of the controls that are single numbers. */
export function constantsOf(controls: readonly Control[], values: Values): Record<string, number> {
  return Object.fromEntries(
    controls.flatMap(({ name, course }) => (course ? [] : [[name, values[name][0]]])),
  );
}

/** The same data, if no control is a course. */
export function withCourses(data: Data, controls: readonly Control[], values: Values): Data {
  return controls.reduce(
    (whole, { name, unit, course }) =>
      course
        ? inLastStage(whole, (own, base) =>
            withSchedule(own, base, name, scheduleOf(course, unit, values[name])),
          )
        : whole,
    data,
  );
}

/** Changes what the last stage says, which is laid over `base`. A scenario without stages is that stage itself. */
export function inLastStage(data: Data, change: (own: Data, base: Data) => Data): Data {
  const { stages } = data;
  const last = isMap(stages) ? Object.keys(stages).at(-1) : undefined;
  if (last === undefined) return change(data, {});
  return { ...data, stages: { ...(stages as Data), [last]: change((stages as Data)[last] as Data, data) } };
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
