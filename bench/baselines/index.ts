// Plain TypeScript loops, each written for one workload with no ledger and no guards, to measure the engine against.
import { diffusion } from "./diffusion.ts";
import { grayScott } from "./gray-scott.ts";
import { sorting } from "./sorting.ts";
import { monolayer, spheroid } from "./spheres.ts";

export const BASELINES = { diffusion, grayScott, monolayer, sorting, spheroid };
