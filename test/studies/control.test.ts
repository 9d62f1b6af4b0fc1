import { describe, expect, it } from "vitest";
import { loadScenario, optimize, run, verify } from "../../entry/api.ts";
import { OPTIMIZATION } from "../../src/studies/control/optimization.ts";
import type { CourseResult } from "../../src/studies/control/result.ts";
import { planStudy, runStudy } from "../../src/studies/study.ts";

type Options = NonNullable<Parameters<typeof optimize>[1]>;
const levels = (found: number | CourseResult) => (found as CourseResult).levels.flat();

/** A mass that is pushed by u. */
const CART = {
  format: 1,
  parameters: { u: { value: 0, range: [-30, 30] }, limit: 0.1, idle: 1 },
  time: { step: 0.025, end: 1 },
  globals: { x: { rate: "v" }, v: { initial: 1, rate: "u" } },
};

/** Bryson and Denham's problem, whose least cost is 4 / (9 limit). */
const TURN: Options = {
  controls: { u: { points: 21 } },
  minimize: { running: "u^2 / 2" },
  always: { wall: "x <= limit" },
  at_end: { back: "x + 1 == 1", reversed: "v == -1" },
};

const constants = (parameters: object, options: Options) =>
  optimize({ format: 1, parameters, time: { step: 1, end: 1 }, globals: { y: {} } }, options);

describe("an optimisation", () => {
  it("finds the exact course of a linear-quadratic problem", async () => {
    const { status, objective, controls } = await optimize(CART, {
      controls: { u: { points: 11 } },
      minimize: { running: "v^2 + u^2" },
      tolerance: 1e-5,
    });
    expect(status).toBe("optimal");
    expect(objective).toBeCloseTo(Math.tanh(1), 3);
    for (const [k, u] of levels(controls.u).entries())
      expect(u).toBeCloseTo(-Math.sinh(1 - k / 10) / Math.cosh(1), 2);
  });

  it("rides a limit on the path, and gives a scenario that repeats its run", async () => {
    const result = await optimize(CART, {
      ...TURN,
      continuation: [{ limit: 0.2 }],
      replay: { tight: { limit: 0.08 } },
    });
    expect(result.status).toBe("optimal");
    expect(result.objective).toBeCloseTo(4 / 0.9, 1);
    expect(Math.max(...result.series.x)).toBeCloseTo(0.1, 4);
    expect(result.series.v.at(-1)).toBeCloseTo(-1, 3);
    expect(result.history.objective[result.history.problem.lastIndexOf(1)]).toBeCloseTo(2.24, 2);
    expect(result.replays.tight.objective).toBeCloseTo(result.objective, 12);
    expect(result.replays.tight.violations.wall).toBeCloseTo(0.25, 3);
    expect(run(result.scenario).series).toEqual(result.series);
  });

  it("spends a total at once where that pays most, in the parameter's unit", async () => {
    const scenario = {
      format: 1,
      units: { time: "h" },
      parameters: { dose: "1 /day" },
      require: [{ that: "dose >= 0", or_refuse: "No" }],
      time: { step: 1, end: 4 },
      globals: { effect: { rate: "dose * (t + 1 h) / 1 h" } },
    };
    const { controls, objective } = await optimize(scenario, {
      controls: { dose: { between: [0, "2 /h"], pieces: [0, 1, 2, 3] } },
      maximize: { final: "effect", log: true },
      in_total: { supply: "dose <= 3" },
    });
    expect(levels(controls.dose).map(Math.round)).toEqual([0, 0, 24, 48]);
    expect(objective).toBeCloseTo(12.5, 2);
  });

  it("follows Rosenbrock's valley to a bound", async () => {
    const { controls } = await constants(
      { a: -1.2, b: 1 },
      {
        controls: { a: { between: [-2, 0.5] }, b: { between: [0.01, 10], log: true } },
        minimize: "(1 - a)^2 + 100 * (b - a^2)^2",
      },
    );
    expect(controls.a).toBe(0.5);
    expect(controls.b).toBeCloseTo(0.25, 4);
  });

  it.each<[string, Options, number]>([
    ["a Hill curve", { minimize: "a^2 / 4 - a^2 / (1 + a^2)" }, 1],
    ["a root", { minimize: "a / 2 - sqrt(a)" }, 1],
    ["a threshold", { minimize: "1 - max(a - 0.7, 0)" }, 2],
    ["a flat condition", { minimize: "a^2", at_end: { enough: "a^4 >= 1" } }, 1],
  ])("leaves a dose of 0 at the foot of %s", async (_, options, best) => {
    const { status, controls } = await constants(
      { a: 0 },
      { controls: { a: { between: [0, 2] } }, ...options },
    );
    expect([status, controls.a]).toEqual(["optimal", expect.closeTo(best, 2)]);
  });

  it("shapes a control along an axis, in the last stage alone", async () => {
    const scenario = {
      format: 1,
      parameters: { supply: 1 },
      domain: { size: [1], grid: [8] },
      time: { step: 0.5, end: 1 },
      fields: { c: { reaction: "supply" } },
      stages: { before: { prepare: true, time: { end: 1 } }, during: {} },
    };
    const { controls } = await optimize(scenario, {
      controls: { supply: { between: [-5, 5], along: { x: 3 } } },
      minimize: "integral((c - 4 * x)^2)",
    });
    for (const [k, level] of levels(controls.supply).entries()) expect(level).toBeCloseTo(2 * k - 1, 3);
  });

  it("finds the dose that comes closest, and is read by checks", async () => {
    const scenario = `
format: 1
parameters: { amount: { value: 1, range: [0, 5] }, tau: { value: 1, range: [0.1, 9] } }
time: { step: 0.1, end: 2 }
schedules: { drug: { doses: [{ amount: amount }], decay_time: tau } }
globals: { y: { rate: drug } }
checks:
  - name: Fit
    origin: exact
    source: The target
    study:
      optimize:
        controls: { drug: { between: [0, 9], points: 11 } }
        minimize: { running: (drug - 3 * exp(-t / 2))^2 }
        closest: { one: { to: drug, vary: [amount, tau], score: [y] }, rigid: { to: drug, vary: [amount], score: [y] } }
    expect:
      - { value: "closest(one, amount)", expected: 3, tolerance: 0.1 % }
      - { value: "closest(one, tau)", expected: 2, tolerance: 0.1 % }
      - { value: "closest(one, r_squared, y)", above: 0.9999 }
      # The best amount at tau = 1 is 4 (1 - e^-3) / (1 - e^-4), and this is the root mean square of the gap in y.
      - { value: "closest(rigid, rmse, y)", expected: 0.1939, tolerance: 2 % }
      - { value: "control(drug, 11)", expected: 3 / exp(1), tolerance: 0.5 % }
      - { value: optimal(y), at: 1, expected: 6 * (1 - exp(-0.5)), tolerance: 0.1 % }`;
    const { checks } = await verify(scenario);
    expect(checks.map(({ pass }) => pass)).toEqual(Array(7).fill(true));
  });

  it("goes on after an interruption to the same numbers", async () => {
    const planned = planStudy(OPTIMIZATION, loadScenario(CART), {
      settings: { ...TURN, iterations: 30 },
      seed: 1,
    });
    const states: string[] = [];
    const keep = async (state: object) => void states.push(JSON.stringify(state));
    const whole = await runStudy(planned, {}, { keep });
    const count = states.length;
    expect(await runStudy(planned, {}, { earlier: JSON.parse(states[20]), keep })).toEqual(whole);
    expect(states.length).toBe(2 * count - 20);
  });
});

