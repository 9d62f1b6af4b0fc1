import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { defineSystem, RunError, verify } from "../../entry/index.ts";

const evidence = { origin: "exact", source: "A formula" };

const scenario = (checks: object[], more = {}) => ({
  format: 1,
  units: { length: "um", time: "h" },
  parameters: { k: "0.5 /h", n: 1 },
  time: { step: 0.01, end: 8 },
  observables: { decay: "exp(-k * t)", wave: "3 + sin(pi * t) + 0.2 * sin(30 * pi * t)", line: "n * t" },
  variants: { steep: { parameters: { n: 3 } }, flat: { parameters: { n: 0 } } },
  checks: checks.map((group, k) => ({ name: `Group ${k}`, ...evidence, ...group })),
  ...more,
});

const judged = async (expectation: object, group = {}, more = {}) =>
  (await verify(scenario([{ ...group, expect: [expectation] }], more))).checks[0];

test.each([
  ["decay", {}, Math.exp(-4)],
  ["line", { at: "75.3 min" }, 1.255],
  ["line - at(line, 2)", {}, 6],
  ["mean(line)", { during: [1.005, 3] }, 2.0025],
  ["integral(line)", {}, 32],
  ["sd(wave)", {}, Math.sqrt(1.04 / 2)],
  ["min(line) + max(line) + max(1, 2)", { during: [2, 5] }, 9],
  ["peak(t * decay)", {}, 2],
  ["slope(log(decay))", {}, -0.5],
  ["slope(log(line^3), log(t))", { during: [1, 8] }, 3],
  ["reaches(decay, 0.5)", {}, 2 * Math.LN2],
  ["reaches(line, 0.125)", {}, 0.125],
  ["when(line > 0.125)", {}, 0.13],
  ["period(wave)", {}, 2],
])("measures %s", async (value, keys, exact) => {
  expect((await judged({ value, ...keys, above: -9 })).value).toBeCloseTo(exact, 4);
});

test.each([
  [{ expected: 8.2, tolerance: 0.1 }, false],
  [{ expected: 8.2, tolerance: "3 %" }, true],
  [{ expected: 8.2, tolerance: "2%" }, false],
  [{ expected: "n * t", tolerance: 0 }, true],
  [{ above: 8 }, false],
  [{ least: 8, most: 8 }, true],
  [{ above: 1, below: 8 }, false],
  [{ expected: "1 / 0", tolerance: "1 %" }, false],
])("judges 8 against %j", async (criterion, pass) => {
  expect((await judged({ value: "line", ...criterion })).pass).toBe(pass);
});

test("a value that does not exist fails, and says why", async () => {
  const stop = { stop: { full: "line > 2" } };
  expect(await judged({ value: "line", at: 3, above: 0 }, {}, stop)).toMatchObject({
    pass: false,
    note: expect.stringContaining("ended at t = 2.01"),
  });
  expect((await judged({ value: "reaches(line, 99)", above: 0 })).pass).toBe(false);
  expect((await judged({ outcome: "full" }, {}, stop)).pass).toBe(true);
  expect(await judged({ outcome: "full" })).toMatchObject({
    pass: false,
    note: "the outcomes were completed",
  });
});

test("a known miss does not pass, and excuses nothing but its own wrong number", async () => {
  const miss = { value: "line", above: 9, known_miss: "The plot is blurred" };
  const verified = (...expect: object[]) => verify(scenario([{ expect }]));
  expect(await verified(miss)).toMatchObject({
    pass: true,
    checks: [{ value: 8, pass: false, knownMiss: "The plot is blurred" }, { pass: true }],
  });
  expect((await verified(miss, { value: "line", above: 9 })).pass).toBe(false);
  expect((await verified({ ...miss, value: "reaches(line, 99)" })).pass).toBe(false);
  const [met] = (await verified({ ...miss, above: 7 })).checks;
  expect([met.pass, met.knownMiss, met.note]).toEqual([true, undefined, expect.stringContaining("marked")]);
});

