import { InputError, RunError } from "../errors.ts";
import { type Heap, PAGE } from "../heap.ts";
import { Board, LEFT, MAX_PARTS, PAGES, POSTED, RETIRED } from "./board.ts";
import type { Briefing } from "./helper.ts";
import type { Recipe, Work } from "./recipe.ts";

/** A thread that runs `helper`. */
export interface HelperThread {
  post(briefing: Briefing): void;
  end(): void;
}

/** The platform's way to start one. It calls `onDeath` if the thread fails to start or stops. */
export type StartHelper = (onDeath: (reason: string) => void) => HelperThread;

/** These serve tests of the threaded paths. */
export interface TeamOptions {
  /** In place of `GRAIN`. It changes the order of sums. */
  grain?: number;
  /** Starts the helpers at once, and leaves them a part of every job however late they come. */
  insists?: boolean;
  /** The seconds after which a helper that has not finished its part counts as dead. */
  patience?: number;
}

/** The least work in a part, in nanoseconds. */
export const GRAIN = 5000;
/**
 * Helpers are started once a run has done this much work that could be shared, in nanoseconds. Before the first tick it
 * takes more, so that they can only hasten it.
 */
const [WORTH_STARTING, LONG_START] = [20e6, 300e6];
/** In milliseconds: the leader's spin at the end of a job, and each of its sleeps after that. */
const [SPIN, NAP] = [0.2, 100];
/** In milliseconds: the most gain that is remembered, the loss that sends the helpers to rest, and that rest's bounds. */
const [MOST_CREDIT, MOST_DEBT, SHORTEST_REST, LONGEST_REST] = [20, 4, 20, 640];

/** For a user who has not chosen. More than eight seldom pay. */
export function usualThreads(cores: number): number {
  return Math.min(cores, 8);
}

/**
 * The threads of one run: the calling one, which leads, and its helpers. The leader does every part that no helper
 * has taken, so it never waits for one to start or to wake.
 */
export class Team {
  readonly threads: number;
  readonly grain: number;
  /** How many parts the helpers have done. */
  helped = 0;
  /** Set at the first tick. */
  isUnderWay = false;

  private board?: Board;
  private helpers: HelperThread[] = [];
  private heap?: Heap;
  /** The number under which the helpers know each task on that heap. */
  private readonly tasks = new Map<Recipe, number>();
  private death?: string;
  private workSoFar = 0;
  /** The time that the helpers have saved lately, less that spent waiting for them. */
  private credit = 0;
  private rest = SHORTEST_REST;
  private restsUntil = 0;
  private work?: Work;
  private readonly find = (): Work => this.work as Work;

  constructor(
    threads: number,
    private readonly startHelper: StartHelper,
    private readonly options: TeamOptions = {},
  ) {
    if (!Number.isInteger(threads) || threads < 1)
      throw new InputError(`a run takes a whole number of threads from 1 up, not ${threads}`);
    this.threads = Math.min(threads, MAX_PARTS);
    this.grain = options.grain ?? GRAIN;
  }

  /** Whether to share a job of so many nanoseconds. */
  wants(nanoseconds: number): boolean {
    if (this.threads === 1) return false;
    this.workSoFar += nanoseconds;
    const isWorthIt = this.workSoFar >= (this.isUnderWay ? WORTH_STARTING : LONG_START);
    return this.options.insists || (isWorthIt && performance.now() >= this.restsUntil);
  }

  /** Does all parts of a job, and returns the sum of their results in order. `work` is the leader's own copy. */
  share(
    heap: Heap,
    recipe: Recipe,
    work: Work,
    parts: number,
    count: number,
    args: readonly number[],
  ): number {
    if (this.death !== undefined) this.fail(this.death);
    const board = this.muster();
    const task = this.teach(heap, recipe);
    board.words[PAGES] = Math.ceil(heap.size / PAGE);
    this.work = work;

    const start = performance.now();
    const job = board.offer(task, parts, count, args);
    const offered = performance.now();
    const taken = board.take(job, 0, this.threads, this.find, this.options.insists ? 1 : 0);
    const worked = performance.now() - offered;
    this.join(board);
    this.helped += parts - taken;
    if (taken > 0) this.weigh((worked * parts) / taken - (performance.now() - start));

    const { fault, results } = board;
    if (fault !== undefined) this.fail(fault);
    let sum = 0;
    for (let part = 0; part < parts; part++) sum += results[part];
    return sum;
  }

  /** Ends the helpers. Others are started if there is more to do. */
  dismiss(): void {
    for (const thread of this.helpers) thread.end();
    this.helpers = [];
    this.board = this.heap = this.death = undefined;
  }

  private muster(): Board {
    if (this.board && Atomics.load(this.board.words, RETIRED) === 0) return this.board;
    this.dismiss();
    const board = new Board();
    const onDeath = (reason: string): void => {
      if (this.board === board && Atomics.load(board.words, RETIRED) === 0) this.death ??= reason;
    };
    this.board = board;
    board.words[POSTED] = 1;
    for (let thread = 1; thread < this.threads; thread++) {
      try {
        this.helpers.push(this.startHelper(onDeath));
      } catch (error) {
        this.fail(`it could not be started (${(error as Error).message})`);
      }
      this.helpers[thread - 1].post({ board: board.buffer, thread, threads: this.threads });
    }
    return board;
  }

  private teach(heap: Heap, recipe: Recipe): number {
    const { tasks } = this;
    if (heap !== this.heap) {
      this.heap = heap;
      tasks.clear();
      this.brief({ memory: heap.memory });
    }
    if (!tasks.has(recipe)) {
      tasks.set(recipe, tasks.size);
      this.brief({ recipe });
    }
    return tasks.get(recipe) as number;
  }

  private brief(briefing: Briefing): void {
    Atomics.add((this.board as Board).words, POSTED, 1);
    for (const thread of this.helpers) thread.post(briefing);
  }

  /** No event can tell a waiting thread of a death, so it counts its naps; time in which it is suspended counts as one. */
  private join(board: Board): void {
    const { patience = 20 } = this.options;
    for (let left = Atomics.load(board.words, LEFT); left > 0; left = Atomics.load(board.words, LEFT)) {
      if (board.spin(LEFT, left, SPIN)) continue;
      for (let naps = 1; !(MAY_SLEEP ? board.sleep(LEFT, left, NAP) : board.spin(LEFT, left, NAP)); naps++)
        if (naps * NAP >= 1000 * patience) this.fail(`it has not answered for ${patience} s`);
    }
  }

  /** Helpers that lose their cores in mid-part cost more than they save. They then rest, for longer each time. */
  private weigh(saved: number): void {
    this.credit = Math.min(this.credit + saved, MOST_CREDIT);
    if (this.credit === MOST_CREDIT) this.rest = SHORTEST_REST;
    if (this.credit > -MOST_DEBT) return;
    this.credit = 0;
    this.restsUntil = performance.now() + this.rest;
    this.rest = Math.min(2 * this.rest, LONGEST_REST);
  }

  private fail(reason: string): never {
    this.dismiss();
    throw new RunError(`a thread of the run failed: ${reason}. One thread gives the same results`);
  }
}

/** A page's own thread may not. */
const MAY_SLEEP = !("document" in globalThis);
