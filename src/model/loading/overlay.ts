import { InputError } from "../../core/errors.ts";
import { inDeclaredUnit } from "../parameters.ts";
import { type Path, ScenarioError } from "../settings.ts";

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

/** An overlay in which parameters keep their declarations. */
export function lay(data: Data, top: Data): Data {
  if (!isMap(top.parameters) || !isMap(data.parameters)) return overlay(data, top);
  const below = data.parameters;
  const parameters = Object.entries(top.parameters).map(([name, given]) => [
    name,
    Object.hasOwn(below, name) ? overlayParameter(name, below[name], given) : given,
  ]);
  return overlay(data, { ...top, parameters: Object.fromEntries(parameters) });
}

/** A new value keeps the parameter's unit, range and description, unless a variant declares it `anew`. */
function overlayParameter(name: string, below: unknown, given: unknown): unknown {
  const [old, fresh] = [below, given].map((entry): Data => (isMap(entry) ? entry : { value: entry }));
  if (given === null || Array.isArray(given)) return given;
  if (fresh.anew === true) {
    const { anew: _, ...declared } = fresh;
    const removed = isMap(below) ? Object.keys(below).map((key) => [key, null]) : [];
    return { ...Object.fromEntries(removed), ...declared };
  }
  const isValue = typeof fresh.value === "number" || typeof fresh.value === "string";
  try {
    const value = isValue
      ? inDeclaredUnit(fresh.value as number | string, old.value as number | string)
      : fresh.value;
    return isMap(below) || isMap(given) ? overlay(old, { ...fresh, value }) : value;
  } catch (error) {
    throw error instanceof InputError ? new ScenarioError(["parameters", name], error.message) : error;
  }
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
