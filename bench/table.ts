import type { Workload } from "./workload.ts";
import { dosed } from "./workloads/dosed.ts";

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  // One entry for each workload.
  diffusion: { scenario: "bench/workloads/diffusion.yaml", warmUp: 0.05, per: ["step", 0.01] },
  "reaction-diffusion": {
    scenario: "bench/workloads/reaction-diffusion.yaml",
    warmUp: 200,
    per: ["step", 0.5],
    byHand: "grayScott",
  },
  "tumour-cahn-hilliard": { scenario: "tumour-cahn-hilliard" },
  "tumour-phase-field": { scenario: "tumour-phase-field" },
  "colon-angiogenesis": { scenario: "colon-angiogenesis" },
  well: { scenario: "tumour-hybrid", overrides: { variant: "2-H" }, scaling: [{ m: 100 }, { m: 1 }] },
  thrombus: { scenario: "thrombus" },
  "chemo-resistance": { scenario: "chemo-resistance" },
  "prostate-therapy": { scenario: "prostate-therapy" },
  "tumour-virtual-population": { scenario: "tumour-virtual-population" },
  spheroid: { scenario: "bench/workloads/spheroid.yaml", warmUp: 0.1, per: ["model minute", 1] },
  monolayer: { scenario: "bench/workloads/monolayer.yaml", warmUp: 0.1, per: ["model minute", 1] },
  sorting: {
    scenario: "bench/workloads/sorting.yaml",
    warmUp: 100,
    per: ["Monte Carlo step", 1],
    // Ten times the cells, and then the same cells in a hundred times the space.
    scaling: [{ n: 1000 }, { n: 10000, side: 660 }, { n: 1000, side: 2100 }],
  },
  "flow-step": {
    scenario: "bench/workloads/flow-step.yaml",
    warmUp: 8,
    per: ["step", 0.4],
    scaling: [{ n: 128 }, { n: 256 }, { n: 512 }],
  },
  coagulation: { scenario: "coagulation" },
  "coagulation-still": { scenario: "coagulation", overrides: { variant: "still" } },
  "artery-1d": { scenario: "artery-1d", warmUp: 1.1, per: ["beat", 1.1] },
  "plaque-multiphase": { scenario: "plaque-multiphase" },
  "plaque-early": { scenario: "plaque-early" },
  "plaque-early-continuum": { scenario: "plaque-early", overrides: { variant: "continuum" } },
  "plaque-control": { scenario: "plaque-control" },
  "clot-mechanics": { scenario: "clot-mechanics", overrides: { variant: "specimen" } },
  beam: { scenario: "beam" },
  "flow-obstruction": { scenario: "bench/workloads/flow-obstruction.yaml", warmUp: 10, per: ["solve", 1] },
  "gradient-2": { scenario: dosed(1, 2), gradient: { final: "integral(tumour)", by: ["dose"] } },
  "gradient-2000": { scenario: dosed(40, 50), gradient: { final: "integral(tumour)", by: ["dose"] } },
  "gradient-stiff": {
    scenario: "tumour-cahn-hilliard",
    overrides: { variant: "bump", set: { n: 32 } },
    gradient: { final: "energy", by: ["nu", "P", "kappa", "eps"] },
  },
  "gradient-moving": { scenario: "plaque-control", gradient: { final: "W", by: ["phi", "k1", "L0", "mu2"] } },
  "gradient-alternating": {
    scenario: "prostate-therapy",
    overrides: { variant: ["untreated", "quarter"], until: 21 },
    gradient: { final: "v", by: ["m_ref", "S_c", "gamma_c"] },
  },
  "optimize-chemo": { scenario: "chemo-resistance", study: "three-arcs" },
  "optimize-plaque": { scenario: "plaque-control", study: "priced" },
  "optimize-cahn-hilliard": { scenario: "tumour-cahn-hilliard", study: "recovery" },
  "optimize-prostate": { scenario: "prostate-therapy", study: "best-course" },
  "optimize-colon": { scenario: "colon-angiogenesis", study: "dose-maps" },
};
