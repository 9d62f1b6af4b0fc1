import { InputError } from "../../core/errors.ts";
import { parseSeries } from "../../io/csv.ts";
import { readText } from "../../io/files/disk.ts";
import { ResultFolder } from "../../io/files/folder.ts";
import type { PictureOptions } from "../../io/files/pictures.ts";
import type { RunManifest } from "../../io/files/recorder.ts";
import { checkLook } from "../../io/pictures/look.ts";
import type { Installation, Report } from "../context.ts";
import { drawPictures, framesToDraw } from "../illustration.ts";
import { counted } from "../terminal.ts";

export async function execute(_: Installation, flags: PictureOptions, path: string): Promise<Report> {
  const folder = new ResultFolder(path);
  const manifest = folder.readManifest() as RunManifest;
  if (manifest.kind !== "run")
    throw new InputError(
      `${path} holds the results of "${manifest.kind}"; only a single run has frames to draw`,
    );
  const hasSpace = (manifest.stages ?? [manifest]).some(({ box }) => box);
  const subject = {
    ...manifest,
    series: hasSpace ? { t: [] } : parseSeries(readText(folder.file("series"))),
  };
  const frames = await framesToDraw(folder, subject, hasSpace);
  // The first frame of each stage.
  const firsts = new Set([
    0,
    ...(manifest.stages ?? []).map(({ start }) => Math.max(0, frames.times.lastIndexOf(start))),
  ]);
  checkLook(flags, await Promise.all([...firsts].map(frames.read)));
  const options = { ...flags, png: flags.png || !flags.gif };
  await drawPictures(folder, subject, frames, options);
  const pictures = options.png ? folder.file("pictures") : undefined;
  const animation = options.gif ? folder.file("animation") : undefined;
  return {
    json: { times: frames.times, pictures, animation },
    text: `Drew ${counted(frames.times.length, "frame")} into ${[pictures, animation].filter(Boolean).join(" and ")}`,
  };
}
