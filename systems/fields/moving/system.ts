import type { MovingExtent } from "../../../src/model/moving.ts";
import type { Integrator } from "../../../src/numerics/integrators/integrator.ts";
import { GraphSystem } from "../methods/graph-system.ts";

/** A step may carry a domain past the size at which it is gone, but not past this share of that. */
const OVERSHOOT = 0.999;

/** Thrown to get out of the integrator, which then holds the state of this time. */
class Collapse extends Error {
  constructor(readonly time: number) {
    super("the domain has collapsed");
  }
}

/**
 * The equations on a domain that moves. A state holds amounts where the world holds values, so that the budgets
 * are linear in it and every step keeps them exactly.
 */
export class MovingSystem extends GraphSystem {
  /** Advances the integrator, unless the domain collapses first. That ends the run there and then. */
  advance(integrator: Integrator, start: number, span: number): void {
    const { model } = this.space;
    if (model.world.clock.haltedAt !== undefined) return;

    let reached = start + span;
    try {
      integrator.advance(start, span);
    } catch (error) {
      if (!(error instanceof Collapse)) throw error;
      reached = error.time;
    }

    // A collapse may have been met just ahead of the state, while looking for the cause of a failure.
    const outcome = reached < start + span ? this.extent.collapse() : this.collapseAt(reached, integrator.y);
    if (!outcome) return;
    model.outcome = outcome;
    model.world.clock.haltedAt = reached;
  }

  override save(y: Float64Array): void {
    super.save(y);
    const stretches = this.extent.stretches();
    for (const share of this.shares) {
      const amounts = share.partOf(y);
      for (let i = 0; i < amounts.length; i++) amounts[i] *= stretches[i];
    }
  }

  override load(t: number, y: Float64Array): void {
    super.load(t, y);
    const stretches = this.extent.stretches();
    for (const { field } of this.equations) {
      const { values } = field;
      for (let i = 0; i < values.length; i++) values[i] /= stretches[i];
    }
  }

  override rates(t: number, y: Float64Array, out: Float64Array): void {
    this.globalRates.load(y, this.globalStart);
    if (this.extent.collapse(OVERSHOOT)) out.fill(Number.NaN);
    else super.rates(t, y, out);
  }

  override linearise(t: number, y: Float64Array, out: Float64Array): void {
    if (this.collapseAt(t, y)) throw new Collapse(t);
    super.linearise(t, y, out);
  }

  private get extent(): MovingExtent {
    return this.space.domain.moving as MovingExtent;
  }

  private collapseAt(t: number, y: Float64Array): string | undefined {
    this.load(t, y);
    const outcome = this.extent.collapse();
    if (!outcome) this.space.domain.edge?.requireStar(t);
    return outcome;
  }
}
