import { measured } from "../../core/profile.ts";
import { TIME } from "../../expr/dimension.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import { openingOf, RunRecorder } from "../../io/files/recorder.ts";
import { provenanceOf } from "../../io/provenance.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { Scenario } from "../../model/loading/scenario.ts";
import { Simulation } from "../../model/simulation.ts";
import type { Installation, Report } from "../context.ts";
import { checkDrawingFlags } from "../illustration.ts";
import { loadScenario, loadSystems } from "../loading.ts";
import { openProfile } from "../profile.ts";
import { finishRun, type SingleRunFlags } from "../single-run.ts";
import { teamFor } from "../threads.ts";
import { warnOfIdleParameters } from "../warnings.ts";

interface Flags extends SingleRunFlags {
  frames?: number;
}

const DEFAULT_FRAMES = 20;

export async function execute(installation: Installation, flags: Flags, given: string): Promise<Report> {
  const loaded = await loadSystems(installation, flags);
  const profile = openProfile(flags);
  const scenario = measured(profile, "reading the scenario", () =>
    loadScenario(installation, given, loaded, flags),
  );
  const simulation = new Simulation(scenario, {
    seed: flags.seed,
    profile,
    team: teamFor(installation, flags),
  });
  warnOfIdleParameters(flags, simulation.parameters());
  const whole =
    flags.until === undefined
      ? scenario
      : new Scenario(scenario.document, scenario.systems, { ...flags, until: undefined });
  const recording = {
    frameInterval: frameInterval(simulation, whole, flags),
    framesPerStage: flags.frames ?? DEFAULT_FRAMES,
    plugins: loaded.plugins,
    provenance: provenanceOf(given, scenario, flags),
    lateColumns: [],
    ownEnd: ((whole.data.time as Data | undefined)?.end ?? null) as number | string | null,
  };
  await checkDrawingFlags(flags, simulation, recording.frameInterval > 0);
  const opening = openingOf(simulation, recording);
  return finishRun(
    () => new RunRecorder(ResultFolder.create(scenario.name, flags, opening), simulation, recording),
    flags,
  );
}

/** The default goes by the scenario's own end, so that a run that is cut short and resumed has the same frames. */
function frameInterval({ stage, itinerary, end }: Simulation, whole: Scenario, flags: Flags): number {
  const tick = stage.model.world.clock.tickLength / stage.placing.pace;
  const spread = (span: number, frames: number): number => Math.max(span, tick) / frames;
  if (flags.frames !== undefined) return flags.frames === 0 ? 0 : spread(end, flags.frames);
  if (flags.until === undefined) return spread(end, DEFAULT_FRAMES);
  try {
    const own = whole.settings.time.end;
    return spread(own ? itinerary.reference.constant(own, TIME) : end, DEFAULT_FRAMES);
  } catch (error) {
    throw whole.locate(error);
  }
}
