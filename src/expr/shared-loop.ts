import { Heap, type HeapArray } from "../core/heap.ts";
import * as maths from "../core/maths/index.ts";
import { MAX_ARGUMENTS } from "../core/threads/board.ts";
import { countParts, Task } from "../core/threads/task.ts";

/** The sites of a loop: the first so many, or those listed. */
export type Sites = number | Int32Array;

/** Sums are taken over blocks of so many sites, and then over the blocks, whoever works out each. */
export const BLOCK = 256;
/** About the nanoseconds of a line of code, of a call of a function, and of copying a byte. */
const [LINE_COST, CALL_COST, BYTE_COST] = [0.3, 8, 0.05];
/** The share of a loop's time that may go into copying inputs to where other threads can see them. */
const MOST_COPYING = 0.15;

/** Code that runs `body` for the sites number `from` up to `to`. */
export function overSites(body: string, from = "0", to?: string): string {
  return `if (typeof sites === "number") for (let i = ${from}; i < ${to ?? "sites"}; i++) {\n${body}\n}
else for (let k = ${from}; k < ${to ?? "sites.length"}; k++) {\nconst i = sites[k];\n${body}\n}`;
}

/** The same for block number `block` of `count` sites. `body` adds to `sums`, which start at 0. */
export function overBlock(body: string, sums: readonly string[]): string {
  const end = `const end = Math.min(count, (block + 1) * ${BLOCK});`;
  return [...sums.map((sum) => `let ${sum} = 0;`), end, overSites(body, `block * ${BLOCK}`, "end")].join(
    "\n",
  );
}

/**
 * The body of a compiled loop, for the threads of a run. They can take it if its outputs lie in the heap and it
 * reads only numbers, arrays and portable functions; otherwise the caller runs its own copy, to the same bits.
 */
export class SharedLoop {
  /** After a `run` that returned true: each sum, or nothing if the body stopped. */
  totals?: number[];

  private readonly cost: number;
  private heap?: Heap;
  /** By the kinds of its values. */
  private readonly tasks = new Map<string, Task>();
  private copies?: Uint8Array;
  private blockSums?: Float64Array;

  /** `names` are the inputs and then the outputs of `body`. It may add to `sums`, and stop by `return`. */
  constructor(
    private readonly body: string,
    private readonly names: readonly string[],
    private readonly sums?: readonly string[],
  ) {
    this.cost =
      LINE_COST * (1 + body.split("\n").length) + CALL_COST * (body.match(/\bh\d+\(/g)?.length ?? 0);
  }

  isWorthSharing(sites: Sites, output?: Float64Array): boolean {
    const heap = this.heap ?? (output && Heap.of(output));
    this.heap = heap;
    return heap?.team !== undefined && countParts(heap, sizeOf(sites), this.cost) > 1;
  }

  /** Returns false, having done nothing, if the threads cannot take these values. */
  run(sites: Sites, inputs: readonly unknown[], outputs: readonly Float64Array[]): boolean {
    const heap = this.heap as Heap;
    const count = sizeOf(sites);
    const values = [...inputs, ...outputs, sites];
    const kinds = values.map(kindOf);
    if (kinds.includes(undefined) || 2 * values.length + 2 > MAX_ARGUMENTS) return false;
    if (outputs.some((output) => Heap.of(output) !== heap || this.isReadAcross(output, inputs))) return false;
    const bytes = values
      .filter(isHeapArray)
      .reduce((sum, array) => sum + (Heap.of(array) === heap ? 0 : padded(array)), 0);
    if (bytes * BYTE_COST > MOST_COPYING * count * this.cost || !heap.team?.wants(count * this.cost))
      return false;

    const args = this.describe(heap, values, bytes);
    const key = kinds.join();
    const task = this.tasks.get(key) ?? new Task(heap, { source: this.source(kinds as string[]) });
    this.tasks.set(key, task);
    const { sums } = this;
    if (!sums) {
      task.run(count, this.cost, count, 0, ...args);
      return true;
    }

    const blocks = Math.ceil(count / BLOCK);
    const blockSums = heap.atLeast(this.blockSums ?? heap.float64(0), blocks * sums.length);
    this.blockSums = blockSums;
    const done = task.run(blocks, BLOCK * this.cost, count, blockSums.byteOffset, ...args);
    const totals = sums.map(() => 0);
    for (let k = 0; k < blocks * sums.length; k++) totals[k % sums.length] += blockSums[k];
    this.totals = done === blocks ? totals : undefined;
    return true;
  }

  /** Whether one site may read what another writes. */
  private isReadAcross(output: Float64Array, inputs: readonly unknown[]): boolean {
    return inputs.some((input, k) => {
      if (!isHeapArray(input) || Heap.of(input) !== this.heap) return false;
      const offset = input.byteOffset - output.byteOffset;
      if (offset >= output.byteLength || -offset >= input.byteLength) return false;
      return offset !== 0 || new RegExp(`\\b${this.names[k]}\\[(?!i\\])`).test(this.body);
    });
  }

  /** A number stands for itself, and an array for its address and its length. */
  private describe(heap: Heap, values: readonly unknown[], bytes: number): number[] {
    this.copies = heap.atLeast(this.copies ?? heap.uint8(0), bytes);
    const { copies } = this;
    let used = 0;
    return values.flatMap((value) => {
      if (!isHeapArray(value)) return typeof value === "number" ? [value] : [];
      if (Heap.of(value) === heap) return [value.byteOffset, value.length];
      const address = copies.byteOffset + used;
      copies.set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), used);
      used += padded(value);
      return [address, value.length];
    });
  }

  private source(kinds: readonly string[]): string {
    const { body, sums } = this;
    const parameters = ["from", "to", "_", "count", "sumsAt"];
    const lines = ["const { buffer } = memory;"];
    for (const [k, name] of [...this.names, "sites"].entries()) {
      if (kinds[k] === "number") parameters.push(name);
      else if (kinds[k].startsWith("maths.")) lines.push(`const ${name} = ${kinds[k]};`);
      else {
        parameters.push(`${name}At`, `${name}Length`);
        lines.push(`const ${name} = new ${kinds[k]}(buffer, ${name}At, ${name}Length);`);
      }
    }
    if (!sums) lines.push(overSites(body, "from", "to"));
    else {
      lines.push(
        `const sums = new Float64Array(buffer, sumsAt, to * ${sums.length});`,
        `for (let block = from; block < to; block++) {\n${overBlock(body, sums)}`,
        ...sums.map((sum, k) => `sums[block * ${sums.length} + ${k}] = ${sum};`),
        "}\nreturn to - from;",
      );
    }
    return `"use strict"; return (${parameters.join(", ")}) => {\n${lines.join("\n")}\n};`;
  }
}

export function sizeOf(sites: Sites): number {
  return typeof sites === "number" ? sites : sites.length;
}

function isHeapArray(value: unknown): value is HeapArray {
  return value instanceof Float64Array || value instanceof Int32Array || value instanceof Uint8Array;
}

function padded({ byteLength }: HeapArray): number {
  return 8 * Math.ceil(byteLength / 8);
}

/** What another thread calls a value, or its type; nothing if it cannot have it. */
function kindOf(value: unknown): string | undefined {
  if (typeof value === "number") return "number";
  if (isHeapArray(value)) return value[Symbol.toStringTag];
  const name = Object.entries(maths).find(([, portable]) => portable === value)?.[0];
  return name && `maths.${name}`;
}
