import { acos, cos } from "../../../src/core/maths/index.ts";
import { perAxis, type Triple } from "../../../src/numerics/grid.ts";
import type { Lattice } from "../lattice.ts";

/** The covariance of the coordinates of a cell's sites: xx, yy, zz, xy, xz, yz. */
export type Covariance = Float64Array;

export const COVARIANCE_AXES = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** Counted afresh from the sites. */
export function covarianceOf(lattice: Lattice, entity: number): Covariance {
  const { coordinates } = lattice;
  const centroid = perAxis((axis) => lattice.centroid(axis, entity));
  const covariance = new Float64Array(6);
  lattice.forEachSiteOf(entity, (site) => {
    for (const [k, [a, b]] of COVARIANCE_AXES.entries())
      covariance[k] += (coordinates[a][site] - centroid[a]) * (coordinates[b][site] - centroid[b]);
  });
  return covariance.map((sum) => sum / lattice.cells.sites[entity]);
}

/** In sites: the long axis of the ellipse or ellipsoid with this covariance. In 2D, 4 sqrt(largest eigenvalue). */
export function lengthOf(covariance: Covariance, dimensions: number): number {
  const largest = dimensions === 3 ? largestOfThree(covariance) : largestOfTwo(covariance);
  return 2 * Math.sqrt((dimensions + 2) * Math.max(largest, 0));
}

function largestOfTwo(covariance: Covariance): number {
  const half = (covariance[0] - covariance[1]) / 2;
  return covariance[1] + half + Math.sqrt(half * half + covariance[3] * covariance[3]);
}

/** The trigonometric solution of the characteristic cubic (Smith 1961). */
function largestOfThree([xx, yy, zz, xy, xz, yz]: Covariance): number {
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const spread = Math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) / 6);
  if (spread < 1e-12) return mean;
  const determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz);
  const cosine = Math.min(1, Math.max(-1, determinant / (2 * spread * spread * spread)));
  return mean + 2 * spread * cos(acos(cosine) / 3);
}

/** A vector along which a cell is longest or shortest. Squaring a matrix over and over leaves its main eigenvector. */
export function principalAxis(covariance: Covariance, dimensions: number, which: "long" | "short"): Triple {
  const [xx, yy, zz, xy, xz, yz] = covariance;
  const rows = [
    [xx, xy, xz],
    [xy, yy, yz],
    [xz, yz, zz],
  ];
  // Adding a multiple of the identity keeps every eigenvalue positive.
  const [sign, shift] = which === "long" ? [1, 1] : [-1, 1 + xx + yy + zz];
  let matrix = perAxis((i) => perAxis((j) => sign * rows[i][j] + (i === j && i < dimensions ? shift : 0)));
  for (let round = 0; round < 24; round++) {
    const m = matrix;
    const trace = m[0][0] + m[1][1] + m[2][2];
    matrix = perAxis((i) => perAxis((j) => dot(m[i], m[j]) / (trace * trace)));
  }
  return matrix.reduce((best, row) => (dot(row, row) > dot(best, best) ? row : best));
}

function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
