import * as z from "zod";
import type { Model } from "../../src/model/model.ts";
import { fail, identifier, pick } from "../../src/model/settings.ts";
import { defineService, defineSystem } from "../../src/model/system.ts";
import { FitMethod, LatticeMethod } from "./methods.ts";
import { type Origin, Reconstruction } from "./reconstruction.ts";
import { Scan } from "./scan.ts";
import { type ReconstructionSettings, reconstructionSchema, scanSchema } from "./schema.ts";

const IMAGING = defineService<{ scans: Scan[]; reconstructions: Reconstruction[] }>("imaging");

/** Blurred, noisy scans and what can be inferred from them. It comes after all that a scan may look at. */
export const imagingSystem = defineSystem({
  name: "imaging",
  keys: {
    scans: z
      .record(identifier, scanSchema)
      .optional()
      .describe("Blurred Poisson counts of values on the grid"),
    reconstructions: z
      .record(identifier, reconstructionSchema)
      .optional()
      .describe("Fields estimated from scans"),
  },

  declare(model, settings) {
    const scans = Object.entries(settings.scans ?? {}).map(([name, own]) => new Scan(model, name, own));
    const { reconstructions } = model.provide(IMAGING, { scans, reconstructions: [] });
    for (const [name, own] of Object.entries(settings.reconstructions ?? {}))
      reconstructions.push(new Reconstruction(model, name, own, originOf(model, own)));
  },

  build(model) {
    const { scans, reconstructions } = model.need(IMAGING);
    for (const part of [...scans, ...reconstructions]) part.build();
  },
});

function originOf(model: Model, settings: ReconstructionSettings): Origin {
  const { scan: name, copy, mlem, fit } = settings;
  if (copy !== undefined) {
    if (name !== undefined || mlem || fit)
      fail([settings, "copy"], 'a copy has no "scan", "mlem" or "fit"', "key");
    const original = pick(reconstructionsSoFar(model), copy, "earlier reconstruction", [settings, "copy"]);
    return { ...original.origin, original };
  }

  if (name === undefined)
    fail(settings, 'give a "scan" to reconstruct, or a reconstruction to "copy"', "key");
  const scan = pick(model.need(IMAGING).scans, name, "scan", [settings, "scan"]);
  const domain = model.needDomain(settings);
  if (mlem && !fit) return { method: new LatticeMethod(model, domain, scan, mlem), home: model };
  if (fit && !mlem) return { method: new FitMethod(model, domain, scan, fit), home: model };
  return fail(settings, 'give one method: "mlem" or "fit"', "key");
}

/** Those of this stage, and then of the ones before it, the latest first. */
function reconstructionsSoFar(model?: Model): Reconstruction[] {
  if (!model) return [];
  return [...model.need(IMAGING).reconstructions, ...reconstructionsSoFar(model.handover?.previous)];
}
