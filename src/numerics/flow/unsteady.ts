import { brief } from "../../core/errors.ts";
import type { CoupledSolve } from "./coupled-solve.ts";
import { type Equations, largest } from "./equations.ts";
import { FlowFailure } from "./failure.ts";
import { type Projection, requireConvergence } from "./projection.ts";
import { type TimeStep, timeStep } from "./time-step.ts";

/** Above this nu dt / h^2 a step solves for velocity and pressure together, because splitting them is inaccurate. */
const SPLIT_BELOW = 1;
/** Below these, sweeps are cheaper than multigrid, which a viscosity that varies has to set up again in every step. */
const SWEEP_BELOW = { uniform: 20, varying: 100 };
/** Half of the rotational correction is stable in cut cells too. */
const ROTATION = 0.5;
/** The share of the extrapolated flow's residual that a coupled step may leave. */
const COUPLED_REDUCTION = 1e-4;
const MAX_STEPS = 1e7;

/** The flow now and one step ago. */
export interface History {
  readonly present: Float64Array;
  readonly past: Float64Array;
  /** The time, and the length of the last step; 0 if there has been none. */
  readonly clock: Float64Array;
}

/** Second-order backward differences with variable steps. Convection and viscosity use the extrapolated velocity. */
export class TimeStepper {
  private readonly next: Float64Array;
  private readonly residual: Float64Array;
  private readonly correction: Float64Array;
  /** 1 / width along each face's axis. */
  private readonly inverseWidth: Float64Array;

  constructor(
    private readonly equations: Equations,
    private readonly coupled: CoupledSolve,
    private readonly projection: Projection,
    private readonly history: History,
  ) {
    const { space, unknowns, faces } = equations;
    this.next = space.float64(unknowns);
    this.residual = space.float64(unknowns);
    this.correction = space.float64(unknowns);
    this.inverseWidth = Float64Array.from(faces.axis, (axis, face) => {
      const { widths } = faces.mesh.axes[axis];
      return 1 / widths[Math.min(faces.along[face], widths.length - 1)];
    });
  }

  /** The next of the equal steps that reach the time `end`. */
  nextStep(end: number): TimeStep {
    const [now, last] = this.history.clock;
    const remaining = end - now;
    const count = Math.max(1, Math.ceil(remaining / this.longestStep(end) - 1e-6));
    if (!(count < MAX_STEPS))
      throw new FlowFailure("not-converged", `the flow's speed has grown without bound by t = ${brief(now)}`);

    // Keeping the last step when only rounding parts the two saves assembling the equations again.
    const dt = Math.abs(remaining / count - last) < 1e-8 * last ? last : remaining / count;
    return timeStep(dt, count === 1 ? end : now + dt, last);
  }

  take(step: TimeStep): void {
    const { equations, projection, next, residual, correction } = this;
    const { present, past, clock } = this.history;
    const { space, faces, options, contacts, outlets } = equations;
    const { dt, t, ratio, a, b } = step;
    const first = ratio === 0;
    options.surface?.foresee(step);
    for (const contact of contacts) contact.plan(step);
    for (const outlet of outlets) outlet.plan(dt, present);
    space.combine(1 + ratio, present, -ratio, past, next);
    equations.prescribe(next, t);

    equations.assemble((a * options.density) / dt, next, t);
    projection.prepare();
    const viscousNumber = this.viscousNumber(dt);
    const split = !first && !options.surface && viscousNumber < SPLIT_BELOW;
    if (split) equations.pressureOf(next).set(equations.pressureOf(present));
    else projection.letWallsFollow(next);
    equations.residual(next, t, 1, residual);
    for (let face = 0, rate = options.density / dt; face < faces.free; face++) {
      residual[face] += rate * equations.filled[face] * ((a + b) * present[face] - b * past[face]);
    }

    if (split) {
      equations.pressureOf(correction).fill(0);
      projection.diffuse(equations.velocityOf(residual), equations.velocityOf(correction));
    } else {
      const bySweeps = viscousNumber < (equations.stress.varies ? SWEEP_BELOW.varying : SWEEP_BELOW.uniform);
      const apply = (x: Float64Array, out: Float64Array): void => equations.apply(x, out);
      const precondition = (x: Float64Array, out: Float64Array): void =>
        projection.precondition(x, out, bySweeps);
      requireConvergence(
        this.coupled.solve(
          apply,
          precondition,
          next,
          residual,
          correction,
          first ? COUPLED_REDUCTION * COUPLED_REDUCTION : COUPLED_REDUCTION,
          600,
        ),
        "coupled",
      );
    }
    space.combine(1, next, 1, correction, next);
    const lastChange = equations.pressureOf(correction);
    space.combine(ratio, equations.pressureOf(present), -ratio, equations.pressureOf(past), lastChange);
    if (split) projection.project(next, ROTATION, lastChange);
    else projection.project(next, 0);

    for (const contact of contacts) contact.accept(step, next);
    for (const outlet of outlets) outlet.accept(dt, next);
    options.surface?.accept(faces, next, step);
    past.set(present);
    present.set(next);
    clock[0] = t;
    clock[1] = dt;
  }