describe("groups", () => {
  const compared = scenario([
    { name: "Plain", expect: [{ value: "line", as: "plain" }] },
    {
      name: "Steep",
      variant: "steep",
      quick: true,
      expect: [{ value: "line", as: "steep", above: "2 * plain" }],
    },
    { name: "Ratio", expect: [{ value: "steep / plain", expected: 3, tolerance: 0 }] },
    { name: "Table", set: { n: 2 }, expect: [{ value: "line", at: [1, 2], expected: [2, 4], tolerance: 0 }] },
  ]);
  const names = async (options: object) => (await verify(compared, options)).checks.map(({ name }) => name);

  test("compare values across runs, and bring along the groups that they read", async () => {
    expect((await verify(compared)).pass).toBe(true);
    const steep = ["Plain: faulty runs", "Steep: line", "Steep: faulty runs"];
    expect(await names({ quick: true })).toEqual(steep);
    expect(await names({ variant: "steep" })).toEqual(steep);
    expect(await names({ only: "ratio" })).toEqual([...steep, "Ratio: steep / plain"]);
    await expect(names({ only: "nothing" })).rejects.toThrow("no check");
  });

  test.each([{ set: { n: 5 } }, { until: 1.5 }, { observe: { line: "0" } }])(
    "give way to %j",
    async (options) => {
      expect((await verify(compared, { only: "table", ...options })).pass).toBe(false);
    },
  );

  test("take a variant that none of them names", async () => {
    expect((await verify(compared, { only: "ratio", variant: "flat" })).pass).toBe(false);
  });
});

test("a broken invariant or a failed run fails the group", async () => {
  const faulty = defineSystem({
    name: "faulty",
    build(model) {
      const { clock } = model.world;
      model.addInvariant("midway", () => (clock.time > 2 && clock.time < 4 ? "broken" : undefined));
      model.schedule({
        name: "faulty",
        phase: "states",
        advance() {
          if (clock.time > 9) throw new RunError("gave up");
        },
      });
    },
  });
  const expectation = [{ value: "line", at: 1, above: 0 }];
  const groups = [{ expect: expectation }, { until: 10, expect: expectation }];
  const { checks } = await verify(scenario(groups), { systems: [faulty] });
  expect(checks.map(({ pass }) => pass)).toEqual([true, false, false, false]);
  expect(checks[1].note).toMatch(/seed 1: at t = 2.4, midway: broken/);
  expect(checks[3].note).toContain("gave up");
});

test.each([
  [{ value: "line" }, {}, "say what the value should be"],
  [{ value: "line", expected: 1 }, {}, "go together"],
  [{ value: "line", above: 1 }, { origin: undefined }, "where the expected value comes from"],
  [{ value: "line", at: [1, 2], above: [1] }, {}, "one value for each time"],
  [{ value: "line", as: "last", known_miss: "Blurred" }, {}, "it cannot miss"],
  [{ value: "line", as: "decay" }, {}, "rename one"],
  [{ value: "line", above: 1 }, { set: { m: 1, nn: 2 } }, "checks[0].set.m: unknown parameter"],
  [{ value: "line", above: 1 }, { observe: { a: "2 *" } }, "checks[0].observe.a:"],
  [{ value: "line", above: 1 }, { variant: "step" }, 'checks[0].variant: unknown variant "step"'],
])("refuses %j in %j", async (expectation, group, message) => {
  await expect(judged(expectation, group)).rejects.toThrow(message);
});

test("an observable in a unit of its own is not compared with a quantity", async () => {
  const own = { observables: { size: { value: "2000 um", unit: "mm" } } };
  expect((await judged({ value: "size", expected: 2, tolerance: 0 }, {}, own)).pass).toBe(true);
  await expect(judged({ value: "size", below: "1 mm" }, {}, own)).rejects.toThrow("recorded in mm");
});

test("the manual's example passes", async () => {
  const [, example] = /```yaml\n(.*?)```/s.exec(readFileSync("docs/checks.md", "utf8"))!;
  const { checks } = await verify(example);
  expect(checks.map(({ pass }) => pass)).toEqual(Array(7).fill(true));
});

describe("cases", () => {
  const cases = { n: [1, 2, 6] };

  test("a named value is each case's own in the same cases, and their mean elsewhere", async () => {
    const { checks } = await verify(
      scenario([
        { cases, replicates: 2, until: 1, expect: [{ value: "line", as: "height" }] },
        { cases, until: 2, expect: [{ value: "line * height", expected: "2 * height^2", tolerance: 1e-9 }] },
        { expect: [{ value: "height^2", expected: 9, tolerance: 1e-9 }] },
      ]),
    );
    expect(checks.map(({ pass }) => pass)).toEqual([true, true, true, true]);
    expect(checks[1].value).toBeCloseTo((2 * (1 + 4 + 36)) / 3, 9);
  });

  test.each([
    [{ cases: { m: [1] } }, "line", /unknown parameter "m"/],
    [{ cases: { ...cases, k: [1] } }, "line", /each of 3 cases, but found 1/],
    [{ cases, set: { n: 1 } }, "line", /also under "set"/],
    [{ cases }, "line / n", /"n" is not a constant/],
  ])("%j with %s is refused", async (group, value, message) => {
    await expect(judged({ value, above: 0 }, group)).rejects.toThrow(message);
  });
});
