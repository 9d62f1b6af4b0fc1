import { createRequire } from "node:module";
import type { Rgb } from "../pictures/colours.ts";

interface Encoder {
  writeFrame(
    indices: Uint8Array,
    width: number,
    height: number,
    options: { palette?: Rgb[]; delay: number },
  ): void;
  finish(): void;
  bytes(): Uint8Array;
}

/** The part of gifenc that is used; it ships no types. */
const gifenc: {
  quantize(pixels: Uint8Array, colours: number): Rgb[];
  nearestColorIndex(palette: Rgb[], colour: Rgb): number;
  GIFEncoder(): Encoder;
} = createRequire(import.meta.url)("gifenc");

/** In milliseconds: an animation aims at this length, and rests on its last frame. */
const TIMING = { whole: 4000, shortest: 40, longest: 250, rest: 1500 };

/** A GIF with one palette, so that nothing flickers. Pixels are red, green, blue and alpha. */
export class Animation {
  private readonly encoder = gifenc.GIFEncoder();
  private readonly palette: Rgb[];
  private readonly nearest = new Map<number, number>();
  private added = 0;

  /** The keys in the `sample` frames hold the colours of all. Half the palette goes to the `ramp`, against banding. */
  constructor(
    private readonly frames: number,
    sample: Uint8Array,
    ramp: readonly Rgb[],
  ) {
    const fixed: Rgb[] = [[255, 255, 255], ...ramp.filter((_, k) => k % Math.ceil(ramp.length / 128) === 0)];
    this.palette = [...fixed, ...gifenc.quantize(sample, 256 - fixed.length)];
  }

  add({ pixels, width, height }: { pixels: Uint8Array; width: number; height: number }): void {
    // gifenc's own mapping rounds to 16 bits first, which makes blotches in a smooth field.
    const indices = new Uint8Array(width * height).map((_, k) =>
      this.indexOf(pixels[4 * k], pixels[4 * k + 1], pixels[4 * k + 2]),
    );
    const palette = this.added++ === 0 ? this.palette : undefined;
    const pace = Math.max(TIMING.shortest, Math.min(TIMING.longest, TIMING.whole / this.frames));
    const delay = this.added === this.frames ? TIMING.rest : pace;
    this.encoder.writeFrame(indices, width, height, { palette, delay });
  }

  finish(): Uint8Array {
    this.encoder.finish();
    return this.encoder.bytes();
  }

  private indexOf(red: number, green: number, blue: number): number {
    const key = (red << 16) | (green << 8) | blue;
    let index = this.nearest.get(key);
    if (index === undefined) {
      index = gifenc.nearestColorIndex(this.palette, [red, green, blue]);
      this.nearest.set(key, index);
    }
    return index;
  }
}
