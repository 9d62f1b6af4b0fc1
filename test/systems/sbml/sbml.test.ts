import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { run } from "../../../entry/api.ts";
import { describeSbml } from "../../../src/cli/commands/check-data.ts";
import { InputError } from "../../../src/core/errors.ts";
import { finalRow, resume, simulate } from "../../support.ts";
import { DECAY, event, math, reaction, sbml, TIME, variable } from "./support.ts";

function end(text: string, until = 2, options = {}) {
  const { series } = run(text, { until, seed: 1, ...options });
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1)]));
}

const within = (text: string, entry: object, rest: object) => ({
  sbml: [{ file: "net", ...entry }],
  files: { net: { text } },
  time: { end: 2 },
  ...rest,
});

const valueOfFormula = (formula) =>
  end(
    sbml({
      Parameters: [variable("y", 0)],
      Rules: [`<assignmentRule variable="y">${math(formula)}</assignmentRule>`],
    }),
  ).y;

describe("a stirred network", () => {
  test("has a law that is an amount per time, and species that are concentrations", () => {
    expect(end(sbml(DECAY)).A).toBeCloseTo(3 / Math.E, 7);
    expect(end(sbml(DECAY), 2, { set: { k: 1, initial_A: 2 } }).B).toBeCloseTo(1 - Math.exp(-2), 7);
  });

  test("keeps the amount that passes between compartments", () => {
    const { A, B } = end(
      sbml({
        ...DECAY,
        Compartments: [...DECAY.Compartments, '<compartment id="nucleus" size="0.1"/>'],
        Species: [DECAY.Species[0], '<species id="B" compartment="nucleus" initialAmount="0"/>'],
      }),
    );
    expect(A).toBeCloseTo(3 / Math.E, 7);
    expect(2 * A + 0.1 * B).toBeCloseTo(6, 10);
  });

  test("is diluted by a compartment that grows", () => {
    const growing = {
      Compartments: ['<compartment id="cell" size="2" constant="false"/>'],
      Species: [DECAY.Species[0]],
      Rules: [`<rateRule variable="cell">${math(5)}</rateRule>`],
    };
    expect(end(sbml(growing)).A).toBeCloseTo(0.5, 10);
  });

  test("lets a law's own parameter hide the model's", () => {
    const own = '<listOfParameters><parameter id="k" value="1"/></listOfParameters>';
    const text = sbml({ ...DECAY, Reactions: [reaction("R", ["A"], [], ["times", "cell", "k", "A"], own)] });
    expect(end(text).A).toBeCloseTo(3 * Math.exp(-2), 7);
    expect(end(text, 2, { set: { R_k: 0 } }).A).toBe(3);
  });

  test("multiplies what a reaction does by a conversion factor or a formula", () => {
    const doubled = sbml(DECAY).replace('id="B"', 'id="B" conversionFactor="k"');
    expect(end(doubled).B).toBeCloseTo(1.5 * (1 - 1 / Math.E), 7);
    const formula = `<speciesReference species="B"><stoichiometryMath>${math(["times", 4, "k"])}</stoichiometryMath></speciesReference>`;
    expect(end(sbml(DECAY).replace('<speciesReference species="B"/>', formula)).B).toBeCloseTo(
      6 * (1 - 1 / Math.E),
      7,
    );
  });

  test("warns with the message of a constraint that is broken", () => {
    const Constraints = [
      `<constraint>${math(["gt", "A", 2])}<message><p>A ran low</p></message></constraint>`,
    ];
    const simulation = simulate(within(sbml({ ...DECAY, Constraints }), {}, {}));
    expect(simulation.warnings).toEqual([]);
    simulation.run();
    expect(simulation.warnings).toEqual([expect.stringMatching(/^A ran low .*0\.82/)]);
  });

  test("may be stiff and have hundreds of species, with one in every reaction", () => {
    const ids = Array.from({ length: 400 }, (_, k) => `S${k}`);
    const Species = [
      DECAY.Species[0],
      ...ids.map((id) => `<species id="${id}" compartment="cell" initialAmount="0"/>`),
    ];
    const Reactions = ids.map((id) => reaction(`to_${id}`, ["A"], [id], ["times", 1e4, ["minus", "A", id]]));
    expect(end(sbml({ ...DECAY, Species, Reactions })).S399).toBeCloseTo(3 / 401, 9);
  });

  test("has ids that are units or words of ours", () => {
    const Parameters = [variable("t", 4), variable("h", 2), variable("pi", 5), variable("y", 0)];
    const rule = ["plus", ["divide", 1, "h"], ["times", "t", TIME], "pi", "<pi/>"];
    const Rules = [`<assignmentRule variable="y">${math(rule)}</assignmentRule>`];
    expect(end(sbml({ Parameters, Rules })).y).toBeCloseTo(0.5 + 8 + 5 + Math.PI, 12);
  });

  test.each([
    [["minus", 1, ["minus", 2, 3]], 2],
    [["divide", 8, ["times", 2, 2]], 2],
    [["power", -2, 2], 4],
    [["minus", ["power", ["power", 2, 3], 2]], -64],
    [["root", "<degree><cn>3</cn></degree>", 27], 3],
    [["log", 1000], 3],
    [["log", "<logbase><cn>2</cn></logbase>", 8], 3],
    [["plus", ["factorial", 4], ["times"], ["plus"]], 25],
    [["plus", '<cn type="e-notation"> 2 <sep/> -1 </cn>', '<cn type="rational">1<sep/>4</cn>'], 0.45],
    [["plus", ["lt", 1, 3, 2], ["xor", 1, 1, 1], ["not", ["or", 0, 1]]], 1],
    [["plus", ["rem", -7, 3], ["quotient", -7, 3]], -3],
    [["arccoth", ["coth", 0.3]], 0.3],
  ])("works out %j", (formula, expected) => {
    expect(valueOfFormula(formula)).toBeCloseTo(expected, 12);
  });
});

