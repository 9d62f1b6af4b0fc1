import { describe, expect, it } from "vitest";
import { ensemble, optimize, run, verify } from "../../entry/api.ts";
import type { CourseResult } from "../../src/studies/control/result.ts";
import { inProcess } from "../../src/studies/executor.ts";
import type { Job } from "../../src/studies/job.ts";
import { builtInSystems } from "../../systems/index.ts";

type Options = NonNullable<Parameters<typeof optimize>[1]>;
const levels = (found: number | CourseResult) => (found as CourseResult).levels.flat();

const PLANE = { controls: { a: { between: [-2, 2] }, b: { between: [-2, 2] } }, seed: 1 } as Options;
const plane = (globals: object, options: Options, rest: object = {}) =>
  optimize(
    { format: 1, parameters: { a: 0.1, b: 0, c: 1 }, time: { step: 0.25, end: 1 }, globals, ...rest },
    { ...PLANE, ...options },
  );
const NOISY = { y: { rate: "a + b", noise: "0.5 * (1 + a * b)" }, z: { rate: "a - b", noise: 0.3 } };

describe("evolution of a model without chance", () => {
  it("takes over where there is no derivative, and says why", async () => {
    const minimize = "(1 - y)^2 + 100 * (b - a^2)^2";
    const result = await plane({ y: { rate: "if(y > -1, a, -5)" } }, { minimize });
    expect(result).toMatchObject({ status: "converged", method: "evolution" });
    expect(result.reason).toMatch(/no gradient: .*">" makes a jump/);
    expect(result.controls).toEqual({ a: expect.closeTo(1, 2), b: expect.closeTo(1, 2) });
  });

  it.each(["y <= 1", "y == 1", "a^2 + b^2 == 1"])(
    "finds the lowest point of a circle, as %s",
    async (circle) => {
      const options = { method: "evolution", minimize: "a + 2 * b", at_end: { circle } } as const;
      const { status, objective } = await plane({ y: { rate: "a^2 + b^2" } }, options);
      expect([status, objective]).toEqual(["converged", expect.closeTo(-Math.sqrt(5), 3)]);
    },
  );

  it("rides a limit on the path", async () => {
    const always = { cap: "y <= 0.5" };
    const options = { method: "evolution", maximize: { running: "y" }, always } as const;
    const { objective, controls } = await plane({ y: { rate: "if(t < 0.5, a, b)" } }, options);
    expect(objective).toBeCloseTo(0.375, 3);
    expect(controls).toEqual({ a: expect.closeTo(1, 2), b: expect.closeTo(0, 2) });
  });

  it("shapes a control along an axis, through a continuation", async () => {
    const scenario = {
      format: 1,
      parameters: { supply: 1, n: 4 },
      domain: { size: [1], grid: ["n"] },
      time: { step: 1, end: 1 },
      fields: { c: { reaction: "supply" } },
      stages: { before: { prepare: true, time: { end: 1 } }, during: {} },
    };
    const { controls, history } = await optimize(scenario, {
      controls: { supply: { between: [-5, 5], along: { x: 2 } } },
      minimize: "integral((c - 4 * x)^2)",
      continuation: [{ n: 2 }],
      runs: 90,
      seed: 1,
    });
    expect(levels(controls.supply)).toEqual([expect.closeTo(-1, 0), expect.closeTo(3, 0)]);
    expect(new Set(history.problem)).toEqual(new Set([1, 2]));
  });

  it("counts a run that stops with its last values, and keeps clear of runs that fail", async () => {
    const rest = { stop: { over: "y > 1" }, require: [{ that: "b < 1", or_refuse: "Too much" }] };
    const options = { method: "evolution", minimize: "t + (a - 1.5)^2 - b" } as const;
    const result = await plane({ y: { rate: "a" } }, options, rest);
    expect(result.objective).toBeCloseTo(0.75 - 1, 2);
    expect(result.failed).toBeGreaterThan(0);
  });

  it.each<[Options, string, RegExp]>([
    [{ at_end: { low: "y <= 1" } }, "infeasible", /"low" \(y <= 1\) is missed by 100 %/],
    [{ at_end: { far: "a + b >= 5" } }, "infeasible", /"far" \(a \+ b >= 5\) is missed by 20 %/],
    [{ minimize: "y > 99" }, "stalled", /did equally well/],
    [{ runs: 20 }, "unfinished", /limit of 20 runs/],
  ])("says where it falls short: %j", async (options, status, message) => {
    const result = await plane(
      { y: { rate: "2 + a^2 + b^2" } },
      { method: "evolution", minimize: "a", ...options },
    );
    expect(result).toMatchObject({ status, message: expect.stringMatching(message) });
    expect(result.message).toContain("not optimal");
  });
});

