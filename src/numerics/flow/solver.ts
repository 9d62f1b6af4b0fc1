import type { Workspace } from "../linear/workspace.ts";
import { coarserFlow, restrict } from "./coarse-guess.ts";
import { CoupledSolve } from "./coupled-solve.ts";
import { Equations, largest, type Obstruction } from "./equations.ts";
import { FlowFailure } from "./failure.ts";
import { requireResolvedGaps, requireResolvedWalls } from "./gaps.ts";
import type { FlowOptions, Pair } from "./options.ts";
import { Projection } from "./projection.ts";
import { FlowSolution } from "./solution.ts";
import { SteadySolve } from "./steady.ts";
import { type History, TimeStepper } from "./unsteady.ts";

/**
 * Incompressible flow in a plane or about an axis, on a staggered mesh with cut cells:
 *
 *     rho (du/dt + u . grad u) = -grad p + div(2 mu D) - (mu / K)(u - u_solid) + f,    div u = 0
 *
 * It starts at rest at t = 0. Whatever cannot be computed throws a `FlowFailure`.
 */
export class FlowSolver {
  readonly solution: FlowSolution;
  /** Call `changed` after writing to it. */
  readonly obstruction: Obstruction;
  /** All that lasts between calls. Copy it into another solver and call `changed` to continue bit for bit. */
  readonly state: Readonly<Record<string, Float64Array>>;
  private readonly equations: Equations;
  private readonly history: History;
  private readonly coupled: CoupledSolve;
  private readonly projection: Projection;
  private steady?: SteadySolve;
  private stepper?: TimeStepper;
  private passageChecked = false;

  /** Its arrays last until `space` is released. */
  constructor(space: Workspace, options: FlowOptions) {
    const equations = new Equations(space, options);
    const { faces, unknowns, obstruction } = equations;
    if (options.distance) {
      requireResolvedGaps(faces);
      requireResolvedWalls(faces);
    }
    this.equations = equations;
    this.obstruction = obstruction;
    this.history = {
      present: space.float64(unknowns),
      past: space.float64(unknowns),
      clock: space.float64(2),
    };
    this.coupled = new CoupledSolve(equations);
    this.projection = new Projection(equations);
    this.solution = new FlowSolution(equations, this.history);
    const [solidX, solidY] = obstruction.velocity;
    this.state = { ...this.history, resistance: obstruction.resistance, solidX, solidY };
  }

  get time(): number {
    return this.history.clock[0];
  }

  /** Tells the solver that its obstruction or its state has been written to. */
  changed(): void {
    this.equations.invalidate();
    this.passageChecked = false;
    this.solution.edition++;
  }

  /** For a solver that was given its viscosity as a number. */
  setViscosity(viscosity: number): void {
    if (viscosity === this.equations.stress.law) return;
    this.equations.stress.setUniform(viscosity);
    this.changed();
  }

  /** Starts at time t from the divergence-free part of a velocity field that meets the inlets. */
  start(t: number, velocity: Pair<(x: number, y: number) => number> = [() => 0, () => 0]): void {
    const { equations, projection } = this;
    const { present, clock } = this.history;
    const { free, axis, position } = equations.faces;
    for (let face = 0; face < free; face++)
      present[face] = velocity[axis[face]](position[0][face], position[1][face]);
    this.requirePassage();
    equations.prescribe(present, t);
    equations.assemble(0, present, t);
    projection.prepare();
    projection.project(present, 0);
    equations.pressureOf(present).fill(0);
    clock.set([t, 0]);
    this.finish();
  }

  /** Finds the steady flow under the conditions at time t, with the present flow as the first guess. */
  solveSteady(t: number = this.time): void {
    this.requirePassage();
    if (this.equations.convection && largest(this.history.present) === 0) this.guessFromCoarserMesh(t);
    this.steady ??= new SteadySolve(this.equations, this.coupled, this.projection);
    this.steady.solve(this.history.present, t);
    this.history.clock.set([t, 0]);
    this.finish();
  }

  /** Follows the flow up to time t, and returns the number of steps that it took. */
  advanceTo(t: number): number {
    this.requirePassage();
    this.stepper ??= new TimeStepper(this.equations, this.coupled, this.projection, this.history);
    const steps = this.stepper.advanceTo(t);
    this.finish();
    return steps;
  }

  /** From a coarser mesh's flow, Newton's method needs a few factorisations instead of dozens. */
  private guessFromCoarserMesh(t: number): void {
    const { options, space, faces, stress } = this.equations;
    const coarser = coarserFlow({ ...options, viscosity: stress.law });
    if (!coarser) return;
    const scratch = space.child();
    try {
      const coarse = new FlowSolver(scratch, coarser);
      for (const name of ["resistance", "solidX", "solidY"])
        restrict(this.state[name], options.mesh, coarse.state[name], coarser.mesh);
      coarse.solveSteady(t);
      const [x, y] = faces.position;
      for (let face = 0; face < faces.free; face++) {
        this.history.present[face] = coarse.solution.velocityAt(faces.axis[face], x[face], y[face]);
      }
    } catch (error) {
      // The coarser mesh may not resolve what this one does.
      if (!(error instanceof FlowFailure)) throw error;
    } finally {
      scratch.release();
    }
  }

  private requirePassage(): void {
    if (this.passageChecked) return;
    const { equations } = this;
    if (this.obstruction.resistance.some((_, cell) => equations.isSolid(cell)))
      equations.regions.requirePassage((cell) => equations.isSolid(cell));
    this.passageChecked = true;
  }

  private finish(): void {
    const { regions } = this.equations;
    for (const unknowns of [this.history.present, this.history.past])
      regions.level(this.equations.pressureOf(unknowns));
    this.solution.edition++;
  }
}
