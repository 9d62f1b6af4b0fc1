import type { Heap } from "../core/heap.ts";
import type { Work } from "../core/threads/recipe.ts";
import { Task } from "../core/threads/task.ts";

/** An array's `byteOffset`, or 0 for none. */
export type Address = number;

/**
 * Makes a loader for a kernel in `compiled/`. The loader returns the kernel's functions, working on a heap;
 * `imports` holds any host functions that it declares, under the name of the file that does.
 * All kernels share that memory, so none may hold static data or allocate.
 */
export function defineKernel<Exports>(wasm: string): (heap: Heap, imports?: WebAssembly.Imports) => Exports {
  let module: WebAssembly.Module | undefined;
  return (heap: Heap, imports?: WebAssembly.Imports): Exports => {
    module ??= compile(wasm);
    return new WebAssembly.Instance(module, { ...imports, env: { memory: heap.memory } }).exports as Exports;
  };
}

/** By name, the arguments that follow `from`, `to` and `part`. */
export type Tasks<Signatures> = {
  readonly [Name in keyof Signatures]: Task<Extract<Signatures[Name], number[]>>;
};

/** The same for functions that threads can share, which take `from`, `to` and `part` first. */
export function defineTasks<Signatures>(wasm: string): (heap: Heap) => Tasks<Signatures> {
  let compiled: WebAssembly.Module | undefined;
  const loaded = new WeakMap<Heap, Tasks<Signatures>>();
  const load = (heap: Heap, module: WebAssembly.Module): Tasks<Signatures> => {
    const { exports } = new WebAssembly.Instance(module, { env: { memory: heap.memory } });
    const tasks = Object.keys(exports).map((name) => [
      name,
      new Task(heap, { module, name }, exports[name] as Work),
    ]);
    return Object.fromEntries(tasks);
  };
  return (heap) => {
    compiled ??= compile(wasm);
    const tasks = loaded.get(heap) ?? load(heap, compiled);
    loaded.set(heap, tasks);
    return tasks;
  };
}

function compile(wasm: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(wasm), (letter) => letter.charCodeAt(0)));
}