  private longestStep(end: number): number {
    const { present, clock } = this.history;
    const { maxStep = Infinity, courant = 0.5 } = this.equations.options;
    const longest = Math.min(maxStep, clock[1] > 0 ? 2 * clock[1] : Infinity, this.rippleStep());
    if (!this.equations.convection && !this.equations.options.surface) return longest;
    const step = Math.min(longest, courant / this.crossingRate(present));
    return Math.min(step, courant / this.boundaryRate(Math.min(end, clock[0] + step)));
  }

  /** The longest step that the ripples on a free surface allow. */
  private rippleStep(): number {
    const { surface, bodyForce, density, viscosity, mesh } = this.equations.options;
    if (!surface || !bodyForce) return Infinity;
    const [now] = this.history.clock;
    const weights = surface.state.height.map((y, column) =>
      Math.abs(bodyForce[1](mesh.x.centres[column], y, now)),
    );
    return surface.longestStep(
      largest(weights) / density,
      typeof viscosity === "number" ? viscosity / density : 0,
    );
  }

  /** The largest |u| / dx + |v| / dy in any cell. */
  private crossingRate(u: Float64Array): number {
    const { inverseWidth } = this;
    const { from, to, faces } = this.equations.links;
    const { aperture, mesh } = faces;
    let most = 0;
    for (let cell = 0; cell < mesh.cells; cell++) {
      let rate = 0;
      for (let link = cell; link < 2 * mesh.cells; link += mesh.cells) {
        const a = from[link];
        const b = to[link];
        rate +=
          Math.abs(u[a]) * aperture[a] * inverseWidth[a] + Math.abs(u[b]) * aperture[b] * inverseWidth[b];
      }
      most = Math.max(most, rate / 2);
    }
    return most;
  }

  /** The same for the inlets and sliding walls at time t, which a fluid at rest does not yet show. */
  private boundaryRate(t: number): number {
    const { equations, next, inverseWidth } = this;
    for (const contact of equations.contacts)
      contact.assume(contact.wall.state.velocity, contact.wall.state.cut);
    equations.prescribe(next, t);
    let most = 0;
    for (const { index } of equations.faces.inflows)
      most = Math.max(most, Math.abs(next[index]) * inverseWidth[index]);
    for (const { index, face } of equations.links.wallPoints)
      most = Math.max(most, Math.abs(next[index]) * inverseWidth[face]);
    return most;
  }

  private viscousNumber(dt: number): number {
    const { faces, stress, options } = this.equations;
    const { x, y } = faces.mesh;
    let most = 0;
    for (let j = 0, cell = 0; j < y.cells; j++) {
      for (let i = 0; i < x.cells; i++, cell++) {
        const width = Math.min(x.widths[i], y.widths[j]);
        most = Math.max(most, stress.viscosity[cell] / (width * width));
      }
    }
    return (most * dt) / options.density;
  }
}
