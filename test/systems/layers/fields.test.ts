import { describe, expect, it } from "vitest";
import { expectSecondOrder } from "../../scenarios/support.ts";
import { simulate } from "../../support.ts";
import { endOf, observe, time, tissue, tube } from "./support.ts";

const settled = { time: { step: 1e9, end: 1e9 } };
const seepage = { conductivity: 0.5, membrane: 2, pressure: 4, outer_pressure: 1 };

describe("filtration", () => {
  it("meets the membrane and the annulus in series, to second order", () => {
    const exact = 3 / (1 / 2 + Math.log(1.5) / 0.5);
    expectSecondOrder((shells) => {
      const scenario = tissue(
        { shells, filtration: seepage },
        tube,
        observe({ Jv: "at(intima.filtration, 2, 0)" }),
      );
      return Math.abs(endOf(scenario).Jv - exact);
    }, 3);
  });

  it("is driven by the flow's pressure by default", () => {
    const { Jv, p } = endOf(
      tissue(
        { filtration: { conductivity: 1e-9, membrane: 1e-15 } },
        observe({ Jv: "at(intima.filtration, 1, 0)", p: "at(wall.pressure, 1, 0)" }),
      ),
    );
    expect(Jv / 1e-15 / p).toBeCloseTo(1, 5);
  });
});

describe("fields in a layer", () => {
  it("give the steady profile of a solute that is carried, diffuses and decays, to second order", () => {
    const [Jv, D, decay, h, P] = [2, 0.8, 3, 0.5, 1.5];
    const root = Math.sqrt(Jv * Jv + 4 * D * decay);
    const [k1, k2] = [(Jv + root) / (2 * D), (Jv - root) / (2 * D)];
    const b = -(k1 / k2) * Math.exp((k1 - k2) * h);
    const a = P / ((Jv + P) * (1 + b) - D * (k1 + b * k2));
    const mean = (a * (Math.expm1(k1 * h) / k1 + (b * Math.expm1(k2 * h)) / k2)) / h;

    const c = {
      diffusion: D,
      advection: "filtration",
      reaction: "-3 * c",
      boundary: { inner: { flux: "1.5 * (1 - c)" } },
    };
    expectSecondOrder((shells) => {
      const layer = { shells, method: "implicit", filtration: seepage, fields: { c } };
      return Math.abs(endOf(tissue(layer, settled)).mean_c - mean);
    }, 8);
  });

  it("converge on shells that slope", () => {
    // exp(x / 2) cos(y / 2) is harmonic.
    const exact = "exp(x / 2) * cos(y / 2)";
    const [coarse, fine] = [8, 16].map(
      (n) =>
        endOf(
          tissue(
            {
              shells: n,
              thickness: 0.4,
              method: "implicit",
              fields: { c: { diffusion: 1, boundary: { all: { value: exact } } } },
            },
            { flow: { lumen: "y < 0.8 + 0.25 * sin(2 * x)" }, walls: { wall: { nodes: 5 * n + 1 } } },
            settled,
            observe({ error: `sqrt(mean((c - ${exact})^2))` }),
          ),
        ).error,
    );
    expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
    expect(fine).toBeLessThan(2e-4);
  });

  it("follow coupled reactions and the time within the tolerance, at any tick", () => {
    const fields = { u: { initial: 1, reaction: "v" }, v: { reaction: "-u" }, q: { reaction: "cos(t)" } };
    const end = endOf(tissue({ fields, tolerance: 1e-6 }, time(5, 5)));
    expect(end.mean_u).toBeCloseTo(Math.cos(5), 5);
    expect(end.mean_v).toBeCloseTo(-Math.sin(5), 5);
    expect(end.mean_q).toBeCloseTo(Math.sin(5), 5);
  });

  it.each(["adaptive", "implicit"])("miss no short dose by the %s method", (method) => {
    const fields = { c: { reaction: "if(t > 0.41 and t < 0.42, 100, 0)" } };
    expect(endOf(tissue({ method, fields })).mean_c).toBeCloseTo(1, 9);
  });

  it("follow their surface value within the tick, on the wall", () => {
    const filled = (flux) =>
      endOf(tissue({ fields: { c: { diffusion: 1, boundary: { inner: { flux } } } } }, time(1, 2))).mean_c;
    expect(filled("10 * (1 - c.surface)")).toBe(filled("10 * (1 - c)"));
  });

  it("may start from the filtrate's pressure, and share the layer's name", () => {
    const filtration = { conductivity: 1, membrane: 2, pressure: 1 };
    const end = endOf(tissue({ filtration, fields: { intima: { initial: "intima.pressure" } } }));
    expect(end.mean_intima).toBeCloseTo(0.25, 12);
  });

  it("take backward Euler steps if asked", () => {
    const layer = { method: "implicit", step: 0.25, fields: { u: { initial: 1, reaction: "-u" } } };
    expect(endOf(tissue(layer)).mean_u).toBeCloseTo(1.25 ** -4, 12);
  });

  it("may diffuse as their own value says", () => {
    // With D = c, the steady c^2 is linear: here c = sqrt(1 + 3 depth).
    const c = { initial: 1, diffusion: "c", boundary: { inner: { value: 1 }, outer: { value: 2 } } };
    const end = endOf(
      tissue({ shells: 16, fields: { c } }, time(10, 10), observe({ middle: "at(c, 2, 1.25)" })),
    );
    expect(end.middle).toBeCloseTo(Math.sqrt(2.5), 2);
  });

  it("read the wall's shear, and are read at points, on the wall and by globals", () => {
    const end = endOf(
      tissue(
        { fields: { c: { initial: "y" }, d: { diffusion: 1, boundary: { inner: { flux: "wall.shear" } } } } },
        { globals: { dose: { rate: "integral(c)" } } },
        observe({
          inside: "at(c, 1, 1.2)",
          lumen: "at(c, 1, 0.5)",
          wall: "at(c.surface, 1, 0)",
          d: "integral(d)",
          total: "dose",
        }),
      ),
    );
    expect([end.inside, end.lumen, end.wall, end.total]).toEqual(
      [1.2, 0, 1, 2.5].map((v) => expect.closeTo(v, 8)),
    );
    expect(end.d / (4 * 1.5)).toBeCloseTo(1, 1);
  });
});

