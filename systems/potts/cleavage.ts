import type { Split } from "../cells/body.ts";
import type { Lattice } from "./lattice.ts";
import type { Potts } from "./potts.ts";
import { covarianceOf, principalAxis } from "./shape/inertia.ts";

/** Cuts a cell across an axis, so that the daughter gets her share of the sites. */
export function cleave(potts: Potts, mother: number, daughter: number, { axis, share }: Split): void {
  const { lattice } = potts;
  const [xs, ys, zs] = lattice.coordinates;
  const [ax, ay, az] =
    typeof axis === "string" ? principalAxis(covarianceOf(lattice, mother), lattice.dimensions, axis) : axis;
  const along = (site: number): number => ax * xs[site] + ay * ys[site] + az * zs[site];
  const sites = lattice.sitesOf(mother).sort((a, b) => along(b) - along(a) || a - b);
  const count = Math.min(Math.max(Math.round(share * sites.length), 1), sites.length - 1);
  potts.clearTallies(daughter);
  for (const site of sites.slice(0, count)) potts.give(site, daughter);
  handOverFragments(potts, daughter, mother);
  handOverFragments(potts, mother, daughter);
}

/** A straight cut through a bent cell leaves fragments. Those that touch the sister join her. */
function handOverFragments(potts: Potts, from: number, to: number): void {
  const { lattice } = potts;
  const links = linksOf(potts);
  const touchesSister = (site: number): boolean =>
    links.some((offset) => lattice.owners[site + offset] === to);
  const [, ...fragments] = piecesOf(lattice, lattice.sitesOf(from), links).sort(
    (a, b) => b.length - a.length,
  );
  for (const fragment of fragments)
    if (fragment.some(touchesSister)) for (const site of fragment) potts.give(site, to);
}

/** Sites hold together by their faces, and by their corners too if copies can cross those. */
export function linksOf({ lattice, copyNeighbours }: Potts): Int32Array {
  return copyNeighbours.length === lattice.faces.length ? lattice.faces : lattice.surrounding;
}

/** The connected pieces of a set of sites. */
export function piecesOf({ home }: Lattice, sites: Iterable<number>, links: Int32Array): number[][] {
  const left = new Set(sites);
  const pieces: number[][] = [];
  for (const start of left) {
    left.delete(start);
    const piece = [start];
    for (const site of piece) {
      for (const offset of links) if (left.delete(home[site + offset])) piece.push(home[site + offset]);
    }
    pieces.push(piece);
  }
  return pieces;
}
