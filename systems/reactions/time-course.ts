import { RunError } from "../../src/core/errors.ts";
import { argumentBinding } from "../../src/expr/binding.ts";
import { compileSiteValues, type Prepare, type SiteValues } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { TIME } from "../../src/expr/dimension.ts";
import { FUNCTIONS, requireArguments } from "../../src/expr/functions.ts";
import { Scope } from "../../src/expr/scope.ts";
import {
  type Binding,
  bindingsOf,
  call,
  number,
  type Operation,
  read,
  type Term,
  type Tree,
} from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { blame, Expression, fail, type Place, pick, placeText } from "../../src/model/settings.ts";
import { OdeFailure, OdeSolver } from "../../src/numerics/ode/solver.ts";
import { netProduction } from "./network.ts";
import type { TimeCourseSettings } from "./schema.ts";

const MAX_ROWS = 2_000_000;

interface Readout extends Term {
  readonly name: string;
  readonly isHighest: boolean;
}

/**
 * A stirred network that runs on a clock of its own, so that any number of cells can each read it at their own age.
 * Its table grows as far as it is read, and starts again when a parameter changes.
 */
export class TimeCourse {
  private readonly species: Binding[];
  private readonly readouts: Readout[];
  private readonly step: number;
  /** All that the table depends on. */
  private readonly trees: Tree[];
  private readonly compiled: Record<"start" | "rates" | "jacobian" | "readouts", Prepare<SiteValues>>;
  private readonly amounts: Float64Array;
  private readonly row: Float64Array;
  /** The parameters for which the columns hold. */
  private parameters?: Float64Array;
  private columns: number[][] = [];
  private guess = 0;

  constructor(
    private readonly model: Model,
    private readonly settings: TimeCourseSettings,
  ) {
    const scope = new Scope("is a species of a time course: give it a readout, and call that", model.scope);
    this.species = Object.entries(settings.species).map(([name, start], k) => {
      const binding = argumentBinding(name, model.declaredDimension(settings), k);
      blame(start, () => scope.define(name, "a species of a time course", binding), "key");
      return binding;
    });
    const { species } = this;
    const closed = (tree: Tree, place: Place, allowed: readonly Binding[] = species): Tree => {
      model.requireConstant(place, tree, allowed);
      return tree;
    };

    const starts = Object.values(settings.species).map((start, k) =>
      closed(model.formula(start, model.scope, species[k].dimension), start, []),
    );
    const production = netProduction(model, settings.reactions, (names, place) => ({
      species: names.map((name) => pick(species, name, "species", place)),
      scope,
    }));
    const rates = species.map((binding) => {
      const own = production.get(binding);
      return own ? closed(own.rate, own.place) : number(0);
    });
    this.readouts = Object.entries(settings.readouts).map(([name, given]) => {
      const written = given instanceof Expression ? given : given.highest;
      const { tree, dimension } = model.term(written, scope);
      return { name, tree: closed(tree, written), dimension, isHighest: written !== given };
    });
    const readouts = this.readouts.map(({ tree }) => tree);

    this.step = settings.step
      ? model.constant(settings.step, TIME, { must: "positive" })
      : model.world.clock.tickLength;
    this.trees = [...starts, ...rates, ...readouts];
    this.compiled = {
      start: compileSiteValues(starts),
      rates: compileSiteValues(rates),
      jacobian: compileSiteValues(rates.flatMap((rate) => species.map((binding) => slopeOf(rate, binding)))),
      readouts: compileSiteValues(readouts),
    };
    this.amounts = new Float64Array(species.length);
    this.row = new Float64Array(readouts.length);
  }

  /** Makes each readout a function that any expression can call. */
  defineReadouts(): void {
    const { scope, parameters } = this.model;
    const refresh = (): TimeCourse => this.refresh();
    const reads = [...bindingsOf(this.trees)].filter((binding) => parameters.has(binding)).map(read);
    for (const [column, { name, dimension }] of this.readouts.entries()) {
      if (FUNCTIONS.has(name) || scope.everywhere().some((inner) => inner.lookUpForm(name)))
        fail([this.settings.readouts, name], `there is already a function called "${name}"`, "key");
      const operation: Operation = {
        name,
        reads,
        emit: ([time], emitter) => `${emitter.hoist(`${emitter.host(refresh)}()`)}.at(${column}, ${time})`,
      };
      scope.defineForm(name, (syntax, checker) => {
        requireArguments(syntax, 1);
        return { tree: call(operation, checker.expect(syntax.args[0], TIME).tree), dimension };
      });
    }
  }

  /** A readout, along straight lines between the rows. Before time 0 it has its starting value. */
  at(column: number, time: number): number {
    if (Number.isNaN(time)) return time;
    const position = Math.max(0, time / this.step);
    const row = Math.floor(position);
    const values = this.columns[column];
    if (row + 1 >= values.length) this.extendTo(row + 1, time);
    return values[row] + (position - row) * (values[row + 1] - values[row]);
  }

  private refresh(): this {
    const { values } = this.model.parameters;
    if (this.parameters?.every((value, k) => value === values[k])) return this;
    this.parameters = values.slice();
    this.columns = this.readouts.map(() => []);
    this.guess = 0;
    this.compiled.start()(0, this.amounts, this.amounts);
    this.appendRow();
    return this;
  }

  private extendTo(last: number, time: number): void {
    const { compiled, amounts, step } = this;
    const place = placeText(this.settings);
    if (last > MAX_ROWS)
      throw new RunError(
        `${place}: it is read at ${time}, over ${MAX_ROWS} rows on: give it a longer "step"`,
      );
    const [rates, jacobian] = [compiled.rates(), compiled.jacobian()];
    const solver = new OdeSolver({
      size: amounts.length,
      rates: (_, y, out) => rates(0, y, out),
      jacobian: (_, y, out) => jacobian(0, y, out),
    });
    try {
      for (let row = this.columns[0].length - 1; row < last; row++) {
        this.guess = solver.advance(amounts, row * step, step, this.guess);
        this.appendRow();
      }
    } catch (error) {
      if (!(error instanceof OdeFailure)) throw error;
      const { name } = this.species[error.component];
      throw new RunError(`${place}: ${name} ${error.reason} at ${error.time} of its own time`);
    }
  }

  private appendRow(): void {
    const { row } = this;
    this.compiled.readouts()(0, this.amounts, row);
    for (const [k, values] of this.columns.entries())
      values.push(this.readouts[k].isHighest ? Math.max(row[k], values.at(-1) ?? row[k]) : row[k]);
  }
}
