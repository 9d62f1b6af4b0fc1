import type { Heap, HeapArray } from "../../core/heap.ts";
import { wasm } from "../compiled/sparse.ts";
import { defineKernel } from "../kernel.ts";

/** The functions of `assembly/sparse.ts`; arrays are passed by address. */
export interface SparseKernel {
  multiplyAdd(
    rows: number,
    starts: number,
    columns: number,
    values: number,
    scale: number,
    x: number,
    y: number,
  ): void;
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
  dot(length: number, x: number, y: number): number;
  product(length: number, x: number, y: number, out: number): void;
  combine(length: number, a: number, x: number, b: number, y: number, out: number): void;
}

const loadKernel = defineKernel<SparseKernel>(wasm);

/** Heap arrays that are released together, and arithmetic on vectors that lie in the same heap. */
export class Workspace {
  private readonly arrays: HeapArray[] = [];
  private readonly children: Workspace[] = [];

  constructor(
    readonly heap: Heap,
    readonly kernel: SparseKernel = loadKernel(heap),
  ) {}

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
    return this.kernel.dot(x.length, x.byteOffset, y.byteOffset);
  }

  norm(x: Float64Array): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** out = x y, entry by entry, where out may be x or y. */
  product(x: Float64Array, y: Float64Array, out: Float64Array): void {
    this.kernel.product(out.length, x.byteOffset, y.byteOffset, out.byteOffset);
  }

  /** out = a x + b y, where out may be x or y. */
  combine(a: number, x: Float64Array, b: number, y: Float64Array, out: Float64Array): void {
    this.kernel.combine(out.length, a, x.byteOffset, b, y.byteOffset, out.byteOffset);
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
