import { describe, it } from "vitest";
import { readScenarioFile } from "../../../src/io/files/library.ts";
import { expectTaylor } from "./support.ts";

/** With tight tolerances, so that a change in the choice of steps does not show in the remainders. */
function library(path: string, fields: string[] = []) {
  const {
    checks: _,
    variants,
    ...scenario
  } = readScenarioFile(`scenarios/${path}.yaml`).data as Record<string, object>;
  const tight = { fields: Object.fromEntries(fields.map((name) => [name, { tolerance: 1e-6 }])) };
  return { ...scenario, variants: { ...variants, tight } };
}

describe("Taylor's test is of order 2 for", () => {
  it("chemo-resistance", () => {
    const options = { variant: "tight", set: { n: 10 }, until: 10, final: "log(rho_C)" };
    expectTaylor(library("tumour/chemo-resistance", ["n_C"]), options, {
      u1: 1,
      u2: 2,
      beta_H: 0.001,
      eps: 0.1,
    });
  });

  it("the switching times of its reduced problem", () => {
    const options = { variant: ["reduced", "tight"], set: { n: 10 }, until: 10, final: "log(rho_C)" };
    expectTaylor(library("tumour/chemo-resistance", ["n_C"]), options, { t1: 5.35, t2: 4.17 });
  });

  it("plaque-control", () => {
    const options = { variant: "tight", set: { n: 6 }, until: 1, final: "W" };
    expectTaylor(library("vascular/plaque-control", ["F"]), options, { phi: 20, L0: 0.016, k1: 10 });
  });

  it("tumour-cahn-hilliard", () => {
    const options = {
      variant: ["bump", "tight"],
      set: { n: 6 },
      until: 1,
      final: "energy",
      running: "mean(phi^2)",
    };
    expectTaylor(library("tumour/tumour-cahn-hilliard", ["phi"]), options, {
      nu: 0.005,
      P: 2.2,
      kappa: 0.01,
    });
  });

  it("prostate-therapy", () => {
    const set = { L: 700, n: 56, T_growth: 1 };
    const options = { variant: "quarter", set, until: 2, final: "P_s", running: "integral(phi^2) / 1 cm^2" };
    expectTaylor(library("tumour/prostate-therapy"), options, { d_c: 75, tau_c: 5, d_a: 15 });
  });

  it("colon-angiogenesis", () => {
    const options = { variant: "tight", set: { n: 6 }, until: 0.6, final: "misfit + mean_V" };
    expectTaylor(library("tumour/colon-angiogenesis", ["f"]), options, {
      c: 1.34,
      c_v: 0.12,
      q_T: 0.25,
      noise: 0.5,
    });
  });
});
