import type { Workload } from "./workload.ts";

export const WORKLOADS: Readonly<Record<string, Workload>> = {
  // One entry for each workload.
};
