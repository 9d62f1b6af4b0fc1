import { unknownName } from "../../src/core/errors.ts";
import { type Dimension, LENGTH, PRESSURE, product, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { ExpressionError, type Syntax } from "../../src/expr/parse.ts";
import type { Form, Scope } from "../../src/expr/scope.ts";
import type { Domain } from "../../src/model/domain.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { NODES, POINTS } from "../../src/numerics/solid/element.ts";
import type { Mesh } from "../../src/numerics/solid/mesh.ts";
import type { Deformable } from "./deformable.ts";
import type { Surface } from "./loading.ts";
import type { SurfacePoint } from "./solid.ts";
import { compileValuesAt } from "./values-at.ts";

/** A point at which a reduction looks. In a body its `area` is a volume. */
type Sample = Pick<SurfacePoint, "x" | "y" | "area" | "element">;
type Reduce = (values: Float64Array, samples: readonly Sample[]) => number;

const integral: Reduce = (values, samples) =>
  values.reduce((sum, value, k) => sum + value * samples[k].area, 0);
const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));

const REDUCTIONS: Record<string, Reduce> = {
  integral,
  mean: (values, samples) => integral(values, samples) / samples.reduce((sum, { area }) => sum + area, 0),
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  max: largest,
  peak_x: (values, samples) => samples[values.indexOf(largest(values))]?.x ?? Number.NaN,
  peak_y: (values, samples) => samples[values.indexOf(largest(values))]?.y ?? Number.NaN,
};

/** Adds `mean_in(e, SOLID)`, `mean_on(e, SOLID.BOUNDARY)` and their kin, and `reaction_x` and `reaction_y`. */
export function defineSolidReductions(
  model: Model,
  domain: Domain,
  solids: readonly Deformable[],
  surface: Surface,
): void {
  const area = quotient(domain.volumeDimension, LENGTH);
  const bodies = new Map(solids.map((solid) => [solid.name, solid]));
  const boundaries = new Map(
    solids.flatMap((solid) =>
      solid.boundaries.map((own) => [`${solid.name}.${own.name}`, { solid, ...own }] as const),
    ),
  );

  const reduction =
    (kind: string, solid: Deformable, samples: readonly Sample[], scope: Scope, measure: Dimension): Form =>
    (syntax, checker) => {
      const { tree, dimension } = checker.within(scope).check(syntax.args[0]);
      const prepare = compileValuesAt(solid.settings, [tree]);
      const values = new Float64Array(samples.length);
      const result = kind === "integral" ? product(dimension, measure) : dimension;
      return reducedTerm(syntax.name, kind.startsWith("peak") ? LENGTH : result, [tree], () => {
        const valuesAt = prepare();
        for (let k = 0; k < samples.length; k++) {
          solid.locator.hint = samples[k].element;
          if (scope === surface.scope) surface.point = samples[k] as SurfacePoint;
          values[k] = valuesAt(samples[k].x, samples[k].y)[0];
        }
        solid.locator.hint = undefined;
        return REDUCTIONS[kind](values, samples);
      });
    };

  for (const kind of Object.keys(REDUCTIONS)) {
    model.scope.defineForm(`${kind}_in`, (syntax, checker) => {
      requireArguments(syntax, 2);
      const solid = choose(bodies, "solid", syntax.args[1]);
      const isSum = kind === "integral" || kind === "mean";
      const samples = [...quadraturePoints(solid.mesh), ...(isSum ? [] : cornerPoints(solid.mesh))];
      samples.sort((a, b) => a.element - b.element);
      return reduction(kind, solid, samples, domain.scope, domain.volumeDimension)(syntax, checker);
    });

    const onWall = model.scope.lookUpForm(`${kind}_on`);
    model.scope.defineForm(`${kind}_on`, (syntax, checker) => {
      requireArguments(syntax, 2);
      const where = syntax.args[1];
      if (onWall && !bodies.has(nameOf(where).split(".")[0])) return onWall(syntax, checker);
      const { solid, points } = choose(boundaries, "boundary", where);
      if (points.length === 0)
        throw new ExpressionError("this is a single point: read it with at()", where.at);
      return reduction(kind, solid, points, surface.scope, area)(syntax, checker);
    });
  }

  for (const [axis, name] of ["x", "y"].entries()) {
    model.scope.defineForm(`reaction_${name}`, (syntax) => {
      requireArguments(syntax, 1);
      const { solid, holds } = choose(boundaries, "boundary", syntax.args[0]);
      if (holds[axis].length === 0)
        throw new ExpressionError(
          `this boundary holds nothing along ${name}, so it has no reaction`,
          syntax.args[0].at,
        );
      return reducedTerm(syntax.name, product(PRESSURE, area), [], () => {
        solid.start();
        return holds[axis].reduce((sum, node) => sum + solid.solver.reactions[2 * node + axis], 0);
      });
    });
  }
}

function nameOf(syntax: Syntax): string {
  return syntax.kind === "name" ? syntax.name : "";
}

function choose<T>(choices: ReadonlyMap<string, T>, kind: string, syntax: Syntax): T {
  const choice = choices.get(nameOf(syntax));
  if (choice) return choice;
  throw new ExpressionError(unknownName(kind, nameOf(syntax), choices.keys()), syntax.at);
}

function quadraturePoints({ pointX, pointY, volumes }: Mesh): Sample[] {
  return Array.from(volumes, (area, k) => ({
    x: pointX[k],
    y: pointY[k],
    area,
    element: Math.floor(k / POINTS),
  }));
}

/** Extremes tend to lie on the surface, where no quadrature point does. */
function cornerPoints({ nodesOf, x, y }: Mesh): Sample[] {
  return [...nodesOf].flatMap((node, k) =>
    k % NODES < 3 ? [{ x: x[node], y: y[node], area: 0, element: Math.floor(k / NODES) }] : [],
  );
}
