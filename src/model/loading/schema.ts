import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { changesSchema } from "../changes.ts";
import { checksSchema } from "../checks.ts";
import { domainSchema } from "../domain.ts";
import { filesSchema } from "../files.ts";
import { tablesSchema } from "../language/tables.ts";
import { lookSchema } from "../look-settings.ts";
import { requirementsSchema } from "../requirements.ts";
import { about, expression, identifier, quantity } from "../settings.ts";
import { studiesSchema } from "../studies/schema.ts";
import type { Extension, Keys, SettingsOf, System } from "../system.ts";
import { stagesSchema } from "./stages.ts";

export const SCENARIO_FORMAT = 1;

export const unit = z.union([z.string(), z.literal(1).transform(String)]);

const observables = z
  .record(
    identifier,
    z.union([expression, z.strictObject({ value: expression, unit: unit.optional(), about })]),
  )
  .optional();

/** The keys that the engine reads itself. All others belong to systems. */
export const coreKeys = {
  $schema: z.string().optional().describe("Where editors find the JSON Schema"),
  format: z.literal(SCENARIO_FORMAT).describe("The version of the scenario format"),
  name: z.string().min(1).optional(),
  about: about.describe("What the model is for; its first line is shown in lists"),
  source: z.string().optional().describe("The paper or other origin of the model"),
  units: z
    .strictObject({ length: unit, time: unit, concentration: unit, amount: unit, pressure: unit, mass: unit })
    .partial()
    .optional()
    .describe("The units of bare numbers and of the output"),
  parameters: z
    .record(
      identifier,
      z.union([
        quantity,
        z.strictObject({
          value: quantity,
          range: z.tuple([quantity, quantity]).optional().describe("For sliders, sensitivity and priors"),
          distribution: z
            .string()
            .optional()
            .describe('What studies draw it from, such as "normal(1, 0.2)". Default: uniform over the range'),
          about,
        }),
      ]),
    )
    .optional()
    .describe("Named numbers with optional units, which a run or a study can set"),
  definitions: z
    .record(identifier, expression)
    .optional()
    .describe("Named expressions, usable wherever their own names are"),
  files: filesSchema.optional(),
  tables: tablesSchema.optional(),
  require: requirementsSchema.optional(),
  domain: domainSchema.optional(),
  time: z
    .strictObject({
      step: expression
        .optional()
        .describe("The coupling tick; solvers substep as they need. Default: record, or end / 100"),
      end: expression.optional().describe("When the run ends. Needed unless the last stage has an end"),
      record: expression.optional().describe("Time between rows of the series. Default: every tick"),
      record_at: z
        .array(z.number().nonnegative())
        .optional()
        .describe("Times on the run's clock that get a row. Without record, no others do"),
    })
    .prefault({}),
  stop: z
    .record(identifier, expression)
    .optional()
    .describe("Conditions that end the run early, by the name of the outcome"),
  warn: z
    .array(z.strictObject({ when: expression, say: z.string().min(1) }))
    .optional()
    .describe("Warnings, each given after the first tick at which its condition holds"),
  changes: changesSchema.optional(),
  stages: stagesSchema.optional(),
  observables: observables.describe("The columns of the series"),
  observe: observables.describe("Further columns, after the observables or the default ones"),
  look: lookSchema.optional(),
  studies: studiesSchema.optional(),
  checks: checksSchema.optional(),
  variants: z
    .record(z.string(), z.record(z.string(), z.unknown()))
    .optional()
    .describe("Named overlays on the rest of the file. Maps merge, lists replace, and null removes a key"),
} satisfies Keys;

export type CoreSettings = SettingsOf<typeof coreKeys>;

/** The schema of a whole scenario for a list of systems. */
export function scenarioSchema(systems: readonly System[]): z.ZodType<CoreSettings> {
  const resolve = (keys: Extension["keys"]): Keys => (typeof keys === "function" ? keys(added) : keys);
  const added = (point: string): Keys =>
    joinKeys(
      systems.flatMap((system) =>
        (system.extensions ?? [])
          .filter((own) => own.point === point)
          .map((own): [string, Keys] => [system.name, resolve(own.keys)]),
      ),
    );
  const sections = systems.map(({ name, keys = {} }): [string, Keys] => [name, resolve(keys)]);
  return z.strictObject(
    joinKeys([["the engine", coreKeys], ...sections]),
  ) as unknown as z.ZodType<CoreSettings>;
}

/** For editors. */
export function jsonSchema(systems: readonly System[]): object {
  return {
    title: "Intima scenario",
    ...z.toJSONSchema(scenarioSchema(systems), { io: "input", target: "draft-7" }),
  };
}

function joinKeys(sections: readonly [owner: string, keys: Keys][]): Keys {
  const owners = new Map<string, string>();
  for (const [owner, keys] of sections) {
    for (const key of Object.keys(keys)) {
      if (owners.has(key))
        throw new InputError(`the key "${key}" is claimed by both ${owners.get(key)} and ${owner}`);
      owners.set(key, owner);
    }
  }
  return Object.assign({}, ...sections.map(([, keys]) => keys));
}
