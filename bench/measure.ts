// Times one workload, given as JSON, in a process of its own, and prints a Sample as JSON.
import { pathToFileURL } from "node:url";
import type { ScenarioDocument } from "../entry/node.ts";
import { BASELINES } from "./baselines/index.ts";
import { type Stepper, stepperOf } from "./baselines/stepper.ts";
import type { Sample, Task } from "./workload.ts";

const intima: typeof import("../entry/node.ts") = await import(pathToFileURL("dist/node.js").href);
const {
  scenario,
  overrides,
  warmUp = 0,
  per,
  baseline,
  gradient,
  isForwardOnly,
  study,
  threadCount,
  forEach,
}: Task = JSON.parse(process.argv[2]);
const source = typeof scenario === "string" ? intima.readScenario(scenario) : scenario;
const options = { ...overrides, seed: 1, ...(threadCount && { threads: threadCount }) };

type Timing = Omit<Sample, "peakBytes">;

function stopwatch(): () => number {
  const start = performance.now();
  if (threadCount) return () => (performance.now() - start) / 1000;
  const before = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;
  };
}

/** It ends when the workload's scenario does. */
function plainLoop(name: keyof typeof BASELINES): Stepper {
  const { time } = (source as ScenarioDocument).data as { time: { end: number } };
  return stepperOf(BASELINES[name](), Number(overrides?.until ?? time.end));
}

function timeRun(): Timing {
  const simulation: Stepper = baseline ? plainLoop(baseline) : intima.createSimulation(source, options);
  while (!simulation.finished && simulation.time < warmUp) simulation.step();
  if (simulation.finished) throw new Error(`${scenario} ends within its warm-up`);

  const [start, elapsed] = [simulation.time, stopwatch()];
  while (!simulation.finished) simulation.step();
  const seconds = elapsed() / (per ? (simulation.time - start) / per[1] : 1);
  const last = Object.entries(simulation.series).map(([name, values]) => [name, values[values.length - 1]]);
  return { seconds, outcome: simulation.outcome, last: Object.fromEntries(last) };
}

/** The same simulation each time, as a gradient has, so that neither pays for compiling. */
function timeForward(): () => Timing {
  const simulation = intima.createSimulation(source, options);
  const start = simulation.model.world.state.snapshot();
  return () => {
    simulation.stage.rewind(start);
    const elapsed = stopwatch();
    while (!simulation.finished) simulation.step();
    return { seconds: elapsed(), outcome: simulation.outcome, last: { t: simulation.time } };
  };
}

function timeGradient(): () => Timing {
  const differentiate = intima.differentiate(source, { ...options, ...gradient });
  return () => {
    const elapsed = stopwatch();
    const { cost } = differentiate();
    return { seconds: elapsed(), outcome: "completed", last: { cost } };
  };
}

async function timeStudy(): Promise<Timing> {
  const elapsed = stopwatch();
  const { status, objective, evaluations } = await intima.optimize(source, { ...options, study });
  return { seconds: elapsed(), outcome: status, last: { objective, evaluations } };
}

const time = !gradient ? timeRun : isForwardOnly ? timeForward() : timeGradient();
if (gradient) time();
const timing = study ? await timeStudy() : time();
const seconds = timing.seconds / (forEach ? timing.last[forEach[1]] : 1);
const sample: Sample = { ...timing, seconds, peakBytes: process.resourceUsage().maxRSS * 1024 };
console.log(JSON.stringify(sample));
