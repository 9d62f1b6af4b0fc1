import { arrayBinding, uniformBinding } from "../../expr/binding.ts";
import type { Checker } from "../../expr/checker.ts";
import { compileFold, compileSiteValue, type Fold, type Sites } from "../../expr/compile.ts";
import { type Dimension, NUMBER, product } from "../../expr/dimension.ts";
import { FUNCTIONS, requireArguments } from "../../expr/functions.ts";
import { hostOperation, multiply } from "../../expr/operations.ts";
import { ExpressionError, type Syntax } from "../../expr/parse.ts";
import type { Call, Form, Scope } from "../../expr/scope.ts";
import {
  bindingsOf,
  call,
  number,
  type Operation,
  read,
  substitute,
  type Term,
  type Tree,
} from "../../expr/tree.ts";
import { type Grid, perAxis, type Triple } from "../../numerics/grid.ts";
import { type Domain, hoistRefresh, isGridValue } from "../domain.ts";

/** A value that is worked out from other expressions whenever it is read. */
export function reducedTerm(
  name: string,
  dimension: Dimension,
  reads: readonly Tree[],
  value: () => number,
): Term {
  return { tree: read({ ...uniformBinding(name, dimension, value), reads }), dimension };
}

/** Adds `integral`, `mean`, `min`, `max`, `at`, `at_min` and `at_max`, which turn values on the grid into one number. */
export function defineReductions(scope: Scope, domain: Domain | undefined): void {
  const needDomain = (syntax: Call): [Domain, Grid] => {
    if (!domain?.grid)
      throw new ExpressionError(`${syntax.name}() of one value needs a domain with a grid`, syntax.at);
    return [domain, domain.grid];
  };
  const reduction =
    (fold: Fold): Form =>
    (syntax, checker) => {
      requireArguments(syntax, 1);
      const [space, grid] = needDomain(syntax);
      const { tree, dimension } = checker.within(space.scope).check(syntax.args[0]);
      const sites = sharedSites(tree, space, grid);
      const total = compileFold(fold === "sum" ? byVolume(tree, space) : tree, fold);
      if (syntax.name === "integral") {
        const amount = product(dimension, space.volumeDimension);
        return reducedTerm(syntax.name, amount, [tree], () => total(sites()) * grid.meanVolume);
      }
      const count = syntax.name === "mean" ? compileFold(byVolume(number(1), space), "sum") : () => 1;
      let counted: [sites: Sites, count: number] | undefined;
      return reducedTerm(syntax.name, dimension, [tree], () => {
        if (counted?.[0] !== sites() || space.moving) counted = [sites(), count(sites())];
        return total(counted[0]) / counted[1];
      });
    };

  scope.defineForm("integral", reduction("sum"));
  scope.defineForm("mean", reduction("sum"));
  for (const name of ["min", "max"] as const) {
    const [overGrid, ofArguments] = [reduction(name), FUNCTIONS.get(name) as Form];
    scope.defineForm(name, (syntax, checker) =>
      (syntax.args.length === 1 ? overGrid : ofArguments)(syntax, checker),
    );
  }

  // at_max(e, by): e in the first of the voxels where `by` is largest.
  for (const [name, sign] of [
    ["at_max", 1],
    ["at_min", -1],
  ] as const) {
    scope.defineForm(name, (syntax, checker) => {
      requireArguments(syntax, 2);
      const [space, grid] = needDomain(syntax);
      const [wanted, by] = syntax.args.map((written) => checker.within(space.scope).check(written));
      const sites = sharedSites(multiply(wanted.tree, by.tree), space, grid);
      const [value, key] = [wanted.tree, by.tree].map(compileSiteValue);
      return reducedTerm(name, wanted.dimension, [wanted.tree, by.tree], () => {
        const keyAt = key();
        const voxel = highestSite(sites(), (site) => sign * keyAt(site));
        return voxel < 0 ? Number.NaN : value()(voxel);
      });
    });
  }

  scope.defineForm("at", (syntax, checker) => {
    const [space] = needDomain(syntax);
    requireArguments(syntax, 1 + space.dimensions);
    const { tree, dimension } = checker.within(space.scope).check(syntax.args[0]);
    const point = perAxis((axis) => {
      const written = syntax.args[axis + 1];
      return written ? coordinateOf(written, axis, space, checker) : number(0);
    });
    return { tree: atPoint(tree, point, syntax), dimension };
  });
}

