import type { Dimension } from "./dimension.ts";
import type { Binding } from "./tree.ts";

/** One value for all sites, read once before each loop. */
export function uniformBinding(name: string, dimension: Dimension, value: () => number): Binding {
  return { name, dimension, varies: false, emit: (emitter) => `${emitter.host(value)}()` };
}

/** An array with a value for each site. It is fetched before each loop, so it may be replaced or refreshed then. */
export function arrayBinding(name: string, dimension: Dimension, values: () => ArrayLike<number>): Binding {
  return {
    name,
    dimension,
    varies: true,
    emit: (emitter) => `${emitter.hoist(`${emitter.host(values)}()`)}[i]`,
  };
}

/** A value that is worked out site by site. */
export function siteBinding(name: string, dimension: Dimension, valueAt: (site: number) => number): Binding {
  return { name, dimension, varies: true, emit: (emitter) => `${emitter.host(valueAt)}(i)` };
}

/** The entry `index` of the arguments that a compiled site function is called with. */
export function argumentBinding(name: string, dimension: Dimension, index: number): Binding {
  return { name, dimension, varies: true, emit: () => `args[${index}]` };
}
