import { Random } from "../../src/core/random.ts";
import type { Baseline } from "./stepper.ts";

const [SIDE, CELLS, BLOCK, TEMPERATURE, STIFFNESS] = [210, 1000, 5, 15, 2];
/** By the types of two sites, 3 a + b, where 0 is the medium. */
const CONTACT = Float64Array.of(0, 12, 6, 12, 6, 16, 6, 16, 6);

/** workloads/sorting.yaml, with an attempt for every site in each step. */
export function sorting(): Baseline {
  const random = new Random(1, "baseline");
  const owners = new Int32Array(SIDE * SIDE);
  const types = Uint8Array.from({ length: CELLS + 1 }, (_, cell) => cell && 1 + random.below(2));
  const areas = new Int32Array(CELLS + 1).fill(BLOCK * BLOCK);
  const blocks = SIDE / BLOCK;
  const remoteness = (k: number): number =>
    Math.hypot((k % blocks) - blocks / 2, Math.floor(k / blocks) - blocks / 2);
  const central = [...Array(blocks * blocks).keys()]
    .sort((a, b) => remoteness(a) - remoteness(b))
    .slice(0, CELLS);
  for (const [index, k] of central.entries()) {
    for (let row = 0; row < BLOCK; row++) {
      const start = (Math.floor(k / blocks) * BLOCK + row) * SIDE + (k % blocks) * BLOCK;
      owners.fill(index + 1, start, start + BLOCK);
    }
  }
  const neighbours = Int32Array.from({ length: 8 * owners.length }, (_, k) => {
    const [site, around] = [k >> 3, (k & 7) < 4 ? k & 7 : (k & 7) + 1];
    const [x, y] = [(site % SIDE) + (around % 3) - 1, Math.floor(site / SIDE) + Math.floor(around / 3) - 1];
    return ((y + SIDE) % SIDE) * SIDE + ((x + SIDE) % SIDE);
  });

  const attempt = (link: number): void => {
    const site = link >> 3;
    const loser = owners[site];
    const gainer = owners[neighbours[link]];
    if (loser === gainer) return;
    let change = 0;
    for (let k = 8 * site; k < 8 * site + 8; k++) {
      const other = owners[neighbours[k]];
      if (other !== gainer) change += CONTACT[3 * types[gainer] + types[other]];
      if (other !== loser) change -= CONTACT[3 * types[loser] + types[other]];
    }
    if (gainer > 0) change += STIFFNESS * (1 + 2 * (areas[gainer] - BLOCK * BLOCK));
    if (loser > 0) change += STIFFNESS * (1 - 2 * (areas[loser] - BLOCK * BLOCK));
    if (change > 0 && random.uniform() >= Math.exp(-change / TEMPERATURE)) return;
    owners[site] = gainer;
    areas[gainer]++;
    areas[loser]--;
  };

  return {
    tick: 1,
    advance(): void {
      for (let k = 0; k < owners.length; k++) attempt(random.below(neighbours.length));
    },
    observe(): Record<string, number> {
      let [between, mixed] = [0, 0];
      for (const [link, neighbour] of neighbours.entries()) {
        const [a, b] = [owners[link >> 3], owners[neighbour]];
        if (a === b || a === 0 || b === 0) continue;
        between++;
        if (types[a] !== types[b]) mixed++;
      }
      return { sorting_index: 1 - mixed / between };
    },
  };
}
