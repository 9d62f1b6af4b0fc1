import { expect, test } from "vitest";
import { simulate } from "../support.ts";

const source = {
  parameters: { k: "1 /h" },
  require: [
    { that: "k > 0", or_refuse: "Decay only." },
    { that: "k < 5 /h", or_warn: "The tick is too long" },
  ],
  time: { step: 0.1, end: 1 },
  globals: { y: { initial: 1, rate: "-k * y" } },
};

test("a requirement refuses or warns, and gives the values", () => {
  expect(simulate(source).warnings).toEqual([]);
  expect(simulate(source, { set: { k: 6 } }).warnings).toEqual([
    "The tick is too long (k < 5 /h does not hold with k = 6 1/h)",
  ]);
  expect(() => simulate(source, { set: { k: -1 } })).toThrow(
    /require\[0\].that: Decay only \(k > 0 does not hold/,
  );
});

test("so it does for a change, which then leaves no trace", () => {
  expect(() => simulate({ ...source, changes: [{ at: 0.5, set: { k: 0 } }] })).toThrow(/Decay only/);
  expect(simulate({ ...source, changes: [{ at: 0.5, set: { k: 9 } }] }).warnings).toHaveLength(1);

  const simulation = simulate(source);
  expect(() => simulation.setParameter("k", -1)).toThrow(/Decay only/);
  expect(simulation.run()).toEqual(simulate(source).run());
});

test.each([
  [{ that: "k > 0" }, /either "or_refuse" or "or_warn"/],
  [{ that: "t < 1", or_warn: "late" }, /cannot depend on t/],
])("%j is refused", (requirement, message) => {
  expect(() => simulate({ ...source, require: [requirement] })).toThrow(message);
});
