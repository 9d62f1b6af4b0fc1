import { arrayBinding, siteBinding } from "../../src/expr/binding.ts";
import type { Checker } from "../../src/expr/checker.ts";
import { compileFold, type Fold } from "../../src/expr/compile.ts";
import { type Dimension, LENGTH, NUMBER, power, TIME } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { apply, choose, raise } from "../../src/expr/operations.ts";
import type { Syntax } from "../../src/expr/parse.ts";
import type { Form } from "../../src/expr/scope.ts";
import { type Binding, number, read, type Tree } from "../../src/expr/tree.ts";
import { hoistRefresh, isGridValue } from "../../src/model/domain.ts";
import { reducedTerm } from "../../src/model/language/reductions.ts";
import { blame } from "../../src/model/settings.ts";
import { defineService } from "../../src/model/system.ts";
import { AXES } from "../../src/numerics/grid.ts";
import type { Cells } from "./cells.ts";

/** The built-in values that change within a step of the life cycle. */
export const CHANGING =
  defineService<Record<"volume" | "radius" | "age" | "timeInState", Binding>>("changing cell values");

/** What expressions can read at a cell. */
export function defineCellNames(cells: Cells): void {
  const { scope, domain, cell, lineage, position, departure, size } = cells;
  const column = (name: string, dimension: Dimension, values: () => ArrayLike<number>): Binding => {
    const binding = arrayBinding(name, dimension, values);
    scope.defineWeakly(name, binding);
    return binding;
  };
  const derived = (name: string, dimension: Dimension, tree: Tree): void =>
    scope.defineWeakly(name, () => ({ tree, dimension }));

  const centre = AXES.map((axis, index) => {
    const { name, dimension } = domain.meanings[index];
    const here = column(axis, dimension, () => position[axis]);
    const start = arrayBinding(`departure.${axis}`, dimension, () => departure[axis]);
    for (const along of [axis, name])
      derived(`displacement.${along}`, dimension, apply("-", read(here), read(start)));
    return here;
  });
  column("id", NUMBER, () => cell.id);
  for (const name of ["parent", "founder", "generation"] as const) column(name, NUMBER, () => lineage[name]);
  const { radius } = cells.model.provide(CHANGING, {
    volume: column("volume", domain.volumeDimension, () => size.volume),
    radius: column("radius", LENGTH, () => size.radius),
    age: column("age", TIME, () => cell.age),
    timeInState: column("time_in_state", TIME, () => cell.timeInState),
  });
  derived("area", power(LENGTH, 2), apply("*", number(Math.PI), raise(read(radius), number(2))));
  scope.defineWeakly("actual_volume", () => ({
    tree: actualVolume(cells),
    dimension: domain.volumeDimension,
  }));
  derived("alive", NUMBER, cells.isIn(cells.states.filter((state) => !state.dead)));

  for (const [name, states] of cells.groups) {
    const [first] = states;
    const isType = first.type.name === name;
    const place = isType ? first.type.settings : first.settings;
    const tree = cells.isIn(states);
    blame(
      place,
      () => scope.define(name, isType ? "a cell type" : "a cell state", () => ({ tree, dimension: NUMBER })),
      "key",
    );
  }

  scope.borrow(domain.scope, (value) => {
    if (!isGridValue(value)) return undefined;
    if (domain.coordinates.includes(value)) return centre[domain.coordinates.indexOf(value)];
    const sample = (entity: number): number => cells.bodyOf(cells.stateOf(entity)).sample(entity, value);
    const sensed = siteBinding(value.name, value.dimension, sample);
    return {
      ...sensed,
      reads: [read(value)],
      emit(emitter): string {
        hoistRefresh(emitter, value);
        return sensed.emit(emitter);
      },
    };
  });
}

/** The volume that a cell fills, whatever its body. In the `build` round or later. */
export function actualVolume(cells: Cells): Tree {
  return cells.types.reduce(
    (tree, { states }) => choose(cells.isIn(states), cells.bodyOf(states[0]).actualVolume ?? tree, tree),
    read(cells.model.need(CHANGING).volume),
  );
}

const NEUTRAL: Readonly<Record<Fold, number>> = {
  sum: 0,
  min: Number.POSITIVE_INFINITY,
  max: Number.NEGATIVE_INFINITY,
};

/** `count`, `sum`, `average`, `smallest` and `largest`, over the cells that meet an optional condition. */
export function defineCellReductions(cells: Cells): void {
  const states = read(cells.stateBinding);
  const condition = (syntax: Syntax | undefined, checker: Checker): Tree =>
    syntax ? checker.within(cells.scope).check(syntax).tree : number(1);
  const fold = (kind: Fold, value: Tree, where: Tree): (() => number) => {
    const total = compileFold(choose(where, value, number(NEUTRAL[kind])), kind);
    return () => total(cells.all());
  };
  const reduction =
    (kind: Fold, perCell = false): Form =>
    (call, checker) => {
      requireArguments(call, 1, 2);
      const { tree, dimension } = checker.within(cells.scope).check(call.args[0]);
      const where = condition(call.args[1], checker);
      const total = fold(kind, tree, where);
      const count = perCell ? fold("sum", number(1), where) : (): number => 1;
      return reducedTerm(`${call.name}()`, dimension, [tree, where, states], () => total() / count());
    };

  const { scope } = cells.model;
  scope.defineForm("count", (call, checker) => {
    requireArguments(call, 0, 1);
    const where = condition(call.args[0], checker);
    return reducedTerm("count()", NUMBER, [where, states], fold("sum", number(1), where));
  });
  scope.defineForm("sum", reduction("sum"));
  scope.defineForm("average", reduction("sum", true));
  scope.defineForm("smallest", reduction("min"));
  scope.defineForm("largest", reduction("max"));
}