describe("evolution of a random model", () => {
  it("compares on common seeds, and judges on others", async () => {
    const rounds: number[][] = [];
    const inner = inProcess(builtInSystems);
    const executor = {
      run(jobs: Iterable<Job>) {
        rounds.push([...jobs].map(({ seed }) => seed));
        return inner.run(jobs);
      },
      close: inner.close,
    };
    const result = await plane(NOISY, { minimize: "(y - 1)^2 + (z - 1)^2", executor });
    expect(result.status).toBe("improved");
    // The mean cost is (a + b - 1)^2 + (a - b - 1)^2 + (1 + a b)^2 / 4 + 0.09, which is least at (1.012, -0.112).
    const { a, b } = result.controls as Record<string, number>;
    expect(Math.hypot(a - 1.012, b + 0.112)).toBeLessThan(0.1);

    const [generations, judged] = [rounds.slice(1, -2), rounds[rounds.length - 2]];
    for (const seeds of generations) expect(new Set(seeds).size).toBe(seeds.length / 7);
    expect(generations.flat().length).toBeLessThanOrEqual(2000);
    expect(judged.slice(0, 64)).toEqual(judged.slice(64));
    expect(generations.flat().filter((seed) => judged.includes(seed))).toEqual([]);

    const observe = { cost: "(y - 1)^2 + (z - 1)^2" };
    const again = await ensemble(result.scenario, { replicates: 64, seed: 1, observe });
    expect(again.mean.cost.at(-1)).toBeCloseTo(result.objective, 12);
  });

  it("holds a condition on the mean", async () => {
    const options = { minimize: "(z - 1)^2 + (y - 2)^2", at_end: { cap: "y <= 1" } };
    const { controls, conditions } = await plane(NOISY, options);
    const mean = (controls.a as number) + (controls.b as number);
    expect(mean).toBeGreaterThan(0.7);
    expect(mean).toBeLessThan(1.02);
    expect(conditions.cap).toMatchObject({ met: true, doubt: expect.closeTo(0.11, 1) });
  });

  it("keeps a total exactly, and spends it where it pays", async () => {
    const scenario = `
format: 1
parameters: { u: 1 }
time: { step: 0.4, end: 4 }
globals: { y: { rate: u * (t + 1), noise: u } }
checks:
  - name: Late
    origin: exact
    source: The later, the better
    study: { optimize: { controls: { u: { between: [0, 2], pieces: 4 } }, maximize: y, in_total: { all: u == 4 }, runs: 400 } }
    expect:
      - { value: "control(u, 3) + control(u, 4)", above: 3.8 }
      - { value: "control(u, 1) + control(u, 2) + control(u, 3) + control(u, 4)", expected: 4, tolerance: 1e-8 }
      - { value: gain(low), above: 2 }
      - { value: succeeded() - is_optimal(), least: 1 }`;
    expect((await verify(scenario)).checks.filter(({ pass }) => !pass)).toEqual([]);
  });

  it("serves a population of drawn parameters", async () => {
    const options = {
      controls: { a: { between: [0, 4] } },
      minimize: "y^2",
      vary: { c: "uniform(1, 3)" },
      runs: 1000,
    };
    const { controls, judgement } = await plane({ y: { rate: "a - c" } }, options as Options);
    expect(controls.a).toBeCloseTo(2, 0);
    expect(judgement?.found.mean).toBeCloseTo(1 / 3, 0);
  });

  it("claims no gain over a first guess that is the best", async () => {
    const { status, message } = await plane(NOISY, { minimize: "(a - 0.1)^2 + b^2 + z / 1e3", runs: 100 });
    expect([status, message]).toEqual(["inconclusive", expect.stringContaining("cannot be said to beat")]);
  });
});

describe("gradients from differences", () => {
  const scenario = {
    format: 1,
    parameters: { u: 0, k: 2 },
    time: { step: 0.3, end: 1 },
    globals: { x: { initial: 1, rate: "u - k * x^2" } },
  };
  const problem: Options = {
    controls: { u: { between: [0, 3], pieces: 3 }, k: { between: [0.1, 10], log: true } },
    minimize: { running: "u^2 * (1 + x) + x", final: "k + (x - 1)^2" },
    always: { floor: "if(t <= 2, x, 0) >= 0.9" },
  };

  it.each([
    [true, 1e-4],
    [false, 1e-2],
  ])("agree with the reverse pass, also at a bound, with central: %s", async (central, tolerance) => {
    const exact = await optimize(scenario, { ...problem, iterations: 0 });
    const found = await optimize(scenario, { ...problem, iterations: 0, differences: { central } });
    expect(found.objective).toBeCloseTo(exact.objective, 12);
    expect(found.conditions.floor.left).toEqual(exact.conditions.floor.left);
    const [slopes, wanted] = [found, exact].map(({ derivatives }) => Object.values(derivatives).flat());
    for (const [k, slope] of wanted.entries()) expect(Math.abs(slopes[k] - slope)).toBeLessThan(tolerance);
    expect(found.runs).toBe(2 + 4 * (central ? 2 : 1));
  });

  it("lead to the same optimum", async () => {
    const [exact, found] = [
      await optimize(scenario, problem),
      await optimize(scenario, { ...problem, method: "differences" }),
    ];
    expect([found.status, found.objective]).toEqual(["optimal", expect.closeTo(exact.objective, 4)]);
    expect(run(found.scenario).series).toEqual(found.series);
  });
});

it.each<[Options, RegExp]>([
  [{ method: "adjoint" }, /there is no gradient/],
  [{ method: "differences", runs: 5 }, /"runs" belongs to the method evolution/],
  [{ vary: { a: "0..1" } }, /a is a control/],
  [{ controls: { c: { between: [0, 1] } } }, /nothing .* reads c/],
  [{ controls: { a: { between: [0, 1], pieces: 501 } } }, /no gradient.*at most 500 values/],
  [{ minimize: "yy" }, /--minimize: .*yy/],
  [{ minimize: "log(-1 - y^2)" }, /cannot begin.*not a finite number/],
])("bad input for a search without gradients is refused: %j", async (options, message) => {
  await expect(plane(NOISY, { minimize: "y", ...options })).rejects.toThrow(message);
});
