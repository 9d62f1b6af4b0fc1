import type { Heap } from "../../../src/core/heap.ts";

const RUN = 4;
/** Where the parts of the table start. */
const [BIT_COUNT, OFFSETS, PAIR_OFFSETS, LENGTH] = [2, 4, 68, 132];

/** The bits that it takes to say in which direction, out of half a neighbourhood, a pair lies. */
export function directionBitsOf(neighbours: Int32Array): number {
  return 32 - Math.clz32(neighbours.length / 2 - 1);
}

/**
 * A neighbourhood as the kernel reads it: covered by runs of four sites in a row, with a bit for each site of a run.
 * The table holds the 64-bit set of those that are neighbours and the number of bits; then for each bit its offset;
 * then for each bit the offset of the pair that it makes with the centre.
 */
export function stencilOf(heap: Heap, neighbours: Int32Array): Int32Array {
  const covered: number[] = [];
  for (const offset of neighbours.toSorted())
    if (!covered.includes(offset)) for (let k = 0; k < RUN; k++) covered.push(offset + k);
  const table = heap.int32(LENGTH);
  table[BIT_COUNT] = covered.length;
  table.set(covered, OFFSETS);
  const half = neighbours.length / 2;
  for (const [k, offset] of neighbours.entries()) {
    const bit = covered.indexOf(offset);
    table[bit >> 5] |= 1 << (bit & 31);
    // A pair goes by its first site, which for a neighbour in the second half is the neighbour.
    table[PAIR_OFFSETS + bit] = k < half ? k : (offset << directionBitsOf(neighbours)) + k - half;
  }
  return table;
}
