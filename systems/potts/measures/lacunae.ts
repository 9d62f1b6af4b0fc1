import { compileValue } from "../../../src/expr/compile.ts";
import { LENGTH, NUMBER, power } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { number } from "../../../src/expr/tree.ts";
import { reducedTerm } from "../../../src/model/language/reductions.ts";
import { MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";

/** Adds `lacunae(least)`: the number of pools of medium that cells enclose, of at least that size. */
export function defineLacunae(potts: Potts): void {
  const { model, lattice } = potts;
  model.scope.defineForm("lacunae", (call, checker) => {
    requireArguments(call, 0, 1);
    const dimension = power(LENGTH, lattice.dimensions);
    const tree = call.args[0] ? checker.within(model.scope).expect(call.args[0], dimension).tree : number(0);
    const least = compileValue(tree);
    return reducedTerm("lacunae()", NUMBER, [tree], () =>
      countPools(potts, least() / lattice.siteSize - 1e-9),
    );
  });
}

/** A pool is open if it touches a wall or a closed edge, or reaches all the way round a periodic axis. */
function countPools({ lattice, walls }: Potts, leastSites: number): number {
  const { owners, home, faces } = lattice;
  const seen = new Uint8Array(owners.length);
  /** The number that a site would have if the way to it from its pool's start were not folded at the seams. */
  const unfolded = new Float64Array(owners.length);
  let count = 0;
  lattice.forEachSite((start) => {
    if (owners[start] !== MEDIUM || seen[start]) return;
    seen[start] = 1;
    unfolded[start] = start;
    const pool = [start];
    let isEnclosed = true;
    for (const site of pool) {
      for (const offset of faces) {
        const next = home[site + offset];
        if (walls.has(owners[next])) isEnclosed = false;
        if (owners[next] !== MEDIUM) continue;
        if (!seen[next]) {
          seen[next] = 1;
          unfolded[next] = unfolded[site] + offset;
          pool.push(next);
        } else if (unfolded[next] !== unfolded[site] + offset) isEnclosed = false;
      }
    }
    if (isEnclosed && pool.length >= leastSites) count++;
  });
  return count;
}
