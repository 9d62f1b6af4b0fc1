import type { Heap } from "../core/heap.ts";

/**
 * Makes a loader for a kernel in `compiled/`. The loader returns the kernel's functions, working on a heap;
 * `imports` holds any host functions that it declares, under the name of the file that does.
 * All kernels share that memory, so none may hold static data or allocate.
 */
export function defineKernel<Exports>(wasm: string): (heap: Heap, imports?: WebAssembly.Imports) => Exports {
  let module: WebAssembly.Module | undefined;
  return (heap: Heap, imports?: WebAssembly.Imports): Exports => {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(wasm), (letter) => letter.charCodeAt(0)));
    return new WebAssembly.Instance(module, { ...imports, env: { memory: heap.memory } }).exports as Exports;
  };
}
