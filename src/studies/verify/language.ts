import { uniformBinding } from "../../expr/binding.ts";
import { compileValue } from "../../expr/compile.ts";
import { TIME, unknownDimension } from "../../expr/dimension.ts";
import { FUNCTIONS, requireArguments } from "../../expr/functions.ts";
import { ExpressionError } from "../../expr/parse.ts";
import { type Form, Scope } from "../../expr/scope.ts";
import { type Binding, bindingsOf, number, type Term } from "../../expr/tree.ts";
import { reducedTerm } from "../../model/language/reductions.ts";
import { Expression } from "../../model/settings.ts";
import type { Simulation } from "../../model/simulation.ts";
import * as curves from "./curves.ts";
import type { Findings } from "./findings.ts";
import type { SeriesReader } from "./reader.ts";

type Value = () => number;

/** The names and functions of checks: observables, `t`, parameters, constant definitions, and measures of a curve. A study's findings take the place of the observables. */
export function checkScope(
  simulation: Simulation,
  reader: SeriesReader,
  findings?: Findings,
  varied: readonly string[] = [],
): Scope {
  const { scenario, columns, itinerary } = simulation;
  const scope = new Scope("cannot be read in a check");
  const names = columns.slice(1).map(({ name }) => name);
  for (const binding of seriesBindings(findings ? [] : names, reader))
    scope.define(binding.name, "a column of the series", binding);
  findings?.define(scope, names, reader);
  const { parameters, definitions } = scenario.settings;
  for (const name of Object.keys({ ...parameters, ...definitions })) {
    if (scope.lookUp(name)) continue;
    scope.define(name, "a parameter or definition", (): Term => {
      const model = itinerary.reference;
      const { tree, dimension } = model.term(new Expression(name), model.domain?.scope ?? model.scope);
      if (!model.isConstant(tree) || [...bindingsOf([tree])].some((read) => varied.includes(read.name)))
        throw new ExpressionError(`"${name}" is not a constant: record it with "observe"`, 0);
      return { tree: number(compileValue(tree)()), dimension };
    });
  }
  defineMeasures(scope, reader);
  return scope;
}

function seriesBindings(names: readonly string[], reader: SeriesReader): Binding[] {
  return [
    uniformBinding("t", TIME, () => reader.time),
    ...names.map((name) => uniformBinding(name, unknownDimension(), () => reader.observable(name))),
  ];
}

/** A value that an earlier expectation found. */
export function namedValue(name: string, found: ReadonlyMap<string, number>): Binding {
  return uniformBinding(name, unknownDimension(), () => found.get(name) ?? Number.NaN);
}

function defineMeasures(scope: Scope, reader: SeriesReader): void {
  const measure =
    (count: number, compute: (...args: Value[]) => number): Form =>
    (syntax, checker) => {
      requireArguments(syntax, count);
      const trees = syntax.args.map((arg) => checker.check(arg).tree);
      return reducedTerm(syntax.name, unknownDimension(), trees, applied(compute, trees.map(compileValue)));
    };
  const ofCurve = (compute: (curve: curves.Curve) => number): Form =>
    measure(1, (value) => compute(reader.curve(value)));
  const byCount =
    (ofOne: Form, ofMore: Form): Form =>
    (syntax, checker) =>
      (syntax.args.length === 1 ? ofOne : ofMore)(syntax, checker);

  const forms: Record<string, Form> = {
    at: measure(2, (value, time) => reader.at(time(), value)),
    mean: ofCurve(curves.mean),
    sd: ofCurve(curves.sd),
    integral: ofCurve(curves.integral),
    period: ofCurve(curves.period),
    min: byCount(
      ofCurve(({ values }) => curves.lowest(values)),
      FUNCTIONS.get("min") as Form,
    ),
    max: byCount(
      ofCurve(({ values }) => curves.highest(values)),
      FUNCTIONS.get("max") as Form,
    ),
    slope: byCount(
      ofCurve(({ times, values }) => curves.slope(values, times)),
      measure(2, (y, x) => curves.slope(reader.curve(y).values, reader.curve(x).values)),
    ),
    reaches: measure(2, (value, level) => curves.reaches(reader.curve(value), level())),
    when: ofCurve(({ times, values }) => times[values.findIndex(Boolean)] ?? Number.NaN),
    peak: ofCurve(({ times, values }) => times[values.indexOf(curves.highest(values))] ?? Number.NaN),
  };
  for (const [name, form] of Object.entries(forms)) scope.defineForm(name, form);
}

/** Kept apart so that the function does not hold on to the checker, and through it to a whole model. */
function applied(compute: (...args: Value[]) => number, args: readonly Value[]): Value {
  return () => compute(...args);
}
