import type { Workload } from "./workload.ts";

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  // One entry for each workload.
  spheroid: { scenario: "bench/workloads/spheroid.yaml", warmUp: 0.1, per: ["model minute", 1] },
  monolayer: { scenario: "bench/workloads/monolayer.yaml", warmUp: 0.1, per: ["model minute", 1] },
};
