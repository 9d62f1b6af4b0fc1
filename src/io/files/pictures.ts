import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { Frame } from "../../model/frame.ts";
import { svg } from "../pictures/drawing.ts";
import { Figures, type Subject } from "../pictures/figure.ts";
import type { Look } from "../pictures/look.ts";
import type { StoredFrames } from "../stored-frames.ts";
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

/** The part of gifenc that is used; it ships no types. */
interface Gifenc {
  quantize(pixels: Uint8Array, colours: number): number[][];
  applyPalette(pixels: Uint8Array, palette: number[][]): Uint8Array;
  GIFEncoder(): {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette?: number[][]; delay: number },
    ): void;
    finish(): void;
    bytes(): Uint8Array;
  };
}

const DEFAULT_WIDTH = 1080;
const FONTS = ["latin-400", "latin-600", "latin-ext-400", "greek-400", "cyrillic-400"];
const PICTURE_FILE = /^(frame-\d+|last)\.png$/;
/** In milliseconds: an animation aims at this length, and rests on its last frame. */
const TIMING = { whole: 4000, shortest: 40, longest: 250, rest: 1500 };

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
  const figures = new Figures(subject, options, width);
  for (const index of times.keys()) figures.take(await read(index));
  rasteriser ??= initWasm(readFileSync(require.resolve("@resvg/resvg-wasm/index_bg.wasm")));
  await rasteriser;
  const fontBuffers = FONTS.map((font) =>
    readFileSync(require.resolve(`@fontsource/inter/files/inter-${font}-normal.woff2`)),
  );
  const render = (frame: Frame): Rendering => {
    const source = new Resvg(svg(figures.draw(frame), subject.name).toString(), {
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
  const last = render(await read(final));
  const animation = options.gif ? new Animation(last, times.length) : undefined;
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

/** A GIF with one palette, so that nothing flickers. The keys in any one frame hold the colours of all. */
class Animation {
  private readonly gifenc: Gifenc = require("gifenc");
  private readonly encoder = this.gifenc.GIFEncoder();
  private readonly palette: number[][];
  private added = 0;

  constructor(
    sample: Rendering,
    private readonly frames: number,
  ) {
    this.palette = [[255, 255, 255], ...this.gifenc.quantize(sample.pixels, 255)];
  }

  add({ pixels, width, height }: Rendering): void {
    const palette = this.added++ === 0 ? this.palette : undefined;
    const pace = Math.max(TIMING.shortest, Math.min(TIMING.longest, TIMING.whole / this.frames));
    const delay = this.added === this.frames ? TIMING.rest : pace;
    this.encoder.writeFrame(this.gifenc.applyPalette(pixels, this.palette), width, height, {
      palette,
      delay,
    });
  }

  finish(): Uint8Array {
    this.encoder.finish();
    return this.encoder.bytes();
  }
}
