import { describe, expect, test } from "vitest";
import { box, errorOf, solve } from "./support.ts";

const line = box(1, 20);
const once = (end) => ({ step: end, end });

describe.each([1e6, 1e12])("at a rate of %d", (k) => {
  test.each([1, 2])("diffusion leaves a slow decay accurate in %iD", (dimensions) => {
    const u = { initial: "1 + cos(pi * x)", diffusion: k, reaction: "-u" };
    expect(errorOf(box(dimensions, 10), once(1), u, "exp(-t)")).toBeLessThan(1e-4 / Math.E);
  });

  test.each(["implicit", "split"])("%s keeps the mass of a masked, periodic field", (method) => {
    const { gained } = solve({
      domain: box(2, 15, { periodic: ["x"], shape: { outside: { disc: { radius: 0.2 } } } }),
      time: once(1),
      fields: { u: { method, initial: "x < 0.3", diffusion: k } },
      observables: { gained: "integral(u - (x < 0.3))" },
    });
    expect(Math.abs(gained)).toBeLessThan(1e-14);
  });

  test("two species in fast equilibrium diffuse at their mean diffusivity", () => {
    const { amplitude } = solve({
      domain: line,
      time: once(1),
      fields: {
        a: { initial: "1 + cos(pi * x)", diffusion: 0.1, reaction: `${k} * (b - a)` },
        b: { diffusion: 0.3, reaction: `${k} * (a - b)` },
      },
      observables: { amplitude: "2 * mean((a + b) * cos(pi * x))" },
    });
    expect(amplitude / Math.exp(-0.2 * (40 * Math.sin(Math.PI / 40)) ** 2)).toBeCloseTo(1, 3.7);
  });

  test("two species that destroy each other stay positive and keep their difference", () => {
    const reaction = `-${k} * a * b`;
    const row = solve({
      domain: line,
      time: once(1),
      fields: {
        a: { initial: "x < 0.5", diffusion: 0.1, reaction },
        b: { initial: "2 * (x > 0.5)", diffusion: 0.1, reaction },
      },
      observables: { difference: "mean(b - a)", lowest: "min(min(a, b))" },
    });
    expect(row.difference).toBeCloseTo(0.5, 9);
    expect(row.lowest).toBeGreaterThanOrEqual(0);
  });

  test("a field follows a wall value that a global drives", () => {
    const row = solve({
      domain: line,
      time: once(1),
      fields: { u: { diffusion: k, boundary: { xmin: { value: "g" } } } },
      globals: { g: { initial: 1, rate: "-g" } },
    });
    expect(row.mean_u * Math.E).toBeCloseTo(1, 3.7);
  });
});

test("a field and a global in fast equilibrium share a slow decay", () => {
  const { g } = solve({
    domain: line,
    time: once(1),
    fields: { u: { initial: 2, diffusion: 0.1, reaction: "1e7 * (g - u) - u" } },
    globals: { g: { rate: "1e7 * (mean(u) - g)" } },
  });
  expect(g / Math.exp(-0.5)).toBeCloseTo(1, 3.7);
});

test.each(["adaptive", "implicit"])("%s reaches the steady state in one huge tick", (method) => {
  const u = { method, diffusion: 1, boundary: { xmin: { value: 1 }, xmax: { value: 0 } } };
  expect(errorOf(box(2, 12), once(1e9), u, "1 - x")).toBeLessThan(1e-5);
});

test("implicit lets nothing out of a region that crosses a periodic side", () => {
  const u = { method: "implicit", region: { ball: { radius: 0.45 } }, initial: "y", diffusion: 0.1 };
  expect(
    solve({ domain: box(3, 4, { periodic: ["y"] }), time: once(0.01), fields: { u } }).mean_u,
  ).toBeCloseTo(0.5, 13);
});

test("explicit cuts a step that would be unstable", () => {
  const u = { method: "explicit", initial: "cos(pi * x)", diffusion: 1 };
  expect(errorOf(line, once(0.1), u, "exp(-pi^2 * t) * cos(pi * x)")).toBeLessThan(3e-3);
});

test("a chain of products that all start from zero is accurate", () => {
  const fields = {
    a: { initial: 1, reaction: "-a" },
    b: { reaction: "a - b" },
    c: { reaction: "b - c" },
    d: { reaction: "c - d" },
  };
  expect(solve({ domain: line, time: once(1), fields }).mean_d * 6 * Math.E).toBeCloseTo(1, 3.7);
});

test("a field under a root runs out and stays at zero", () => {
  expect(errorOf(box(1, 4), { step: 1, end: 3 }, { initial: 1, reaction: "-sqrt(u)" }, "0")).toBeLessThan(
    1e-9,
  );
});

test("fields that truly go negative are left alone", () => {
  const row = solve({
    domain: line,
    time: once(10),
    fields: {
      u: { initial: 1, reaction: "v" },
      v: { reaction: "-u" },
      dip: { initial: 49, reaction: "t - 9.95" },
    },
  });
  expect(row.mean_u).toBeCloseTo(Math.cos(10), 4);
  expect(row.mean_dip).toBeCloseTo(-0.5, 6);
});

test("a reaction on a wall turns one field into another without loss", () => {
  const row = solve({
    domain: line,
    time: once(1),
    fields: {
      product: { diffusion: 2, boundary: { xmin: { flux: "5 * s / (0.1 + s)" } } },
      s: { initial: 1, diffusion: 1, boundary: { xmin: { flux: "-5 * s / (0.1 + s)" } } },
    },
  });
  expect(row.mean_product).toBeGreaterThan(0.8);
  expect(row.mean_product + row.mean_s).toBeCloseTo(1, 10);
});

test.each([1, 30])(
  "explicit gives the same in one pass as in several, with a reaction at the rate %d",
  (k) => {
    // Reading a reduction of a field rules out the single pass. At the higher rate, the first steps must be cut.
    const withFactor = (one) =>
      solve({
        domain: box(2, 6),
        time: { step: 0.1, end: 1 },
        fields: {
          u: { initial: "1 + x", diffusion: 0.01, reaction: `-${k} * u * v * ${one}`, method: "explicit" },
          v: {
            initial: "y",
            diffusion: 0.02,
            reaction: `-${k} * u * v^2`,
            boundary: { xmin: { value: 1 } },
            method: "explicit",
          },
        },
        observables: { a: "mean(u * x)", b: "mean(v * y)", lowest: "min(min(u, v))" },
      });
    const fused = withFactor("1");
    expect(fused).toEqual(withFactor("(max(u) < 10)"));
    expect(fused.lowest).toBeGreaterThanOrEqual(0);
  },
);

describe("a loop between a field and a global at a rate of 1e12", () => {
  const loop = (reaction, rate) =>
    solve({
      domain: line,
      time: once(1),
      fields: { u: { initial: "1 + x", diffusion: 0.01, reaction } },
      globals: { g: { rate } },
      observables: { left: "mean(u)" },
    });

  test("is followed down twelve decades within one tick", () => {
    // Once g has caught up, the mean obeys u' = -1e12 u^2.
    expect(1e12 * loop("-1e12 * g * u", "1e12 * (mean(u) - g)").left).toBeCloseTo(1, 3);
  });

  test("fails with a message if it oscillates", () => {
    expect(() => loop("1e12 * g", "-1e12 * mean(u)")).toThrow(/"u" changes too fast/);
  });
});
