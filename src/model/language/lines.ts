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

/** An expression along a straight line: its value at each share of the way, to be sampled at the ends of `count` equal pieces. */
interface Profile {
  readonly length: number;
  readonly count: number;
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
          const scale = domain.ends?.scale ?? 1;
          const crossed = (span: number, axis: number): number =>
            domain.edge
              ? 2 * grid.shape[1] * Math.min(Math.abs(span) / domain.edge.star.meanRadius, 50)
              : Math.min(Math.abs(span) / scale, grid.size[axis]) / narrowest[axis];
          const voxels = Math.max(1, ...step.map(crossed));
          const count = SAMPLES_PER_VOXEL * Math.ceil(voxels);
          const length = Math.sqrt(step.reduce((sum, span) => sum + span * span, 0));
          return reduce({ length, count, at }, numbers[2 * dimensions] ?? 1);
        },
      );
    };

  scope.defineForm(
    "min_along",
    along((profile) => samplesOf(profile).reduce((a, b) => Math.min(a, b), Infinity)),
  );
  scope.defineForm(
    "max_along",
    along((profile) => samplesOf(profile).reduce((a, b) => Math.max(a, b), -Infinity)),
  );
  scope.defineForm("mean_along", along(trapezoidMean));
  scope.defineForm("peak_along", along(peakPlace));
  scope.defineForm("zero_along", along(signChange));
}

function samplesOf({ count, at }: Profile): Float64Array {
  return new Float64Array(count + 1).map((_, k) => at(k / count));
}

function trapezoidMean(profile: Profile): number {
  const { count } = profile;
  const samples = samplesOf(profile);
  return (samples.reduce((a, b) => a + b, 0) - (samples[0] + samples[count]) / 2) / count;
}

/** The distance to the first of the largest samples. */
function peakPlace(profile: Profile): number {
  const samples = samplesOf(profile);
  const peak = samples.indexOf(samples.reduce((a, b) => Math.max(a, b)));
  return peak < 0 ? Number.NaN : (profile.length * peak) / profile.count;
}

/** The distance to the place where the sign changes for the `ordinal`-th time; negative ordinals count from the end. */
function signChange(profile: Profile, ordinal: number): number {
  const { length, at } = profile;
  const bracket = bracketOf(profile, Math.trunc(ordinal));
  if (!bracket) return Number.NaN;

  let [low, high] = bracket;
  const first = at(low);
  for (let halving = 0; halving < 40; halving++) {
    const middle = (low + high) / 2;
    if (at(middle) * first > 0) low = middle;
    else high = middle;
  }
  return (length * (low + high)) / 2;
}

/** The samples on either side of that change, as shares of the way. It looks no further than it must. */
function bracketOf({ count, at }: Profile, ordinal: number): [number, number] | undefined {
  let [changes, lastShare, last] = [0, 0, 0];
  for (let k = 0; k <= count; k++) {
    const share = (ordinal > 0 ? k : count - k) / count;
    const value = at(share);
    if (value === 0) continue;
    if (value * last < 0 && ++changes === Math.abs(ordinal))
      return ordinal > 0 ? [lastShare, share] : [share, lastShare];
    lastShare = share;
    last = value;
  }
  return undefined;
}
