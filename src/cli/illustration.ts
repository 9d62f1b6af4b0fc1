import { existsSync } from "node:fs";
import { InputError } from "../core/errors.ts";
import { writeWhole } from "../io/files/disk.ts";
import type { ResultFolder } from "../io/files/folder.ts";
import { Lock } from "../io/files/lock.ts";
import type { PictureOptions } from "../io/files/pictures.ts";
import { describeModel, type RunRecorder } from "../io/files/recorder.ts";
import type { Subject } from "../io/pictures/figure.ts";
import type { ReportPage } from "../io/report/page.ts";
import type { StoredFrames } from "../io/stored-frames.ts";
import type { Simulation } from "../model/simulation.ts";
import type { RunFlags } from "./context.ts";
import { Progress, tell } from "./terminal.ts";

// The code that draws is imported only where it is needed, so that it costs a run nothing until the run is over.

export type DrawingFlags = RunFlags & PictureOptions;

const LOOK_FLAGS = {
  field: "field",
  colourBy: "colour-by",
  map: "map",
  log: "log",
  region: "region",
} as const;

/** Refuses, before the run, any flag for pictures that could not act. */
export async function checkDrawingFlags(
  flags: DrawingFlags,
  simulation: Simulation,
  hasFrames: boolean,
): Promise<void> {
  const wantsPictures = flags.png || flags.gif;
  if (flags.width !== undefined && !wantsPictures) throw new InputError("--width needs --png or --gif");
  if (wantsPictures && hasSpace(simulation) && !hasFrames)
    throw new InputError(
      `--${flags.png ? "png" : "gif"} draws a run's frames, and with --frames 0 it has none`,
    );
  if (wantsPictures && simulation.observables.length === 0 && simulation.frame().layers.length === 0)
    throw new InputError(`--${flags.png ? "png" : "gif"}: this model has nothing to draw`);
  const [, given] = Object.entries(LOOK_FLAGS).find(([key]) => key in flags) ?? [];
  if (given === undefined) return;
  if (!wantsPictures && !flags.report)
    throw new InputError(`--${given} with --no-report needs --png or --gif`);
  const { checkLook } = await import("../io/pictures/look.ts");
  checkLook(
    flags,
    simulation.itinerary.all.map((run) => run?.frame()),
  );
}

/** Writes report.html, unless --no-report was given. The results are safe by now, so a failure is only a warning. */
export async function writeReport(
  folder: ResultFolder,
  flags: RunFlags,
  make: () => Promise<ReportPage>,
): Promise<void> {
  if (flags.report)
    await attempt("the report", async () => writeWhole(folder.file("report"), String(await make())));
}

/** The report and the pictures of a run that has stopped, for whatever reason. */
export async function illustrateRun(recorder: RunRecorder, flags: DrawingFlags): Promise<void> {
  const { folder, simulation, ending } = recorder;
  const model = describeModel(simulation);
  await writeReport(folder, flags, async () => {
    const { runReport } = await import("../io/report/run.ts");
    const present = ending.error === undefined ? simulation.frame() : undefined;
    const shown = hasSpace(simulation)
      ? await (await import("../io/files/chosen-frames.ts")).reportFrames(folder, present)
      : { frames: [] };
    return runReport({
      simulation,
      ...ending,
      ...model,
      ...shown,
      provenance: recorder.recording.provenance,
      look: flags,
    });
  });
  const isAsked = { pictures: flags.png, animation: flags.gif };
  const isDrawn = (flags.png || flags.gif) && ending.outcome !== "interrupted";
  if (isDrawn) {
    const subject = { name: simulation.scenario.name, ...model, series: simulation.series };
    await attempt("the pictures", async () =>
      drawPictures(folder, subject, await framesToDraw(folder, subject, hasSpace(simulation)), flags),
    );
  } else if (flags.png || flags.gif)
    tell("note", `nothing is drawn after an interrupt: use intima draw ${folder.path}`);
  for (const key of ["pictures", "animation"] as const) {
    if (!isAsked[key] && existsSync(folder.file(key)))
      tell("note", `${folder.file(key)} is from before this resume: intima draw makes it anew`);
  }
}

function hasSpace({ scenario, itinerary }: Simulation): boolean {
  return scenario.stages.some(
    ({ settings, prepare }, index) => !prepare && (settings.domain || itinerary.all[index]?.model.diagram),
  );
}

type Frames = Pick<StoredFrames, "times" | "read">;

export async function framesToDraw(
  folder: ResultFolder,
  { series }: Subject,
  isSpatial: boolean,
): Promise<Frames> {
  const { curveFrames, framesIn } = await import("../io/files/chosen-frames.ts");
  const frames = isSpatial ? await framesIn(folder) : curveFrames(series);
  if (frames.times.length === 0) throw new InputError(`${folder.path} has no frames to draw`);
  return frames;
}

export async function drawPictures(
  folder: ResultFolder,
  subject: Subject,
  frames: Frames,
  options: PictureOptions,
): Promise<void> {
  const { writePictures } = await import("../io/files/pictures.ts");
  const lock = new Lock(folder.path, "pictures");
  const progress = new Progress();
  try {
    await writePictures(folder, subject, frames, options, (done, total) =>
      progress.update(done / total, `${done} of ${total} pictures`),
    );
  } finally {
    progress.clear();
    lock.release();
  }
}

async function attempt(what: string, work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    tell("warning", `the results are saved, but ${what} could not be made: ${(error as Error).message}`);
  }
}
