// Holds a resumed run against an unbroken one for every variant of every library scenario, and across every boundary
// between stages. Usage: npm run check:resume [NAME...]
import { isDeepStrictEqual } from "node:util";
import { createSimulation, decodeCheckpoint, encodeCheckpoint, type Simulation } from "../entry/index.ts";
import { listLibrary, readScenarioFile } from "../src/io/files/library.ts";

/** The first stop comes after this many ticks or, in a slow model, after two and this much CPU time. */
const [MOST_TICKS, MOST_SECONDS] = [50, 0.15];
const TICKS_PAST_BOUNDARY = 2;

interface Stop {
  bytes: Uint8Array;
  steps: number;
}

const cpuSeconds = (): number => process.cpuUsage().user / 1e6;

/** Says where the runs were stopped, or throws. */
function check(run: Simulation): string {
  let steps = 0;
  const advance = (count: number): void => {
    for (let k = 0; k < count && !run.finished; k++, steps++) run.step();
  };
  const stop = (): Stop => ({ bytes: encodeCheckpoint(run.checkpoint()), steps });
  const compare = (from: Stop, where: string): void => {
    const checkpoint = decodeCheckpoint(from.bytes);
    const resumed = createSimulation(checkpoint.scenario, { checkpoint });
    const isBehind = (): boolean =>
      resumed.itinerary.position < run.itinerary.position || resumed.stage.time < run.stage.time;
    while (isBehind() && !resumed.finished) resumed.step();
    if (!isDeepStrictEqual(resumed.result(), run.result())) throw new Error(`differs after a stop ${where}`);
  };

  const deadline = cpuSeconds() + MOST_SECONDS;
  const hasRoom = (): boolean => run.progress * run.scenario.stages.length < 0.4;
  while (hasRoom() && !run.finished && steps < MOST_TICKS && (steps < 2 || cpuSeconds() < deadline))
    advance(1);
  const early = stop();
  for (let left = Math.max(1, steps); left > 0 && !run.stage.isOver; left--) advance(1);
  compare(early, `at tick ${early.steps}`);

  const crossed: string[] = [];
  while (run.itinerary.position < run.scenario.stages.length && !run.finished) {
    const stops: Stop[] = [];
    while (!run.stage.isOver) {
      const { stage, model } = run;
      if (stops.length === 0 && stage.end - stage.time <= 1.5 * model.world.clock.tickLength)
        stops.push(stop());
      advance(1);
    }
    if (run.finished) break;
    stops.push(stop());
    advance(1);
    stops.push(stop());
    for (let left = TICKS_PAST_BOUNDARY; left > 0 && !run.stage.isOver; left--) advance(1);
    for (const from of stops) compare(from, `at step ${from.steps}, by the start of ${run.stage.stage.name}`);
    crossed.push(`, ${stops.length} by the start of ${run.stage.stage.name}`);
  }
  return `a stop at tick ${early.steps}${crossed.join("")}`;
}

const wanted = process.argv.slice(2);
for (const { name, path } of listLibrary("scenarios")) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const document = readScenarioFile(path, "scenarios");
  const { variants = {} } = document.data as { variants?: object };
  for (const variant of [undefined, ...Object.keys(variants)]) {
    const [label, start] = [`${name} ${variant ?? ""}`.trim(), cpuSeconds()];
    try {
      const stops = check(createSimulation(document, { variant, seed: 1 }));
      console.log(`ok    ${label}: ${stops} (${(cpuSeconds() - start).toFixed(1)} s)`);
    } catch (error) {
      console.log(`FAIL  ${label}: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
}
