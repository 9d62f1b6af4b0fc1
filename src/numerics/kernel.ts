import type { Heap } from "../core/heap.ts";

/**
 * Makes a loader for a kernel in `compiled/`. The loader returns the kernel's functions, working on a heap.
 * All kernels share that memory, so none may hold static data or allocate.
 */
export function defineKernel<Exports>(wasm: string): (heap: Heap) => Exports {
  let module: WebAssembly.Module | undefined;
  return (heap: Heap): Exports => {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(wasm), (letter) => letter.charCodeAt(0)));
    return new WebAssembly.Instance(module, { env: { memory: heap.memory } }).exports as Exports;
  };
}
