import type { Heap, HeapArray } from "../../core/heap.ts";
import { wasm } from "../compiled/sparse.ts";
import { type Address, defineKernel, defineTasks } from "../kernel.ts";

/** The functions of `assembly/sparse.ts`; arrays are passed by address. */
export interface SparseKernel {
  substitute(
    rows: number,
    starts: number,
    columns: number,
    values: number,
    inverseDiagonal: number,
    direction: number,
    b: number,
    x: number,
  ): void;
  relax(
    rows: number,
    starts: number,
    columns: number,
    values: number,
    diagonal: number,
    direction: number,
    b: number,
    x: number,
  ): void;
  scatter(
    terms: number,
    places: number,
    sources: number,
    weights: number,
    coefficients: number,
    values: number,
  ): void;
}

const loadKernel = defineKernel<SparseKernel>(wasm);
const loadTasks = defineTasks<{
  multiplyAdd: [starts: Address, columns: Address, values: Address, scale: number, x: Address, y: Address];
  dot: [x: Address, y: Address];
  product: [x: Address, y: Address, out: Address];
  combine: [a: number, x: Address, b: number, y: Address, out: Address];
}>(wasm);

/** About the nanoseconds that an entry of a vector takes. */
const ENTRY_COST = 0.3;

/** Heap arrays that are released together, and arithmetic on vectors that lie in the same heap. */
export class Workspace {
  readonly tasks: ReturnType<typeof loadTasks>;

  private readonly arrays: HeapArray[] = [];
  private readonly children: Workspace[] = [];

  constructor(
    readonly heap: Heap,
    readonly kernel: SparseKernel = loadKernel(heap),
  ) {
    this.tasks = loadTasks(heap);
  }

  /** A workspace that can be emptied on its own, and is emptied with this one. */
  child(): Workspace {
    const child = new Workspace(this.heap, this.kernel);
    this.children.push(child);
    return child;
  }

  /** Zeros of a given length, or a copy of the given values. */
  float64(contents: number | ArrayLike<number>): Float64Array {
    return this.keep((length) => this.heap.float64(length), contents);
  }

  int32(contents: number | ArrayLike<number>): Int32Array {
    return this.keep((length) => this.heap.int32(length), contents);
  }

  /** Gives every array back to the heap. The workspace can then be filled again. */
  release(): void {
    for (const child of this.children.splice(0)) child.release();
    for (const array of this.arrays.splice(0)) this.heap.release(array);
  }

  dot(x: Float64Array, y: Float64Array): number {
    return this.tasks.dot.run(x.length, ENTRY_COST, x.byteOffset, y.byteOffset);
  }

  norm(x: Float64Array): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** out = x y, entry by entry, where out may be x or y. */
  product(x: Float64Array, y: Float64Array, out: Float64Array): void {
    this.tasks.product.run(out.length, ENTRY_COST, x.byteOffset, y.byteOffset, out.byteOffset);
  }

  /** out = a x + b y, where out may be x or y. */
  combine(a: number, x: Float64Array, b: number, y: Float64Array, out: Float64Array): void {
    this.tasks.combine.run(out.length, ENTRY_COST, a, x.byteOffset, b, y.byteOffset, out.byteOffset);
  }

  private keep<A extends HeapArray>(
    allocate: (length: number) => A,
    contents: number | ArrayLike<number>,
  ): A {
    const array = allocate(typeof contents === "number" ? contents : contents.length);
    if (typeof contents !== "number") array.set(contents);
    this.arrays.push(array);
    return array;
  }
}
