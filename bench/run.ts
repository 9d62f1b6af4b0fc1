// npm run bench [NAME...]
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { short } from "../src/cli/terminal.ts";
import { unknownName } from "../src/core/errors.ts";
import { timeReading } from "./reading.ts";
import { timeStartUp } from "./start-up.ts";
import { STUDY_BENCHMARKS } from "./studies.ts";
import { WORKLOADS } from "./table.ts";
import type { Sample, Task } from "./workload.ts";

const REPEATS = 3;
/** These time themselves. */
const OTHERS: typeof STUDY_BENCHMARKS = {
  ...STUDY_BENCHMARKS,
  reading: timeReading,
  "start-up": timeStartUp,
};
const MEASURE = fileURLToPath(new URL("measure.js", import.meta.url));

function sample(workload: Task): Sample {
  const { status, stdout } = spawnSync(process.execPath, [MEASURE, JSON.stringify(workload)], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status !== 0) process.exit(1);
  return JSON.parse(stdout);
}

function listed(values: Readonly<Record<string, number | string>>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${typeof value === "number" ? short(value) : value}`)
    .join(", ");
}

/** Prints the median and range of the repeats, and returns the median. `first` is that of a series' first member. */
function report(label: string, workload: Task, first?: number): number {
  const samples = Array.from({ length: REPEATS }, () => sample(workload)).sort(
    (a, b) => a.seconds - b.seconds,
  );
  const { seconds, outcome, last } = samples[REPEATS >> 1];
  const [scale, unit] = seconds < 1e-4 ? [1e6, "us"] : seconds < 1 ? [1000, "ms"] : [1, "s"];
  const [least, median, most] = [samples[0].seconds, seconds, samples[REPEATS - 1].seconds].map((time) =>
    Number((time * scale).toPrecision(3)),
  );
  const megabytes = Math.round(Math.max(...samples.map(({ peakBytes }) => peakBytes)) / 1e6);
  const comparison = (base: number): string =>
    workload.threadCount
      ? `, ${(base / seconds).toFixed(2)} times as fast as the first`
      : `, ${(seconds / base).toFixed(2)} times the first`;
  const ratio = first === undefined ? "" : comparison(first);
  const clock = workload.threadCount ? "wall time" : "CPU";
  const work = `${workload.forEach ? `${workload.forEach[0]} and ` : ""}${workload.per?.[0] ?? "run"}`;
  console.log(
    `${label}: ${median} ${unit} of ${clock} per ${work} (${least} to ${most})${ratio}, peak ${megabytes} MB`,
  );
  console.log(`  ${outcome}: ${listed(last)}`);
  return seconds;
}

const known = Object.keys({ ...WORKLOADS, ...OTHERS });
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(unknownName("workload", unknown, known));
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : known) {
  if (Object.hasOwn(OTHERS, name)) {
    await OTHERS[name]();
    continue;
  }
  const { scaling = [{}], threads = [undefined], overrides, baseline, ...workload } = WORKLOADS[name];
  let first = baseline && report(`${name} as a plain loop`, { ...workload, overrides, baseline });
  if (workload.gradient) first = report(`${name} forwards`, { ...workload, overrides, isForwardOnly: true });
  for (const set of scaling) {
    const member = { ...workload, overrides: { ...overrides, set: { ...overrides?.set, ...set } } };
    for (const threadCount of threads) {
      const label = `${name} ${listed(threadCount ? { ...set, threads: threadCount } : set)}`.trim();
      const seconds = report(label, { ...member, threadCount }, first);
      first ??= seconds;
    }
  }
}
