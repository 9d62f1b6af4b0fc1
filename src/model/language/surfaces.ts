import { arrayBinding } from "../../expr/binding.ts";
import { compileLoop } from "../../expr/compile.ts";
import { product, quotient } from "../../expr/dimension.ts";
import { requireArguments } from "../../expr/functions.ts";
import { ExpressionError } from "../../expr/parse.ts";
import type { Form, Scope } from "../../expr/scope.ts";
import { bindingsOf, read, substitute } from "../../expr/tree.ts";
import type { Face } from "../../numerics/diffusion/faces.ts";
import type { Triple } from "../../numerics/grid.ts";
import { type Domain, type GridValue, isGridValue } from "../domain.ts";
import { reducedTerm } from "./reductions.ts";

type Reduce = (values: Float64Array, areas: Float64Array) => number;

const integral: Reduce = (values, areas) => values.reduce((sum, value, k) => sum + value * areas[k], 0);

export const WALL_REDUCTIONS: Record<string, Reduce> = {
  integral_on: integral,
  mean_on: (values, areas) => integral(values, areas) / areas.reduce((a, b) => a + b),
  min_on: (values) => values.reduce((a, b) => Math.min(a, b)),
  max_on: (values) => values.reduce((a, b) => Math.max(a, b)),
};

/** Adds `integral_on`, `mean_on`, `min_on` and `max_on`, which read the values on a wall or a patch. */
export function defineWallReductions(scope: Scope, domain: Domain | undefined): void {
  const form: Form = (syntax, checker) => {
    if (!domain?.grid) throw new ExpressionError(`${syntax.name}() needs a domain with a grid`, syntax.at);
    requireArguments(syntax, 2);
    const [value, wall] = syntax.args;
    const refuse = (reason: string): never => {
      throw new ExpressionError(reason, wall.at);
    };
    const name = domain.walls.nameOf(
      wall.kind === "name" ? wall.name : refuse("expected a wall or a patch"),
      refuse,
    );
    const { tree, dimension } = checker.within(domain.scope).check(value);

    const local = [...bindingsOf([tree], "visible")].filter(({ varies }) => varies);
    const unreadable = local.find((binding) => !isGridValue(binding));
    if (unreadable) throw new ExpressionError(`"${unreadable.name}" has no value on a wall`, value.at);
    const inputs = (local as GridValue[]).map((binding) => ({ binding, values: new Float64Array(0) }));

    const pieces = domain.walls.piecesNamed(
      name,
      inputs.find(({ binding }) => binding.region)?.binding ?? domain,
    );
    if (typeof pieces === "string") return refuse(pieces);
    const places = pieces.flatMap(({ name, faces }) => faces.map((face) => ({ piece: name, face })));
    const areas = Float64Array.from(places, ({ face }) => face.area * face.slant);
    const results = new Float64Array(places.length);

    const evaluate = compileLoop([
      substitute(tree, (binding) => {
        const input = inputs.find((each) => each.binding === binding);
        return input && read(arrayBinding(binding.name, binding.dimension, () => input.values));
      }),
    ]);
    const area = quotient(domain.volumeDimension, domain.distanceDimension);
    return reducedTerm(
      syntax.name,
      syntax.name === "integral_on" ? product(dimension, area) : dimension,
      [tree],
      () => {
        const { moving, ends, grid } = domain;
        const pointOf = ({ point }: Face): Triple => moving?.placeOf(point) ?? point;
        if (ends && grid) areas.fill(grid.metrics[0].sectionAt(pointOf(places[0].face)[0]));

        for (const input of inputs) {
          const { onWall, at, refresh } = input.binding;
          refresh?.();
          input.values = Float64Array.from(
            places,
            ({ piece, face }) => onWall?.(face, piece) ?? at(...pointOf(face)),
          );
        }
        evaluate(places.length, results);
        return WALL_REDUCTIONS[syntax.name](results, areas);
      },
    );
  };
  for (const name of Object.keys(WALL_REDUCTIONS)) scope.defineForm(name, form);
}
