import type { Triple } from "../../numerics/grid.ts";

export interface DrawnCell {
  /** What messages call it, with its file. */
  readonly label: string;
  readonly type?: string;
  readonly values: ReadonlyMap<string, number>;
}

/** Cells with shapes. */
export interface Drawing {
  readonly shape: Triple;
  /** For each site, with x fastest: 0 for the medium, or 1 more than a position in `cells`. */
  readonly owners: Int32Array;
  readonly cells: readonly DrawnCell[];
}

/** For each cell, how many sites it has. */
export function sizesOfCells({ owners, cells }: Drawing): Int32Array {
  const sizes = new Int32Array(cells.length + 1);
  for (let site = 0; site < owners.length; site++) sizes[owners[site]]++;
  return sizes.subarray(1);
}

/** For each cell, its sites in rising order. Later cells may have covered all of them. */
export function sitesByCell({ owners, cells }: Drawing): number[][] {
  const sites = cells.map((): number[] => []);
  for (let site = 0; site < owners.length; site++) if (owners[site] > 0) sites[owners[site] - 1].push(site);
  return sites;
}

export function pointOf(site: number, [nx, ny]: Triple): Triple {
  return [site % nx, Math.floor(site / nx) % ny, Math.floor(site / (nx * ny))];
}
