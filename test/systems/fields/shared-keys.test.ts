import { expect, test } from "vitest";
import { finalRow, simulate } from "../../support.ts";

const line = { domain: { size: [1], grid: [8] }, time: { end: 1 } };

test("every_field gives a field the keys that it leaves out", () => {
  const row = finalRow({
    ...line,
    every_field: { initial: 2, reaction: 1 },
    fields: { a: {}, b: { initial: 5 }, c: { reaction: -1 } },
  });
  expect([row.mean_a, row.mean_b, row.mean_c]).toEqual([3, 6, 1].map((value) => expect.closeTo(value, 9)));
});

test("fluid can bring each field's starting value", () => {
  const row = finalRow({
    ...line,
    every_field: { advection: [3], inflow: "initial" },
    fields: { a: { initial: 2 }, b: {}, c: { initial: 7, inflow: { xmin: "initial" } } },
  });
  expect([row.mean_a, row.mean_b, row.mean_c]).toEqual([2, 0, 7].map((value) => expect.closeTo(value, 9)));
});

test.each([
  [{ every_field: { diffusion: "D" }, fields: { a: {} } }, /every_field\.diffusion: unknown name "D"/],
  [{ every_field: { inflow: 1 }, fields: { a: {} } }, /fields\.a\.inflow: nothing carries a/],
  [{ every_field: { diffusion: 1 } }, /every_field: the scenario has no "fields"/],
])("refuses %j", (scenario, message) => {
  expect(() => simulate({ ...line, ...scenario })).toThrow(message);
});
