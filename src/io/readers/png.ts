import { type DecodedPng, decode, hasPngSignature } from "fast-png";
import { InputError } from "../../core/errors.ts";
import { MOST_SITES } from "./drawing.ts";

/** The pixels of an image, from its bottom row up, as y runs. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  /** A grey value. Any other colour has a number of its own above those, and what is transparent has 0. */
  readonly labels: Float64Array;
  /** The brightest channel, times the opacity. */
  readonly brightness: Float32Array;
}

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
  if (!hasPngSignature(bytes) || bytes.length < 24) throw new InputError(`${file}: this is not a PNG image`);
  const header = new DataView(bytes.buffer, bytes.byteOffset + 16, 8);
  const [width, height] = [header.getUint32(0), header.getUint32(4)];
  if (!(width * height > 0 && width * height <= MOST_SITES))
    throw new InputError(
      `${file}: an image has 1 to ${MOST_SITES} pixels, but this has ${width} x ${height}`,
    );

  try {
    return decode(bytes, { checkCrc: true });
  } catch (error) {
    throw new InputError(`${file}: this PNG image is damaged: ${(error as Error).message}`);
  }
}

/** Gives the k-th sample of a row. Below 8 bits they are packed, and each row starts a new byte. */
function samplerOf({ data, width, channels, depth }: DecodedPng): (row: number, k: number) => number {
  if (depth >= 8) return (row, k) => data[row * width * channels + k];
  const bytesInRow = Math.ceil((width * depth) / 8);
  return (row, k) =>
    (data[row * bytesInRow + ((k * depth) >> 3)] >> (8 - depth - ((k * depth) & 7))) & ((1 << depth) - 1);
}
