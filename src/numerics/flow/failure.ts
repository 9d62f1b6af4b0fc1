import { RunError } from "../../core/errors.ts";

/** The failures that are results of a model, and no faults in it. */
export const OUTCOMES = ["occluded", "burst", "outgrew_domain", "drained", "overflowed"] as const;

export type FlowFailureKind =
  | "no-fluid"
  | "no-outlet"
  | "narrow-gap"
  | "thin-wall"
  | "viscosity"
  | "not-converged"
  | (typeof OUTCOMES)[number];

/** A flow that cannot be computed. The message gives the cause and the place. */
export class FlowFailure extends RunError {
  override readonly name: string = "FlowFailure";

  constructor(
    readonly kind: FlowFailureKind,
    message: string,
  ) {
    super(message);
  }
}
