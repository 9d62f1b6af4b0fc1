import { Heap } from "../core/heap.ts";
import { wasm } from "./compiled/vectors.ts";
import { type Address, defineKernel, defineTasks } from "./kernel.ts";

type Vector = Float64Array;

interface Range {
  readonly start: number;
  readonly end: number;
}

/** See assembly/vectors.ts. */
interface Stages {
  advance: [out: Address, y: Address, h: number, k: Address];
  advanceBySum: [out: Address, y: Address, h: number, k1: Address, k2: Address, weight: number, k3: Address];
  chebyshevStage: [
    older: Address,
    latest: Address,
    y: Address,
    rates: Address,
    slope: Address,
    mu: number,
    nu: number,
    h: number,
    a: number,
  ];
  departure: [rates: Address, y: Address, next: Address, slope: Address, h: number, weight: number];
}

interface Passes {
  copy(length: number, out: Address, x: Address): void;
  clear(length: number, out: Address): void;
  addTimes(length: number, out: Address, factor: number, x: Address): number;
  extreme(length: number, x: Address, up: number, down: number): number;
  firstNotFinite(length: number, x: Address): number;
  weigh(length: number, weights: Address, y: Address, next: Address, tolerance: number, floor: number): void;
  worst(length: number, error: Address, weights: Address): number;
}

const loadStages = defineTasks<Stages>(wasm);
const loadPasses = defineKernel<Passes>(wasm);
const loaded = new WeakMap<Heap, Passes>();
/** About the nanoseconds of a stage for one pair of entries. */
const PAIR_COST = 1;
/** Shorter vectors are not worth the call of a kernel to copy them. */
const LONG = 256;

function heapOf(x: Vector): Heap {
  const heap = Heap.of(x);
  if (!heap) throw new Error("a vector is not in the heap");
  return heap;
}

function at(x: Vector, start: number = 0): Address {
  heapOf(x);
  return x.byteOffset + 8 * start;
}

function whole(x: Vector): Range {
  return { start: 0, end: x.length };
}

function passes(x: Vector): Passes {
  const heap = heapOf(x);
  let kernel = loaded.get(heap);
  if (!kernel) {
    kernel = loadPasses(heap);
    loaded.set(heap, kernel);
  }
  return kernel;
}

function pairsIn(x: Vector): number {
  return (x.length + 1) >> 1;
}

// JavaScript copies and fills shared memory a word at a time, which takes four times as long as these two.

/** As `out.set(x, start)`, for any arrays. */
export function copy(out: Vector, x: Vector, start: number = 0): void {
  const heap = x.length >= LONG && start + x.length <= out.length && Heap.of(x);
  if (heap && heap === Heap.of(out)) passes(x).copy(x.length, out.byteOffset + 8 * start, x.byteOffset);
  else out.set(x, start);
}

/** As `x.fill(0)`, for any array. */
export function clear(x: Vector): void {
  if (x.length >= LONG && Heap.of(x)) passes(x).clear(x.length, x.byteOffset);
  else x.fill(0);
}

/** As `x.every(Number.isFinite)`, for any array. */
export function areFinite(x: Vector): boolean {
  return Heap.of(x) ? passes(x).firstNotFinite(x.length, x.byteOffset) < 0 : x.every(Number.isFinite);
}

const copies = new WeakMap<Int32Array, Int32Array>();

/** A list that never changes, in the heap. It is copied once however many ask, and never released. */
export function lastingCopy(heap: Heap, list: Int32Array): Int32Array {
  const known = copies.get(list) ?? list;
  if (Heap.of(known) === heap) return known;
  const inHeap = heap.int32(list.length);
  inHeap.set(list);
  copies.set(list, inHeap);
  return inHeap;
}

// From here on all vectors lie in one heap. Those of the four stages are whole arrays of one length.

/** out = y + h k */
export function advance(out: Vector, y: Vector, h: number, k: Vector): void {
  loadStages(heapOf(out)).advance.run(pairsIn(out), PAIR_COST, out.byteOffset, at(y), h, at(k));
}

/** out = y + h (k1 + k2 + weight k3) */
export function advanceBySum(
  out: Vector,
  y: Vector,
  h: number,
  k1: Vector,
  k2: Vector,
  weight: number = 0,
  k3?: Vector,
): void {
  const { advanceBySum: task } = loadStages(heapOf(out));
  task.run(pairsIn(out), PAIR_COST, out.byteOffset, at(y), h, at(k1), at(k2), weight, k3 ? at(k3) : 0);
}

/** older = y + mu (latest - y) + nu (older - y) + h (rates - a slope) */
export function chebyshevStage(
  older: Vector,
  latest: Vector,
  y: Vector,
  rates: Vector,
  slope: Vector,
  mu: number,
  nu: number,
  h: number,
  a: number,
): void {
  const { chebyshevStage: task } = loadStages(heapOf(y));
  task.run(pairsIn(y), PAIR_COST, at(older), at(latest), y.byteOffset, at(rates), at(slope), mu, nu, h, a);
}

/** rates = weight (y - next + h (slope + rates)) */
export function departure(
  rates: Vector,
  y: Vector,
  next: Vector,
  slope: Vector,
  h: number,
  weight: number,
): void {
  loadStages(heapOf(y)).departure.run(
    pairsIn(y),
    PAIR_COST,
    at(rates),
    y.byteOffset,
    at(next),
    at(slope),
    h,
    weight,
  );
}

/** out += factor x. Returns the sum of x. */
export function accumulate(out: Vector, factor: number, x: Vector): number {
  return passes(x).addTimes(x.length, at(out), factor, x.byteOffset);
}

/** These two pass over entries that are not numbers, and start from 0. */
export function largestMagnitude(x: Vector, { start, end }: Range = whole(x)): number {
  return passes(x).extreme(end - start, at(x, start), 1, -1);
}

export function deepestDip(x: Vector, { start, end }: Range): number {
  return passes(x).extreme(end - start, at(x, start), 0, -1);
}

/** weights = 1 / (tolerance (max(|y|, |next|) + floor)), or 1 where nothing is allowed. */
export function weigh(
  weights: Vector,
  y: Vector,
  next: Vector,
  { start, end }: Range,
  tolerance: number,
  floor: number,
): void {
  passes(y).weigh(end - start, at(weights, start), at(y, start), at(next, start), tolerance, floor);
}

/** The first entry where |error| weight is not a number, or else where it is largest; -1 if all are 0. */
export function worstEntry(error: Vector, weights: Vector): number {
  return passes(error).worst(weights.length, error.byteOffset, at(weights));
}
