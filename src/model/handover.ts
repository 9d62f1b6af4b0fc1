import { InputError, unknownName } from "../core/errors.ts";
import { Checker } from "../expr/checker.ts";
import { compileValue } from "../expr/compile.ts";
import { clash, type Dimension, describe, isKnown, NUMBER, unknownDimension } from "../expr/dimension.ts";
import { requireArguments } from "../expr/functions.ts";
import { hostOperation } from "../expr/operations.ts";
import { ExpressionError, type Syntax } from "../expr/parse.ts";
import type { Form } from "../expr/scope.ts";
import { bindingsOf, call, number, type Tree, varies } from "../expr/tree.ts";
import { AXES, perAxis, type Triple } from "../numerics/grid.ts";
import { type AtPoint, compileAtPoints } from "./language/points.ts";
import { type Data, depthReached } from "./loading/overlay.ts";
import type { Model } from "./model.ts";
import { blame, type Place, pathOf } from "./settings.ts";

/** What a stage's model starts from, besides its settings. */
export interface Inheritance {
  name: string;
  /** What the stage itself says. */
  own: Data;
  /** By name and in order, the stages that are over. Their models stay as they ended. */
  earlier: ReadonlyMap<string, Model>;
  /** The names of the earlier stages that were not run. */
  skipped: readonly string[];
  /** The parameters that have been changed so far. */
  values: Readonly<Record<string, number | string>>;
}

/** A stage's view of the stages before it. */
export class Handover {
  /** The stage just before. */
  readonly previous?: Model;
  /** Whether any expression has read an earlier stage. */
  wasRead = false;

  constructor(
    private readonly model: Model,
    private readonly inheritance: Inheritance,
  ) {
    this.previous = [...inheritance.earlier.values()].at(-1);
    model.scope.defineForm("after", this.after);
    model.scope.defineForm("ran", this.ran);
  }

  /** Whether the stage itself gives a setting, and does not just take it from the top of the file. */
  isOwn(place: Place): boolean {
    const path = pathOf(place);
    return depthReached(this.inheritance.own, path) === path.length;
  }

  /** The factor that takes a value from the units of an earlier stage to those of this one, where it may have a dimension too. */
  factor(from: Model, there: Dimension, here: Dimension = there): number {
    const { units } = this.model;
    if (clash(there, here))
      throw new InputError(`this is ${describe(here)} here, but was ${describe(there)} in the stage before`);
    const dimension = isKnown(there) ? there : here;
    if (isKnown(dimension)) return units.factorFrom(from.units, dimension);
    if (units.agreeWith(from.units)) return 1;
    throw new InputError(
      'the two stages have different units, and this value has none to convert: give its field, global or observable a "unit" (1 for a pure number)',
    );
  }

  /** The factors for the coordinates. */
  scales(from: Model, place: Place): Triple {
    const { meanings } = from.needDomain(place, { mayMove: true });
    return blame(place, () => perAxis((axis) => this.factor(from, meanings[axis].dimension)));
  }

  /** A tree of an earlier stage's grid values, times `factor`, at a point of this stage. */
  sampler(from: Model, tree: Tree, factor: number, place: Place): AtPoint {
    const [sx, sy, sz] = this.scales(from, place);
    const value = compileAtPoints(place, tree)();
    return (x, y, z = 0) => factor * value(x / sx, y / sy, z / sz);
  }

  /** The model of the earlier stage that an argument names, unless that was skipped. */
  private earlierStage(which: Syntax): Model | undefined {
    const { earlier, skipped } = this.inheritance;
    const name = which.kind === "name" ? which.name : "";
    if (earlier.has(name) || skipped.includes(name)) return earlier.get(name);
    throw new ExpressionError(unknownName("earlier stage", name, [...earlier.keys(), ...skipped]), which.at);
  }

  /** `ran(STAGE)`: false if that stage was skipped. */
  private readonly ran: Form = (syntax) => {
    requireArguments(syntax, 1);
    return { tree: number(Number(this.earlierStage(syntax.args[0]) !== undefined)), dimension: NUMBER };
  };

  /** `after(STAGE, EXPRESSION)`: the expression as it stood when that stage ended; NaN if it was skipped. */
  private readonly after: Form = (syntax, checker) => {
    requireArguments(syntax, 2);
    const [which, written] = syntax.args;
    const from = this.earlierStage(which);
    if (!from) return { tree: number(Number.NaN), dimension: unknownDimension() };

    const { tree, dimension } = new Checker(from.domain?.scope ?? from.scope, from.units).check(written);
    from.parameters.noteUse(tree, "start");
    this.wasRead = true;
    const factor = atOffset(written.at, () => this.factor(from, dimension));
    if (!varies(tree)) return { tree: number(factor * compileValue(tree)()), dimension };

    if (!checker.scope.lookUp("x")) {
      const advice =
        "one value is needed here: reduce this with mean(), max(), at() or the like, inside after()";
      throw new ExpressionError(advice, written.at);
    }
    // at(radius, x, 0) is a function of x alone, and so can serve as a curve.
    const local = [...bindingsOf([tree], "visible")].filter((binding) => binding.varies);
    const isAcross = (axis: number): boolean =>
      local.every((binding) => from.domain?.coordinates.some((own, k) => own === binding && k !== axis));
    const point = AXES.map((name, axis) =>
      isAcross(axis) ? number(0) : checker.check({ kind: "name", at: syntax.at, name }).tree,
    );
    const sample = atOffset(written.at, () => this.sampler(from, tree, factor, syntax));
    return { tree: call(hostOperation("after", sample), ...point), dimension };
  };
}

/** Makes a fault one of the expression that is being read. */
function atOffset<T>(at: number, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? new ExpressionError(error.message, at) : error;
  }
}
