import { argumentBinding } from "../../expr/binding.ts";
import { compileSiteValue, compileValue } from "../../expr/compile.ts";
import { LENGTH, NUMBER } from "../../expr/dimension.ts";
import { requireArguments } from "../../expr/functions.ts";
import { ExpressionError } from "../../expr/parse.ts";
import type { Form, Scope } from "../../expr/scope.ts";
import { read, varies } from "../../expr/tree.ts";
import { perAxis } from "../../numerics/grid.ts";
import type { Domain } from "../domain.ts";
import { atPoint, coordinateOf, reducedTerm } from "./reductions.ts";

/** Samples along a line for each width of the narrowest voxel. */
const SAMPLES_PER_VOXEL = 8;

/** An expression along a straight line: its value at each share of the way, and at evenly spaced samples. */
interface Profile {
  readonly length: number;
  readonly samples: Float64Array;
  at(share: number): number;
}

/** Adds `min_along`, `max_along`, `mean_along`, `peak_along` and `zero_along`, which read the grid along a line between two points. */
export function defineLineReductions(scope: Scope, domain: Domain | undefined): void {
  const along =
    (reduce: (profile: Profile, ordinal: number) => number): Form =>
    (syntax, checker) => {
      const grid = domain?.grid;
      if (!grid) throw new ExpressionError(`${syntax.name}() needs a domain with a grid`, syntax.at);
      const { dimensions } = grid;
      const isZero = syntax.name === "zero_along";
      requireArguments(syntax, 1 + 2 * dimensions, 1 + 2 * dimensions + Number(isZero));
      const { tree, dimension } = checker.within(domain.scope).check(syntax.args[0]);
      const settings = syntax.args.slice(1).map((written, k) => {
        const isCoordinate = k < 2 * dimensions;
        const setting = isCoordinate
          ? coordinateOf(written, k % dimensions, domain, checker)
          : checker.expect(written, NUMBER).tree;
        if (varies(setting))
          throw new ExpressionError(
            "one value is needed here, but this varies from place to place",
            written.at,
          );
        return setting;
      });
      const values = settings.map(compileValue);
      const narrowest = grid.axes.map(({ widths }) => widths.reduce((a, b) => Math.min(a, b)));
      const prepare = compileSiteValue(
        atPoint(
          tree,
          perAxis((axis) => read(argumentBinding("point", LENGTH, axis))),
          syntax,
        ),
      );

      return reducedTerm(
        syntax.name,
        isZero || syntax.name === "peak_along" ? domain.distanceDimension : dimension,
        [tree, ...settings],
        () => {
          const numbers = values.map((value) => value());
          const from = numbers.slice(0, dimensions);
          const step = from.map((start, axis) => numbers[dimensions + axis] - start);
          const [value, point] = [prepare(), new Float64Array(3)];
          const at = (share: number): number => {
            for (let axis = 0; axis < dimensions; axis++) point[axis] = from[axis] + share * step[axis];
            return value(0, point);
          };
          const voxels = Math.max(
            1,
            ...step.map((span, axis) => Math.min(Math.abs(span), grid.size[axis]) / narrowest[axis]),
          );
          const count = SAMPLES_PER_VOXEL * Math.ceil(voxels);
          const samples = Float64Array.from({ length: count + 1 }, (_, k) => at(k / count));
          const length = Math.sqrt(step.reduce((sum, span) => sum + span * span, 0));
          return reduce({ length, samples, at }, numbers[2 * dimensions] ?? 1);
        },
      );
    };

  scope.defineForm(
    "min_along",
    along(({ samples }) => samples.reduce((a, b) => Math.min(a, b), Infinity)),
  );
  scope.defineForm(
    "max_along",
    along(({ samples }) => samples.reduce((a, b) => Math.max(a, b), -Infinity)),
  );
  scope.defineForm("mean_along", along(trapezoidMean));
  scope.defineForm("peak_along", along(peakPlace));
  scope.defineForm("zero_along", along(signChange));
}

function trapezoidMean({ samples }: Profile): number {
  const count = samples.length - 1;
  return (samples.reduce((a, b) => a + b, 0) - (samples[0] + samples[count]) / 2) / count;
}

/** The distance to the first of the largest samples. */
function peakPlace({ length, samples }: Profile): number {
  const peak = samples.indexOf(samples.reduce((a, b) => Math.max(a, b)));
  return peak < 0 ? Number.NaN : (length * peak) / (samples.length - 1);
}

/** The distance to the place where the sign changes for the `ordinal`-th time; negative ordinals count from the end. */
function signChange({ length, samples, at }: Profile, ordinal: number): number {
  const signed = Array.from(samples.keys()).filter((k) => samples[k] !== 0);
  const brackets = signed.flatMap((k, n) =>
    samples[k] * samples[signed[n + 1]] < 0 ? [[k, signed[n + 1]]] : [],
  );
  const bracket = ordinal === 0 ? undefined : brackets.at(ordinal > 0 ? ordinal - 1 : ordinal);
  if (!bracket) return Number.NaN;
  let [low, high] = bracket.map((k) => k / (samples.length - 1));
  for (let halving = 0; halving < 40; halving++) {
    const middle = (low + high) / 2;
    if (at(middle) * samples[bracket[0]] > 0) low = middle;
    else high = middle;
  }
  return (length * (low + high)) / 2;
}
