import { brief, RunError } from "../../src/core/errors.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import { copyBack } from "../../src/core/state.ts";
import { SPEED, TIME } from "../../src/expr/dimension.ts";
import { compileAtPoints } from "../../src/model/language/points.ts";
import type { Model } from "../../src/model/model.ts";
import { fail } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { FlowFailure, OUTCOMES } from "../../src/numerics/flow/failure.ts";
import { GridFluxes } from "../../src/numerics/flow/grid-fluxes.ts";
import type { MovingWall } from "../../src/numerics/flow/moving/wall.ts";
import type { Boundary, Pair, Varying } from "../../src/numerics/flow/options.ts";
import type { FlowSolution } from "../../src/numerics/flow/solution.ts";
import { FlowSolver } from "../../src/numerics/flow/solver.ts";
import type { TimeStep } from "../../src/numerics/flow/time-step.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import { Workspace } from "../../src/numerics/linear/workspace.ts";
import type { Mask } from "../../src/numerics/mask.ts";
import { Beats } from "./beats.ts";
import { Boundaries } from "./boundaries.ts";
import { VISCOSITY } from "./dimensions.ts";
import type { Flow, FlowFollower, VoxelObstruction } from "./flow.ts";
import { Inputs } from "./inputs.ts";
import { LumenBudget } from "./lumen-budget.ts";
import type { LumenWall } from "./lumen-wall.ts";
import { Obstructions } from "./obstructions.ts";
import type { FlowSettings } from "./schema.ts";
import { refuseIdleSettings, solverOptions } from "./solver-options.ts";
import type { FlowSpace } from "./space.ts";

/** The flow, for the systems that are part of it. Others use `FLOW`. */
export const FLUID = defineService<Fluid>("fluid");

/** A scenario's flow: sets up the solver, and keeps it in step with the rest of the model. */
export class Fluid implements Flow {
  readonly lumen?: Region;
  readonly mask?: Mask;
  readonly beats?: Beats;
  readonly isSteady: boolean;
  /** Whether the flow settles at once to each change: steady, or as a repeating beat. */
  readonly settles: boolean;
  private solver!: FlowSolver;
  private inputs!: Inputs;
  private sides!: Boundaries;
  private budget?: LumenBudget;
  private readonly walls: LumenWall[] = [];
  private readonly followers: FlowFollower[] = [];
  private readonly obstructions: Obstructions;
  private readonly gridFluxes = new Map<Mask | undefined, GridFluxes>();
  /** The model's time at the last solve. */
  private readonly solvedAt: Float64Array;
  /** The viscosity as last read, if it depends on parameters alone. */
  private uniformViscosity?: Varying;
  private begin?: () => void;
  /** Set while expressions are read at another time than the solver's. */
  private trialTime?: number;

  constructor(
    private readonly model: Model,
    readonly space: FlowSpace,
    private readonly settings: FlowSettings,
  ) {
    this.lumen = space.lumen;
    this.mask = space.mask;
    this.beats = settings.beat && new Beats(model, settings.beat, () => this.flowTime());
    this.isSteady = settings.steady ?? false;
    this.settles = this.isSteady || this.beats?.repeat !== undefined;
    this.obstructions = new Obstructions(model, space);
    this.solvedAt = model.world.state.keep("flow/solvedAt", new Float64Array(1));
  }

  get boundaries(): readonly Boundary[] {
    return this.sides?.list ?? [];
  }

  get period(): number | undefined {
    return this.beats?.period;
  }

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

  streamFunctionAt(x: number, y: number): number {
    return this.space.depth * this.solution.streamFunctionAt(x, y);
  }

  fluxes(mask?: Mask): Pair<Float64Array> {
    this.refuseMovingWalls("carry a field on the grid");
    const fluxes =
      this.gridFluxes.get(mask) ??
      new GridFluxes(this.solution, this.space.mesh, this.space.depth, mask?.inside);
    this.gridFluxes.set(mask, fluxes);
    return fluxes.get();
  }

  obstruct(name: string): VoxelObstruction {
    return this.obstructions.addLayer(name);
  }

  follow(follower: FlowFollower): void {
    this.followers.push(follower);
  }

  refuseMovingWalls(task: string): void {
    const mover = this.walls.find((wall) => wall.mover)?.mover;
    if (mover) fail(mover, `a flow whose walls move cannot ${task}`, "key");
    if (this.settings.surface)
      fail(this.settings.surface, `a flow with a free surface cannot ${task}`, "key");
  }

  /** The volume that leaves in unit time by the inlet or outlet that has a name. */
  outflowOf(name: string): number {
    return this.solution.outflow(this.sides.named(name) as Boundary);
  }

  /** Called before `build`. */
  attach(wall: LumenWall): void {
    if (this.settings.surface) this.refuseMovingWalls('have "walls"');
    this.walls.push(wall);
    this.space.displace(wall.moving);
  }

  /** Has a flow that settles solved again whenever these values have changed. Called after `build`. */
  watch(length: number, evaluate: (out: Float64Array) => void): void {
    if (this.settles) this.inputs.keep(length, evaluate);
  }

  /** Reads expressions at a time on the flow's clock, which is the model's too unless the flow settles. */
  atFlowTime<T>(t: number, read: () => T): T {
    this.trialTime = t;
    try {
      return this.settles ? read() : this.atModelTime(t, read);
    } finally {
      this.trialTime = undefined;
    }
  }

