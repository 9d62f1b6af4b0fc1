import { RunError } from "../../src/core/errors.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { NUMBER, SPEED, TIME } from "../../src/expr/dimension.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { brief, FlowFailure } from "../../src/numerics/flow/failure.ts";
import { GridFluxes } from "../../src/numerics/flow/grid-fluxes.ts";
import type { Boundary, FlowOptions, Pair, Varying } from "../../src/numerics/flow/options.ts";
import type { FlowSolution } from "../../src/numerics/flow/solution.ts";
import { FlowSolver } from "../../src/numerics/flow/solver.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import { Boundaries } from "./boundaries.ts";
import { DENSITY, FORCE_PER_VOLUME, VISCOSITY } from "./dimensions.ts";
import type { Flow, VoxelObstruction } from "./flow.ts";
import { Inputs, SHEAR_RATE } from "./inputs.ts";
import { Obstructions } from "./obstructions.ts";
import type { FlowSettings } from "./schema.ts";
import type { FlowSpace } from "./space.ts";

/** The scheme is unstable at about this Courant number. */
const MAX_COURANT = 0.8;

/** A scenario's flow: sets up the solver, and keeps it in step with the rest of the model. */
export class Fluid implements Flow {
  readonly lumen?: Region;
  readonly mask?: Mask;
  boundaries: readonly Boundary[] = [];
  private solver!: FlowSolver;
  private inputs!: Inputs;
  private readonly obstructions: Obstructions;
  private readonly gridFluxes = new Map<Mask | undefined, GridFluxes>();
  /** The viscosity as last read, if it depends on parameters alone. */
  private uniformViscosity?: Varying;
  private begin?: () => void;

  constructor(
    private readonly model: Model,
    readonly space: FlowSpace,
    private readonly settings: FlowSettings,
  ) {
    this.lumen = space.lumen;
    this.mask = space.mask;
    this.obstructions = new Obstructions(model, space);
  }

  /** The starting flow is solved on first use, so that a field may start from it as well as it from a field. */
  get solution(): FlowSolution {
    this.start();
    return this.solver.solution;
  }

  get edition(): number {
    return this.solution.edition;
  }

  velocityAt(axis: number, x: number, y: number): number {
    return this.solution.velocityAt(axis, x, y);
  }

  pressureAt(x: number, y: number): number {
    return this.solution.pressureAt(x, y);
  }

  fluxes(mask?: Mask): Pair<Float64Array> {
    const fluxes =
      this.gridFluxes.get(mask) ??
      new GridFluxes(this.solution, this.space.mesh, this.space.depth, mask?.inside);
    this.gridFluxes.set(mask, fluxes);
    return fluxes.get();
  }

  obstruct(name: string): VoxelObstruction {
    return this.obstructions.addLayer(name);
  }

  build(): void {
    const { model, space, settings } = this;
    const { state, heap, clock } = model.world;
    refuseIdleSettings(settings);
    this.inputs = new Inputs(model, space.domain, space.mesh);
    const boundaries = new Boundaries(model, space, this.inputs, settings);
    this.boundaries = boundaries.list;
    if (settings.porous) this.obstructions.addPorous(this.inputs, settings.porous);
    const options = this.options();
    this.refuseFailure(() => {
      this.solver = new FlowSolver(new Workspace(heap), options);
    });
    boundaries.fit(this.solver.solution.faces);
    for (const [name, values] of Object.entries(this.solver.state)) state.keep(`flow/${name}`, values);
    state.onRestore(() => {
      this.begin = undefined;
      this.passViscosity();
      this.solver.changed();
    });

    this.begin = this.startingFlow();
    model.onStart(() => this.start());
    const { solve_interval: written } = settings;
    const interval = written ? model.constant(written, TIME, { must: "zero or more" }) : 0;
    model.schedule({
      name: "flow",
      phase: "flow",
      advance: (dt) => this.advanceTo(clock.time + dt, interval),
    });
  }

