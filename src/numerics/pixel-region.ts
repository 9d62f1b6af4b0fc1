import { box, fromDistance, type Region } from "./geometry.ts";

/** Pixels that are 1 inside a region, with x fastest. They fill the rectangle between `from` and `to`. */
export interface Pixels {
  readonly inside: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/**
 * The region whose edge runs midway between the pixels inside and outside; in 3D, a prism along z. The rectangle's own
 * sides bound it too, unless it `isEndless`: then the outermost pixels go on for ever.
 */
export function pixelRegion(pixels: Pixels, isEndless: boolean): Region {
  const { inside, width, height, from, to } = pixels;
  const [dx, dy] = [(to[0] - from[0]) / width, (to[1] - from[1]) / height];
  const far = to[0] - from[0] + to[1] - from[1];
  const [toOutside, toInside] = [0, 1].map((wanted) => {
    const squares = Float64Array.from(inside, (value) => (value === wanted ? 0 : far * far));
    for (let y = 0; y < height; y++) spread(squares, y * width, 1, width, dx);
    for (let x = 0; x < width; x++) spread(squares, x, width, height, dy);
    return squares;
  });
  const half = Math.min(dx, dy) / 2;
  const signed = Float32Array.from(inside, (isInside, k) =>
    isInside ? half - Math.sqrt(toOutside[k]) : Math.sqrt(toInside[k]) - half,
  );

  const between = (x: number, y: number): number => {
    const u = Math.min(Math.max((x - from[0]) / dx - 0.5, 0), width - 1);
    const v = Math.min(Math.max((y - from[1]) / dy - 0.5, 0), height - 1);
    const [i, j] = [Math.floor(u), Math.floor(v)];
    const along = (row: number): number =>
      (i + 1 - u) * signed[row * width + i] + (u - i) * signed[row * width + Math.ceil(u)];
    return (j + 1 - v) * along(j) + (v - j) * along(Math.ceil(v));
  };
  if (isEndless) return fromDistance(between);
  const frame = box(from, to);
  return fromDistance((x, y, z) => Math.max(between(x, y), frame.distance(x, y, z)), from, to);
}

/**
 * Along one line, replaces f(p) by the least f(q) + (p - q)^2: the lower envelope of parabolas, after Felzenszwalb and
 * Huttenlocher, Theory of Computing 8 (2012) 415.
 */
function spread(values: Float64Array, start: number, stride: number, count: number, spacing: number): void {
  const f = Float64Array.from({ length: count }, (_, k) => values[start + k * stride] / (spacing * spacing));
  const crossing = (p: number, q: number): number => (f[p] + p * p - f[q] - q * q) / (2 * (p - q));

  // The parabolas of the envelope, and where each takes over.
  const apexes = [0];
  const starts = [-Infinity];
  for (let p = 1; p < count; p++) {
    while (crossing(p, apexes[apexes.length - 1]) <= starts[starts.length - 1]) {
      apexes.pop();
      starts.pop();
    }
    starts.push(crossing(p, apexes[apexes.length - 1]));
    apexes.push(p);
  }

  for (let p = 0, k = 0; p < count; p++) {
    while (starts[k + 1] < p) k++;
    const gap = p - apexes[k];
    values[start + p * stride] = (f[apexes[k]] + gap * gap) * spacing * spacing;
  }
}
