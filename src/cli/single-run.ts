import { setImmediate as letSignalsIn } from "node:timers/promises";
import { RunError } from "../core/errors.ts";
import { measured } from "../core/profile.ts";
import { WriteError } from "../io/files/disk.ts";
import { describeModel, type RunRecorder } from "../io/files/recorder.ts";
import { rowsOf } from "../model/series.ts";
import { EXIT_FAILED, type Report } from "./context.ts";
import { type DrawingFlags, illustrateRun } from "./illustration.ts";
import { concludeProfile, profileLines } from "./profile.ts";
import { onInterrupt } from "./supervisor.ts";
import { aligned, Progress, short, tell } from "./terminal.ts";
import { warnOfNonFinite, warnOfRequirements } from "./warnings.ts";

export interface SingleRunFlags extends DrawingFlags {
  /** In seconds of wall time. */
  checkpointEvery: number;
  profile?: boolean;
}

const LISTEN_EVERY_MS = 50;

/** Takes a recorded run to its end, a failure or an interrupt, for `run` and `resume`. */
export async function finishRun(open: () => RunRecorder, flags: SingleRunFlags): Promise<Report> {
  let exitCode: number | undefined;
  // The listener comes first and stays until the results are saved, so that no signal ends the process before then.
  const stopListening = onInterrupt((code) => {
    exitCode = code;
  });
  let recorder: RunRecorder | undefined;
  let warnings: string[] = [];
  try {
    recorder = open();
    warnings = recorder.simulation.warnings;
    warnOfRequirements(warnings);
    const { profile } = recorder.simulation;
    const firstTick = process.uptime();
    const report = await runAndSave(recorder, flags, () => exitCode);
    if (!profile) return report;
    const times = concludeProfile(profile, firstTick);
    const text = [report.text, "", ...profileLines(times)].join("\n");
    return { ...report, json: { ...report.json, profile: times }, text };
  } finally {
    stopListening();
    if (recorder) {
      warnOfRequirements(recorder.simulation.warnings.filter((warning) => !warnings.includes(warning)));
      if (recorder.ending.outcome !== "running") await illustrateRun(recorder, flags);
      recorder.folder.unlock();
    }
  }
}

async function runAndSave(
  recorder: RunRecorder,
  flags: SingleRunFlags,
  interruption: () => number | undefined,
): Promise<Report> {
  const goOn = `go on with: intima resume ${recorder.folder.path}`;
  try {
    await advance(recorder, flags.checkpointEvery, () => interruption() !== undefined);
    const { profile, finished } = recorder.simulation;
    measured(profile, "checkpoints", () => recorder.save(finished ? undefined : "interrupted"));
  } catch (error) {
    try {
      recorder.saveFailure(error instanceof Error ? error.message : String(error));
    } catch (second) {
      // On a full disk this fails too, and must not hide the first cause.
      if (!(error instanceof WriteError)) tell("warning", (second as Error).message);
    }
    if (!(error instanceof RunError)) throw error;
    tell("error", error.message);
    if (error instanceof WriteError)
      tell("note", `what was saved is sound; mend this or move the folder, and ${goOn}`);
    return { ...summarise(recorder), exitCode: EXIT_FAILED };
  }
  if (recorder.simulation.finished) return summarise(recorder);
  tell("note", goOn);
  return { ...summarise(recorder), exitCode: interruption() };
}

async function advance(recorder: RunRecorder, saveEvery: number, isStopped: () => boolean): Promise<void> {
  const { simulation } = recorder;
  const start = simulation.progress;
  const progress = new Progress();
  let [listened, saved] = [performance.now(), performance.now()];
  try {
    await letSignalsIn();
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
