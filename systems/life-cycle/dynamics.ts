import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValues, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { quotient, TIME } from "../../src/expr/dimension.ts";
import { add } from "../../src/expr/operations.ts";
import { type Binding, bindingsOf, number, read, substitute, type Tree } from "../../src/expr/tree.ts";
import type { Expression, Place } from "../../src/model/settings.ts";
import { type Timetable, timetableOf } from "../../src/model/timetable.ts";
import { OdeFailure, OdeSolver } from "../../src/numerics/ode/solver.ts";
import { ballRadiusTree } from "../cells/ball.ts";
import type { Cells } from "../cells/cells.ts";
import { CHANGING } from "../cells/names.ts";
import { type CellState, settingOf } from "../cells/types.ts";
import { PRODUCTION_IN_CELLS } from "../reactions/production.ts";

interface Unknown {
  binding: Binding;
  rate: Tree;
  place: Place;
  column(): Float64Array;
}

/** The growth and the variables' equations of one state, solved cell by cell. Fields are held as they are. */
export class Dynamics {
  private readonly unknowns: Unknown[];
  private readonly grows: boolean;
  private readonly prepareRates: Prepare<SiteValues>;
  private readonly prepareJacobian?: Prepare<SiteValues>;
  /** Absent if the rates cannot change within a step, which one Euler step then solves exactly. */
  private readonly solver?: OdeSolver;
  private readonly inPieces: Timetable;
  /** The unknowns, then the time at the start and the time since. */
  private readonly args: Float64Array;
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private rates: SiteValues = () => {};
  private jacobian: SiteValues = () => {};
  private entity = 0;

  constructor(
    private readonly cells: Cells,
    state: CellState,
  ) {
    const { model } = cells;
    const { volume, radius, age, timeInState } = model.need(CHANGING);
    for (const [name, own] of Object.entries(state.settings.variables ?? {}))
      cells.variables.need(state.type, name, own);
    const growth = settingOf(state, "while alive", (section) => section.growth);
    this.grows = growth !== undefined;
    const unknown = (binding: Binding, column: Unknown["column"], written?: Expression): Unknown[] => {
      const production = model.find(PRODUCTION_IN_CELLS)?.[state.index].get(binding);
      const place = written ?? production?.place;
      const own = written && model.formula(written, cells.scope, quotient(binding.dimension, TIME));
      const rate = add(own ?? number(0), production?.rate ?? number(0));
      return place ? [{ binding, rate, place, column }] : [];
    };
    const rateOf = (name: string): Expression | undefined =>
      settingOf(state, "while alive", (section) => section.variables?.[name]?.rate);
    this.unknowns = [
      ...unknown(volume, () => cells.size.volume, growth),
      ...cells.variables
        .of(state.type)
        .flatMap(({ name, binding, column }) => unknown(binding, column, rateOf(name))),
    ];

    const size = this.unknowns.length;
    const slots = Array.from({ length: size + 2 }, (_, index) => argumentBinding("", {}, index));
    const argument = (index: number): Tree => read(slots[index]);
    const elapsed = argument(size + 1);
    const local = new Map<Binding, Tree>([
      ...this.unknowns.map(({ binding }, k): [Binding, Tree] => [binding, argument(k)]),
      [model.time, add(argument(size), elapsed)],
      [age, add(read(age), elapsed)],
      [timeInState, add(read(timeInState), elapsed)],
    ]);
    if (growth) local.set(radius, ballRadiusTree(argument(0), cells.domain.volumeAxes));
    const trees = this.unknowns.map(({ rate }) => rate);
    const rates = trees.map((tree) => substitute(tree, (binding) => local.get(binding)));
    this.prepareRates = compileSiteValues(rates);
    this.inPieces = timetableOf(model, trees);
    this.args = new Float64Array(size + 2);
    this.values = new Float64Array(size);
    this.slopes = new Float64Array(size);
    if ([...bindingsOf(trees, "visible")].some((binding) => local.has(binding))) {
      const slopes = rates.flatMap((rate) => slots.slice(0, size).map((slot) => slopeOf(rate, slot)));
      this.prepareJacobian = compileSiteValues(slopes);
      this.solver = new OdeSolver({
        size,
        rates: (since, y, out) => this.evaluate(this.rates, since, y, out),
        jacobian: (since, y, out) => this.evaluate(this.jacobian, since, y, out),
      });
    }
  }

  get isEmpty(): boolean {
    return this.unknowns.length === 0;
  }

  prepare(): void {
    this.rates = this.prepareRates();
    if (this.prepareJacobian) this.jacobian = this.prepareJacobian();
  }

  advance(entity: number, start: number, dt: number): void {
    const { unknowns, values, slopes, cells } = this;
    if (unknowns.length === 0) return;
    this.entity = entity;
    this.args[unknowns.length] = start;
    for (let k = 0; k < unknowns.length; k++) values[k] = unknowns[k].column()[entity];
    if (this.solver) this.solve(this.solver, start, dt);
    else {
      this.evaluate(this.rates, 0, values, slopes);
      for (let k = 0; k < unknowns.length; k++) values[k] += dt * slopes[k];
    }
    for (let k = 0; k < unknowns.length; k++) {
      const { binding, place, column } = unknowns[k];
      if (!Number.isFinite(values[k]))
        throw cells.faultIn(entity, place, `${binding.name} became ${values[k]}`);
      column()[entity] = values[k];
    }
    // A shrinking cell stops at nothing.
    if (this.grows) cells.setVolume(entity, Math.max(values[0], 0));
  }

  private solve(solver: OdeSolver, start: number, dt: number): void {
    try {
      this.inPieces(start, dt, (from, span) => solver.advance(this.values, from - start, span));
    } catch (error) {
      if (!(error instanceof OdeFailure)) throw error;
      const { binding, place } = this.unknowns[error.component];
      throw this.cells.faultIn(this.entity, place, `${binding.name} ${error.reason}`);
    }
  }

  private evaluate(trees: SiteValues, since: number, y: Float64Array, out: Float64Array): void {
    const { args } = this;
    for (let k = 0; k < y.length; k++) args[k] = y[k];
    args[y.length + 1] = since;
    trees(this.entity, args, out);
  }
}
