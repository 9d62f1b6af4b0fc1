import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { InputError } from "./errors.ts";
import type { HeapArray } from "./heap.ts";

/** Copies of everything that a world's future depends on, by name. */
export type Snapshot = ReadonlyMap<string, HeapArray>;

export interface StatePart {
  /** The present values. They are copied or hashed at once, so a view will do. */
  save(): HeapArray;
  load(saved: HeapArray, snapshot: Snapshot): void;
}

/** The list of a world's state. What is on it is saved, restored and hashed with no further code. */
export class StateRegistry {
  private readonly parts = new Map<string, StatePart>();
  private readonly listeners: (() => void)[] = [];
  private closed = false;

  register(name: string, part: StatePart): void {
    if (this.closed) throw new Error(`"${name}" must be added to the world before the run starts`);
    if (this.parts.has(name)) throw new Error(`the world already has state named "${name}"`);
    this.parts.set(name, part);
  }

  /** Registers an array of fixed length, and returns it. */
  keep<A extends HeapArray>(name: string, array: A): A {
    this.register(name, {
      save: () => array,
      load: (saved) => copyBack(name, saved, array),
    });
    return array;
  }

  /** For caches that are derived from the state: `listener` runs after every restore. */
  onRestore(listener: () => void): void {
    this.listeners.push(listener);
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** From here on the list is fixed, so a fresh world can take any snapshot of this one. */
  close(): void {
    this.closed = true;
  }

  snapshot(): Snapshot {
    return new Map([...this.parts].map(([name, part]) => [name, part.save().slice()]));
  }

  restore(snapshot: Snapshot): void {
    for (const name of snapshot.keys()) if (!this.parts.has(name)) throw misfit(`the model has no "${name}"`);
    for (const name of this.parts.keys()) if (!snapshot.has(name)) throw misfit(`it lacks "${name}"`);
    for (const [name, part] of this.parts) part.load(snapshot.get(name) as HeapArray, snapshot);
    for (const listener of this.listeners) listener();
  }

  /** For a trial on some parts alone. The function returned puts them back, and calls no listener. */
  remember(includes: (name: string) => boolean): () => void {
    const parts = [...this.parts].filter(([name]) => includes(name));
    const saved: Snapshot = new Map(parts.map(([name, part]) => [name, part.save().slice()]));
    return () => {
      for (const [name, part] of parts) part.load(saved.get(name) as HeapArray, saved);
    };
  }

  /** SHA-256 of every part's name, length and bytes, in the order of the names. */
  hash(): string {
    const hash = sha256.create();
    for (const [name, part] of [...this.parts].sort(([a], [b]) => (a < b ? -1 : 1))) {
      const values = part.save();
      hash.update(`${name}:${values.length}:`);
      hash.update(bytesOf(values));
    }
    return bytesToHex(hash.digest());
  }
}

/** Loads a saved part into the array that it must fit. */
export function copyBack(name: string, saved: HeapArray, array: HeapArray): void {
  if (saved.length !== array.length)
    throw misfit(`"${name}" has ${saved.length} values, not ${array.length}`);
  array.set(saved);
}

export function bytesOf(array: HeapArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

function misfit(cause: string): InputError {
  return new InputError(`the checkpoint does not fit this model: ${cause}`);
}
