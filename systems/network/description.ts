import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, type Place } from "../../src/model/settings.ts";
import type { NetworkSettings, SharedKey, VesselSettings } from "./schema.ts";
import { readVessels, type VesselRow } from "./vessel-table.ts";

/** All that is said of one vessel: by its own entry, else by its row in the file, else for the whole network. */
export class VesselDescription {
  constructor(
    readonly name: string,
    private readonly network: NetworkSettings,
    readonly own: VesselSettings | undefined,
    readonly row: (VesselRow & { file: string }) | undefined,
  ) {}

  get from(): string | undefined {
    return this.own?.from ?? this.row?.from;
  }

  get to(): string | undefined {
    return this.own?.to ?? this.row?.to;
  }

  setting(key: SharedKey): Expression | undefined {
    return this.own?.[key] ?? this.network[key];
  }

  need(key: SharedKey): Expression {
    return this.setting(key) ?? this.fail(`has no "${key}": give one here or for the whole network`);
  }

  wall(key: "modulus" | "thickness"): Expression | number {
    return this.own?.[key] ?? this.row?.[key] ?? this.need(key);
  }

  /** `reason` completes a sentence about the vessel. */
  fail(reason: string): never {
    const sentence = `the vessel "${this.name}" ${reason}`;
    if (this.own || !this.row) fail(this.own as Place, sentence, "key");
    return fail(this.network.file as Place, `${this.row.file}:${this.row.line}: ${sentence}`);
  }
}

/** Those of the file in its order, and then the others. */
export function describeVessels(model: Model, settings: NetworkSettings): VesselDescription[] {
  const { file, vessels = {} } = settings;
  const entries = new Map(Object.entries(vessels));
  const described = new Map<string, VesselDescription>();

  if (file) {
    const label = model.files.label(file);
    for (const row of model.files.table(file, (table) => readVessels(table, model.units))) {
      const twin = described.get(row.name)?.row;
      if (twin) fail(file, `${label}:${row.line}: line ${twin.line} has the name "${row.name}" too`);
      described.set(
        row.name,
        new VesselDescription(row.name, settings, entries.get(row.name), { ...row, file: label }),
      );
    }
  }

  for (const [name, own] of entries) {
    if (!described.has(name)) described.set(name, new VesselDescription(name, settings, own, undefined));
  }
  if (described.size === 0) fail(settings, 'a network needs "vessels" or a "file"', "key");
  return [...described.values()];
}
