import type { Workspace } from "../linear/workspace.ts";
import { coarserFlow, restrict } from "./coarse-guess.ts";
import { Discretisation } from "./discretisation.ts";
import { largest, type Obstruction } from "./equations.ts";
import { FlowFailure } from "./failure.ts";
import { settleWalls } from "./moving/settling.ts";
import { transfer } from "./moving/transfer.ts";
import type { MovingWall } from "./moving/wall.ts";
import type { FlowOptions, Pair } from "./options.ts";
import type { FlowSolution } from "./solution.ts";
import type { TimeStep } from "./time-step.ts";

/** In an unsteady flow, the mesh is cut again once a wall has moved by this share of a cell. */
const RECUT_BEYOND = 0.15;

/**
 * Incompressible flow in a plane or about an axis, on a staggered mesh with cut cells:
 *
 *     rho (du/dt + u . grad u) = -grad p + div(2 mu D) - (mu / K)(u - u_solid) + f,    div u = 0
 *
 * It starts at rest at t = 0. Whatever cannot be computed throws a `FlowFailure`.
 */
export class FlowSolver {
  /** Call `changed` after writing to it. */
  readonly obstruction: Obstruction;
  /** Called after each time step. */
  afterStep?: (step: TimeStep) => void;
  private readonly walls: readonly MovingWall[];
  private readonly clock: Float64Array;
  private current: Discretisation;
  /** Where the next discretisation will be made. */
  private spare: Workspace;
  private passageChecked = false;

  /** Its arrays last until `space` is released. */
  constructor(
    space: Workspace,
    private options: FlowOptions,
  ) {
    const { cells } = options.mesh;
    this.walls = options.walls ?? [];
    this.obstruction = {
      resistance: space.float64(cells),
      velocity: [space.float64(cells), space.float64(cells)],
    };
    this.clock = space.float64(2);
    this.spare = space.child();
    this.current = new Discretisation(space.child(), options, this.obstruction, this.clock);
    options.surface?.fit(this.solution.faces);
    options.surface?.foresee();
    options.onCut?.(this.solution.faces);
  }

  /** Another object whenever the walls have cut the mesh anew. */
  get solution(): FlowSolution {
    return this.current.solution;
  }

  /**
   * All that lasts between calls. To continue bit for bit in another solver, copy the states of the moving walls,
   * call `followCuts`, copy this, and call `changed`.
   */
  get state(): Readonly<Record<string, Float64Array>> {
    const { resistance, velocity } = this.obstruction;
    return { ...this.current.history, resistance, solidX: velocity[0], solidY: velocity[1] };
  }

  get time(): number {
    return this.clock[0];
  }

  /** Tells the solver that its obstruction or its state has been written to. */
  changed(): void {
    this.current.equations.invalidate();
    this.passageChecked = false;
    this.solution.edition++;
  }

  /** Cuts the mesh where the walls' states say that it is cut. If that is elsewhere, the flow is lost. */
  followCuts(): void {
    const { cuts } = this.current;
    const isCurrent = this.walls.every(({ state }, k) =>
      state.cut.every((cut, node) => cut === cuts[k][node]),
    );
    if (!isCurrent) this.discretise();
  }

  /** For a solver that was given its viscosity as a number. */
  setViscosity(viscosity: number): void {
    if (viscosity === this.options.viscosity) return;
    this.options = { ...this.options, viscosity };
    this.current.equations.stress.setUniform(viscosity);
    this.changed();
  }

  /** Starts at time t from the divergence-free part of a velocity field that meets the inlets, at a uniform pressure. */
  start(
    t: number,
    velocity: Pair<(x: number, y: number) => number> = [() => 0, () => 0],
    pressure: number = 0,
  ): void {
    this.cutAtStillWalls();
    const { equations, projection, history } = this.current;
    const { present } = history;
    const { free, axis, position, cut } = equations.faces;
    for (let face = 0; face < free; face++)
      present[face] = velocity[axis[face]](position[0][face], position[1][face]);

    this.requirePassage();
    equations.prescribe(present, t);
    equations.assemble(0, present, t);
    projection.prepare();
    projection.project(present, 0);
    this.options.surface?.accept(equations.faces, present);
    equations.pressureOf(present).set(cut.volume.map((volume) => (volume > 0 ? pressure : 0)));
    this.clock.set([t, 0]);
    this.current.finish();
  }

