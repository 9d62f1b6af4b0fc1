import * as z from "zod";
import { Checker } from "../../src/expr/checker.ts";
import { NUMBER, TIME } from "../../src/expr/dimension.ts";
import { add } from "../../src/expr/operations.ts";
import { number, read, type Term, type Tree } from "../../src/expr/tree.ts";
import type { ConstantOptions, Model } from "../../src/model/model.ts";
import { blame, type Expression, fail, identifier } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { doseLevel, type Knot, phase, ramps, steps } from "./courses.ts";
import { readLevels } from "./levels.ts";
import { type DoseSettings, type KnotSettings, type ScheduleSettings, scheduleSchema } from "./schema.ts";

/** A parameter counts as read only where a schedule that holds it is used. */
const UNREAD = { timing: "unread" } as const;

const OF_LEVELS = ["times", "joined", "along", "places", "unit"] as const;

/** Named functions of time: doses that decay, and courses in steps or ramps. */
export const schedulesSystem = defineSystem({
  name: "schedules",
  keys: {
    schedules: z
      .record(identifier, scheduleSchema)
      .optional()
      .describe("Doses and other courses in time, which expressions read by name"),
  },

  declare(model, { schedules = {} }) {
    for (const [name, settings] of Object.entries(schedules)) {
      const term = readSchedule(model, name, settings);
      const { scope } = (settings.along && model.domain) || model;
      blame(settings, () => scope.define(name, "a schedule", () => term), "key");
    }
  },
});

function readSchedule(model: Model, name: string, settings: ScheduleSettings): Term {
  const { doses, decay_time: decayTime, every } = settings;
  if ([doses, settings.steps, settings.ramps, settings.levels].filter(Boolean).length !== 1)
    fail(settings, 'a schedule has one of "doses", "steps", "ramps" and "levels"', "key");

  const stray = OF_LEVELS.find((key) => settings[key] !== undefined);
  if (stray && !settings.levels) fail([settings, stray], `"${stray}" goes with "levels"`, "key");
  if (settings.levels && every) fail(every, "levels do not repeat", "key");
  if (settings.levels && !decayTime) return readLevels(model, name, settings);

  if (doses) {
    if (every) fail(every, 'each dose repeats by itself: write "every" in it', "key");
    if (!decayTime) fail(settings, 'doses need a "decay_time"', "key");
    return readDoses(model, doses, readTime(model, decayTime, "positive"));
  }

  if (decayTime) fail(decayTime, "only doses decay", "key");
  const written = (settings.steps ?? settings.ramps) as KnotSettings;
  requireOrder(model, written, every);
  const values = readValues(
    model,
    written.map(([, value]) => value),
  );
  const knots = written.map(([time], k): Knot => [readTime(model, time), values.trees[k]]);
  const t = every ? phase(read(model.time), readTime(model, every, "positive")) : read(model.time);
  return { tree: settings.steps ? steps(t, knots) : ramps(t, knots), dimension: values.dimension };
}

function readDoses(model: Model, doses: readonly DoseSettings[], decayTime: Tree): Term {
  const amounts = readValues(
    model,
    doses.map(({ amount }) => amount),
  );
  const levels = doses.map(({ at, over, every, count }, k) => {
    if (count && !every) fail(count, 'a dose that is given several times needs "every"', "key");
    if (count) model.constant(count, NUMBER, { ...UNREAD, must: "whole" });
    const dose = {
      amount: amounts.trees[k],
      at: at ? readTime(model, at) : number(0),
      over: over && readTime(model, over, "positive"),
      every: every && readTime(model, every, "positive"),
      count: count && model.formula(count, model.scope, NUMBER, UNREAD),
    };
    return doseLevel(read(model.time), dose, decayTime);
  });
  return { tree: levels.reduce(add), dimension: amounts.dimension };
}

function readTime(model: Model, written: Expression, must?: ConstantOptions["must"]): Tree {
  model.constant(written, TIME, { ...UNREAD, must });
  return model.formula(written, model.scope, TIME, UNREAD);
}

function readValues(
  model: Model,
  written: readonly Expression[],
): { trees: Tree[] } & Pick<Term, "dimension"> {
  const checker = new Checker(model.scope, model.units);
  const terms = written.map((value) => {
    model.constant(value, undefined, UNREAD);
    return model.term(value, model.scope, undefined, UNREAD);
  });
  const dimension = blame(written[0], () => checker.common(terms, "join", 0));
  return { trees: terms.map(({ tree }) => tree), dimension };
}

function requireOrder(model: Model, knots: KnotSettings, every?: Expression): void {
  const period = every && model.constant(every, TIME, { ...UNREAD, must: "positive" });
  let before = Number.NEGATIVE_INFINITY;
  for (const [written] of knots) {
    const time = model.constant(written, TIME, UNREAD);
    if (time < before) fail(written, `the times must not fall, but ${time} follows ${before}`);
    if (period && (time < 0 || time > period))
      fail(written, `this is ${time}, which is outside the period from 0 to ${period}`);
    before = time;
  }
}
