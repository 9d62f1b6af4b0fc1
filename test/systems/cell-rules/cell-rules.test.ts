import fc from "fast-check";
import { expect, test } from "vitest";
import { between } from "../../scenarios/support.ts";
import { simulate } from "../../support.ts";

/** The response at the start, per hour, of one cell in uniform fields. */
function response(rules: string[], settings: object = {}, { oxygen = 1, drug = 1, state = "living" } = {}) {
  const scenario = {
    units: { length: "um", time: "h" },
    domain: { size: [100, 100], grid: [2, 2] },
    time: { end: 1 },
    fields: { oxygen: { initial: oxygen }, anti_drug: { initial: drug } },
    cell_rules: { file: "own", base: { T_cell_cycle_entry: 0.6 }, ...settings },
    cells: { T_cell: { radius: 10, states: { living: {}, apoptotic: { dead: true } } } },
    place: [{ at: [[50, 50]], state }],
    observables: { rate: "sum(T_cell_cycle_entry)" },
  };
  return simulate(scenario, { files: { own: rules.join("\n") } }).series.rate[0];
}

test("rules for one behaviour combine as in PhysiCell", () => {
  const rules = [
    "// a comment, with commas",
    "T cell,oxygen,increases,cycle entry,0.05,2,4,0",
    "T cell,volume,increases,exit from cycle phase 0,0.02,8000,1,0",
    "T cell,anti-drug,decreases,cycle entry,0.001,3,2,0",
  ];
  fc.assert(
    fc.property(between(0, 5), between(0, 5), (oxygen, drug) => {
      const [u, d] = [(oxygen / 2) ** 4 + Math.PI / 6, (drug / 3) ** 2];
      const [U, D] = [u / (1 + u), d / (1 + d)];
      expect(response(rules, {}, { oxygen, drug })).toBeCloseTo((1 - D) * (0.6 + 2.4 * U) + D * 0.06, 12);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("a dead cell follows only the rules that apply to it", () => {
  const rule = (flag: number) => [`T cell,apoptotic,increases,cycle entry,1,1,2,${flag}`];
  expect(response(rule(0), {}, { state: "apoptotic" })).toBe(0.6);
  expect(response(rule(1), {}, { state: "apoptotic" })).toBeCloseTo(30.3, 12);
});

test("a power that overflows gives the saturation value", () => {
  expect(response(["T cell,oxygen,increases,cycle entry,1,1,400,0"], {}, { oxygen: 1000 })).toBe(60);
});

test("a gradient, a contact and the time are signals", () => {
  const rules = ["oxygen gradient", "contact with T cell", "time"].map(
    (signal) => `T cell,${signal},increases,cycle entry,1,1,1,0`,
  );
  expect(response(rules)).toBe(0.6);
});

const rule = "T cell,oxygen,increases,cycle entry,1,1,4,0";
test.each([
  [[rule, rule.replace("cycle entry", "exit from cycle phase 0")], {}, /own:2: line 1 has the same/],
  [[rule.replace("1,1", "0,1,1")], {}, /own:1: a rule has 8 fields, but this has 9; if this is version 1/],
  [[rule.replace("increases", "raises")], {}, /own:1: the direction is/],
  [[rule.replace("cycle entry", "levitation")], {}, /own:1: "levitation" is not a behaviour/],
  [[rule.replace("oxygen", "damage")], {}, /own:1: "damage" is no field, variable or state/],
  [[rule.replace("T cell", "B cell")], {}, /own:1: the scenario has no cell type "B cell"/],
  [[rule, rule.replace("cycle entry", "necrosis")], {}, /under "base".* for T_cell_necrosis/],
  [
    [rule, rule.replace("cycle entry", "necrosis")],
    { base: { T_cell_cycle_entry: 0, T_cell_necrosis: 0 } },
    /nothing reads "T_cell_necrosis"/,
  ],
  [[rule], { signals: { glucose: 1 } }, /no rule speaks of "glucose"/],
])("%j with %j is refused", (rules, settings, message) => {
  expect(() => response(rules, settings)).toThrow(message);
});
