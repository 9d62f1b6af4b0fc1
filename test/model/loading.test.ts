import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors.ts";
import { jsonSchema } from "../../src/model/loading/schema.ts";
import { builtInSystems } from "../../systems/index.ts";
import { finalRow, simulate } from "../support.ts";

const FILE = `format: 1
units: { length: um, time: h }
parameters:
  D: 50 um^2/min
  r: { value: 0.05 /h, range: [0.01, 1 /min], about: Growth rate }
  n: 20
definitions:
  twice: 2 * r
domain: { size: [2000, 1000], grid: [n, 10] }
time: { step: 0.5, end: 2 }
observables:
  spread: D * t
  rate: twice
variants:
  fast: { parameters: { r: 0.2 /min } }
  short: { time: { end: 1 }, observables: { rate: null } }
`;

test("parameters are computed in working units and reported in their own", () => {
  const simulation = simulate(FILE, { set: { D: 2, r: "1 /day" } });
  expect(simulation.run().parameters).toEqual({ D: 2, r: 1 / 24, n: 20 });
  expect(simulation.series.spread.at(-1)).toBe(240);
  expect(simulation.observables[0].unit).toBe("um^2");
});

test("variants stack, keep a parameter's unit and range, and can remove a key", () => {
  const simulation = simulate(FILE, { variant: ["fast", "short"] });
  expect(simulation.model.parameters.list()[1]).toMatchObject({ value: 12, unit: "1/h", range: [0.01, 60] });
  expect(simulation.run().series).toEqual({ t: [0, 0.5, 1], spread: [0, 1500, 3000] });
});

test("the resolved scenario gives the same run", () => {
  const first = simulate(FILE, {
    variant: "fast",
    set: { D: "1 mm^2/day" },
    until: "90 min",
    observe: { k: "rate * t" },
  });
  expect(simulate(JSON.parse(JSON.stringify(first.scenario.data))).run()).toEqual(first.run());
});

test.each([
  ["end: 2", "edn: 2", '10:20: time.edn: unknown key "edn"; did you mean "end"?'],
  [
    "observables:\n",
    "observabels:\n",
    '11:1: observabels: unknown key "observabels"; did you mean "observables"?',
  ],
  [", end: 2 }", " }", '10:1: time: the key "end" is missing'],
  ["D * t", "D * tt", '12:15: observables.spread: unknown name "tt"; did you mean "t"?'],
  ["D * t", '"D * (t"', '12:16: observables.spread: this "(" is never closed'],
  [
    "D * t",
    "D + r",
    "12:13: observables.spread: the units do not convert: cannot add length^2/time and 1/time",
  ],
  ["D * t", "x", '12:11: observables.spread: "x" varies from place to place'],
  ["D * t", "at(x, 3000, 1)", "12:17: observables.spread: x = 3000 is outside the domain"],
  ["D * t", "normal(0, 1)", "12:11: observables.spread: normal() draws anew each time"],
  ["2 * r", "2 * rate", '8:14: definitions.twice: unknown name "rate"'],
  ["2 * r", "2 * twice", "8:10: definitions.twice: the definition is circular: twice -> twice"],
  ["  twice:", "  idle: x * nothing\n  twice:", '8:13: definitions.idle: unknown name "nothing"'],
  ["  twice:", "  n: 1\n  twice:", '8:3: definitions.n: the name "n" is both a parameter and a definition'],
  ["um^2/min", "um^2/mins", '4:6: parameters.D: unknown unit "mins"; did you mean "min"?'],
  ["time: h", "time: um", '2:28: units.time: "um" is not a unit of time'],
  ["step: 0.5", "step: 5 um", "10:15: time.step: the units do not convert: expected time but found length"],
  ["step: 0.5", "step: 0", "10:15: time.step: this must be a positive number, but it is 0"],
  [
    "step: 0.5",
    "step: 1 + t",
    "10:15: time.step: this is settled before the run starts, so it cannot depend on t",
  ],
  ["n: 20", "n: 2.5", "9:38: domain.grid[0]: this must be a positive whole number, but it is 2.5"],
  ["[n, 10]", "[n]", "9:31: domain.grid: expected 2 values"],
  ["10] }", "10], periodic: [z] }", "9:46: domain.periodic: the domain has no z axis"],
  ["0.2 /min", "0.2 um", "15:28: variants.fast.parameters.r: the unit um does not convert"],
  ["{ end: 1 }", "{ stop: 1 }", '16:20: variants.short.time.stop: unknown key "stop"'],
  ["{ end: 1 }", "{ end: min(1, 2) }", "16:25: inside { } a comma ends the value"],
  ["  n: 20", "  n: 20\n  n: 3", '7:3: "n" is given twice, first on line 6'],
  ["format: 1", "format: 2", "1:9: format: format 2 needs a newer Intima"],
])("%j written as %j is refused with its place", (right, wrong, message) => {
  expect(() => simulate(FILE.replace(right, wrong))).toThrow(`test.yaml:${message}`);
});

test.each([
  [{ variant: "fats" }, 'unknown variant "fats"; did you mean "fast"?'],
  [{ set: { d: 1 } }, '--set: unknown parameter "d"; did you mean "D"?'],
  [{ set: { D: "3 h" } }, "--set D: the unit h does not convert"],
  [{ set: { n: "3 h" } }, "declared without one"],
  [{ until: -1 }, "--until: this must be zero or more"],
  [{ observe: { q: "1 +" } }, "--observe q: the expression ends"],
  [{ observe: { t: "1" } }, "time column"],
  [{ seed: 1.5 }, "a seed is a whole number"],
])("the option %j is refused", (options, message) => {
  expect(() => simulate(FILE, options)).toThrow(message);
  expect(() => simulate(FILE, options)).toThrow(InputError);
});

test("a model in bare numbers is not held to dimensions", () => {
  const observe = { a: "sin(t) + mean(cos(pi * x) + x - t) - sin(t)" };
  expect(finalRow(FILE, { observe }).a).toBeCloseTo(1 + 1000 - 2, 9);
});

test("an observable is converted to its own unit", () => {
  const file = FILE.replace("D * t", "{ value: D * t, unit: mm^2 }");
  expect(finalRow(file).spread).toBe(0.006);
});

test("the JSON Schema lists the engine's keys and those of systems, and no others", () => {
  const schema = jsonSchema(builtInSystems) as { properties: object };
  expect(Object.keys(schema.properties)).toEqual(
    expect.arrayContaining(["time", "variants", "cells", "place"]),
  );
  expect(schema).toMatchObject({ additionalProperties: false, required: ["format"] });
});

test("a further observable joins the default ones, also in the resolved scenario", () => {
  const simulation = simulate("time: { end: 1 }\nglobals: { a: { initial: 2 } }", {
    observe: { b: "3 * a" },
  });
  expect(finalRow(simulation.replayable)).toEqual({ t: 1, a: 2, b: 6 });
});