  /**
   * Finds the steady flow under the conditions at time t, with the present flow as the first guess. Elastic walls
   * come to rest in it.
   */
  solveSteady(t: number = this.time): void {
    settleWalls(this.walls, () => {
      this.cutAtStillWalls();
      const { equations, history, steady } = this.current;
      this.requirePassage();
      if (equations.convection && largest(history.present) === 0) this.guessFromCoarserMesh(t);

      for (const outlet of equations.outlets) outlet.plan(Infinity, history.present);
      steady.solve(history.present, t);
      for (const outlet of equations.outlets) outlet.accept(Infinity, history.present);
      this.clock.set([t, 0]);
      this.current.finish();
    });
  }

  /** Follows the flow up to time t, and returns the number of steps that it took. */
  advanceTo(t: number): number {
    let steps = 0;
    for (; this.time < t; steps++) {
      const step = this.current.stepper.nextStep(t);
      this.followWalls(step);
      this.requirePassage();
      this.current.stepper.take(step);
      this.current.finish();
      this.afterStep?.(step);
    }
    return steps;
  }

  private cutAtStillWalls(): void {
    for (const wall of this.walls) wall.halt();
    if (this.walls.some((wall) => wall.cellsFromCut(wall.state.displacement) !== 0))
      this.recut(({ state }) => state.displacement);
    for (const contact of this.current.equations.contacts) {
      const { velocity, displacement } = contact.wall.state;
      contact.assume(velocity, displacement);
    }
  }

  private followWalls(step: TimeStep): void {
    for (const wall of this.walls) wall.foresee(step);
    if (this.walls.every((wall) => wall.cellsFromCut(wall.expected) <= RECUT_BEYOND)) return;
    this.recut(({ expected }) => expected);

    // Any divergence that is left in the history would come back as a spike of pressure.
    const { equations, projection, history } = this.current;
    const [now, lastStep] = this.clock;
    for (const [unknowns, part, t] of [
      [history.past, "pastVelocity", now - lastStep],
      [history.present, "velocity", now],
    ] as const) {
      for (const contact of equations.contacts)
        contact.assume(contact.wall.state[part], contact.wall.state.displacement);
      equations.prescribe(unknowns, t);
      if (Number.isNaN(equations.inertia))
        equations.assemble((step.a * this.options.density) / step.dt, unknowns, t);
      projection.prepare();
      const pressure = equations.pressureOf(unknowns).slice();
      projection.project(unknowns, 0);
      equations.pressureOf(unknowns).set(pressure);
    }
  }

  /** Cuts the mesh at other displacements of the walls, and carries the flow over. */
  private recut(displacementOf: (wall: MovingWall) => Float64Array): void {
    const old = this.current;
    for (const wall of this.walls) wall.requireRoom(displacementOf(wall));
    for (const wall of this.walls) wall.state.cut.set(displacementOf(wall));
    try {
      this.discretise();
    } catch (error) {
      for (const [k, { state }] of this.walls.entries()) state.cut.set(old.cuts[k]);
      const hasClosed = error instanceof FlowFailure && error.kind === "narrow-gap";
      throw hasClosed ? new FlowFailure("occluded", error.message) : error;
    }
    const { equations, history } = this.current;
    transfer(old.equations, old.history.present, equations, history.present);
    transfer(old.equations, old.history.past, equations, history.past);
  }

  /** The discretisation that this replaces stays whole until the next call. */
  private discretise(): void {
    const old = this.current;
    this.spare.release();
    this.current = new Discretisation(this.spare, this.options, this.obstruction, this.clock);
    this.spare = old.space;
    this.solution.edition = old.solution.edition + 1;
    this.passageChecked = false;
    this.options.onCut?.(this.solution.faces);
  }

  /** From a coarser mesh's flow, Newton's method needs a few factorisations instead of dozens. */
  private guessFromCoarserMesh(t: number): void {
    const { options } = this;
    const { space, faces } = this.current.equations;
    const coarser = coarserFlow(options);
    if (!coarser) return;
    const scratch = space.child();
    try {
      const coarse = new FlowSolver(scratch, coarser);
      for (const name of ["resistance", "solidX", "solidY"])
        restrict(this.state[name], options.mesh, coarse.state[name], coarser.mesh);
      coarse.solveSteady(t);
      const [x, y] = faces.position;
      const { present } = this.current.history;
      for (let face = 0; face < faces.free; face++)
        present[face] = coarse.solution.velocityAt(faces.axis[face], x[face], y[face]);
    } catch (error) {
      // The coarser mesh may not resolve what this one does.
      if (!(error instanceof FlowFailure)) throw error;
    } finally {
      scratch.release();
    }
  }

  private requirePassage(): void {
    if (this.passageChecked) return;
    const { equations } = this.current;
    if (this.obstruction.resistance.some((_, cell) => equations.isSolid(cell)))
      equations.regions.requirePassage((cell) => equations.isSolid(cell));
    this.passageChecked = true;
  }
}
