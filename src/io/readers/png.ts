import { type DecodedPng, decode, hasPngSignature } from "fast-png";
import { InputError } from "../../core/errors.ts";
import { LIMITS, moreThan } from "../../core/limits.ts";
import { refuseForeign } from "../text.ts";
import { inflateWithin, joinBytes } from "./inflation.ts";

/** The pixels of an image, from its bottom row up, as y runs. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** A grey value. Any other colour has a number of its own above those, and what is transparent has 0. */
  readonly labels: Float64Array;
  /** The brightest channel, times the opacity. */
  readonly brightness: Float32Array;
}

/** By the type of colour in the header. */
const CHANNELS = [1, undefined, 3, 1, 2, undefined, 4];
/** The passes of an interlaced image: the first column and row of each, and its steps along them. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];
/** Enough for the largest file in chunks of 1 kB. */
const MOST_CHUNKS = 100_000;

export { hasPngSignature as isPng };

export function readPng(bytes: Uint8Array, file: string): Raster {
  const png = decodeWithinLimits(bytes, file);
  const { width, height, depth, channels, palette, transparency } = png;
  const sample = samplerOf(png);
  const full = palette ? 255 : (1 << depth) - 1;
  const [labels, brightness] = [new Float64Array(width * height), new Float32Array(width * height)];
  const pixel = [0, 0, 0, 0];

  for (let row = 0; row < height; row++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++)
        pixel[channel] = sample(row, x * channels + channel);
      let [red, green, blue, alpha] = pixel;
      if (palette) [red, green, blue, alpha = full] = palette[red] ?? [0, 0, 0];
      else if (channels < 3) [green, blue, alpha] = [red, red, channels === 2 ? green : full];
      else if (channels === 3) alpha = full;
      if (!palette && transparency?.every((value, channel) => value === pixel[channel])) alpha = 0;

      const at = (height - 1 - row) * width + x;
      const isGrey = red === green && red === blue;
      labels[at] = alpha === 0 ? 0 : isGrey ? red : 65536 + (red * (full + 1) + green) * (full + 1) + blue;
      brightness[at] = (Math.max(red, green, blue) * alpha) / full;
    }
  }
  return { width, height, labels, brightness };
}

function decodeWithinLimits(bytes: Uint8Array, file: string): DecodedPng {
  const refuse = (reason: string): never => {
    throw new InputError(`${file}: ${reason}`);
  };
  if (!hasPngSignature(bytes)) {
    refuseForeign(bytes, file);
    refuse("this is not a PNG image");
  }
  const chunks = chunksOf(bytes);
  const [header, ...others] = chunks.filter(({ type }) => type === "IHDR");
  if (header?.data.length !== 13 || others.length > 0 || chunks.at(-1)?.type !== "IEND")
    refuse("this PNG image is damaged or cut short");

  const view = new DataView(header.data.buffer, header.data.byteOffset);
  const [width, height] = [view.getUint32(0), view.getUint32(4)];
  const [depth, colour, , , interlace] = header.data.subarray(8);
  if (width * height === 0) refuse("this image has no pixels");
  if (width * height > LIMITS.pixels)
    refuse(`this image of ${width} x ${height} has ${moreThan(LIMITS.pixels, "pixels")}`);
  if (interlace && depth < 8)
    refuse(`an interlaced image of ${depth} bits is not read: save it without interlacing`);

  // Each row of each pass starts with a byte for its filter.
  const expected = (interlace ? ADAM7 : [[0, 0, 1, 1]]).reduce((sum, [left, top, across, down]) => {
    const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    return columns > 0 ? sum + rows * (1 + Math.ceil((columns * depth * (CHANNELS[colour] ?? 1)) / 8)) : sum;
  }, 0);
  const packed = joinBytes(chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data));
  try {
    let size = 0;
    inflateWithin(packed.subarray(2, -4), expected, ({ length }) => {
      size += length;
    });
    if (size !== expected) throw new Error(`its data do not make ${width} x ${height} pixels`);
    return decode(joinBytes([bytes.subarray(0, 8), ...chunks.map(({ whole }) => whole)]), { checkCrc: true });
  } catch (error) {
    return refuse(`this PNG image is damaged: ${(error as Error).message}`);
  }
}

/** Those that make the pixels. Profiles and text could unpack to any size, and are left out. */
function chunksOf(bytes: Uint8Array): { type: string; data: Uint8Array; whole: Uint8Array }[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks: ReturnType<typeof chunksOf> = [];
  for (let start = 8; start + 12 <= bytes.length && chunks.length < MOST_CHUNKS; ) {
    const whole = bytes.subarray(start, start + 12 + view.getUint32(start));
    const type = String.fromCharCode(...whole.subarray(4, 8));
    if (/^(IHDR|PLTE|tRNS|IDAT|IEND)$/.test(type)) chunks.push({ type, data: whole.subarray(8, -4), whole });
    if (type === "IEND") break;
    start += whole.length;
  }
  return chunks;
}

/** Gives the k-th sample of a row. Below 8 bits they are packed, and each row starts a new byte. */
function samplerOf({ data, width, channels, depth }: DecodedPng): (row: number, k: number) => number {
  if (depth >= 8) return (row, k) => data[row * width * channels + k];
  const bytesInRow = Math.ceil((width * depth) / 8);
  return (row, k) =>
    (data[row * bytesInRow + ((k * depth) >> 3)] >> (8 - depth - ((k * depth) & 7))) & ((1 << depth) - 1);
}
