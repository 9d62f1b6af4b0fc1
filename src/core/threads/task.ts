import type { Heap } from "../heap.ts";
import { MAX_PARTS } from "./board.ts";
import { follow, type Recipe, startOfPart, type Work } from "./recipe.ts";
import { GRAIN } from "./team.ts";

export { MAX_PARTS };

/** A job of fewer parts gains less from threads than it loses by moving its data between their caches. */
const FEWEST_PARTS = 8;

export function grainOf({ team }: Heap): number {
  return team ? team.grain : GRAIN;
}

/** The number of parts for `count` items of about `cost` nanoseconds each. The number of threads has no say in it. */
export function countParts(heap: Heap, count: number, cost: number): number {
  const grains = (count * cost) / grainOf(heap);
  if (!(grains >= FEWEST_PARTS)) return 1;
  // A power of two goes evenly into the usual numbers of threads.
  let parts = MAX_PARTS;
  while (parts > grains) parts /= 2;
  return Math.min(parts, count);
}

/**
 * A loop over items in the heap that the run's threads can share. No part may read what another writes. As the parts
 * and the order of their sum are the same whoever does them, so are all bits of the result.
 */
export class Task<Args extends number[] = number[]> {
  /** How many parts the last job had. */
  parts = 1;

  constructor(
    private readonly heap: Heap,
    private readonly recipe: Recipe,
    private readonly work: Work = follow(recipe, heap.memory),
  ) {}

  /** Does all items as one part, on this thread. */
  runWhole(count: number, ...args: Args): number {
    return this.work(0, count, 0, ...args) ?? 0;
  }

  /** Does `count` items of about `cost` nanoseconds each, and returns the sum of what the parts return. */
  run(count: number, cost: number, ...args: Args): number {
    const { heap, recipe, work } = this;
    const parts = countParts(heap, count, cost);
    this.parts = parts;
    if (parts === 1) return work(0, count, 0, ...args) ?? 0;
    if (heap.team?.wants(count * cost)) return heap.team.share(heap, recipe, work, parts, count, args);

    let sum = 0;
    for (let part = 0; part < parts; part++)
      sum += work(startOfPart(part, parts, count), startOfPart(part + 1, parts, count), part, ...args) ?? 0;
    return sum;
  }
}
