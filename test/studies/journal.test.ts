import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Journal } from "../../src/io/files/journal.ts";
import type { Executor } from "../../src/studies/executor.ts";
import { Runner } from "../../src/studies/runner.ts";
import { workspace } from "../cli/support.ts";

const scenario = { format: 1 };

/** Three rounds of four runs, each round starting from the last result of the one before. */
async function inRounds(path: string, start = 1) {
  let made = 0;
  const executor: Executor = {
    async *run(jobs) {
      for (const { seed, set = {} } of jobs) {
        made++;
        const series = { t: [0, 1], y: [Number.NaN, set.x / 3] };
        yield {
          seed,
          set,
          series,
          stateHash: "",
          violations: [],
          outcome: "completed",
          ...(seed === 2 && { error: "µ" }),
        };
      }
    },
    close: async () => {},
  };
  const journal = new Journal(path);
  const runner = new Runner(1, journal.before(executor), 12);
  const results = [];
  for (let round = 0, x = start; round < 3; round++) {
    results.push(
      ...(await runner.all([0, 1, 2, 3].map((seed) => ({ scenario, seed, set: { x: x + seed } })))),
    );
    x = results[results.length - 1].series.y[1];
  }
  journal.close();
  return { results, made };
}

test("a study in rounds goes on from wherever its journal was cut or damaged", async () => {
  const path = workspace().path("journal.bin");
  const { results } = await inRounds(path);
  const whole = readFileSync(path);
  expect(await inRounds(path)).toEqual({ results, made: 0 });

  for (let at = 0; at < whole.length; at += 53) {
    const damaged = whole.map((byte, k) => (k === at ? byte ^ 4 : byte));
    for (const bytes of [whole.subarray(0, at), damaged]) {
      writeFileSync(path, bytes);
      const again = await inRounds(path);
      expect(again.results).toEqual(results);
      expect(Math.abs(again.made - 12 * (1 - at / whole.length))).toBeLessThan(1.5);
      expect(readFileSync(path).equals(whole)).toBe(true);
    }
  }
  expect((await inRounds(path, 2)).made).toBe(12);
});
