import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Frame } from "../../model/frame.ts";
import { type Drawing, svg } from "../pictures/drawing.ts";
import { Figures, type Subject } from "../pictures/figure.ts";
import { type Look, lookFor } from "../pictures/look.ts";
import type { StoredFrames } from "../stored-frames.ts";
import { Animation } from "./animation.ts";
import { writeWhole } from "./disk.ts";
import type { ResultFolder } from "./folder.ts";

export interface PictureOptions extends Look {
  png?: boolean;
  gif?: boolean;
  /** In pixels. */
  width?: number;
}

interface Rendering {
  width: number;
  height: number;
  /** Red, green, blue and alpha. */
  pixels: Uint8Array;
  png?: Uint8Array;
}

interface StageFigures {
  figures: Figures;
  last: Frame;
}

const DEFAULT_WIDTH = 1080;
const FONTS = ["latin-400", "latin-600", "latin-ext-400", "greek-400", "cyrillic-400"];
const PICTURE_FILE = /^(frame-\d+|last)\.png$/;

const require = createRequire(import.meta.url);
let rasteriser: Promise<void> | undefined;

/** Replaces the folder's PNG frames, its animation or both. */
export async function writePictures(
  folder: ResultFolder,
  subject: Subject,
  { times, read }: Pick<StoredFrames, "times" | "read">,
  options: PictureOptions,
  onFrame: (done: number, total: number) => void,
): Promise<void> {
  const { width = DEFAULT_WIDTH } = options;
  const stages = new Map<string | undefined, StageFigures>();
  for (const index of times.keys()) {
    const frame = await read(index);
    const { name, units = subject.units } = frame.stage ?? {};
    const figures =
      stages.get(name)?.figures ?? new Figures({ ...subject, units }, lookFor(frame, options), width);
    figures.take(frame);
    stages.set(name, { figures, last: frame });
  }
  const draw = (frame: Frame): Drawing => (stages.get(frame.stage?.name) as StageFigures).figures.draw(frame);
  // All pictures are as high as those of the highest stage, so that they make one animation.
  const ends = [...stages.values()];
  const height = ends.length > 1 ? Math.max(...ends.map(({ last }) => draw(last).height)) : undefined;

  rasteriser ??= initWasm(readFileSync(require.resolve("@resvg/resvg-wasm/index_bg.wasm")));
  await rasteriser;
  const fontBuffers = FONTS.map((font) =>
    readFileSync(require.resolve(`@fontsource/inter/files/inter-${font}-normal.woff2`)),
  );
  const render = (frame: Frame): Rendering => {
    const drawing = draw(frame);
    const source = new Resvg(svg({ ...drawing, height: height ?? drawing.height }, subject.name).toString(), {
      background: "#ffffff",
      fitTo: { mode: "width", value: width },
      font: { fontBuffers, defaultFontFamily: "Inter" },
    });
    const drawn = source.render();
    const rendering = {
      width,
      height: drawn.height,
      pixels: drawn.pixels,
      png: options.png ? drawn.asPng() : undefined,
    };
    drawn.free();
    source.free();
    return rendering;
  };

  const final = times.length - 1;
  const samples = ends.map((stage) => render(stage.last));
  const last = samples[samples.length - 1];
  const ramps = new Set(ends.map((stage) => stage.figures.fieldColours(stage.last)));
  const animation = options.gif
    ? new Animation(
        times.length,
        new Uint8Array(Buffer.concat(samples.map(({ pixels }) => pixels))),
        [...ramps].flat(),
      )
    : undefined;
  if (last.png) {
    const old = existsSync(folder.file("pictures")) ? readdirSync(folder.file("pictures")) : [];
    for (const file of old) if (PICTURE_FILE.test(file)) rmSync(folder.fileIn("pictures", file));
    writeWhole(folder.fileIn("pictures", "last.png"), last.png);
  }
  for (const index of times.keys()) {
    const rendering = index === final ? last : render(await read(index));
    if (rendering.png)
      writeWhole(folder.fileIn("pictures", `frame-${String(index).padStart(4, "0")}.png`), rendering.png);
    animation?.add(rendering);
    onFrame(index + 1, times.length);
  }
  if (animation) writeWhole(folder.file("animation"), animation.finish());
}
