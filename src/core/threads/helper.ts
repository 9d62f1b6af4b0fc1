import { PAGE } from "../heap.ts";
import { Board, JOB, PAGES, POSTED, RETIRED, TASK } from "./board.ts";
import { follow, type Recipe, type Work } from "./recipe.ts";

/** What a helper is told: its place in the team, then a memory, then the tasks on that memory as they come up. */
export type Briefing =
  | { board: SharedArrayBuffer; thread: number; threads: number }
  | { memory: WebAssembly.Memory }
  | { recipe: Recipe };

/** In milliseconds: how long a helper spins for the next job at most, and sleeps before it ends. */
const [LONGEST_SPIN, IDLE] = [0.4, 5000];

/** The life of a helper thread. Returns the handler of its messages; `end` ends the thread. */
export function helper(end: () => void): (briefing: Briefing) => void {
  let board: Board;
  let memory: WebAssembly.Memory;
  let [thread, threads, received, seen, pages] = [0, 0, 0, 0, 0];
  let spin = LONGEST_SPIN;
  let recipes: Recipe[] = [];
  let works: Work[] = [];

  const find = (): Work => {
    const { words } = board;
    // This thread may not have heard yet that the memory has grown.
    if (pages < words[PAGES]) pages = memory.buffer.byteLength / PAGE;
    if (pages < words[PAGES]) pages = memory.grow(0);
    works[words[TASK]] ??= follow(recipes[words[TASK]], memory);
    return works[words[TASK]];
  };

  /** Spinning that brings no job is cut down, since the core may be wanted by the very thread that is waited for. */
  const awaitJob = (): boolean => {
    const hasCome = board.spin(JOB, seen, spin);
    spin = hasCome ? Math.min(LONGEST_SPIN, 2 * spin) : Math.max(LONGEST_SPIN / 32, spin / 2);
    return hasCome || board.sleep(JOB, seen, IDLE);
  };

  return (briefing) => {
    received++;
    if ("board" in briefing)
      [board, thread, threads] = [new Board(briefing.board), briefing.thread, briefing.threads];
    else if ("memory" in briefing) [memory, recipes, works, pages] = [briefing.memory, [], [], 0];
    else recipes.push(briefing.recipe);

    for (;;) {
      const job = Atomics.load(board.words, JOB);
      // Messages arrive only while no handler runs.
      if (Atomics.load(board.words, POSTED) > received) return;
      if (job !== seen) board.take(job, thread, threads, find);
      seen = job;
      if (awaitJob()) continue;
      Atomics.store(board.words, RETIRED, 1);
      return end();
    }
  };
}
