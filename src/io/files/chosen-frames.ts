import { statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { Frame } from "../../model/frame.ts";
import type { Series } from "../../model/simulation.ts";
import { evenly } from "../report/snapshots.ts";
import { openFrames, type StoredFrames } from "../stored-frames.ts";
import { readText } from "./disk.ts";
import type { ResultFolder } from "./folder.ts";

/** How many frames a report shows, and how many make its space-time pictures. */
const SNAPSHOTS = 4;
const PROFILES = 100;
/** A report reads no more of the frame files than this. */
const MOST_BYTES = 24e6;
const CURVE_FRAMES = 21;

export function framesIn(folder: ResultFolder): Promise<StoredFrames> {
  return openFrames(async (path) => readText(join(folder.path, path)));
}

/** The frames for a report. `present` is the state in which the run stopped, unless it failed. */
export async function reportFrames(
  folder: ResultFolder,
  present?: Frame,
): Promise<{ frames: Frame[]; shortfall?: string }> {
  const stored = await framesIn(folder);
  const byStage = new Map<string | undefined, (number | Frame)[]>();
  const add = (stage: string | undefined, each: number | Frame): void => {
    byStage.set(stage, [...(byStage.get(stage) ?? []), each]);
  };
  for (const [index, time] of stored.times.entries()) {
    const stage = stored.stageOf(index)?.name;
    if (time !== present?.time || stage !== present.stage?.name) add(stage, index);
  }
  if (present?.box) add(present.stage?.name, present);

  const wanted = [...byStage.values()].flatMap((all) => {
    const [first] = all;
    const box = typeof first === "number" ? stored.boxOf(first) : first.box;
    return evenly(all, box?.dimensions === 1 ? PROFILES : SNAPSHOTS);
  });
  const size = (index: number): number =>
    stored.files(index).reduce((sum, file) => sum + statSync(join(folder.path, file)).size, 0);
  const largest = Math.max(1, ...wanted.map((each) => (typeof each === "number" ? size(each) : 0)));
  const chosen = evenly(wanted, Math.floor(MOST_BYTES / largest) + (present ? 1 : 0));
  const frames = await Promise.all(
    chosen.map((each) => (typeof each === "number" ? stored.read(each) : each)),
  );
  if (chosen.length === wanted.length) return { frames };
  return {
    frames,
    shortfall:
      'The frames are large, so fewer are shown here. "intima draw" with this folder draws them all.',
  };
}

/** Times up to which the curves of a model without space are drawn. */
export function curveFrames({ t }: Series): Pick<StoredFrames, "times" | "read"> {
  if (t.length === 0) throw new InputError("the series has no rows");
  const times = evenly(t, CURVE_FRAMES);
  return { times, read: async (index) => ({ time: times[index], layers: [] }) };
}
