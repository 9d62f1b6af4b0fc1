import * as z from "zod";
import { RunError } from "../../src/core/errors.ts";
import { type Dimension, PRESSURE, product, quotient, TIME } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, expression, placeText } from "../../src/model/settings.ts";
import type { Windkessel } from "../../src/numerics/windkessel.ts";

export const windkesselSchema = z
  .strictObject({
    R1: expression.describe("The resistance ahead of the compliance"),
    R2: expression.describe("The resistance from the compliance to the veins"),
    C: expression.describe("The compliance"),
    venous_pressure: expression.optional().describe("Default: 0"),
    initial: expression.optional().describe("The pressure in the compliance at the start"),
  })
  .describe("P = P_c + R1 Q, with C dP_c/dt = Q - (P_c - venous_pressure) / R2");

export type WindkesselSettings = z.output<typeof windkesselSchema>;

export interface WindkesselInputs {
  /** The elements as they are now: they may follow parameters, globals and time. */
  elements(): Windkessel;
  /** Absent if the scenario leaves it to the solver. */
  initial?(): number;
}

/** `flow` is the dimension of Q, which in a plane is per unit depth. */
export function readWindkessel(
  model: Model,
  settings: WindkesselSettings,
  flow: Dimension,
): WindkesselInputs {
  const R1 = notNegative(model, settings.R1, quotient(PRESSURE, flow));
  const R2 = notNegative(model, settings.R2, quotient(PRESSURE, flow));
  const C = notNegative(model, settings.C, quotient(product(flow, TIME), PRESSURE));
  const venous = settings.venous_pressure && model.value(settings.venous_pressure, PRESSURE);

  return {
    elements: () => ({ R1: R1(), R2: R2(), C: C(), venousPressure: venous?.() ?? 0 }),
    initial: settings.initial && model.value(settings.initial, PRESSURE, { timing: "start" }),
  };
}

/** A resistance or compliance, which may change during a run. */
export function notNegative(model: Model, written: Expression, dimension: Dimension): () => number {
  const value = model.value(written, dimension);
  if (model.isConstant(model.formula(written, model.scope, dimension)))
    model.constant(written, dimension, { must: "zero or more", timing: "live" });

  return () => {
    const now = value();
    if (now >= 0 && Number.isFinite(now)) return now;
    throw new RunError(
      `${placeText(written)} is ${now} at t = ${model.world.clock.time}, but must be zero or more`,
    );
  };
}
