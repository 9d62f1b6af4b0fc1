import { expect, test } from "vitest";
import { World } from "../../src/core/world.ts";

test("processes run in phase order, each at its own rate", () => {
  const { clock } = new World(1, 1);
  const log: string[] = [];
  const add = (name, phase, step?: number) =>
    clock.add({ name, phase, step, advance: (dt, count) => log.push(`${name}${count} ${clock.time}+${dt}`) });
  add("slow", "motion", 2.5);
  add("tick", "states");
  add("fast", "fields", 0.6);
  clock.advanceTick();
  clock.advanceTick();
  expect(log).toEqual([
    ...["fast0 0+0.5", "fast1 0.5+0.5", "tick0 0+1"],
    ...["fast2 1+0.5", "fast3 1.5+0.5", "tick1 1+1", "slow0 0+2"],
  ]);
});

test("rounding does not add a substep or drop a tick", () => {
  const { clock } = new World(1, 0.1);
  const counts = { fast: 0, slow: 0 };
  clock.add({ name: "fast", phase: "fields", step: 0.1 / 49, advance: () => counts.fast++ });
  clock.add({ name: "slow", phase: "states", step: 0.3, advance: () => counts.slow++ });
  for (let k = 0; k < 30; k++) clock.advanceTick();
  expect([counts, clock.time]).toEqual([{ fast: 30 * 49, slow: 10 }, 3]);
});
