import type * as z from "zod";
import type { Extension, Keys, System } from "../system.ts";
import type { coreKeys } from "./schema.ts";
import type { stageKeys } from "./stages.ts";

/** The type of a scenario as it is written, for a union of systems. */
export type ScenarioInput<S extends System> = Staged<S> & {
  variants?: Record<string, Overlay<Staged<S>>>;
};

type Staged<S extends System> = Sections<S> & {
  stages?: Record<string, Overlay<Sections<S>> & InputOf<typeof stageKeys>>;
};

type Sections<S extends System> = Extended<
  InputOf<Omit<typeof coreKeys, "variants" | "stages">> & Every<OwnInput<S>>,
  ExtensionsOf<S>
>;

type InputOf<K extends Keys> = [keyof K] extends [never] ? object : z.input<z.ZodObject<K>>;
type OwnInput<S> = S extends System<infer K> ? InputOf<K> : never;
type ExtensionsOf<S extends System> = NonNullable<S["extensions"]>[number];
type AddedInput<E, Point> = E extends Extension<Point & string, infer K> ? InputOf<K> : never;

/** The intersection of a union's members. */
type Every<U> = (U extends unknown ? (member: U) => void : never) extends (all: infer I) => void ? I : never;

/** `T`, with the keys of the extensions `E` in each section that is marked by `openTo`. */
type Extended<T, E> = T extends readonly unknown[]
  ? { readonly [Key in keyof T]: Extended<T[Key], E> }
  : T extends object
    ? Keyed<T & Every<AddedInput<E, PointsOf<T>>>, E>
    : T;

type Keyed<T, E> = { [Key in keyof T as Exclude<Key, "~open">]: Extended<T[Key], E> };
type PointsOf<T> = string extends keyof T ? never : T[keyof T & "~open"];

/** A variant may leave out any key of a map, or remove it with null. */
type Overlay<T> = T extends readonly unknown[]
  ? T
  : T extends object
    ? { [Key in keyof T]?: Overlay<T[Key]> | null }
    : T;
