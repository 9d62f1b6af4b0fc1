import { type Remote, transfer, wrap } from "comlink";

/** A worker, and the object that it exposes. Calls to a worker that has been ended are never answered. */
export interface Thread<T> {
  remote: Remote<T>;
  end(): void;
}

export function connect<T>(worker: Worker, onCrash: (message: string) => void): Thread<T> {
  worker.onerror = (event) => onCrash(event.message || "a part of the viewer did not load: reload the page");
  return { remote: wrap<T>(worker), end: () => worker.terminate() };
}

/** Marks the arrays in a message, or in a part of it, to be moved to the other thread. The sender's go empty. */
export function moved<T>(message: T, part: unknown = message): T {
  return transfer(message, [...new Set(buffersOf(part))]);
}

function buffersOf(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(buffersOf) : [];
}

/** A copy that shares no memory with the original, so that it can be moved. */
export function copied<T>(value: T): T {
  if (ArrayBuffer.isView(value)) return (value as unknown as Uint8Array).slice() as T;
  if (Array.isArray(value)) return value.map(copied) as T;
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copied(part)])) as T;
}
