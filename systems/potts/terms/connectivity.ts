import * as z from "zod";
import { Expression, expression } from "../../../src/model/settings.ts";
import type { Triple } from "../../../src/numerics/grid.ts";
import { nearestSteps } from "../neighbourhood.ts";
import { defineEnergyTerm, FORBIDDEN } from "../term.ts";

/**
 * Keeps a cell in one piece. It may lose a site only if its own sites round that one hang together by their faces,
 * and gain only a site that it touches.
 *
 *     energy: { connectivity: true }
 *     energy: { connectivity: { penalty: 5000 } }
 */
export const connectivityTerm = defineEnergyTerm({
  key: "connectivity",
  schema: z
    .union([expression, z.strictObject({ penalty: expression })])
    .describe(
      "While this holds, a copy that could split the cell is refused; or such a copy costs a penalty",
    ),
  inherit: "always",

  build({ lattice }, settings) {
    const { owners, surrounding, dimensions } = lattice;
    const adjacent = adjacency(nearestSteps(dimensions, surrounding.length));
    const isStrict = settings.coefficient((own) => (own instanceof Expression ? own : undefined));
    const penalty = settings.coefficient((own) => (own instanceof Expression ? undefined : own.penalty), {
      must: "zero or more",
    });

    const costFor = (entity: number): number =>
      isStrict.values[entity] ? FORBIDDEN : penalty.values[entity];
    return {
      change(site, _source, gainer, loser) {
        let ofGainer = 0;
        let ofLoser = 0;
        for (let k = 0; k < surrounding.length; k++) {
          const owner = owners[site + surrounding[k]];
          ofGainer |= +(owner === gainer) << k;
          ofLoser |= +(owner === loser) << k;
        }
        const splitting = costFor(loser);
        return (
          (ofGainer === 0 ? costFor(gainer) : 0) +
          (splitting && !isOnePiece(ofLoser, adjacent) ? splitting : 0)
        );
      },
    };
  },
});

/** For each of some sites, a bit for each other one that shares a face with it. */
function adjacency(steps: readonly Triple[]): Int32Array {
  const shareFace = (a: Triple, b: Triple): boolean =>
    Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]) + Math.abs(a[2] - b[2]) === 1;
  return Int32Array.from(steps, (a) =>
    steps.reduce((bits, b, k) => (shareFace(a, b) ? bits | (1 << k) : bits), 0),
  );
}

/** A flood fill over a set of bits, from the lowest. */
function isOnePiece(sites: number, adjacent: Int32Array): boolean {
  let front = sites & -sites;
  let left = sites ^ front;
  while (front !== 0 && left !== 0) {
    const k = 31 - Math.clz32(front);
    const reached = adjacent[k] & left;
    left ^= reached;
    front = (front ^ (1 << k)) | reached;
  }
  return left === 0;
}
