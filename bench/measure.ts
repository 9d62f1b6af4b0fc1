// Times one workload, given as JSON, in a process of its own, and prints a Sample as JSON.
import { pathToFileURL } from "node:url";
import { BY_HAND, type Stepper } from "./by-hand.ts";
import type { Sample, Workload } from "./workload.ts";

const intima: typeof import("../entry/node.ts") = await import(pathToFileURL("dist/node.js").href);
const { scenario, overrides, warmUp = 0, per, byHand }: Workload = JSON.parse(process.argv[2]);

const simulation: Stepper = byHand
  ? BY_HAND[byHand]()
  : intima.createSimulation(intima.readScenario(scenario), { ...overrides, seed: 1 });
while (!simulation.finished && simulation.time < warmUp) simulation.step();
if (simulation.finished) throw new Error(`${scenario} ends within its warm-up`);

const [start, before] = [simulation.time, process.cpuUsage()];
while (!simulation.finished) simulation.step();
const { user, system } = process.cpuUsage(before);

const units = per ? (simulation.time - start) / per[1] : 1;
const last = Object.entries(simulation.series).map(([name, values]) => [name, values[values.length - 1]]);
const sample: Sample = {
  seconds: (user + system) / 1e6 / units,
  peakBytes: process.resourceUsage().maxRSS * 1024,
  outcome: simulation.outcome,
  last: Object.fromEntries(last),
};
console.log(JSON.stringify(sample));
