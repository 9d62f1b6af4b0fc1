import { RunError } from "./errors.ts";
import type { Team } from "./threads/team.ts";

export type HeapArray = Float64Array | Int32Array | Uint8Array;

export interface ArrayKind<A extends HeapArray> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

export const PAGE = 65536;
const MAX_PAGES = 65536;
/** One cache line: blocks never share a line, and vector loads are aligned. */
const ALIGNMENT = 64;

interface Block {
  start: number;
  size: number;
}

const OWNERS = new WeakMap<ArrayBufferLike, Heap>();

/**
 * The one WebAssembly memory behind a world's arrays. An array's `byteOffset` is its address in a kernel.
 *
 * The memory is shared, which browsers allow even on a page that is not isolated. A shared memory never detaches
 * its buffer, so an array stays valid however far the heap grows afterwards.
 */
export class Heap {
  /** The threads that share the work on these arrays, while a run that has any is under way. */
  team?: Team;

  private shared?: WebAssembly.Memory;
  /** Address 0 is never handed out, so a kernel can take it for "no array". */
  private top = ALIGNMENT;
  /** Released blocks in address order, none adjacent to another. */
  private readonly gaps: Block[] = [];

  /** The heap that an array lies in, if any. */
  static of(array: ArrayBufferView): Heap | undefined {
    return OWNERS.get(array.buffer);
  }

  /** The bytes up to the end of the last array. */
  get size(): number {
    return this.top;
  }

  get memory(): WebAssembly.Memory {
    this.shared ??= new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
    return this.shared;
  }

  float64(length: number): Float64Array {
    return this.allocate<Float64Array>(Float64Array, length);
  }

  int32(length: number): Int32Array {
    return this.allocate<Int32Array>(Int32Array, length);
  }

  uint8(length: number): Uint8Array {
    return this.allocate<Uint8Array>(Uint8Array, length);
  }

  /** An array of zeros. */
  allocate<A extends HeapArray>(kind: ArrayKind<A>, length: number): A {
    const size = padded(length * kind.BYTES_PER_ELEMENT);
    const start = this.takeGap(size) ?? this.extend(size);
    const { buffer } = this.memory;
    OWNERS.set(buffer, this);
    return new kind(buffer, start, length);
  }

  /** A new array that starts with the old one's values. The old one is released. */
  resize<A extends HeapArray>(array: A, length: number): A {
    const resized = this.allocate(array.constructor as ArrayKind<A>, length);
    resized.set(array.subarray(0, Math.min(length, array.length)));
    this.release(array);
    return resized;
  }

  /** The array itself if it is long enough, or else a resized one with room to spare. */
  atLeast<A extends HeapArray>(array: A, length: number): A {
    return array.length >= length ? array : this.resize(array, Math.ceil(1.25 * length));
  }

  /** Takes back a whole array from `allocate`, which must not be used again. */
  release(array: HeapArray): void {
    const block: Block = { start: array.byteOffset, size: padded(array.byteLength) };
    const after = this.gaps.findIndex((gap) => gap.start > block.start);
    const place = after < 0 ? this.gaps.length : after;
    this.gaps.splice(place, 0, block);
    this.joinWithNext(place);
    this.joinWithNext(place - 1);
  }

  private joinWithNext(index: number): void {
    const [gap, next] = [this.gaps[index], this.gaps[index + 1]];
    if (gap && next && gap.start + gap.size === next.start) {
      gap.size += next.size;
      this.gaps.splice(index + 1, 1);
    }
  }

  private takeGap(size: number): number | undefined {
    const index = this.gaps.findIndex((gap) => gap.size >= size);
    if (index < 0) return undefined;
    const gap = this.gaps[index];
    const start = gap.start;
    gap.start += size;
    gap.size -= size;
    if (gap.size === 0) this.gaps.splice(index, 1);
    new Float64Array(this.memory.buffer, start, size / Float64Array.BYTES_PER_ELEMENT).fill(0);
    return start;
  }

  private extend(size: number): number {
    const start = this.top;
    const pages = Math.ceil((start + size) / PAGE);
    if (!(pages <= MAX_PAGES)) {
      throw new RunError(
        "the model needs more than the 4 GB that one world can hold: use a coarser grid or fewer cells",
      );
    }
    const missing = pages - this.memory.buffer.byteLength / PAGE;
    if (missing > 0) this.memory.grow(missing);
    this.top += size;
    return start;
  }
}

function padded(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
}
