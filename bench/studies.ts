// Whole studies through the command line, each in a process of its own.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

interface Cost {
  wall: number;
  cpu: number;
  megabytes: number;
}

const LOGISTIC = "bench/workloads/logistic.yaml";
const REPEATS = 3;

/** Makes a process tell what it used as it ends. Its workers load this too. */
const PROBE = `import { isMainThread } from "node:worker_threads";
if (isMainThread) process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())));`;

function conduct(line: string): Cost {
  const out = mkdtempSync(join(tmpdir(), "intima-bench-"));
  const probe = ["--import", `data:text/javascript,${encodeURIComponent(PROBE)}`];
  const args = [...probe, "dist/cli.js", ...line.split(" "), "--seed", "1", "--out", out];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const wall = (performance.now() - start) / 1000;
  rmSync(out, { recursive: true });
  if (status !== 0) throw new Error(`intima ${line} failed: ${stderr}`);
  const usage: NodeJS.ResourceUsage = JSON.parse(stdout.trim().split("\n").at(-1) as string);
  return {
    wall,
    cpu: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
}

/** The CPU seconds of a run's ticks alone, in a model that is built, started and warm. */
async function solvingTime(): Promise<number> {
  const intima: typeof import("../entry/node.ts") = await import(pathToFileURL("dist/node.js").href);
  const [warmUp, runs] = [2000, 10_000];
  const simulation = intima.createSimulation(intima.readScenario(LOGISTIC), { restartable: true });
  const cpuOf = (count: number, isSolved: boolean): number => {
    const before = process.cpuUsage();
    for (let run = 0; run < count; run++) {
      simulation.restart({ r: 0.2 + (0.8 * run) / count }, 1);
      while (isSolved && !simulation.finished) simulation.step();
    }
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6 / count;
  };
  cpuOf(warmUp, true);
  return cpuOf(runs, true) - cpuOf(runs, false);
}

/** The cost of a run is the slope between a small study and a large one, which leaves out the start of the process. */
async function overhead(): Promise<void> {
  const solving = await solvingTime();
  const [few, many] = [20_000, 100_000];
  const lines = {
    ensemble: (runs: number): string => `ensemble ${LOGISTIC} --vary r,K,start --replicates ${runs}`,
    sobol: (runs: number): string => `sensitivity ${LOGISTIC} --samples ${runs / 5}`,
  };
  for (const [name, line] of Object.entries(lines)) {
    const [small, large] = [few, many].map((runs) => conduct(`${line(runs)} --threads 1`));
    const each = (large.cpu - small.cpu) / (many - few);
    const [all, own] = [each, each - solving].map((seconds) => (1000 * seconds).toFixed(3));
    console.log(`study-overhead ${name}: ${own} ms of CPU per run beyond its ticks, ${all} ms with them`);
    console.log(
      `  peak ${Math.round(small.megabytes)} MB over ${few} runs, ${Math.round(large.megabytes)} MB over ${many}`,
    );
  }
}

function workers(): void {
  const lines = {
    agents: "ensemble tumour-hybrid --replicates 64",
    equations: "sensitivity tumour-hybrid --study leaders --samples 8192",
  };
  for (const [name, line] of Object.entries(lines)) {
    const pairs = Array.from({ length: REPEATS }, () =>
      [1, 2].map((threads) => conduct(`${line} --threads ${threads}`).wall),
    );
    const [one, two] = [0, 1].map((k) => pairs.map((pair) => pair[k]).sort((a, b) => a - b)[REPEATS >> 1]);
    console.log(
      `study-workers ${name}: ${one.toFixed(1)} s of wall time on one, ${two.toFixed(1)} s on two, ${(one / two).toFixed(2)} times as fast`,
    );
  }
}

/** On synthetic wells, or with INTIMA_REFERENCE_DATA on the measured ones of one density. */
function calibration(): void {
  const folder = process.env.INTIMA_REFERENCE_DATA;
  const tables = ["apoptosis", "proliferation", "necrosis"].map(
    (step) => ` --data ${step}=${folder}/c3a-viability/${step}.csv`,
  );
  const data = folder ? `${tables.join("")} --where seeding_cells_per_ml=50000 --where fbs_percent=0` : "";
  const { cpu, megabytes } = conduct(
    `calibrate tumour-phase-field --study staged --variant authors --threads 1${data}`,
  );
  const wells = folder ? "measured" : "synthetic";
  console.log(
    `calibration: ${cpu.toFixed(1)} s of CPU for three stages on ${wells} wells, peak ${Math.round(megabytes)} MB`,
  );
}

export const STUDY_BENCHMARKS: Readonly<Record<string, () => void | Promise<void>>> = {
  "study-overhead": overhead,
  "study-workers": workers,
  calibration,
};