describe("events", () => {
  const counters = [variable("x", 1), variable("y", 2)];
  const late = ["geq", TIME, 1];

  test("of one moment use the values from before any of them, unless the file says otherwise", () => {
    const swap = (attributes: string) =>
      sbml({
        Parameters: counters,
        Events: [event("a", late, { x: "y" }, attributes), event("b", late, { y: "x" }, attributes)],
      });
    expect(end(swap(""))).toMatchObject({ x: 2, y: 1 });
    expect(end(swap('useValuesFromTriggerTime="false"'))).toMatchObject({ x: 2, y: 2 });
  });

  test("are not set off by a trigger that holds from the start", () => {
    expect(end(sbml({ Parameters: counters, Events: [event("a", ["geq", TIME, 0], { x: 7 })] })).x).toBe(1);
  });

  test("catch a window far shorter than the tick", () => {
    const window = ["and", ["gt", TIME, 1.003], ["lt", TIME, 1.0031]];
    expect(end(sbml({ Parameters: counters, Events: [event("a", window, { x: TIME })] })).x).toBeCloseTo(
      1.003,
      8,
    );
  });

  const wait = (time) => `<delay>${math(time)}</delay>`;

  test("with a delay may be under way several times, each with the values of its own trigger", () => {
    const pulses = ["gt", ["sin", ["times", 2 * Math.PI, ["minus", TIME, 0.25]]], 0];
    const text = (attributes: string) =>
      sbml({ Parameters: counters, Events: [event("a", pulses, { x: TIME }, attributes, wait(2.5))] });
    expect(end(text(""), 4).x).toBeCloseTo(1.25, 7);
    expect(end(text('useValuesFromTriggerTime="false"'), 4).x).toBeCloseTo(3.75, 7);

    const scenario = within(text(""), {}, { time: { end: 4 } });
    const broken = simulate(scenario);
    for (let tick = 0; tick < 60; tick++) broken.step();
    expect(resume(broken).run()).toEqual(simulate(scenario).run());
  });

  test("that are not persistent lapse if the trigger is undone during the delay", () => {
    const brief = event("a", ["and", late, ["lt", TIME, 1.2]], { x: 7 }, "", wait(0.5));
    const text = (trigger: string) =>
      sbml({ Parameters: counters, Events: [brief.replace("<trigger>", trigger)] });
    expect(end(text("<trigger>")).x).toBe(7);
    expect(end(text('<trigger persistent="false">')).x).toBe(1);
  });

  test("happen in each cell by itself, each time that the trigger turns", () => {
    const Parameters = [...DECAY.Parameters, variable("refills", 0)];
    const Events = [event("refill", ["lt", "A", 2], { A: 3, refills: ["plus", "refills", 1] }, "", wait(0))];
    const rest = {
      time: { step: 0.01, end: 2 },
      domain: { size: [10] },
      cells: { own: { body: "point" } },
      place: [{ at: [[0.5], [1.1]] }],
      observables: { slow: "smallest(refills)", fast: "largest(refills)" },
    };
    const entry = { in: "cells", inputs: { k: "x" } };
    // One refill every log(1.5) / k.
    expect(finalRow(within(sbml({ ...DECAY, Parameters, Events }), entry, rest))).toMatchObject({
      slow: 2,
      fast: 5,
    });
  });

  test("are the same in a resumed run", () => {
    const text = sbml({ ...DECAY, Events: [event("refill", ["lt", "A", 2], { A: 3 })] });
    const broken = simulate(within(text, {}, {}));
    for (let tick = 0; tick < 50; tick++) broken.step();
    const whole = simulate(within(text, {}, {})).run();
    expect(resume(broken).run()).toEqual(whole);
    expect(whole.series.A.at(-1)).toBeCloseTo(3 * Math.exp(-1) * 1.5 * 1.5, 6);
  });
});

