import { exp } from "../../core/maths/index.ts";

/** The constants of damage, from their first position. Local damage has only the first two. */
export const THRESHOLD = 0;
export const RATE = 1;
export const GRADIENT = 2;
export const PENALTY = 3;

/**
 * Damage at one point (Dimitrijevic and Hackl, 2008). The stress is that of the undamaged material times
 * f = exp(-eta kappa). Here kappa and its smoothed form phi are counted from the threshold, so a threshold that varies
 * in space does no damage by itself.
 */
export class Damage {
  kappa = 0;
  /** f */
  intact = 1;
  /** The derivatives of kappa by the undamaged energy and by phi. */
  byEnergy = 0;
  byPhi = 0;

  /** From the present `kappa` and `intact`, raises kappa to the undamaged energy. */
  growLocally(constants: Float64Array, at: number, energy: number): void {
    const growth = energy - constants[at + THRESHOLD] - this.kappa;
    this.byPhi = 0;
    this.byEnergy = growth > 0 ? 1 : 0;
    if (growth <= 0) return;
    this.kappa += growth;
    this.intact *= exp(-constants[at + RATE] * growth);
  }

  /** Likewise until beta (phi - kappa) + eta f (energy - threshold - kappa) <= 0. False if no kappa does that. */
  growWith(phi: number, constants: Float64Array, at: number, energy: number): boolean {
    const rate = constants[at + RATE];
    const penalty = constants[at + PENALTY];
    const excess = energy - constants[at + THRESHOLD];
    const { kappa: old, intact: wasIntact } = this;
    this.byEnergy = this.byPhi = 0;

    for (let iteration = 0; iteration < 40; iteration++) {
      const { kappa, intact } = this;
      const drive = penalty * (phi - kappa) + rate * intact * (excess - kappa);
      if (iteration === 0 && drive <= 0) return true;
      const resistance = penalty + rate * intact * (1 + rate * (excess - kappa));
      this.byEnergy = (rate * intact) / resistance;
      this.byPhi = penalty / resistance;

      const change = drive / resistance;
      if (Math.abs(change) <= 1e-14 * (kappa + Math.abs(phi))) return true;
      this.kappa = Math.max(old, kappa + change);
      this.intact = wasIntact * exp(-rate * (this.kappa - old));
    }
    return false;
  }
}
