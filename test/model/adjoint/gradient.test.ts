import { describe, expect, it } from "vitest";
import { gradient, loadScenario, run } from "../../../entry/api.ts";
import type { Adjoint } from "../../../src/model/adjoint/adjoint.ts";
import { Differentiation } from "../../../src/model/adjoint/differentiation.ts";
import { openStages } from "../../../src/model/adjoint/stages.ts";
import { Expression } from "../../../src/model/settings.ts";
import { defineSystem } from "../../../src/model/system.ts";
import { GLOBALS } from "../../../systems/globals/global.ts";
import { costOf, expectDifferences } from "./support.ts";

const decay = (rate = "-k * y", rest = "") => `
parameters: { k: 0.5, y0: 2, first: 1.3, amount: 0.4, tau: 0.7, n: 4 }
time: { step: 0.5, end: 4 }
globals: { y: { initial: y0, rate: "${rate}" } }
${rest}`;

const spreading = (method: string, rest: string, reaction = "u * (1 - u) - dose * u") => `
parameters: { first: 0.33, amount: 0.4, k: 0.5 }
domain: { size: [1], grid: [8] }
time: { step: 0.1, end: 1 }
fields: { u: { initial: 0.2 + x / 2, diffusion: 0.01, reaction: "${reaction}", ${method} } }
${rest}`;

describe("gradients of globals", () => {
  it("match the exact solution, in the parameters' own units", () => {
    const scenario = `
units: { time: h }
parameters: { k: 12 /day, y0: 2 }
time: { step: 0.5, end: 4 }
globals: { y: { initial: y0, rate: -k * y } }`;
    const { cost, parameters, initial } = costOf(scenario, { final: "y", by: ["k", "y0"], initial: true })();
    expect(cost).toBeCloseTo(2 * Math.exp(-2), 7);
    expect(parameters.k).toBeCloseTo((-4 * cost) / 24, 7);
    expect(parameters.y0).toBeCloseTo(Math.exp(-2), 7);
    expect(initial.y[0]).toBe(parameters.y0);
  });

  it("go through stiff steps", () => {
    const scenario = `
parameters: { k: 0.04, fast: 3e4, w: 1 }
time: { step: 5, end: 10 }
globals:
  a: { initial: 1, rate: -k * a + 100 * b * c }
  b: { rate: k * a - 100 * b * c - fast * b^2 * (2 + sin(w * t)) }
  c: { rate: fast * b^2 }`;
    expectDifferences(scenario, { final: "c + 100 * b" }, { k: 0.04, fast: 3e4, w: 1 }, 1e-5, 1e-4);
  });

  it("go through events at set times, and changes of other parameters", () => {
    const rest = `
events: { dose: { at: 0, every: 1.2, set: { y: y^2 / 3 + amount } } }
changes: [{ at: 2, set: { tau: 2 } }]`;
    const options = { final: "y", running: "y^2 * tau" };
    expectDifferences(decay("-k * tau * y * dose", rest), options, { k: 0.5, y0: 2, amount: 0.4 }, 1e-6);
  });

  it("see the times of doses, also on a tick", () => {
    const rest =
      "schedules: { drug: { doses: [{ amount: amount, at: first, every: tau + 0.4, count: 2 }], decay_time: tau } }";
    const scenario = decay("(0.2 - drug) * y", rest);
    // By a time, the derivative is that of the integral and not of its quadrature.
    expectDifferences(scenario, { running: "drug * y" }, { first: 1.3, tau: 0.7 }, 1e-3);
    expectDifferences(scenario, { final: "y" }, { first: 1.5, amount: 0.4, tau: 0.7 }, 1e-6);
  });
});

describe("gradients by schedules", () => {
  const dose = "schedules: { dose: { steps: [[first, amount]] } }";

  it("see the time of a jump in a field's equation", () => {
    expectDifferences(
      spreading("tolerance: 1e-7", dose),
      { final: "mean(u)" },
      { first: 0.33, amount: 0.4 },
      1e-5,
    );
    expectDifferences(spreading("method: alternating", dose), { final: "mean(u)" }, { first: 0.33 }, 3e-3);
  });

  it.each(["tolerance: 1e-7", "method: alternating"])("tell equal levels apart with %s", (method) => {
    const steps = "schedules: { dose: { times: [0, 0.3, 0.65], levels: [1, 1, 1] } }";
    const options = { final: "mean(u)", running: "dose^2 / 50" };
    expectDifferences(
      spreading(method, steps, "u * (1 - u) - exp(x * dose) * u"),
      options,
      { dose: [1, 1, 1] },
      1e-6,
    );
  });

  it.each([true, false])("reach levels along an axis, with joined: %s", (joined) => {
    const map = `schedules: { dose: { times: [0, 0.5], along: x, places: [0, 0.4, 1], levels: [[0, 0, 0], [0, 0, 0]], joined: ${joined} } }`;
    const options = { final: "mean(u)", running: "integral(dose^2 + gradient(dose)^2) / 50" };
    expectDifferences(spreading("tolerance: 1e-7", map), options, { dose: [1, 2, 0.5, 1, 2, 3] }, 1e-6);
  });

  it("count a dose in full in a running cost, wherever it falls among the ticks", () => {
    const { cost } = costOf(spreading("", dose), { running: "dose^2" })();
    expect(cost).toBeCloseTo(0.67 * 0.16, 12);
  });
});

