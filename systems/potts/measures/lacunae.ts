import { compileValue } from "../../../src/expr/compile.ts";
import { LENGTH, NUMBER, power } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import { number } from "../../../src/expr/tree.ts";
import { reducedTerm } from "../../../src/model/language/reductions.ts";
import { MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";

/** Adds `lacunae(least)`: the number of pools of medium that touch no wall or closed edge, of at least that size. */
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

function countPools({ lattice, walls }: Potts, leastSites: number): number {
  const { owners, home, faces } = lattice;
  const seen = new Uint8Array(owners.length);
  let count = 0;
  lattice.forEachSite((start) => {
    if (owners[start] !== MEDIUM || seen[start]) return;
    seen[start] = 1;
    const pool = [start];
    let isEnclosed = true;
    for (const site of pool) {
      for (const offset of faces) {
        const next = home[site + offset];
        if (walls.has(owners[next])) isEnclosed = false;
        if (owners[next] !== MEDIUM || seen[next]) continue;
        seen[next] = 1;
        pool.push(next);
      }
    }
    if (isEnclosed && pool.length >= leastSites) count++;
  });
  return count;
}