  build(): void {
    const { model, space, settings } = this;
    refuseIdleSettings(settings);
    this.inputs = new Inputs(model, space.domain, space.mesh, this.beats);
    const sides = new Boundaries(model, space, this.inputs, settings);
    this.sides = sides;
    if (settings.porous) this.obstructions.addPorous(this.inputs, settings.porous);
    this.makeSolver(sides);
    this.registerState();
    const movers = space.surface ? [space.surface] : this.movingWalls;
    if (movers.length > 0)
      this.budget = new LumenBudget(model.world, this.solver.solution, space.depth, movers, sides.names);

    this.begin = this.startingFlow(sides);
    model.onStart(() => this.start());
    const { solve_interval, solve_change } = settings;
    const interval = solve_interval ? model.constant(solve_interval, TIME, { must: "zero or more" }) : 0;
    const share = solve_change ? model.constant(solve_change, {}, { must: "zero or more" }) : 0;
    model.schedule({ name: "flow", phase: "flow", advance: (dt) => this.advance(dt, interval, share) });
  }

  /** The starting flow is solved on first use, so that a field may start from it as well as it from a field. */
  start(): void {
    const { begin } = this;
    if (!begin) return;
    this.begin = undefined;
    this.refuseFailure(() =>
      this.solve(0, () => {
        for (const wall of this.walls) wall.start();
        this.takeChanges();
        for (const outlet of this.sides.windkessels) outlet.start();
        begin();
        this.startFollowers();
        this.repeatBeats();
      }),
    );
  }

  private get movingWalls(): MovingWall[] {
    return this.walls.map(({ moving }) => moving);
  }

  private flowTime(): number {
    this.start();
    return this.trialTime ?? (this.settles ? this.solver.time : this.model.world.clock.time);
  }

  private makeSolver(sides: Boundaries): void {
    const { model, space, inputs, settings } = this;
    const options = solverOptions(model, space, inputs, settings);
    if (typeof options.viscosity === "number")
      this.uniformViscosity = inputs.varying(settings.viscosity, VISCOSITY);
    this.refuseFailure(() => {
      this.solver = new FlowSolver(new Workspace(model.world.heap), {
        ...options,
        maxStep: options.maxStep ?? this.beats?.repeat?.longestStep,
        boundaries: sides.list,
        walls: this.movingWalls,
        onCut: (faces) => {
          sides.fit(faces);
          space.followWalls(faces.cut);
        },
      });
    });
    this.solver.afterStep = (step) => this.afterStep(step);
  }

  /** The walls' state comes earlier in the list, so the mesh can be cut to fit a flow that is being restored. */
  private registerState(): void {
    const { solver } = this;
    const { state } = this.model.world;
    for (const name of Object.keys(solver.state)) {
      state.register(`flow/${name}`, {
        save: () => solver.state[name],
        load: (saved) => {
          solver.followCuts();
          copyBack(`flow/${name}`, saved, solver.state[name]);
        },
      });
    }
    state.onRestore(() => {
      this.begin = undefined;
      this.passViscosity();
      this.space.followSurface();
      solver.changed();
    });
  }

  private startingFlow(sides: Boundaries): () => void {
    const { steady, initial = [] } = this.settings;
    if (steady || initial === "steady") return () => this.solver.solveSteady(0);
    const components = initial.map((written) =>
      compileAtPoints(
        written,
        this.model.formula(written, this.space.domain.scope, SPEED, { timing: "start", draws: false }),
      ),
    );
    return () => {
      const velocity = components.length > 0 ? ([components[0](), components[1]()] as const) : undefined;
      this.solver.start(0, velocity, sides.startingPressure(this.solver.solution.faces));
    };
  }

  private advance(dt: number, interval: number, share: number): void {
    const { solver, solvedAt } = this;
    const t = this.model.world.clock.time + dt;
    this.solve(t, () => {
      this.atModelTime(t, () => {
        for (const wall of this.walls) wall.advance(dt);
      });
      if (t - solvedAt[0] < interval * (1 - TIME_SLACK)) return;

      if (!this.settles) {
        this.takeChanges();
        solver.advanceTo(t);
      } else if (
        this.atModelTime(t, () => this.takeChanges(share)) ||
        (this.isSteady && this.inputs.readsTime)
      ) {
        solvedAt[0] = t;
        this.atModelTime(t, () => this.settle(t));
      }
    });
  }

  private settle(t: number): void {
    if (!this.isSteady) {
      this.repeatBeats();
      return;
    }
    this.solver.solveSteady(t);
    this.startFollowers();
  }

  private repeatBeats(): void {
    if (!this.beats?.repeat) return;
    // Whatever has changed took days, not one step of the flow, so elastic walls have had time to adjust.
    for (const wall of this.movingWalls) wall.relax();
    this.beats.followUntilRepeated(this.solver, this.movingWalls, this.sides);
  }

  private startFollowers(): void {
    for (const follower of this.followers) follower.start();
  }

  private afterStep(step: TimeStep): void {
    this.budget?.post(step, this.solver.solution);
    this.space.followSurface();
    this.beats?.afterStep(step.dt);
    const jumped =
      this.beats?.repeat !== undefined && this.beats.timeWithin(step.t - step.dt) < step.dt / 1000;
    for (const follower of this.followers) this.atFlowTime(step.t, () => follower.step(step.t, jumped));
  }

  private atModelTime<T>(t: number, read: () => T): T {
    const { clock } = this.model.world;
    const now = clock.time;
    clock.time = t;
    try {
      return read();
    } finally {
      clock.time = now;
    }
  }

  /** Whether anything that drives or obstructs the flow has changed. */
  private takeChanges(share: number = 0): boolean {
    const driven = this.inputs.poll(share);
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
      if (!OUTCOMES.some((outcome) => outcome === error.kind))
        throw new RunError(`flow: at t = ${brief(t)}, ${error.message}`, { cause: error });
      this.model.outcome = error.kind;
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
