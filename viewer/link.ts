import { deflateSync, strFromU8, strToU8 } from "fflate";
import * as z from "zod/mini";
import { LIMITS } from "../src/core/limits.ts";
import type { Setup } from "../src/io/opening.ts";
import { inflateWithin, joinBytes } from "../src/io/readers/inflation.ts";

/** Chromium opens no address over 2 MiB. */
const LONGEST_ADDRESS = 2_000_000;

const value = z.union([z.number(), z.string()]);
const optionalText = z.optional(z.string());
const files = z.optional(
  z.record(z.string(), z.object({ from: optionalText, text: optionalText, base64: optionalText })),
);
const setupSchema = z.object({
  name: z.string(),
  text: z.string(),
  files,
  seed: z.optional(z.number()),
  overrides: z.object({
    variant: z.optional(z.union([z.string(), z.array(z.string())])),
    set: z.optional(z.record(z.string(), value)),
    until: z.optional(value),
    record: z.optional(value),
    observe: z.optional(z.record(z.string(), z.string())),
    files,
  }),
});

/** The setup goes in the fragment, which a browser never sends to the host. */
export function fragmentFor(setup: Setup): string {
  const bytes = deflateSync(strToU8(JSON.stringify(setup)));
  const base64 = btoa(strFromU8(bytes, true));
  return `#shared=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

export function canBeOpened(fragment: string): boolean {
  return fragment.length < LONGEST_ADDRESS && unpackSetup(fragment.replace(/^#shared=/, "")) !== undefined;
}

export function unpackSetup(packed: string): Setup | undefined {
  try {
    const bytes = strToU8(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), true);
    const pieces: Uint8Array[] = [];
    if (!inflateWithin(bytes, LIMITS.linkBytes, (piece) => pieces.push(piece))) return undefined;
    return setupSchema.parse(JSON.parse(strFromU8(joinBytes(pieces))));
  } catch {
    return undefined;
  }
}