/** -1 if there is no site, or a value is not a number. */
function highestSite(sites: Sites, valueAt: (site: number) => number): number {
  const count = typeof sites === "number" ? sites : sites.length;
  let [best, highest] = [-1, -Infinity];
  for (let k = 0; k < count; k++) {
    const site = typeof sites === "number" ? k : sites[k];
    const value = valueAt(site);
    if (Number.isNaN(value)) return -1;
    if (best < 0 || value > highest) [best, highest] = [site, value];
  }
  return best;
}

/** A tree times each voxel's weight, so that its sum times the mean volume is its integral. */
export function byVolume(tree: Tree, { grid, moving }: Domain): Tree {
  const weights = grid?.weights;
  const atRest = weights ? multiply(tree, read(arrayBinding("weight", NUMBER, () => weights))) : tree;
  return moving ? multiply(atRest, read(arrayBinding("stretch", NUMBER, () => moving.stretches()))) : atRest;
}

/** A tree of grid values, read at a point instead of at a voxel. */
export function atPoint(tree: Tree, point: Triple<Tree>, syntax: Pick<Call, "at">): Tree {
  return substitute(tree, (binding) => {
    if (!binding.varies) return undefined;
    if (!isGridValue(binding))
      throw new ExpressionError(`"${binding.name}" has no value between voxels`, syntax.at);
    const sample = hostOperation("at", binding.at, false);
    const emit: Operation["emit"] = (args, emitter) => {
      hoistRefresh(emitter, binding);
      return sample.emit(args, emitter);
    };
    return call({ ...sample, emit, reads: [read(binding)] }, ...point);
  });
}

/** A coordinate along an axis. One that is written as a number must lie in the domain. */
export function coordinateOf(written: Syntax, axis: number, domain: Domain, checker: Checker): Tree {
  const coordinate = checker.expect(written, domain.meanings[axis].dimension).tree;
  if (coordinate.kind === "number" && !domain.moving)
    requireInside(domain, axis, coordinate.value, written.at);
  return coordinate;
}

/** The voxels in which everything that the tree reads exists. They change only when a mask is redrawn. */
function sharedSites(tree: Tree, domain: Domain, grid: Grid): () => Sites {
  const own = [...bindingsOf([tree], "visible")].map((binding) =>
    isGridValue(binding) ? binding.mask : undefined,
  );
  const [first, ...others] = new Set([domain.mask, ...own].flatMap((mask) => mask ?? []));
  if (!first) return () => grid.voxels;
  if (others.length === 0) return () => first.voxels;

  const masks = [first, ...others];
  let lists: Int32Array[] = [];
  let shared = first.voxels;
  return () => {
    if (masks.every((mask, k) => mask.voxels === lists[k])) return shared;
    lists = masks.map((mask) => mask.voxels);
    shared = first.voxels.filter((voxel) => others.every((mask) => mask.inside[voxel]));
    return shared;
  };
}

function requireInside(
  { origin, size, periodic, meanings }: Domain,
  axis: number,
  coordinate: number,
  at: number,
): void {
  const share = (coordinate - origin[axis]) / size[axis];
  if (periodic[axis] || Math.abs(share - 0.5) <= 0.5 + 1e-9) return;
  const span = `${origin[axis]} to ${origin[axis] + size[axis]}`;
  throw new ExpressionError(
    `${meanings[axis].name} = ${coordinate} is outside the domain, which spans ${span}`,
    at,
  );
}