describe("a search that falls short says so", () => {
  it("for conditions that cannot be met", async () => {
    const result = await optimize(CART, {
      ...TURN,
      controls: { u: { pieces: 4, between: [-1, 1] } },
      at_end: {},
    });
    expect(result.status).toBe("infeasible");
    expect(result.message).toMatch(/not optimal: "wall" \(x <= limit\) is missed by 400 %/);
    expect(levels(result.controls.u)).toEqual([-1, -1, -1, -1]);
  });

  it("at a corner", async () => {
    const result = await constants(
      { a: 0.9 },
      { controls: { a: { between: [0, 1] } }, minimize: "1 + abs(a^2 - 0.5)" },
    );
    expect(result.status).toBe("stalled");
    expect(result.controls.a).toBeCloseTo(Math.SQRT1_2, 5);
  });

  it("beside runs that fail", async () => {
    const result = await optimize(
      { ...CART, stop: { crash: "x > 2" } },
      { controls: { u: null }, maximize: "x" },
    );
    expect(result.message).toMatch(/stalled.*ended early as "crash"/);
    expect(result.controls.u).toBeCloseTo(2, 2);
  });

  it("when its iterations run out", async () => {
    const { status, iterations } = await optimize(CART, { ...TURN, iterations: 3 });
    expect([status, iterations]).toEqual(["unfinished", 3]);
  });
});

it.each<[Options, RegExp]>([
  [{ controls: { uu: null } }, /uu.*"u"/],
  [{ controls: { limit: null } }, /give limit its bounds/],
  [{ controls: { idle: { between: [0, 1], pieces: 2 } } }, /nothing .* reads idle/],
  [{ controls: { u: { between: [1, 0] } } }, /from low to high/],
  [{ controls: { u: { log: true } } }, /bounds above 0/],
  [{ controls: { u: { pieces: [0, 2] } } }, /the run ends at 1/],
  [{ controls: { u: { pieces: 2, start: "x" } } }, /cannot depend on x/],
  [{ controls: { u: { along: { x: 3 } } } }, /needs space/],
  [{ maximize: "x" }, /either "minimize" or "maximize"/],
  [{ always: { wall: "x" } }, /compares two values/],
  [{ always: { wall: "x < 1 and v < 1" } }, /compares two values/],
  [{ minimize: "if(x > 1, 1, 0)", method: "adjoint" }, /in the final cost, ">" makes a jump/],
  [{ minimize: "log(-x)", always: {}, at_end: {} }, /cannot begin.*the final cost is not a finite number/],
  [{ continuation: [{ limt: 1 }] }, /limt/],
])("bad input is refused: %j", async (options, message) => {
  await expect(optimize(CART, { ...TURN, ...options })).rejects.toThrow(message);
});
