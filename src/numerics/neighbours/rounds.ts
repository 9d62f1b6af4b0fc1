import type { Heap } from "../../core/heap.ts";
import { startOfPart } from "../../core/threads/recipe.ts";
import { grainOf } from "../../core/threads/task.ts";
import type { Address } from "../kernel.ts";
import { loadSearchKernel } from "./kernels.ts";
import type { NeighbourList } from "./neighbour-list.ts";

/** About the nanoseconds that the force of a pair takes. */
const PAIR_COST = 4;
const [FEWEST_BLOCKS, MOST_BLOCKS] = [16, 256];
/** A block has this many grains of work at least. */
const GRAINS_PER_BLOCK = 2;

export interface Round {
  /** Holds, for each block, its first pair and the one after its last. */
  readonly blocks: Address;
  readonly count: number;
  /** Of a block, in nanoseconds. */
  readonly cost: number;
}

/**
 * Cuts a list of pairs into blocks, and deals those into rounds in which no two blocks touch the same ball. Threads
 * can then add to both balls of a pair, and each ball gets its terms in an order that follows from the list alone.
 */
export class Rounds {
  all: Round[] = [];

  private bounds: Int32Array;
  private marks: Int32Array;

  constructor(private readonly heap: Heap) {
    this.bounds = heap.int32(2);
    this.marks = heap.int32(0);
  }

  plan(list: NeighbourList): void {
    const { heap } = this;
    const { pairCount } = list;
    const fitting = Math.floor((pairCount * PAIR_COST) / (GRAINS_PER_BLOCK * grainOf(heap)));
    const blocks = fitting < FEWEST_BLOCKS ? 1 : Math.min(fitting, pairCount, MOST_BLOCKS);
    const cost = (pairCount * PAIR_COST) / blocks;
    this.bounds = heap.atLeast(this.bounds, 2 * blocks);
    const { bounds } = this;

    let at = 0;
    this.all = (blocks === 1 ? [[0]] : this.deal(list, blocks)).map((members) => {
      const round = { blocks: bounds.byteOffset + 4 * at, count: members.length, cost };
      for (const block of members) {
        bounds[at++] = startOfPart(block, blocks, pairCount);
        bounds[at++] = startOfPart(block + 1, blocks, pairCount);
      }
      return round;
    });
  }

  /** Each block marks the stretches of slots that it touches, a bit for each, and joins the first round that is clear of them. */
  private deal({ slots, pairCount, pairs }: NeighbourList, blocks: number): number[][] {
    const { heap } = this;
    const words = Math.ceil(blocks / 2);
    let shift = 0;
    while ((slots - 1) >> shift >= 32 * words) shift++;
    this.marks = heap.atLeast(this.marks, blocks * words).fill(0);
    const { marks } = this;
    loadSearchKernel(heap).markReach.run(
      blocks,
      pairCount / blocks,
      blocks,
      pairCount,
      pairs.byteOffset,
      shift,
      words,
      marks.byteOffset,
    );

    // A round's marks are gathered in those of its first block.
    const clash = (first: number, block: number): boolean => {
      for (let k = 0; k < words; k++) if (marks[first * words + k] & marks[block * words + k]) return true;
      return false;
    };
    const rounds: number[][] = [];
    for (let block = 0; block < blocks; block++) {
      const round = rounds.find((members) => !clash(members[0], block));
      if (round) {
        round.push(block);
        for (let k = 0; k < words; k++) marks[round[0] * words + k] |= marks[block * words + k];
      } else rounds.push([block]);
    }
    return rounds;
  }
}