describe("in a scenario", () => {
  test("species in voxels diffuse as the scenario says, beside its own reactions", () => {
    const rest = {
      domain: { size: [1], grid: [64], periodic: ["x"] },
      fields: { A: { initial: "1 + cos(2 * pi * x)", diffusion: 0.01 } },
      reactions: [{ reaction: "A -> nothing", forward: 0.25 }],
      observables: { peak: "max(A)", made: "mean(B)" },
    };
    const { peak, made } = finalRow(within(sbml(DECAY), { in: "voxels" }, rest));
    expect(peak).toBeCloseTo(Math.exp(-1.5) * (1 + Math.exp(-0.08 * Math.PI * Math.PI)), 3);
    expect(made).toBeCloseTo((2 / 3) * (1 - Math.exp(-1.5)), 3);
  });

  test("each cell runs the network with its own inputs, on the scenario's clock", () => {
    const rest = {
      units: { time: "h" },
      domain: { size: [10] },
      cells: { own: { body: "point" }, other: { body: "point" } },
      place: [{ type: "own", at: [[1], [2]] }],
      observables: { total: "sum(my_A)" },
    };
    const entry = { in: "cells", types: ["own"], prefix: "my_", time_unit: "min", inputs: { k: "x / 120" } };
    expect(finalRow(within(sbml(DECAY), entry, rest)).total).toBeCloseTo(
      3 * (Math.exp(-1) + Math.exp(-2)),
      5,
    );
  });

  test.each(["volume", "age"])("a species in cells may be called %s", (id) => {
    const rest = {
      domain: { size: [10] },
      cells: { own: { radius: 1 } },
      place: [{ count: 1 }],
      observables: { level: `sum(${id})`, size: "sum(radius)" },
    };
    const text = sbml(DECAY).replaceAll(/(?<="|<ci> )A\b/g, id);
    expect(finalRow(within(text, { in: "cells" }, rest))).toMatchObject({
      level: expect.closeTo(3 / Math.E, 5),
      size: 1,
    });
  });

  test("the unit of time that the file states is converted", () => {
    const minute = '<listOfUnits><unit kind="second" multiplier="6" scale="1"/></listOfUnits>';
    const text = sbml({
      UnitDefinitions: [`<unitDefinition id="time">${minute}</unitDefinition>`],
      ...DECAY,
    });
    expect(finalRow(within(text, {}, { units: { time: "s" }, time: { end: 120 } })).A).toBeCloseTo(
      3 / Math.E,
      7,
    );
  });

  test.each([
    [{ inputs: { kk: 1 } }, {}, /sbml\[0\]\.inputs\.kk: .*"k"/],
    [{ in: "cells" }, {}, /sbml\[0\]\.in: this scenario has no "cells"/],
    [{ time_unit: "min" }, {}, /time_unit: the scenario needs a unit of time/],
    [{}, { sbml: [{ file: "net" }, { file: "net" }] }, /sbml\[1\]\.file: an earlier network has a "cell"/],
    [{}, { stages: { one: { sbml: [{ file: "net" }] } } }, /not in a stage/],
  ])("%j with %j is refused", (entry, rest, message) => {
    expect(() => simulate(within(sbml(DECAY), entry, rest))).toThrow(message);
  });
});

describe("what cannot be read", () => {
  const clean = sbml(DECAY);
  const call = (id: string, arg) => [`<ci>${id}</ci>`, arg];
  const lambda = (id: string, body) =>
    `<functionDefinition id="${id}"><math><lambda><bvar><ci>a</ci></bvar>${math(body).replace(/<\/?math.*?>/g, "")}</lambda></math></functionDefinition>`;
  const calling = (id: string, FunctionDefinitions: string[]) =>
    sbml({ FunctionDefinitions, ...DECAY, Reactions: [reaction("R", ["A"], [], call(id, "A"))] });
  const doubling = Array.from({ length: 60 }, (_, k) =>
    lambda(`f${k}`, k === 0 ? "a" : ["plus", call(`f${k - 1}`, "a"), call(`f${k - 1}`, "a")]),
  );

  test.each([
    [sbml({ Rules: [`<algebraicRule>${math(0)}</algebraicRule>`] }), /:4: algebraic rules/],
    [
      sbml({ ...DECAY, Events: [event("e", 1, { A: 0 }, "", `<priority>${math(1)}</priority>`)] }),
      /:17: priorities/,
    ],
    [clean.replace('id="R"', 'id="R" fast="true"'), /:14: "R" is a fast reaction/],
    [sbml(DECAY, 'level="3" version="1" comp:required="true"'), /required package "comp"/],
    [sbml(DECAY, 'level="1" version="2"'), /Level 1 Version 2 is not supported/],
    [clean.replace("<times/>", "<gcd/>"), /<gcd> is not supported/],
    [clean.replace("<ci> k ", "<ci> kk "), /:14: .*"kk"/],
    [clean.replace(' value="0.5"', ""), /:11: the parameter "k" has no value/],
    [clean.replace('value="0.5"', 'value="0,5"'), /:11: "0,5" is not a number/],
    [clean.replace("</listOfSpecies>", ""), /not well-formed XML/],
    [`<!DOCTYPE sbml [<!ENTITY a "b">]>${clean}`, /entities/],
    [calling("f", [lambda("f", call("f", "a"))]), /"f" calls itself/],
    [calling("f59", doubling), /more than 50,000 parts/],
    [clean.replace("<ci> k </ci>", "<ci>R</ci>"), /circular: R -> R/],
    ["<html></html>", /<html>, not SBML/],
    ["<PhysiCell_settings/>", /intima new/],
    [clean.slice(0, clean.indexOf("<listOfParameters")), /cut short/],
  ])("case %# is refused by name", (text, message) => {
    expect(() => end(text)).toThrow(message);
  });

  test("a damaged file gives a model or an input error", () => {
    const pieces = sbml({ ...DECAY, Events: [event("e", ["lt", "A", 2], { A: 3 })] }).split(
      /(?=<)|(?<=")|(?=")/,
    );
    const place = fc.nat(pieces.length - 1);
    fc.assert(
      fc.property(fc.array(fc.tuple(place, fc.option(place)), { minLength: 1, maxLength: 2 }), (edits) => {
        const changed = [...pieces];
        for (const [to, from] of edits) changed[to] = from === null ? "" : pieces[from];
        try {
          simulate(within(changed.join(""), {}, {}));
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { seed: 1, numRuns: 400 },
    );
  });
});

const data = process.env.INTIMA_REFERENCE_DATA;
describe.skipIf(data === undefined)("published files (needs INTIMA_REFERENCE_DATA)", () => {
  const read = (path: string) => readFileSync(`${data}/${path}`, "utf8");

  test.each(["00001-l3v2", "00025-l3v1", "00026-l3v2", "00031-l3v2", "00058-l2v4", "00586-l3v2"])(
    "case %s of the SBML Test Suite",
    (name) => {
      const [id, level] = name.split("-");
      const lines = (suffix: string) => read(`formats/sbml/${id}-${suffix}`).trim().split(/\r?\n/);
      const { duration, steps, absolute, relative } = Object.fromEntries(
        lines("settings.txt").map((line) => line.split(":")),
      );
      const { series } = run(read(`formats/sbml/${id}-sbml-${level}.xml`), {
        until: +duration,
        record: duration / steps,
      });
      const [header, ...rows] = lines("results.csv").map((line) =>
        line.split(",").map((cell) => cell.trim()),
      );

      expect(series.t).toHaveLength(rows.length);
      for (const [r, row] of rows.entries()) {
        for (let k = 1; k < header.length; k++)
          expect(Math.abs(series[header[k]][r] - +row[k])).toBeLessThanOrEqual(
            +absolute + relative * Math.abs(+row[k]),
          );
      }
    },
  );

  test.each([
    ["BIOMD0000000335", 34, "Hockin"],
    ["BIOMD0000000336", 18, "Jones"],
  ])("%s has its %i species", (name, species, author) => {
    expect(describeSbml(read(`coagulation-sbml/${name}.xml`), name).json).toMatchObject({
      name: expect.stringContaining(author),
      counts: { compartments: 1, species },
    });
  });

  test("the cascade of Hockin et al. (2002) has 42 rate constants", () => {
    const { parameters } = run(read("coagulation-sbml/BIOMD0000000335.xml"), { until: 1 });
    expect(Object.keys(parameters).filter((name) => /^k\d+$/.test(name))).toHaveLength(42);
  });

  test("the cascade of Hockin et al. (2002) makes thrombin on time", () => {
    const { series } = run(read("coagulation-sbml/BIOMD0000000335.xml"), { until: 400, record: 0.1 });
    const thrombin = series.IIa_plus_1_2mIIa;
    const peak = Math.max(...thrombin);
    const reaches = (level: number) => series.t[thrombin.findIndex((value) => value >= level)];
    const ratios = [reaches(2e-9) / 69.8, reaches(1e-8) / 104.3, reaches(peak) / 295.5, peak / 574.1e-9];
    for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  });

  test("Delta and Notch give touching cells opposite fates", () => {
    const rest = {
      domain: { size: [20, 10] },
      time: { step: 0.1, end: 30 },
      cells: { epithelium: { radius: 5, fixed: true, variables: { D: { initial: "uniform(0.9, 1)" } } } },
      place: [
        {
          at: [
            [6, 5],
            [14, 5],
          ],
        },
      ],
      observables: { low: "smallest(N)", high: "largest(N)" },
    };
    const entry = { in: "cells", inputs: { Davg: "neighbour_mean(D)" } };
    const { low, high } = finalRow(within(read("formats/sbml/delta-notch-collier.sbml"), entry, rest));
    expect(low).toBeLessThan(0.05);
    expect(high).toBeGreaterThan(0.95);
  });
});
