import * as z from "zod";
import { InputError, unknownName } from "../core/errors.ts";

/** Keys and list positions from the top of a scenario down to a value. */
export type Path = readonly (string | number)[];

/** An expression or a list or map from the validated settings, or one of those with further keys below it. */
export type Place = object | readonly [object, ...Path];

/** An expression as it stands in a scenario. `model.formula` and its kin make something of it. */
export class Expression {
  constructor(readonly text: string) {}
}

/** A number, a quantity such as `5 um`, or an expression. */
export const expression = z
  .union([z.number(), z.string(), z.boolean()])
  .transform((given) => new Expression(String(given)));

/** A number, with or without a unit. */
export const quantity = z.union([z.number(), z.string()]);

/** One expression for each axis of the domain. */
export const vector = z.array(expression).min(1).max(3);

/** A name that expressions can use. */
export const identifier = z
  .string()
  .regex(
    /^[\p{L}_][\p{L}\p{N}_]*$/u,
    "a name has letters, digits and _ only, and does not start with a digit",
  );

export const about = z.string().optional().describe("Free text for readers");

/** A fault in a scenario, at a known key. The loader adds the file and line. */
export class ScenarioError extends InputError {
  /** `at` is an offset in the value's text; "key" points at the key instead. */
  constructor(
    readonly path: Path,
    readonly reason: string,
    readonly at?: number | "key",
  ) {
    super(path.length > 0 ? `${pathText(path)}: ${reason}` : reason);
  }
}

const paths = new WeakMap<object, Path>();

/** Notes where each part of validated settings stands, so that systems can point at any of them. */
export function notePaths(value: unknown, path: Path = []): void {
  if (typeof value !== "object" || value === null) return;
  paths.set(value, path);
  for (const [key, inner] of Object.entries(value))
    notePaths(inner, [...path, Array.isArray(value) ? Number(key) : key]);
}

/** Settings that take what they leave out from `shared`, and keep their place. */
export function withShared<T extends object>(own: T, shared: Partial<T> = {}): T {
  const merged = { ...shared, ...own };
  paths.set(merged, pathOf(own));
  return merged;
}

export function pathOf(place: Place): Path {
  const known = paths.get(place);
  if (known || !Array.isArray(place)) return known ?? [];
  return [...pathOf(place[0]), ...place.slice(1)];
}

export function pathText(path: Path): string {
  return path.map((key, k) => (typeof key === "number" ? `[${key}]` : k === 0 ? key : `.${key}`)).join("");
}

/** For the message of a `RunError`. */
export function placeText(place: Place): string {
  return pathText(pathOf(place));
}

export function fail(place: Place, reason: string, at?: number | "key"): never {
  throw new ScenarioError(pathOf(place), reason, at);
}

/** Runs `action`, and gives any input error from it that has no place yet this one. */
export function blame<T>(place: Place, action: () => T, at?: "key"): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof ScenarioError) throw error;
    return fail(place, error.message, "at" in error ? (error.at as number) : at);
  }
}

/** The item of that name, or an error at `place` that suggests the likely one. */
export function pick<T extends { name: string }>(
  items: readonly T[],
  name: string,
  kind: string,
  place: Place,
  at?: "key",
): T {
  const names = items.map((item) => item.name);
  return items[names.indexOf(name)] ?? fail(place, unknownName(kind, name, names), at);
}