describe("fields in the lumen", () => {
  const blood = (wall, more = {}) => ({
    finest: 1e-4,
    fields: { b: { initial: 1, inflow: 1, diffusion: 1e-7, boundary: { wall }, ...more } },
  });

  it("have Leveque's boundary layer, though it is far thinner than the flow's cells", () => {
    // A flux J into a flow of wall shear rate g raises the wall's value by 0.7385 (J / D) (9 D x / g)^(1/3).
    const exact = 0.7385 * Math.cbrt((9 * 1e-7 * 2) / 4);
    const end = endOf(
      tissue(
        { method: "implicit", lumen: blood({ flux: 1e-7 }) },
        { domain: { grid: [40, 18] } },
        tube,
        settled,
        observe({ rise: "at(b.surface, 2, 0) - 1" }),
      ),
    );
    expect(Math.abs(end.rise / exact - 1)).toBeLessThan(0.02);
  });

  it("stay uniform in a narrowed vessel whose wall leaks and grows", () => {
    const end = endOf(
      tissue(
        {
          filtration: { ...seepage, membrane: 1e-3 },
          growth: { rate: 0.1 },
          lumen: blood(undefined, { boundary: undefined }),
        },
        {
          flow: { lumen: "y < 1 - 0.3 * exp(-2 * (x - 2)^2)", solve_interval: 0 },
          domain: { grid: [16, 12] },
        },
        tube,
        time(1, 2),
        observe({ spread: "max(abs(b - 1))" }),
      ),
    );
    expect(end.spread).toBeLessThan(1e-9);
  });

  it("lose through the wall just what the tissue gains", () => {
    const J = "0.01 * (b - c)";
    const simulation = simulate(
      tissue({
        lumen: blood({ flux: `-${J}` }),
        fields: { c: { diffusion: 0.1, boundary: { inner: { flux: J } } } },
      }),
    );
    simulation.run();
    const [c, b] = ["c", "b"].map((name) =>
      simulation.model.world.ledger.audit().find((budget) => budget.name === name),
    );
    expect(c.entries.inner).toBeGreaterThan(1e-4);
    expect(b.entries.wall / c.entries.inner).toBeCloseTo(-1, 10);
    expect(simulation.violations()).toEqual([]);
  });
});

describe("a layer refuses", () => {
  const field = (c) => ({ fields: { c } });
  const carried = (c) => ({
    ...field({ advection: "filtration", ...c }),
    filtration: { conductivity: 1, membrane: 1 },
  });
  it.each([
    [{ thickness: null }, /needs a "thickness"/],
    [{ thickness: 0.6 }, /make the domain larger/],
    [{ thickness: "0.1 - x" }, /must be positive/],
    [{ thickness: "0.1 + t" }, /cannot depend on t/],
    [{ shells: 1 }, /between 2 and/],
    [{ wall: "wal" }, /wall/],
    [field({ advection: "filtration" }), /no "filtration"/],
    [field({ inflow: 1 }), /no fluid carries/],
    [field({ boundary: { inner: { value: 1 } } }), /give the field a "diffusion"/],
    [field({ boundary: { inner: { value: 1, flux: 1 } } }), /either a "value" or a "flux"/],
    [field({ reaction: "laplacian(c)" }), /c.reaction: a layer's values take no spatial operators/],
    [field({ reaction: "-gradient(2 * c, x)" }), /no spatial operators/],
    [{ ...field({}), lumen: { fields: { c: {} } } }, /fields.c: the name "c" is both/],
    [carried({ inflow: 1, boundary: { inner: { flux: 0 }, outer: { value: 0 } } }), /leave this out/],
    [carried({ boundary: { start: { value: 1 } } }), /give the field a "diffusion"/],
    [{ ...field({ reaction: "b" }), lumen: { fields: { b: {} } } }, /read b.surface/],
    [{ ...field({}), step: 0.1 }, /method: implicit/],
    [{ growth: { rate: 1, ends: "clamped" } }, /only the law "stokes"/],
  ])("%j", (layer, message) => {
    const { thickness = 0.5, ...rest } = layer;
    const scenario = tissue(rest);
    scenario.layers.intima.thickness = thickness ?? undefined;
    expect(() => simulate(scenario)).toThrow(message);
  });

  it.each([
    [{ diffusion: "0.5 - t" }, /diffusion: this must be zero or more/],
    [{ reaction: "log(c)" }, /reaction: this must be a finite number/],
    [{ initial: 1, reaction: "c^2 * 2" }, /the field "c" grows without bound/],
  ])("to go on with %j", (c, message) => {
    expect(() => simulate(tissue(field(c))).run()).toThrow(message);
  });
});
