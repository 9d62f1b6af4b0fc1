import { RunError } from "../../src/core/errors.ts";
import type { Random } from "../../src/core/random.ts";
import { TIME_SLACK } from "../../src/core/scheduler.ts";
import type { Prepare } from "../../src/expr/compile.ts";
import { LENGTH, NUMBER, quotient, TIME } from "../../src/expr/dimension.ts";
import { type AtPoint, compileAtPoints } from "../../src/model/language/points.ts";
import { type Expression, placeText } from "../../src/model/settings.ts";
import { outwardSign } from "../../src/numerics/diffusion/faces.ts";
import type { Grid } from "../../src/numerics/grid.ts";
import { type Assign, compileAssignments } from "../cells/assignment.ts";
import type { Body } from "../cells/body.ts";
import type { Cells } from "../cells/cells.ts";
import { confine } from "../cells/confine.ts";
import { POPULATION, type Population } from "../cells/population.ts";
import type { CellState } from "../cells/types.ts";
import { Clearance } from "../placement/clearance.ts";
import { Mixture } from "../placement/mixture.ts";
import { type Strip, sideCoordinate } from "./entrance.ts";
import type { InflowSettings } from "./schema.ts";

const DEFAULT_WAIT_TICKS = 20;
const MAX_ARRIVALS = 1_000_000;

/** A cell at an inlet: when it came, its side, its place along that, how far it has got, and the opening's ends. */
type Arrival = [time: number, side: number, along: number, lead: number, low: number, high: number];
const ARRIVAL_LENGTH = 6;

/** Cells of one kind that enter with the fluid, as a Poisson process of rate density x flux. */
export class Inflow {
  /** How many gave up waiting for room. */
  readonly turnedAway: Float64Array;

  private readonly state: CellState;
  private readonly body: Body;
  private readonly population: Population;
  private readonly random: Random;
  private readonly density: Prepare<AtPoint>;
  private readonly assign: Prepare<Assign>;
  private readonly depth?: number;
  private readonly margin?: number;
  private readonly wait: number;
  private waiting: Arrival[] = [];

  constructor(
    private readonly cells: Cells,
    private readonly grid: Grid,
    private readonly settings: InflowSettings,
    name: string,
  ) {
    const { model, domain } = cells;
    const { state, clock } = model.world;
    const amount = (written: Expression | undefined, dimension = LENGTH): number | undefined =>
      written && model.constant(written, dimension, { must: "zero or more" });
    const density = model.formula(settings.density, domain.scope, quotient(NUMBER, domain.volumeDimension));
    this.state = new Mixture(cells, settings).first;
    this.body = cells.bodyOf(this.state);
    this.population = model.need(POPULATION);
    this.random = model.world.random(name);
    this.density = compileAtPoints(settings.density, density);
    this.assign = compileAssignments(cells, this.state.type, settings.set);
    this.depth = amount(settings.depth);
    this.margin = amount(settings.margin);
    this.wait = amount(settings.wait, TIME) ?? DEFAULT_WAIT_TICKS * clock.tickLength;
    this.turnedAway = state.keep(`${name}/turned away`, new Float64Array(1));
    state.register(`${name}/waiting`, {
      save: () => Float64Array.from(this.waiting.flat()),
      load: (saved) => {
        this.waiting = [];
        for (let k = 0; k < saved.length; k += ARRIVAL_LENGTH)
          this.waiting.push([...saved.subarray(k, k + ARRIVAL_LENGTH)] as Arrival);
      },
    });
  }

  /** Lets in the cells of the tick that ends now, and those that were waiting. */
  advance(entrance: readonly Strip[], dt: number): void {
    const { time } = this.cells.model.world.clock;
    this.drawArrivals(entrance, dt, time);
    if (this.waiting.length === 0) return;
    const { body } = this;
    const clearance = body.takesRoom && !body.isClear ? new Clearance(this.cells) : undefined;
    const held = this.waiting.filter((arrival) => !this.admit(arrival, clearance));
    this.waiting = held.filter(([since]) => time - since < this.wait - TIME_SLACK * dt);
    this.turnedAway[0] += held.length - this.waiting.length;
  }

  /** The gaps between arrivals along the running sum of the strips' means are exponential. */
  private drawArrivals(entrance: readonly Strip[], dt: number, time: number): void {
    const { random } = this;
    const densityAt = this.density();
    let gap = random.exponential();
    for (const { side, point, width, flux, speed, span } of entrance) {
      const density = densityAt(point[0], point[1]);
      const mean = density * flux * dt;
      if (!(density >= 0 && mean + this.waiting.length <= MAX_ARRIVALS)) {
        const rule = density >= 0 ? `brings over ${MAX_ARRIVALS} cells in a tick` : "must be zero or more";
        throw new RunError(
          `${placeText(this.settings.density)}: this ${rule}; it is ${density} at (${point}), t = ${time}`,
        );
      }
      for (; gap < mean; gap += random.exponential()) {
        const along = point[1 - (side >> 1)] + (gap / mean - 0.5) * width;
        this.waiting.push([time, side, along, random.uniform() * speed * dt, ...span]);
      }
      gap -= mean;
    }
  }

  private admit([, side, along, lead, low, high]: Arrival, clearance?: Clearance): boolean {
    const { cells, grid, body } = this;
    const level = sideCoordinate(grid, side);
    const [x, y] = side < 2 ? [level, along] : [along, level];
    const entity = this.population.place(this.state, x, y, 0, (candidate) => {
      this.assign()(candidate);
      const radius = body.takesRoom ? cells.size.radius[candidate] : 0;
      const margin = Math.min(this.margin ?? radius, (high - low) / 2);
      const columns = [cells.position.x, cells.position.y];
      columns[side >> 1][candidate] = level - outwardSign(side) * (this.depth ?? radius + lead);
      columns[1 - (side >> 1)][candidate] = Math.min(Math.max(along, low + margin), high - margin);
      return (
        confine(cells, candidate) &&
        (body.isClear?.(candidate) ?? clearance?.isClear(candidate, undefined) ?? true)
      );
    });
    if (entity !== undefined) clearance?.add(entity);
    return entity !== undefined;
  }
}
