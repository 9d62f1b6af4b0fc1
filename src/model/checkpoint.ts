import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { ARRAY_KINDS, type ColumnType, columnTypeOf } from "../core/component.ts";
import { InputError } from "../core/errors.ts";
import type { HeapArray } from "../core/heap.ts";
import { bytesOf, type Snapshot } from "../core/state.ts";
import { VERSION } from "./version.ts";

export const CHECKPOINT_FORMAT = 1;

/** A run at the end of a whole tick, with all that is needed to go on. */
export interface Checkpoint {
  /** The resolved scenario. */
  scenario: object;
  seed: number;
  time: number;
  /** In a run with stages, the one that it is in and the time on its clock. */
  stage?: { name: string; time: number };
  /** Set if the model itself ended the run. */
  outcome?: string;
  /** The states in which the earlier stages ended, in order. */
  earlier: readonly Snapshot[];
  state: Snapshot;
  /** The rows up to `time`. */
  series: ReadonlyMap<string, Float64Array>;
}

interface Manifest extends Omit<Checkpoint, "earlier" | "state" | "series"> {
  format: number;
  intima: string;
  /** Array k is the entry "k" of the archive, little-endian. A `part` that is a number is an earlier stage. */
  arrays: { part: "state" | "series" | number; name: string; type: ColumnType }[];
}

const MANIFEST = "checkpoint.json";
const DIGEST = "sha256";

/**
 * A zip archive of a manifest, the raw arrays, and the SHA-256 of them all in that order. Whatever a later format
 * changes, it must keep the manifest, uncompressed and with `format` and `intima`, so that this one can refuse it by name.
 */
export function encodeCheckpoint({ earlier, state, series, ...header }: Checkpoint): Uint8Array {
  const arrays = [
    ...earlier.flatMap((ended, part) => [...ended].map(([name, values]) => ({ part, name, values }))),
    ...[...state].map(([name, values]) => ({ part: "state" as const, name, values })),
    ...[...series].map(([name, values]) => ({ part: "series" as const, name, values })),
  ];
  const manifest: Manifest = {
    format: CHECKPOINT_FORMAT,
    intima: VERSION,
    ...header,
    arrays: arrays.map(({ part, name, values }) => ({ part, name, type: columnTypeOf(values) })),
  };
  const text = strToU8(JSON.stringify(manifest));
  const blocks = arrays.map(({ values }) => bytesOf(values));
  const entries = {
    [MANIFEST]: text,
    ...Object.fromEntries(blocks.entries()),
    [DIGEST]: strToU8(digest([text, ...blocks])),
  };
  // A fixed date, so that equal runs give equal files.
  return zipSync(entries, { level: 0, mtime: new Date(2000, 0) });
}

export function decodeCheckpoint(bytes: Uint8Array): Checkpoint {
  const [entries, manifest] = unpack(bytes);
  if (Number.isInteger(manifest.format) && manifest.format > CHECKPOINT_FORMAT) {
    throw new InputError(
      `the checkpoint has format ${manifest.format}, from Intima ${manifest.intima}; this one reads format ${CHECKPOINT_FORMAT}`,
    );
  }
  const blocks = Array.from(
    Array.isArray(manifest.arrays) ? manifest.arrays : [],
    (_, k) => entries[k] ?? new Uint8Array(),
  );
  if (digest([entries[MANIFEST], ...blocks]) !== strFromU8(entries[DIGEST] ?? new Uint8Array())) {
    throw new InputError("the checkpoint is damaged: its contents do not match their checksum");
  }
  const parts = { state: new Map<string, HeapArray>(), series: new Map<string, HeapArray>() };
  const earlier: Map<string, HeapArray>[] = [];
  for (const [k, { part, name, type }] of manifest.arrays.entries()) {
    const kind = ARRAY_KINDS[type];
    if (typeof part === "number") earlier[part] ??= new Map();
    const arrays = typeof part === "number" ? earlier[part] : parts[part];
    arrays.set(
      name,
      new kind(new Uint8Array(blocks[k]).buffer, 0, blocks[k].length / kind.BYTES_PER_ELEMENT),
    );
  }
  const { scenario, seed, time, stage, outcome } = manifest;
  return {
    scenario,
    seed,
    time,
    stage,
    outcome,
    earlier,
    state: parts.state,
    series: parts.series as Map<string, Float64Array>,
  };
}

function unpack(bytes: Uint8Array): [Record<string, Uint8Array>, Manifest] {
  try {
    // No entry is compressed, so a damaged length cannot ask for more memory than the file has. A newer format may
    // compress, and its manifest must still be able to say so.
    const entries = unzipSync(bytes, {
      filter: ({ compression, name, originalSize }) =>
        compression === 0 || (name === MANIFEST && originalSize < 1e8),
    });
    return [entries, { ...JSON.parse(strFromU8(entries[MANIFEST])) }];
  } catch {
    throw new InputError("the checkpoint is damaged, or is not a checkpoint");
  }
}

function digest(blocks: readonly Uint8Array[]): string {
  return bytesToHex(blocks.reduce((hash, block) => hash.update(block), sha256.create()).digest());
}
