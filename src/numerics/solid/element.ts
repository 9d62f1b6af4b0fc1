/*
 * The triangle of Crouzeix and Raviart (1973): quadratic displacement with a cubic bubble, and a volume change that is
 * linear within each triangle. It is stable up to the incompressible limit. Nodes 0 to 2 are the corners, anticlockwise;
 * node 3 + k is the middle of the side from corner k to the next; node 6 holds the height of the bubble.
 */
export const NODES = 7;
export const POINTS = 6;

const [INNER, OUTER] = [0.4459484909159649, 0.09157621350977074];
const [HEAVY, LIGHT] = [0.22338158967801147, 0.10995174365532187];

/** Dunavant's rule of degree 4: three barycentric coordinates for each point, and weights that sum to 1. */
export const PLACES = Float64Array.from(
  [INNER, OUTER].flatMap((a) =>
    [0, 1, 2].flatMap((far) => [0, 1, 2].map((k) => (k === far ? 1 - 2 * a : a))),
  ),
);
export const WEIGHTS = Float64Array.of(HEAVY, HEAVY, HEAVY, LIGHT, LIGHT, LIGHT);

/** Writes the shape functions at the barycentric coordinates a, b, c. */
export function shapesAt(a: number, b: number, c: number, out: Float64Array): Float64Array {
  out[0] = a * (2 * a - 1);
  out[1] = b * (2 * b - 1);
  out[2] = c * (2 * c - 1);
  out[3] = 4 * a * b;
  out[4] = 4 * b * c;
  out[5] = 4 * c * a;
  out[6] = 27 * a * b * c;
  return out;
}

function tabulate(row: (a: number, b: number, c: number) => Iterable<number>): Float64Array {
  const rows = Array.from(WEIGHTS, (_, q) => [...row(PLACES[3 * q], PLACES[3 * q + 1], PLACES[3 * q + 2])]);
  return Float64Array.from(rows.flat());
}

/** By point and node: the shape functions, and their derivatives towards corner 1 and towards corner 2. */
export const SHAPES = tabulate((a, b, c) => shapesAt(a, b, c, new Float64Array(NODES)));
export const TOWARDS_1 = tabulate((a, b, c) => [
  1 - 4 * a,
  4 * b - 1,
  0,
  4 * (a - b),
  4 * c,
  -4 * c,
  27 * c * (a - b),
]);
export const TOWARDS_2 = tabulate((a, b, c) => [
  1 - 4 * a,
  0,
  4 * c - 1,
  -4 * b,
  4 * b,
  4 * (a - c),
  27 * b * (a - c),
]);

/** Writes the matrix that replaces values at the points by their best linear fit under the given volumes. */
export function linearFit(volumes: Float64Array, out: Float64Array): void {
  out.fill(0);
  const dot = (u: number[], v: number[]): number =>
    u.reduce((sum, each, q) => sum + volumes[q] * each * v[q], 0);
  // Gram and Schmidt's orthogonal basis.
  const basis: number[][] = [];
  for (let k = 0; k < 3; k++) {
    const own = basis.reduce(
      (rest, earlier) =>
        rest.map((each, q) => each - (earlier[q] * dot(rest, earlier)) / dot(earlier, earlier)),
      Array.from(WEIGHTS, (_, q) => PLACES[3 * q + k]),
    );
    basis.push(own);
    const norm = dot(own, own);
    for (let q = 0; q < POINTS; q++) {
      for (let p = 0; p < POINTS; p++) out[POINTS * q + p] += (own[q] * own[p] * volumes[p]) / norm;
    }
  }
}

/** Gauss's rule along a side: each point's share of the way, and its weight. */
export const SIDE_POINTS = 3;
export const SIDE_PLACES = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
export const SIDE_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

/** By point, for a side's start, middle and end: the shape functions and their derivatives. */
export const SIDE_SHAPES = SIDE_PLACES.map((s) => [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]);
export const SIDE_SLOPES = SIDE_PLACES.map((s) => [4 * s - 3, 4 - 8 * s, 4 * s - 1]);
