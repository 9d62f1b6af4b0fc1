import { InputError } from "../../src/core/errors.ts";
import { argumentBinding } from "../../src/expr/binding.ts";
import type { Checker } from "../../src/expr/checker.ts";
import { compileLoop, compileSiteValues } from "../../src/expr/compile.ts";
import { LENGTH, NUMBER, quotient } from "../../src/expr/dimension.ts";
import { requireArguments } from "../../src/expr/functions.ts";
import { ExpressionError, type Syntax } from "../../src/expr/parse.ts";
import { type Call, Scope } from "../../src/expr/scope.ts";
import { number, type Term, type Tree } from "../../src/expr/tree.ts";
import type { Cells } from "../cells/cells.ts";
import { type Contacts, MEASURES } from "./contacts.ts";
import { scratchColumn, snapshotTerm } from "./snapshot.ts";

/** Adds `pressure`, `free_area` and `free_rim`. They are 0 in a cell whose body has no formula for them. */
export function defineMeasures(cells: Cells, contacts: Contacts): void {
  for (const name of MEASURES) {
    const term = snapshotTerm(cells, name, NUMBER, [], (out) => {
      for (const { measures } of contacts.offers) measures[name]?.(out);
    });
    cells.scope.defineWeakly(name, () => {
      if (contacts.offers.some(({ measures }) => measures[name])) return term;
      throw new InputError(`no cell type has a body for which "${name}" is defined, such as a sphere`);
    });
  }
}

/** Adds `neighbours`, `neighbour_sum` and `neighbour_mean`. Their arguments are read at the touching cell. */
export function defineNeighbourReductions(cells: Cells, contacts: Contacts): void {
  const atNeighbour = new Scope(
    "belongs to two touching cells: use neighbours(), neighbour_sum() or neighbour_mean()",
    cells.scope,
  );
  const contactDimension = quotient(cells.domain.volumeDimension, LENGTH);
  atNeighbour.defineWeakly("contact", argumentBinding("contact", contactDimension, 0));

  const reduce = (call: Call, { tree, dimension }: Term, where: Tree, isMean: boolean): Term => {
    requireTouch(contacts, call);
    const prepare = compileSiteValues([tree, where]);
    const scratch = scratchColumn(cells);
    const [args, results] = [new Float64Array(1), new Float64Array(2)];
    return snapshotTerm(cells, `${call.name}()`, dimension, [tree, where], (totals) => {
      const evaluate = prepare();
      const counts = scratch();
      const gather = (entity: number, neighbour: number): void => {
        evaluate(neighbour, args, results);
        if (!results[1]) return;
        totals[entity] += results[0];
        counts[entity]++;
      };
      contacts.forEach((a, b, size) => {
        args[0] = size;
        gather(a, b);
        gather(b, a);
      });
      if (isMean) for (const entity of cells.all()) totals[entity] /= counts[entity] || 1;
    });
  };

  cells.scope.defineForm("neighbours", (call, checker) => {
    requireArguments(call, 0, 1);
    const where = condition(call.args[0], checker.within(atNeighbour));
    return reduce(call, { tree: number(1), dimension: NUMBER }, where, false);
  });
  for (const name of ["neighbour_sum", "neighbour_mean"]) {
    cells.scope.defineForm(name, (call, checker) => {
      requireArguments(call, 1, 2);
      const inner = checker.within(atNeighbour);
      return reduce(
        call,
        inner.check(call.args[0]),
        condition(call.args[1], inner),
        name === "neighbour_mean",
      );
    });
  }
}

/**
 * Adds `connected(to, through)`: 1 in a cell that meets `to`, and in a cell that meets `through` and touches a
 * connected one.
 */
export function defineConnected(cells: Cells, contacts: Contacts): void {
  cells.scope.defineForm("connected", (call, checker) => {
    requireArguments(call, 1, 2);
    requireTouch(contacts, call);
    const conditions = [0, 1].map((k) => condition(call.args[k], checker.within(cells.scope)));
    const evaluate = compileLoop(conditions);
    const scratch = [scratchColumn(cells), scratchColumn(cells), scratchColumn(cells)];
    return snapshotTerm(cells, "connected()", NUMBER, conditions, (connected) => {
      const [isGoal, isLink, parent] = scratch.map((column) => column());
      const entities = cells.all();
      evaluate(entities, isGoal, isLink);
      for (const entity of entities) parent[entity] = entity;
      contacts.forEach((a, b) => {
        if ((isGoal[a] || isLink[a]) && (isGoal[b] || isLink[b]))
          parent[rootOf(parent, a)] = rootOf(parent, b);
      });
      for (const entity of entities) if (isGoal[entity]) connected[rootOf(parent, entity)] = 1;
      for (const entity of entities) connected[entity] = connected[rootOf(parent, entity)];
    });
  });
}

/** The member that stands for a cluster in a union-find forest. The path to it is halved on the way. */
function rootOf(parent: Float64Array, member: number): number {
  let root = member;
  while (parent[root] !== root) {
    parent[root] = parent[parent[root]];
    root = parent[root];
  }
  return root;
}

function condition(syntax: Syntax | undefined, checker: Checker): Tree {
  return syntax ? checker.check(syntax).tree : number(1);
}

function requireTouch(contacts: Contacts, call: Call): void {
  if (contacts.offers.length > 0) return;
  throw new ExpressionError(`${call.name}() needs cells that can touch, and points do not`, call.at);
}
