import { cpSync, existsSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import { readScenarioFile } from "../../io/files/library.ts";
import { findCheckpoint, type RunManifest, RunRecorder } from "../../io/files/recorder.ts";
import type { Checkpoint } from "../../model/checkpoint.ts";
import { LocatedError, ScenarioDocument } from "../../model/loading/document.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import { Simulation } from "../../model/simulation.ts";
import type { System } from "../../model/system.ts";
import { VERSION } from "../../model/version.ts";
import type { Installation, Report } from "../context.ts";
import { checkDrawingFlags } from "../illustration.ts";
import { loadSystems } from "../loading.ts";
import { openProfile } from "../profile.ts";
import { newObservables, refuseChanges } from "../resumed-flags.ts";
import { finishRun, type SingleRunFlags } from "../single-run.ts";
import { tell } from "../terminal.ts";

export async function execute(
  installation: Installation,
  flags: SingleRunFlags,
  path: string,
): Promise<Report> {
  const source = new ResultFolder(path);
  const manifest = source.readManifest() as RunManifest;
  if (manifest.kind !== "run") {
    const advice = "only a single run can be resumed, and a study goes on when its own command is run again";
    throw new InputError(`${path} holds the results of "${manifest.kind}"; ${advice}`);
  }
  refuseChanges(flags, manifest);
  const { systems, plugins } = await loadSystems(installation, flags);
  if (String(plugins) !== String(manifest.plugins)) {
    const used = manifest.plugins.length > 0 ? `the systems ${manifest.plugins.join(", ")} from` : "no";
    throw new InputError(`this run began with ${used} --plugin, and must go on with the same`);
  }
  if (manifest.intima !== VERSION)
    tell("warning", `Intima ${manifest.intima} began this run, so it may differ from an unbroken one`);

  const simulation = restore(source, manifest, systems, flags);
  const { frameInterval, framesPerStage, provenance, columns } = manifest;
  const added = Object.keys(simulation.series).filter((name) => !columns.some((old) => old.name === name));
  const recording = {
    frameInterval,
    framesPerStage,
    plugins,
    provenance,
    lateColumns: [...manifest.lateColumns, ...added],
  };
  await checkDrawingFlags(flags, simulation, frameInterval > 0);
  return finishRun(() => new RunRecorder(destination(source, manifest, flags), simulation, recording), flags);
}

function restore(
  source: ResultFolder,
  manifest: RunManifest,
  systems: readonly System[],
  flags: SingleRunFlags,
): Simulation {
  const { set, until, record } = flags;
  const profile = openProfile(flags);
  const checkpoint = findCheckpoint(source);
  if (!checkpoint) tell("note", "the run has no checkpoint, so it starts again with its own seed");
  // A run that ended between two ticks is saved at the earlier one.
  const stop = checkpoint && manifest.outcome === "completed" ? manifest.time : (checkpoint?.time ?? 0);
  // The folder's scenario has the end and the changes of the latest resume, which the checkpoint may be older than.
  const stored = readScenarioFile(source.file("scenario"));
  const data = stored.data as Data;
  const start = { seed: manifest.seed, checkpoint };
  const moment = momentOfStop(manifest, checkpoint, stop);
  const changes = [...((data?.changes ?? []) as Data[]), { ...moment, set }];
  const observe = flags.observe
    ? newObservables(flags, recordedSoFar(new Simulation(new Scenario(stored, systems), start)))
    : {};
  const isAdding = Object.keys(observe).length > 0;
  const document = set ? new ScenarioDocument({ ...data, changes }, stored.file) : stored;

  let simulation: Simulation;
  try {
    simulation = new Simulation(new Scenario(document, systems, { until, record, observe }), {
      ...start,
      profile,
    });
  } catch (error) {
    const added = `changes[${changes.length - 1}].set.`;
    if (!(error instanceof LocatedError && error.reason.startsWith(added))) throw error;
    throw new InputError(`--set ${error.reason.slice(added.length)}`);
  }
  if (simulation.end < stop) throw new InputError(`--until: the run is already at t = ${stop}`);
  const isAtEnd = simulation.end === stop && !simulation.stage.stage.prepare;
  if (simulation.stage.outcome !== undefined || isAtEnd) {
    const state = simulation.stage.outcome
      ? `the run ended at t = ${stop} with the outcome "${simulation.outcome}"`
      : `the run is at its end, t = ${stop}; give a later --until to go on`;
    if (set || isAdding) throw new InputError(`--${set ? "set" : "observe"} would have no effect: ${state}`);
    tell("note", state);
  }
  return simulation;
}

/** By name, the expressions of a run's columns. */
function recordedSoFar({ itinerary }: Simulation): Data {
  const parts = itinerary.entered.map(({ stage: { data }, model }) => ({
    ...((data.observables as Data | undefined) ?? Object.fromEntries(model.defaultObservables)),
    ...(data.observe as Data | undefined),
  }));
  return Object.assign({}, ...parts);
}

/** Where a change belongs that acts from the stop on: among stages, on the clock of the one that the run is in. */
function momentOfStop(
  { outcome, stage }: RunManifest,
  checkpoint: Checkpoint | undefined,
  stop: number,
): Data {
  if (!checkpoint?.stage) return { at: stop };
  const { name, time } = outcome === "completed" && stage ? stage : checkpoint.stage;
  return { stage: name, at: time };
}

/** The folder itself, or a new one that starts with its frames and its checkpoint. */
function destination(source: ResultFolder, { name }: RunManifest, flags: SingleRunFlags): ResultFolder {
  if (flags.out === undefined || resolve(flags.out) === resolve(source.path)) return source;
  const branch = ResultFolder.create(name, flags);
  for (const key of ["frames", "checkpoint"] as const)
    if (existsSync(source.file(key))) cpSync(source.file(key), branch.file(key), { recursive: true });
  return branch;
}