  private options(): FlowOptions {
    const { model, inputs, settings, lumen } = this;
    const { viscosity, density, force, sliding, step } = settings;
    const positive = (written: Expression, dimension = NUMBER): number =>
      model.constant(written, dimension, { must: "positive" });
    const stokes = settings.equations === "stokes";
    if (!density && !(stokes && settings.steady))
      fail(settings, 'this flow has inertia, so it needs a "density"', "key");
    if (sliding && !lumen)
      fail(sliding, 'there is no "lumen" or obstacle to slide; give a side\'s wall a "speed" instead');
    const courant = settings.courant && positive(settings.courant);
    if (courant && courant > MAX_COURANT)
      fail([settings, "courant"], `the flow is unstable above ${MAX_COURANT}, but this is ${courant}`);
    const uniform = model.isConstant(inputs.formula(viscosity, VISCOSITY, SHEAR_RATE));
    if (uniform) this.uniformViscosity = inputs.varying(viscosity, VISCOSITY);
    const wall = sliding?.map((component) => inputs.varying(component, SPEED));
    const bodyForce = force?.map((component) => inputs.varying(component, FORCE_PER_VOLUME));
    return {
      mesh: this.space.mesh,
      distance: lumen && ((x, y) => lumen.distance(x, y, 0)),
      wallVelocity: wall && ((x, y, t) => [wall[0](x, y, t), wall[1](x, y, t)]),
      boundaries: this.boundaries,
      density: density ? positive(density, DENSITY) : 0,
      viscosity: uniform
        ? model.constant(viscosity, VISCOSITY, { must: "positive", timing: "live" })
        : inputs.viscosityLaw(viscosity, VISCOSITY),
      stokes,
      bodyForce: bodyForce && [bodyForce[0], bodyForce[1]],
      courant,
      maxStep: step && positive(step, TIME),
    };
  }

  private startingFlow(): () => void {
    const { steady, initial = [] } = this.settings;
    if (steady || initial === "steady") return () => this.solver.solveSteady(0);
    const components = initial.map((written) =>
      compileAtPoints(
        written,
        this.model.formula(written, this.space.domain.scope, SPEED, { timing: "start", draws: false }),
      ),
    );
    return () => this.solver.start(0, components.length > 0 ? [components[0](), components[1]()] : undefined);
  }

  private start(): void {
    const { begin } = this;
    if (!begin) return;
    this.begin = undefined;
    this.takeChanges();
    this.refuseFailure(() => this.solve(0, begin));
  }

  private advanceTo(t: number, interval: number): void {
    const { solver } = this;
    const { steady } = this.settings;
    if (t - solver.time < interval * (1 - TIME_SLACK)) return;
    this.solve(t, () => {
      const changed = this.takeChanges();
      if (!steady) solver.advanceTo(t);
      else if (changed || this.inputs.readsTime) solver.solveSteady(t);
    });
  }

  /** Whether anything that drives or obstructs the flow has changed. */
  private takeChanges(): boolean {
    const driven = this.inputs.poll();
    if (driven) this.inputs.accept();
    this.passViscosity();
    const obstructed = this.obstructions.update(this.solver.obstruction);
    if (obstructed) this.solver.changed();
    return driven || obstructed;
  }

  private passViscosity(): void {
    if (this.uniformViscosity) this.solver.setViscosity(this.uniformViscosity(0, 0, 0));
  }

  private solve(t: number, action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof FlowFailure) || (t === 0 && error.kind === "no-outlet")) throw error;
      if (error.kind !== "occluded")
        throw new RunError(`flow: at t = ${brief(t)}, ${error.message}`, { cause: error });
      this.model.outcome = "occluded";
    }
  }

  /** What fails before the first solve is a fault of the scenario. */
  private refuseFailure(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof FlowFailure)) throw error;
      fail(this.settings, error.message, "key");
    }
  }
}

function refuseIdleSettings(settings: FlowSettings): void {
  const idle = settings.steady ? (["initial", "step", "courant"] as const) : (["solve_interval"] as const);
  const key = idle.find((name) => settings[name] !== undefined);
  if (key)
    fail(
      [settings, key],
      `this has no effect on ${settings.steady ? "a steady" : "an unsteady"} flow`,
      "key",
    );
  if (settings.courant && settings.equations === "stokes")
    fail(settings.courant, "this has no effect on Stokes flow");
}
