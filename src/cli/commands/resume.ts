import { existsSync, realpathSync } from "node:fs";
import { InputError } from "../../core/errors.ts";
import type { Team } from "../../core/threads/team.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import { openingOf, type RunManifest, RunRecorder } from "../../io/files/recorder.ts";
import { copyProgress, readSavedRun, type SavedRun } from "../../io/files/saved-run.ts";
import type { Checkpoint } from "../../model/checkpoint.ts";
import { LocatedError, ScenarioDocument } from "../../model/loading/document.ts";
import { type Data, overlay } from "../../model/loading/overlay.ts";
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
import { teamFor } from "../threads.ts";

/** What --until takes for the end that the scenario itself has. */
const OWN_END = "end";

export async function execute(
  installation: Installation,
  flags: SingleRunFlags,
  path: string,
): Promise<Report> {
  const source = new ResultFolder(path);
  const { kind } = source.readManifest();
  if (kind !== "run") {
    const advice = "only a single run can be resumed, and a study goes on when its own command is run again";
    throw new InputError(`${path} holds the results of "${kind}"; ${advice}`);
  }
  const { out = path } = flags;
  const isBranch = !existsSync(out) || realpathSync(out) !== realpathSync(path);
  const saved = readSavedRun(isBranch ? source : source.lock());
  const { manifest } = saved;
  refuseChanges(flags, manifest);

  const { systems, plugins } = await loadSystems(installation, flags);
  const own = manifest.recording.plugins;
  if (String(plugins) !== String(own)) {
    const used = own.length > 0 ? `the systems ${own.join(", ")} from` : "no";
    throw new InputError(`this run began with ${used} --plugin, and must go on with the same`);
  }
  if (manifest.intima !== VERSION)
    tell("warning", `Intima ${manifest.intima} began this run, so it may differ from an unbroken one`);

  const simulation = restore(saved, systems, flags, teamFor(installation, flags));
  const added = Object.keys(simulation.series).filter(
    (name) => !manifest.columns.some((old) => old.name === name),
  );
  const recording = { ...manifest.recording, lateColumns: [...manifest.recording.lateColumns, ...added] };
  await checkDrawingFlags(flags, simulation, recording.frameInterval > 0);

  const open = openingOf(simulation, recording);
  return finishRun(() => {
    const folder = isBranch ? ResultFolder.create(manifest.name, flags, open) : source;
    if (isBranch) copyProgress(source, folder, saved.checkpoint);
    else open(folder);
    return new RunRecorder(folder, simulation, recording);
  }, flags);
}

function restore(
  saved: SavedRun,
  systems: readonly System[],
  flags: SingleRunFlags,
  team?: Team,
): Simulation {
  const { manifest, checkpoint } = saved;
  const { set, record } = flags;
  const profile = openProfile(flags);
  if (!checkpoint) tell("note", "the run has no checkpoint, so it starts again with its own seed");
  // A run that ended between two ticks is saved at the earlier one.
  const stop = checkpoint && manifest.outcome === "completed" ? manifest.time : (checkpoint?.time ?? 0);
  const until = flags.until === OWN_END ? undefined : flags.until;
  const stored = flags.until === OWN_END ? withOwnEnd(saved) : saved.document;
  const data = stored.data as Data;
  const start = { seed: manifest.seed, checkpoint, team };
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
  const { stage, itinerary } = simulation;
  const isEndKnown =
    itinerary.limit !== undefined || itinerary.position === simulation.scenario.stages.length;
  const isAtEnd = isEndKnown && simulation.end === stop && !stage.stage.prepare;
  if (simulation.finished || isAtEnd) {
    const isCut =
      ((simulation.scenario.data.time as Data | undefined)?.end ?? null) !== manifest.recording.ownEnd;
    const further = isCut
      ? `a later --until, or --until ${OWN_END} for the scenario's own,`
      : "a later --until";
    const state = stage.outcome
      ? `the run ended at t = ${stop} with the outcome "${simulation.outcome}"`
      : `the run is at its end, t = ${stop}; give ${further} to go on`;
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

/** The scenario as it was before any --until. */
function withOwnEnd({ document, manifest }: SavedRun): ScenarioDocument {
  const data = document.data as Data;
  const end = manifest.recording.ownEnd;
  if (end === null && data.stages === undefined)
    throw new InputError(`--until ${OWN_END}: this scenario has no end of its own, so give a time`);
  const time = Object.entries({ ...(data.time as Data), end }).filter(([, value]) => value !== null);
  return new ScenarioDocument(
    overlay({ ...data, time: Object.fromEntries(time) }, time.length === 0 ? { time: null } : {}),
    document.file,
  );
}
