import { createNoise2D, createNoise3D, createNoise4D } from "simplex-noise";
import type { Random } from "../../core/random.ts";
import type { World } from "../../core/world.ts";
import { siteBinding } from "../../expr/binding.ts";
import { NUMBER } from "../../expr/dimension.ts";
import { requireArguments } from "../../expr/functions.ts";
import { hostOperation } from "../../expr/operations.ts";
import { ExpressionError } from "../../expr/parse.ts";
import type { Scope } from "../../expr/scope.ts";
import { call, read } from "../../expr/tree.ts";

/** By name: the number of arguments, which share their dimension with the result, and the draw. */
const DRAWS: Readonly<Record<string, [number, (random: Random, a: number, b: number) => number]>> = {
  uniform: [2, (random, low, high) => low + (high - low) * random.uniform()],
  normal: [2, (random, mean, sd) => mean + sd * random.normal()],
  exponential: [1, (random, mean) => mean * random.exponential()],
  poisson: [1, (random, mean) => random.poisson(mean)],
};

/** Adds the random draws, and `noise`, which is random from seed to seed but fixed within a run. */
export function defineRandomness(scope: Scope, world: World): void {
  for (const [name, [count, draw]] of Object.entries(DRAWS)) {
    scope.defineForm(name, (syntax, checker) => {
      if (!checker.mayDraw) {
        const reason = `${name}() draws anew each time, so it belongs in a starting value or in what a transition sets`;
        throw new ExpressionError(`${reason}; for a fixed random pattern use noise()`, syntax.at);
      }
      requireArguments(syntax, count);
      const terms = syntax.args.map((arg) => checker.check(arg));
      const dimension = checker.common(terms, "draw between", syntax.at);
      const random = world.random("draws");
      const operation = { ...hostOperation(name, (a, b) => draw(random, a, b), false), random: true };
      return { tree: call(operation, ...terms.map((term) => term.tree)), dimension };
    });
  }

  scope.defineForm("noise", (syntax, checker) => {
    requireArguments(syntax, 0, 4);
    const stream = world.pattern("noise");
    if (syntax.args.length === 0) {
      const white = siteBinding("noise()", NUMBER, (site) => 2 * stream.seek(site, 1).uniform() - 1);
      return { tree: read(white), dimension: NUMBER };
    }
    const args = syntax.args.map((arg) => checker.expect(arg, NUMBER).tree);
    return {
      tree: call(hostOperation("noise", smoothNoise(stream, args.length)), ...args),
      dimension: NUMBER,
    };
  });
}

/** Simplex noise in [-1, 1] with features about 1 apart. It is shifted, or it would be 0 at the origin for every seed. */
function smoothNoise(stream: Random, axes: number): (...point: number[]) => number {
  const uniform = (): number => stream.uniform();
  const [a, b, c, d] = [uniform(), uniform(), uniform(), uniform()];
  if (axes <= 2) {
    const noise = createNoise2D(uniform);
    return (x, y = 0) => noise(x + a, y + b);
  }
  if (axes === 3) {
    const noise = createNoise3D(uniform);
    return (x, y, z) => noise(x + a, y + b, z + c);
  }
  const noise = createNoise4D(uniform);
  return (x, y, z, w) => noise(x + a, y + b, z + c, w + d);
}
