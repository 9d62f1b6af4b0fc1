import type { Path } from "../settings.ts";

export type Data = Readonly<Record<string, unknown>>;

export function isMap(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `top` laid over `base`, neither of which is changed. Maps merge, anything else replaces, and null removes. */
export function overlay(base: Data, top: Data): Data {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(top)) {
    const below = merged.get(key);
    // A null with nothing to remove stays, and so is reported like any other wrong key or value.
    if (value === null && merged.has(key)) merged.delete(key);
    else if (value !== undefined)
      merged.set(key, isMap(value) && isMap(below) ? overlay(below, value) : value);
  }
  return Object.fromEntries(merged);
}

/** How many of a path's keys can be followed in the data. */
export function depthReached(data: unknown, path: Path): number {
  let value = data;
  for (const [depth, key] of path.entries()) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return depth;
    value = (value as Data)[key];
  }
  return path.length;
}
