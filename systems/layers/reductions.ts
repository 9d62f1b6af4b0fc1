import { product } from "../../src/expr/dimension.ts";
import { ExpressionError } from "../../src/expr/parse.ts";
import type { Form } from "../../src/expr/scope.ts";
import { bindingsOf } from "../../src/expr/tree.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import type { Region } from "./region.ts";

const REDUCTIONS: Readonly<Record<string, (values: Float64Array, region: Region) => number>> = {
  integral: (values, region) => region.amountOf(values),
  mean: (values, region) => region.amountOf(values) / region.volumes.reduce((sum, volume) => sum + volume),
  min: (values) => values.reduce((least, value) => Math.min(least, value)),
  max: (values) => values.reduce((most, value) => Math.max(most, value)),
};

/** Has `integral`, `mean`, `min` and `max` run over a region's own cells, if their argument reads any of its values. */
export function reduceOverRegions(regions: readonly Region[]): void {
  const [{ model, domain }] = regions;
  for (const [name, reduce] of Object.entries(REDUCTIONS)) {
    const overGrid = model.scope.lookUpForm(name) as Form;
    model.scope.defineForm(name, (syntax, checker) => {
      if (syntax.args.length !== 1) return overGrid(syntax, checker);
      const { tree, dimension } = checker.within(domain.scope).check(syntax.args[0]);
      const bindings = [...bindingsOf([tree], "visible")];
      const [region, other] = regions.filter((each) => bindings.some((binding) => each.owns(binding)));
      if (!region) return overGrid(syntax, checker);
      if (other)
        throw new ExpressionError(
          `this reads both "${region.name}" and "${other.name}", which do not overlap`,
          syntax.at,
        );

      const evaluate = region.compile(syntax, tree, "cells");
      const result = name === "integral" ? product(dimension, domain.volumeDimension) : dimension;
      return reducedTerm(`${name} over ${region.name}`, result, [tree], () => reduce(evaluate(), region));
    });
  }
}
