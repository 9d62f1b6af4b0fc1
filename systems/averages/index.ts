import * as z from "zod";
import { blame, fail, identifier } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { Average } from "./average.ts";
import { averageSchema } from "./schema.ts";

/** Makes any average that nothing has read yet, and schedules them all. */
const FINISH = defineService<() => void>("averages");

/** Time averages of any expression, running or over a cycle. */
export const averagesSystem = defineSystem({
  name: "averages",
  keys: { averages: z.record(identifier, averageSchema).optional().describe("Averages over time, by name") },

  declare(model, { averages: settings }) {
    if (!settings) return;
    // Where an average lives follows from what it reads, so each is made when it is first read, after those it reads.
    const made = new Map<string, Average>();
    const begun = new Set<string>();
    const make = (name: string): Average => {
      const known = made.get(name);
      if (known) return known;
      if (begun.has(name)) fail(settings[name].of, `the average "${name}" depends on itself`);
      begun.add(name);
      const average = new Average(model, name, settings[name]);
      made.set(name, average);
      return average;
    };

    for (const name of Object.keys(settings)) {
      blame(
        [settings, name],
        () =>
          model.scope.define(name, "an average", (checker) =>
            checker.check(checker.parse(make(name).boundName)),
          ),
        "key",
      );
    }
    model.provide(FINISH, () => {
      for (const name of Object.keys(settings)) make(name);
      for (const average of made.values()) average.schedule();
    });
  },

  build(model) {
    model.find(FINISH)?.();
  },
});
