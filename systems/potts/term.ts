import type * as z from "zod";
import { defineExtension, defineSystem, type Extension, type System } from "../../src/model/system.ts";
import type { Inheritance } from "../cells/types.ts";
import { POTTS, type Potts } from "./potts.ts";
import { ENERGY } from "./schema.ts";
import type { KernelInputs } from "./sweep/kernel.ts";
import { TermSettings } from "./term-settings.ts";

/** A function of a copy, in which `site` passes from `loser` to `gainer`, who owns its neighbour `source`. */
export type OfCopy<T> = (site: number, source: number, gainer: number, loser: number) => T;

/** The change of energy that forbids a copy. */
export const FORBIDDEN = Number.POSITIVE_INFINITY;

/** One part of the energy. The gainer or the loser of a copy may be the medium, but neither is ever a wall. */
export interface EnergyTerm {
  /** What the copy would add to the energy. */
  change?: OfCopy<number>;
  /** For the few terms that the kernel has a copy of, which it then uses in place of `change`. */
  kernelInputs?(): KernelInputs;
  /** The energy of the whole lattice, counted afresh. A bias on moves has none. */
  total?(): number;
  /** Called just before a site changes hands. In placement, division and removal, `source` is `site` itself. */
  beforeTransfer?: OfCopy<void>;
  /** Called once a tick before any copy, when the coefficients have their new values. */
  prepare?(): void;
  /** Called at the end of each Monte Carlo step. */
  afterStep?(): void;
}

export interface TermDefinition<Key extends string, Schema extends z.ZodType> {
  /** Its key under `energy`. */
  key: Key;
  schema: Schema;
  /** Whether dead states take it from their type. */
  inherit: Inheritance;
  /** Called only if some cell has the key. */
  build(potts: Potts, settings: TermSettings<z.output<Schema>>): EnergyTerm | EnergyTerm[];
}

/** Makes the system that supplies an energy term. */
export function defineEnergyTerm<const Key extends string, Schema extends z.ZodType>({
  key,
  schema,
  inherit,
  build,
}: TermDefinition<Key, Schema>): System<
  Record<never, never>,
  [Extension<typeof ENERGY, Record<Key, z.ZodOptional<Schema>>>]
> {
  const keys = { [key]: schema.optional() } as Record<Key, z.ZodOptional<Schema>>;
  return defineSystem({
    name: `potts ${key}`,
    extensions: [defineExtension(ENERGY, keys)],
    build(model) {
      const potts = model.find(POTTS);
      if (!potts) return;
      const settings = new TermSettings<z.output<Schema>>(potts, key, inherit);
      if (settings.users.size === 0) return;
      for (const term of [build(potts, settings)].flat()) potts.addTerm(term);
    },
  });
}
