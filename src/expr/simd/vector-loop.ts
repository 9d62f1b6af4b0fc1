import { Heap, type HeapArray } from "../../core/heap.ts";
import { Task } from "../../core/threads/task.ts";
import { type Sites, sizeOf } from "../shared-loop.ts";
import { EXPORT, type Plan, translate } from "./translation.ts";

/** Translating a loop takes about as long as it then saves over this many sites. */
export const WORTH_TRANSLATING = 300_000;
/** A loop over fewer sites is over before the call has paid. */
const FEWEST_SITES = 128;
/** About the nanoseconds of one step of a plan. */
const STEP_COST = 0.15;
/** Modules are kept from one world to the next, up to this many. */
const MOST_MODULES = 1000;

const modules = new Map<string, WebAssembly.Module>();
const tasks = new WeakMap<Heap, Map<string, Task>>();

/**
 * The body of a compiled loop in WebAssembly's vector arithmetic. It takes over if all the arrays lie in one heap;
 * otherwise the caller runs the same body in JavaScript, to the same bits.
 */
export class VectorLoop {
  private sitesSeen = 0;
  private bound?: { heap: Heap; numbers: Float64Array; addresses: Uint32Array };
  /** For a count of sites and for a list. */
  private readonly tasks: (Task | undefined)[] = [undefined, undefined];
  /** The arrays and lists whose addresses are in the record. */
  private readonly known: unknown[] = [];
  /** The length of the shortest of them that is read at the site. WebAssembly would run past its end. */
  private shortest = 0;
  private listed?: { sites: Int32Array; extent: number };
  /** Whether sites may be taken in any order, and so by several threads. */
  private readonly isPointwise: boolean;

  constructor(private readonly plan: Plan) {
    this.isPointwise = plan.stores.every(({ how, index }) => how !== "total" && !index);
  }

  /** To be asked before each `run`. */
  isWorthRunning(sites: Sites): boolean {
    const count = sizeOf(sites);
    if (count < FEWEST_SITES) return false;
    this.sitesSeen = Math.min(this.sitesSeen + count, WORTH_TRANSLATING);
    return this.sitesSeen === WORTH_TRANSLATING;
  }

  /** Returns false, having done nothing, if it cannot take these values. They are in the order of the plan's names. */
  run(sites: Sites, numbers: readonly unknown[], arrays: readonly unknown[]): boolean {
    const isListed = typeof sites !== "number";
    const count = sizeOf(sites);
    for (let k = 0; k < arrays.length; k++)
      if (arrays[k] !== this.known[k] && !this.bind(arrays)) return false;
    const { bound } = this;
    if (!bound || (isListed ? this.extentOf(sites, bound.heap) : count) > this.shortest) return false;
    for (let k = 0; k < numbers.length; k++) {
      const value = numbers[k];
      if (typeof value !== "number") return false;
      bound.numbers[k] = value;
    }

    const task = this.tasks[Number(isListed)] ?? this.load(bound.heap, isListed);
    const record = bound.numbers.byteOffset;
    const list = isListed ? sites.byteOffset : 0;
    if (this.isPointwise)
      task.run(count, STEP_COST * (this.plan.steps.length + this.plan.stores.length), record, list);
    else task.runWhole(count, record, list);
    return true;
  }

  private bind(values: readonly unknown[]): boolean {
    const { plan } = this;
    const heapOf = (value: unknown, k: number): Heap | undefined =>
      value instanceof (k < plan.arrays.length ? Float64Array : Int32Array) ? Heap.of(value) : undefined;
    const heap = this.bound?.heap ?? heapOf(values[0], 0);
    if (!heap || values.some((value, k) => heapOf(value, k) !== heap)) return false;
    const arrays = values as readonly HeapArray[];
    if (this.sitesInterfere(arrays)) return false;
    const named = (name: string): HeapArray => arrays[[...plan.arrays, ...plan.lists].indexOf(name)];
    const entries = [
      ...plan.steps.flatMap((step) => ("entry" in step ? step.entry : [])),
      ...plan.stores.filter(({ how }) => how !== "total"),
    ];
    if (entries.some(({ array, index }) => index && extentOf(named(index)) > named(array).length))
      return false;
    this.shortest = Math.min(...entries.map(({ array, index }) => named(index ?? array).length));

    if (!this.bound) {
      const numbers = heap.float64(plan.numbers.length + values.length);
      const start = numbers.byteOffset + 8 * plan.numbers.length;
      this.bound = { heap, numbers, addresses: new Uint32Array(numbers.buffer, start, 2 * values.length) };
    }
    for (const [k, array] of arrays.entries()) {
      this.bound.addresses[2 * k] = array.byteOffset;
      this.known[k] = array;
    }
    return true;
  }

  private extentOf(sites: Int32Array, heap: Heap): number {
    if (this.listed?.sites !== sites)
      this.listed = { sites, extent: Heap.of(sites) === heap ? extentOf(sites) : Infinity };
    return this.listed.extent;
  }

  /** Whether one site may read what another writes. */
  private sitesInterfere(values: readonly ArrayBufferView[]): boolean {
    const { arrays, steps, stores } = this.plan;
    return stores.some((store) => {
      const output = values[arrays.indexOf(store.array)];
      return steps.some((step) => {
        if (!("entry" in step)) return false;
        const input = values[arrays.indexOf(step.entry.array)];
        const offset = input.byteOffset - output.byteOffset;
        if (offset >= output.byteLength || -offset >= input.byteLength) return false;
        return offset !== 0 || step.entry.index !== undefined || !this.isPointwise;
      });
    });
  }

  /** Loops that differ only in their numbers and arrays share their code. */
  private load(heap: Heap, isListed: boolean): Task {
    const key = JSON.stringify([this.plan, isListed]);
    if (modules.size >= MOST_MODULES) modules.clear();
    const module = modules.get(key) ?? new WebAssembly.Module(translate(this.plan, isListed));
    modules.set(key, module);
    const own = tasks.get(heap) ?? new Map<string, Task>();
    const task = own.get(key) ?? new Task(heap, { module, name: EXPORT });
    tasks.set(heap, own.set(key, task));
    this.tasks[Number(isListed)] = task;
    return task;
  }
}

const extents = new WeakMap<HeapArray, number>();

/** The length that an array needs to have all of a list's entries. A list never changes. */
function extentOf(list: HeapArray): number {
  let extent = extents.get(list);
  if (extent !== undefined) return extent;
  extent = 0;
  for (let k = 0; k < list.length; k++) extent = list[k] < 0 ? Infinity : Math.max(extent, list[k] + 1);
  extents.set(list, extent);
  return extent;
}
