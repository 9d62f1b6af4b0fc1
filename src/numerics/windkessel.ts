import { expm1 } from "../core/maths/index.ts";

/**
 * The three-element Windkessel: a resistance R1, and then a compliance C beside a resistance R2 to the veins.
 *
 *     P = P_c + R1 Q,    C dP_c/dt = Q - (P_c - P_v) / R2
 *
 * Its one state, the stored pressure P_c, is kept by whoever owns the outlet.
 */
export interface Windkessel {
  R1: number;
  R2: number;
  C: number;
  venousPressure: number;
}

/** An outlet at one instant, as a solver sees it: P = pressure + resistance Q. */
export interface Load {
  pressure: number;
  resistance: number;
}

/** P_c after a step over which the flow goes linearly from one value to the other. It is exact, however stiff. */
export function storedAfter(
  windkessel: Windkessel,
  stored: number,
  flowBefore: number,
  flowAfter: number,
  dt: number,
): number {
  const { pressure, resistance } = loadAfter(windkessel, stored, flowBefore, dt);
  return pressure + (resistance - windkessel.R1) * flowAfter;
}

/** The load at the end of such a step, for a solver that finds the pressure and the new flow together. */
export function loadAfter(windkessel: Windkessel, stored: number, flowBefore: number, dt: number): Load {
  const { R1, R2, C, venousPressure } = windkessel;

  // The shares of a jump and of a ramp in the flow that P_c has followed by the end of the step.
  const decays = dt === 0 ? 0 : dt / (R2 * C);
  const ofJump = -expm1(-decays);
  const ofRamp = decays < 1e-5 ? (decays / 2) * (1 - decays / 3) : 1 - ofJump / decays;

  return {
    pressure: stored + ofJump * (venousPressure - stored) + (ofJump - ofRamp) * R2 * flowBefore,
    resistance: R1 + ofRamp * R2,
  };
}
