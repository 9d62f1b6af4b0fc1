import * as maths from "../maths/index.ts";

/** Does the items from `from` up to `to`, which are part number `part` of a job. It may return its share of a sum. */
export type Work = (from: number, to: number, part: number, ...args: number[]) => number | undefined;

/**
 * `Work` in a form that can be sent to another thread: a function of a kernel, or the body of a JavaScript function
 * of `memory` and `maths` that returns it.
 */
export type Recipe = { module: WebAssembly.Module; name: string } | { source: string };

export function follow(recipe: Recipe, memory: WebAssembly.Memory): Work {
  if ("source" in recipe) return new Function("memory", "maths", recipe.source)(memory, maths);
  return new WebAssembly.Instance(recipe.module, { env: { memory } }).exports[recipe.name] as Work;
}

/** The first item of a part. */
export function startOfPart(part: number, parts: number, count: number): number {
  return Math.floor((part * count) / parts);
}