describe("a gradient through stages", () => {
  const staged = (last: string) =>
    spreading(
      "method: alternating",
      `globals: { g: { initial: amount, rate: k * mean(u) } }
stages:
  growth: { prepare: true, time: { end: 0.5 } }
  rest: { time: { end: 0.25 }, parameters: { k: 2 } }
  last: ${last}`,
      "k * u * (g - u)",
    );

  it("adds up what each stage that reads a parameter owes to it", () => {
    expectDifferences(
      staged("{}"),
      { final: "g", running: "mean(x * u)", memory: 1e-3 },
      { k: 0.5, amount: 0.4 },
      1e-6,
    );
  });

  it.each([
    ["{ domain: { grid: [5] } }", /starting value of u is interpolated/],
    ["{ globals: { g: { initial: 'after(rest, g)' } } }", /after\(\) has no derivative/],
  ])("is refused with %s", (last, message) => {
    expect(() => costOf(staged(last), { final: "g", by: ["k"] })).toThrow(message);
  });
});

describe("checkpoints", () => {
  it("give the same gradient from a tape that holds one tick", () => {
    const text = `${spreading("", "events: { cut: { at: 0.47, set: { u: k * u } } }", "u * (k - u)")}\nformat: 1`;
    const scenario = loadScenario(text, { until: 9.95 });
    const results = [512, 1e-9].map((memory) => {
      const tree = (model: typeof differentiation.stage.model) =>
        model.formula(new Expression("mean(u)"), model.scope);
      const differentiation: Differentiation = new Differentiation(
        openStages(scenario, ["k"]),
        [{ name: "cost", kind: "integral", tree }],
        { by: ["k"], memory },
      );
      differentiation.run();
      return [differentiation.pull([[1]]).by.k[0], differentiation.replayed];
    });
    expect(results[1][0] / results[0][0]).toBeCloseTo(1, 12);
    expect(results[0][1]).toBe(0);
    expect(results[1][1]).toBeGreaterThan(99);
    expect(results[1][1]).toBeLessThan(300);
  });

  it("leave the cost that of a plain run", () => {
    const text = `${spreading("", "", "u * (k - u)")}\nformat: 1`;
    expect(gradient(text, { final: "mean(u)", by: ["k"] }).cost).toBe(run(text).series.mean_u.at(-1));
  });
});

describe("a system of one's own", () => {
  const halving = (isReversible: boolean) =>
    defineSystem({
      name: "halving",
      build(model) {
        const [{ binding, value: values }] = model.need(GLOBALS);
        let onStep = () => {};
        const reverse = () => ({
          changes: [{ binding, values }],
          reads: [],
          begin(adjoint: Adjoint) {
            const cotangent = adjoint.cotangentOf(binding) as Float64Array;
            onStep = () => adjoint.tape.record(() => cotangent.set([cotangent[0] / 2]));
          },
        });
        const advance = () => {
          onStep();
          values[0] /= 2;
        };
        model.schedule({
          name: "halving",
          phase: "states",
          advance,
          reverse: isReversible ? reverse : undefined,
        });
      },
    });

  it("brings its reverse step, or is refused by name", () => {
    const options = { final: "y", by: ["y0"] };
    const { parameters } = costOf(decay(), { ...options, systems: [halving(true)] })();
    expect(parameters.y0 * 256).toBeCloseTo(Math.exp(-2), 7);
    expect(() => costOf(decay(), { ...options, systems: [halving(false)] })).toThrow(
      'the step "halving" has no derivative',
    );
  });
});

describe("what has no derivative", () => {
  it.each([
    [
      decay("-if(y > 1, k, 0)"),
      "k",
      /in the rate of y, ">" makes a jump that moves with y; write it with min/,
    ],
    [decay("-k * y", "events: { low: { when: y < 1 } }"), "k", /the event "low" waits for a condition/],
    [decay("-y", "events: { cut: { at: first, set: { y: 1 } } }"), "first", /the time of the event "cut"/],
    [
      decay("-y", "events: { cut: { at: 1, set: { y: 'k * normal(0, 1)' } } }"),
      "k",
      /the random draw normal/,
    ],
    [decay("-k * y", "changes: [{ at: 1, set: { k: 1 } }]"), "k", /k takes new values under "changes"/],
    [decay("-k * y", "domain: { size: [1], grid: [n] }"), "n", /n fixes the structure/],
    [
      decay("-k * y", "stages: { one: { time: { end: 1 }, until: y < 1 }, two: {} }"),
      "k",
      /the stage "one".*"until"/,
    ],
    [decay().replace("y0, rate", "y0, noise: 1, rate"), "k", /the step "noise" has no derivative/],
    [decay(), "kk", /kk/],
  ])("is refused by name (%#)", (scenario, name, message) => {
    expect(() => costOf(scenario, { final: "y", by: [name] })()).toThrow(message);
  });

  it("includes the time of a dose under a method whose steps do not end there", () => {
    const scenario = spreading("method: explicit", "schedules: { dose: { steps: [[first, amount]] } }");
    expect(() => costOf(scenario, { final: "mean(u)", by: ["first"] })).toThrow(
      /equation of u.*adaptive or the alternating/,
    );
  });
});
