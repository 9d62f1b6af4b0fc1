import * as z from "zod";
import { about, expression, identifier, vector } from "../../src/model/settings.ts";
import { type Keys, openTo } from "../../src/model/system.ts";

export const assignments = z
  .record(identifier, expression)
  .describe("New values for variables, volume, radius, age or time_in_state; they may be random draws");

const arrival = {
  to: identifier.optional().describe("The next state. Default: the same one, started afresh"),
  become: identifier.optional().describe("Another cell type with the same body"),
  set: assignments.optional(),
};

const division = z.strictObject({
  axis: z
    .union([z.enum(["random", "long", "short"]), vector])
    .optional()
    .describe("The line along which the daughters lie. Default: random"),
  separation: expression
    .optional()
    .describe("Distance between the daughters' centres. Default: a daughter's radius"),
  share: expression
    .optional()
    .describe("The new cell's share of the volume and of split variables. Default: 0.5"),
  daughter: z
    .strictObject(arrival)
    .optional()
    .describe("What becomes of the new cell, if not the same as of the other"),
});

const transition = z.strictObject({
  about,
  after: expression.optional().describe("Happens once the cell has been in the state this long"),
  rate: expression.optional().describe("Happens at random at this rate"),
  chance: expression.optional().describe("Happens with this probability in each life-cycle step"),
  when: expression
    .optional()
    .describe("Happens when this holds; with after, rate or chance, only while it holds"),
  ...arrival,
  divide: z.union([z.literal(true), division]).optional(),
  remove: z.literal(true).optional().describe("The cell leaves the world"),
});

/** Keys that a type sets for all its states, and that a state may set for itself. */
const behaviour = {
  about,
  colour: z
    .string()
    .regex(/^#[0-9a-fA-F]{6}$/, 'a colour is written like "#3366cc", in quotes')
    .optional(),
  growth: expression.optional().describe("The rate of change of the volume"),
  transitions: z.array(transition).optional(),
};

const stateKeys = {
  ...openTo<"cell">(),
  ...behaviour,
  dead: z
    .boolean()
    .optional()
    .describe("A dead state takes no growth, rates, transitions, exchange or motion from its type"),
  set: assignments.optional().describe("Set on entering the state"),
  variables: z
    .record(identifier, z.strictObject({ rate: expression, noise: expression }).partial())
    .optional(),
};

const variable = z.strictObject({
  about,
  unit: z.string().optional(),
  initial: expression.optional().describe("May be a random draw. Default: 0"),
  rate: expression.optional().describe("Its rate of change"),
  noise: expression.optional().describe("The s of the Ito equation dY = rate dt + s dW"),
  division: z
    .enum(["copy", "split"])
    .optional()
    .describe("Copy a concentration (the default); split an amount"),
});

const typeKeys = {
  ...openTo<"cell" | "cellType">(),
  ...behaviour,
  body: z.string().optional().describe("sphere (the default), point, or another that a system supplies"),
  radius: expression.optional().describe("At placement; may be a random draw"),
  volume: expression.optional().describe("Instead of radius. In a plane it is the area"),
  variables: z.record(identifier, variable).optional(),
  states: z.record(identifier, z.strictObject(stateKeys)).optional().describe("New cells start in the first"),
};

const plainCells = z.record(identifier, z.strictObject(typeKeys));

/** Other systems add keys at two points: "cell" for a type and its states alike, "cellType" for a type only. */
export function cellKeys(added: (point: string) => Keys): { cells: z.ZodOptional<typeof plainCells> } {
  const states = z.record(identifier, z.strictObject({ ...stateKeys, ...added("cell") }));
  const type = z.strictObject({
    ...typeKeys,
    ...added("cell"),
    ...added("cellType"),
    states: states.optional(),
  });
  return { cells: (z.record(identifier, type) as typeof plainCells).optional().describe("The cell types") };
}

export type TypeSettings = z.output<typeof plainCells>[string];
export type StateSettings = NonNullable<TypeSettings["states"]>[string];
export type TransitionSettings = z.output<typeof transition>;
export type ArrivalSettings = z.output<z.ZodObject<typeof arrival>>;
export type DivisionSettings = z.output<typeof division>;
export type Assignments = z.output<typeof assignments>;
