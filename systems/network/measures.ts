import { InputError, unknownName } from "../../src/core/errors.ts";
import { arrayBinding, uniformBinding } from "../../src/expr/binding.ts";
import type { Checker } from "../../src/expr/checker.ts";
import { compileFold, compileSiteValue, compileValue } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, NUMBER, product } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { hostOperation, multiply } from "../../src/expr/operations.ts";
import { ExpressionError, type Syntax } from "../../src/expr/parse.ts";
import type { Call, Form } from "../../src/expr/scope.ts";
import { call, number, read, substitute, type Tree, varies } from "../../src/expr/tree.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import type { Model } from "../../src/model/model.ts";
import { isWithin, pointAt, type Vessel } from "../../src/numerics/network/mesh.ts";
import { FLOW_RATE, VOLUME } from "./dimensions.ts";
import type { Network } from "./network.ts";
import { type NetworkPoints, pointsOf } from "./points.ts";

/** Adds the values of the network as a whole. */
export function defineNetworkTotals({ scope }: Model, network: Network): void {
  const { points, topology, cycles } = network;
  const define = (name: string, dimension: Dimension, value: () => number): void =>
    scope.define(
      `network.${name}`,
      "a value of the network",
      uniformBinding(`network.${name}`, dimension, value),
    );

  const flowThrough = (side: number): (() => number) => {
    const ends = topology.freeEnds
      .filter(({ outward }) => outward === side)
      .map((end) => pointAt(network.endOf(end)));
    return () => ends.reduce((sum, point) => sum + points.flow[point], 0);
  };

  define("volume", VOLUME, () => points.volume());
  define("inflow", FLOW_RATE, flowThrough(-1));
  define("outflow", FLOW_RATE, flowThrough(1));

  if (cycles) define("cycle_change", NUMBER, () => cycles.change);
  else {
    scope.define("network.cycle_change", "a value of the network", () => {
      throw new InputError('network.cycle_change needs the length of a cycle: give the network a "period"');
    });
  }
}

/** Adds `at_vessel`, `vessel_integral`, `vessel_min` and `vessel_max`. */
export function defineVesselReductions({ scope }: Model, points: NetworkPoints): void {
  scope.defineForm("at_vessel", (syntax, checker) => {
    requireArguments(syntax, 2, 3);
    const [value, named, place] = syntax.args;
    const vessel = vesselNamed(points, named);
    const { tree, dimension } = checker.within(points.scope).check(value);

    const z = place ? positionIn(vessel, place, checker) : number(vessel.length / 2);
    return { tree: atPosition(points, tree, vessel, z), dimension };
  });

  scope.defineForm("vessel_integral", (syntax, checker) => {
    if (![1, 2, 4].includes(syntax.args.length))
      throw new ExpressionError(
        "vessel_integral() takes a value, then a vessel or not, then two positions or none",
        syntax.at,
      );
    const { tree, dimension } = checker.within(points.scope).check(syntax.args[0]);
    const limits = syntax.args
      .slice(2)
      .map((written) => limitIn(vesselNamed(points, syntax.args[1]), written, checker));

    const integral =
      limits.length > 0
        ? betweenLimits(tree, vesselNamed(points, syntax.args[1]), limits)
        : overCells(points, tree, syntax);
    return reducedTerm(syntax.name, product(dimension, LENGTH), [tree, ...limits], integral);
  });

  const extreme =
    (fold: "min" | "max"): Form =>
    (syntax, checker) => {
      requireArguments(syntax, 1, 2);
      const { tree, dimension } = checker.within(points.scope).check(syntax.args[0]);
      const [over, sites] = [compileFold(tree, fold), sitesOf(points, syntax)];
      return reducedTerm(syntax.name, dimension, [tree], () => over(sites));
    };
  scope.defineForm("vessel_min", extreme("min"));
  scope.defineForm("vessel_max", extreme("max"));
}

/** A vessel goes by its name, or by its place in the list from 1. */
function vesselNamed({ mesh: { vessels } }: NetworkPoints, written: Syntax): Vessel {
  if (written.kind === "call")
    throw new ExpressionError("the name or number of a vessel is needed here", written.at);
  if (written.kind === "number") {
    if (vessels[written.value - 1]) return vessels[written.value - 1];
    throw new ExpressionError(`the vessels are numbered from 1 to ${vessels.length}`, written.at);
  }

  const names = vessels.map(({ name }) => name);
  if (names.includes(written.name)) return vessels[names.indexOf(written.name)];
  throw new ExpressionError(unknownName("vessel", written.name, names), written.at);
}

/** A distance from the vessel's start, or the word `start` or `end`. */
function positionIn(vessel: Vessel, written: Syntax, checker: Checker): Tree {
  const word = written.kind === "name" && !checker.scope.lookUp(written.name) ? written.name : undefined;
  if (word === "start" || word === "end") return number(word === "start" ? 0 : vessel.length);

  const { tree } = checker.expect(written, LENGTH);
  if (tree.kind === "number" && !isWithin(vessel, tree.value))
    throw new ExpressionError(
      `z = ${tree.value} is outside "${vessel.name}", whose length is ${vessel.length}`,
      written.at,
    );
  return tree;
}

function limitIn(vessel: Vessel, written: Syntax, checker: Checker): Tree {
  const limit = positionIn(vessel, written, checker);
  if (varies(limit))
    throw new ExpressionError("one value is needed here, but this varies from place to place", written.at);
  return limit;
}

/** A tree of values at points, read at a position in a vessel instead. */
function atPosition({ mesh, arrays }: NetworkPoints, tree: Tree, vessel: Vessel, z: Tree): Tree {
  return substitute(tree, (binding) => {
    const values = arrays.get(binding);
    if (!values) return undefined;

    const interpolation = hostOperation("at_vessel", (at) => mesh.interpolate(values, vessel, at), false);
    return call({ ...interpolation, reads: [read(binding)] }, z);
  });
}

function sitesOf(points: NetworkPoints, { args: [, named] }: Call): Int32Array | number {
  return named ? pointsOf(vesselNamed(points, named)) : points.mesh.points;
}

function overCells(points: NetworkPoints, tree: Tree, syntax: Call): () => number {
  const width = read(arrayBinding("width", LENGTH, () => points.mesh.width));
  const [sum, sites] = [compileFold(multiply(tree, width), "sum"), sitesOf(points, syntax)];
  return () => sum(sites);
}

/** Each cell counts with as much of it as lies between the limits, as often as a periodic vessel repeats there. */
function betweenLimits(tree: Tree, vessel: Vessel, limits: readonly Tree[]): () => number {
  const { first, length, cells } = vessel;
  const width = length / cells;
  const prepare = compileSiteValue(tree);
  const [from, to] = limits.map(compileValue);

  /** How much of a cell lies between 0 and z. */
  const covered = (cell: number, z: number): number => {
    const turns = Math.floor(z / length);
    return turns * width + Math.min(Math.max(z - turns * length - cell * width, 0), width);
  };

  return () => {
    const [value, low, high] = [prepare(), from(), to()];
    if (!isWithin(vessel, low) || !isWithin(vessel, high)) return Number.NaN;

    let sum = 0;
    for (let cell = 0; cell < cells; cell++)
      sum += value(first + 1 + cell) * (covered(cell, high) - covered(cell, low));
    return sum;
  };
}
