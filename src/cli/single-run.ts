import { constants } from "node:os";
import { setImmediate as letSignalsIn } from "node:timers/promises";
import { RunError } from "../core/errors.ts";
import { measured } from "../core/profile.ts";
import { describeModel, type RunRecorder } from "../io/files/recorder.ts";
import { rowsOf } from "../model/series.ts";
import { EXIT_FAILED, type Report } from "./context.ts";
import { type DrawingFlags, illustrateRun } from "./illustration.ts";
import { concludeProfile, profileLines } from "./profile.ts";
import { aligned, Progress, short, tell } from "./terminal.ts";
import { warnOfNonFinite, warnOfRequirements } from "./warnings.ts";

export interface SingleRunFlags extends DrawingFlags {
  /** In seconds of wall time. */
  checkpointEvery: number;
  profile?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
type Signal = (typeof SIGNALS)[number];
const LISTEN_EVERY_MS = 50;

/** Takes a recorded run to its end, a failure or an interrupt, for `run` and `resume`. */
export async function finishRun(open: () => RunRecorder, flags: SingleRunFlags): Promise<Report> {
  if ((flags.threads ?? 1) > 1) tell("note", "a single run uses one thread at present");
  let signal: Signal | undefined;
  const listen = (name: Signal): void => {
    signal = name;
  };
  // The handlers come first and stay until the results are saved, so that no signal ends the process before then.
  for (const name of SIGNALS) process.on(name, listen);
  const recorder = open();
  const { warnings } = recorder.simulation;
  warnOfRequirements(warnings);
  const { profile } = recorder.simulation;
  const firstTick = process.uptime();
  try {
    const report = await runAndSave(recorder, flags, () => signal);
    if (!profile) return report;
    const times = concludeProfile(profile, firstTick);
    const text = [report.text, "", ...profileLines(times)].join("\n");
    return { ...report, json: { ...report.json, profile: times }, text };
  } finally {
    for (const name of SIGNALS) process.off(name, listen);
    warnOfRequirements(recorder.simulation.warnings.filter((warning) => !warnings.includes(warning)));
    if (recorder.ending.outcome !== "running") await illustrateRun(recorder, flags);
  }
}

async function runAndSave(
  recorder: RunRecorder,
  flags: SingleRunFlags,
  received: () => Signal | undefined,
): Promise<Report> {
  try {
    await advance(recorder, flags.checkpointEvery, () => received() !== undefined);
  } catch (error) {
    try {
      recorder.saveFailure(error instanceof Error ? error.message : String(error));
    } catch (second) {
      // On a full disk this fails too, and must not hide the first cause.
      tell("warning", (second as Error).message);
    }
    if (!(error instanceof RunError)) throw error;
    tell("error", error.message);
    return { ...summarise(recorder), exitCode: EXIT_FAILED };
  }
  const signal = received();
  if (signal === undefined || recorder.simulation.finished) {
    measured(recorder.simulation.profile, "checkpoints", () => recorder.save());
    return summarise(recorder);
  }
  recorder.save("interrupted");
  tell("note", `go on with: intima resume ${recorder.folder.path}`);
  return { ...summarise(recorder), exitCode: 128 + constants.signals[signal] };
}

async function advance(recorder: RunRecorder, saveEvery: number, isStopped: () => boolean): Promise<void> {
  const { simulation } = recorder;
  const start = simulation.progress;
  const progress = new Progress();
  let [listened, saved] = [performance.now(), performance.now()];
  try {
    while (!simulation.finished && !isStopped()) {
      simulation.step();
      const now = performance.now();
      if (now - saved >= 1000 * saveEvery && !simulation.finished) {
        measured(simulation.profile, "checkpoints", () => recorder.save());
        saved = performance.now();
      }
      if (now - listened < LISTEN_EVERY_MS) continue;
      listened = now;
      const { stage } = simulation;
      progress.update(
        (simulation.progress - start) / (1 - start),
        `${stage.stage.name} t = ${short(stage.time)}`.trim(),
      );
      await letSignalsIn();
    }
  } finally {
    progress.clear();
  }
}

function summarise({ simulation, folder, ending, recording }: RunRecorder): Report {
  const { outcome, error } = ending;
  const result = { ...simulation.result(), outcome };
  const { units, columns } = describeModel(simulation);
  warnOfNonFinite(result.series, columns, recording.lateColumns);
  const rows = [columns[0], ...simulation.observables].map(({ name, unit, stages }) => {
    const values = rowsOf(result.series, { stages })[name];
    if (values.length === 0) return [name, "", "", unit];
    const first = recording.lateColumns.includes(name) && Number.isNaN(values[0]) ? "" : short(values[0]);
    return [name, first, short(values[values.length - 1]), unit];
  });
  const when = `${short(simulation.time)} ${units.time}`.trim();
  const where = simulation.stage.stage.name && ` in the stage ${simulation.stage.stage.name}`;
  const text = [
    `${simulation.scenario.name}: ${outcome} at t = ${when}${where}, seed ${result.seed}`,
    ...aligned([["", "first", "last"], ...rows]),
    `Results are in ${folder.path}`,
  ];
  return {
    json: { ...result, warnings: simulation.warnings, error, folder: folder.path },
    text: text.join("\n"),
  };
}
