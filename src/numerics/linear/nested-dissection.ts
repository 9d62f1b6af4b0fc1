import type { SparseMatrix } from "./sparse-matrix.ts";

/** Sets of this many unknowns are not divided further. */
const LEAF = 24;

/** A set of unknowns that is eliminated after its children, which it separates from each other. */
export interface Separator {
  readonly unknowns: Int32Array;
  readonly children: readonly Separator[];
}

/**
 * George's nested dissection by coordinates: cuts the unknowns at the middle of their longest extent, and so on.
 * Two unknowns are neighbours if any of `patterns` couples them. Coordinates should count grid cells.
 * Unknowns whose coordinates are NaN may be coupled to all others, and come last.
 */
export function dissect(
  patterns: readonly SparseMatrix[],
  coordinates: readonly ArrayLike<number>[],
): Separator {
  const { rows } = patterns[0];
  const beyondCut = new Int32Array(rows);
  let cuts = 0;

  const touchesFarSide = (unknown: number): boolean =>
    patterns.some(({ starts, columns }) => {
      for (let k = starts[unknown]; k < starts[unknown + 1]; k++)
        if (beyondCut[columns[k]] === cuts) return true;
      return false;
    });

  const divide = (unknowns: Int32Array): Separator => {
    const { along, low, high } = longestExtent(unknowns, coordinates);
    if (unknowns.length <= LEAF || low === high) return { unknowns, children: [] };
    cuts++;
    const far = unknowns.filter((unknown) => along[unknown] > (low + high) / 2);
    for (const unknown of far) beyondCut[unknown] = cuts;
    const near: number[] = [];
    const separator: number[] = [];
    for (const unknown of unknowns) {
      if (beyondCut[unknown] !== cuts) (touchesFarSide(unknown) ? separator : near).push(unknown);
    }
    return { unknowns: Int32Array.from(separator), children: [Int32Array.from(near), far].map(divide) };
  };

  const all = Int32Array.from({ length: rows }, (_, unknown) => unknown);
  const border = all.filter((unknown) => Number.isNaN(coordinates[0][unknown]));
  const placed = divide(all.filter((unknown) => !Number.isNaN(coordinates[0][unknown])));
  return border.length > 0 ? { unknowns: border, children: [placed] } : placed;
}

interface Extent {
  readonly along: ArrayLike<number>;
  readonly low: number;
  readonly high: number;
}

function longestExtent(unknowns: Int32Array, coordinates: readonly ArrayLike<number>[]): Extent {
  const extents = coordinates.map((along) => {
    let low = Infinity;
    let high = -Infinity;
    for (let k = 0; k < unknowns.length; k++) {
      low = Math.min(low, along[unknowns[k]]);
      high = Math.max(high, along[unknowns[k]]);
    }
    return { along, low, high };
  });
  return extents.reduce((best, extent) => (extent.high - extent.low > best.high - best.low ? extent : best));
}
