import type { Workspace } from "../linear/workspace.ts";
import { CoupledSolve } from "./coupled-solve.ts";
import { Equations, type Obstruction } from "./equations.ts";
import { requireResolvedGaps, requireResolvedWalls } from "./gaps.ts";
import { WallGauge } from "./moving/gauge.ts";
import type { FlowOptions } from "./options.ts";
import { Projection } from "./projection.ts";
import { FlowSolution } from "./solution.ts";
import { SteadySolve } from "./steady.ts";
import { type History, TimeStepper } from "./unsteady.ts";

/** All that depends on where the walls cut the mesh. It is made anew when they have moved. */
export class Discretisation {
  readonly equations: Equations;
  readonly history: History;
  readonly projection: Projection;
  readonly solution: FlowSolution;
  /** The displacement of each moving wall at which this was cut. */
  readonly cuts: readonly Float64Array[];
  private readonly coupled: CoupledSolve;
  private steadySolve?: SteadySolve;
  private timeStepper?: TimeStepper;
  private gauges?: WallGauge[];

  constructor(
    readonly space: Workspace,
    options: FlowOptions,
    obstruction: Obstruction,
    clock: Float64Array,
  ) {
    const equations = new Equations(space, options, obstruction);
    const { faces, unknowns } = equations;
    if (options.distance) {
      requireResolvedGaps(
        faces,
        equations.contacts.some(({ wall }) => wall.state.cut.some((cut) => cut !== 0)),
      );
      requireResolvedWalls(faces);
    }
    this.equations = equations;
    this.history = { present: space.float64(unknowns), past: space.float64(unknowns), clock };
    this.coupled = new CoupledSolve(equations);
    this.projection = new Projection(equations);
    this.solution = new FlowSolution(equations, this.history);
    this.cuts = equations.contacts.map(({ wall }) => wall.state.cut.slice());
  }

  get steady(): SteadySolve {
    this.steadySolve ??= new SteadySolve(this.equations, this.coupled, this.projection);
    return this.steadySolve;
  }

  get stepper(): TimeStepper {
    this.timeStepper ??= new TimeStepper(this.equations, this.coupled, this.projection, this.history);
    return this.timeStepper;
  }

  /** Called whenever the flow has changed. */
  finish(): void {
    const { equations, solution, history } = this;
    for (const unknowns of [history.present, history.past])
      equations.regions.level(equations.pressureOf(unknowns));
    solution.edition++;

    this.gauges ??= equations.contacts.map((contact) => new WallGauge(this.space, contact, solution.walls()));
    for (const gauge of this.gauges) gauge.read(solution.walls());
  }
}
