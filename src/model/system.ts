import type * as z from "zod";
import type { Files } from "./files.ts";
import type { Data } from "./loading/overlay.ts";
import type { Model } from "./model.ts";
import type { Path } from "./settings.ts";

/** Scenario keys, each with its schema. */
export type Keys = Readonly<Record<string, z.ZodType>>;

/** The validated values of some keys. */
export type SettingsOf<K extends Keys> = z.output<z.ZodObject<K>>;

/** Keys that one system adds inside another's section, such as `motion` inside a cell type. */
export interface Extension<Point extends string = string, K extends Keys = Keys> {
  readonly point: Point;
  /** As a function, it opens points of its own, as a system's keys can. */
  readonly keys: K | ((added: (point: string) => Keys) => K);
  /** These keys' part of a section that was validated with them. */
  read(section: object): SettingsOf<K>;
}

export function defineExtension<Point extends string, K extends Keys>(
  point: Point,
  keys: Extension<Point, K>["keys"],
): Extension<Point, K> {
  return { point, keys, read: (section) => section as SettingsOf<K> };
}

/** Spread among the keys of a section to tell `defineScenario` which extensions it takes. It adds only a type. */
export function openTo<Point extends string>(): { "~open": z.ZodOptional<z.ZodType<Point, Point>> } {
  return {} as ReturnType<typeof openTo<Point>>;
}

/**
 * One process of a model. Built-in systems and a user's own come through this same contract. Every system is called
 * for every scenario, in the order of the list, and does nothing if its keys are absent.
 */
export interface System<K extends Keys = Keys, E extends readonly Extension[] = readonly Extension[]> {
  readonly name: string;
  /** Its top-level keys. As a function, it is handed the keys that others add at the points that it opens. */
  readonly keys?: K | ((added: (point: string) => Keys) => K);
  readonly extensions?: E;
  /** For keys that stand for other keys. On loading, these are laid under the scenario, in the place of its own. */
  writeOut?(settings: SettingsOf<K>, scenario: { data: Data; files: Files }): WrittenOut[];
  /** First round: add components, state, names and services. No expression that names another system's value yet. */
  declare?(model: Model, settings: SettingsOf<K>): void;
  /** Second round: compile expressions, and add processes, start actions, invariants and layers. */
  build?(model: Model, settings: SettingsOf<K>): void;
}

/** Scenario keys that were made from the setting at `key`, where faults in them are reported. */
export interface WrittenOut {
  key: Path;
  data: Data;
}

export function defineSystem<
  K extends Keys = Record<never, never>,
  const E extends readonly Extension[] = [],
>(system: System<K, E>): System<K, E> {
  return system;
}

/** The key under which a system offers something to others (`model.provide`, `model.find`). */
export interface Service<T> {
  readonly name: string;
  /** Never set: it only carries the type. */
  readonly type?: T;
}

export function defineService<T>(name: string): Service<T> {
  return { name };
}
