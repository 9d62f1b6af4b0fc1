import { compileSiteValues } from "../../src/expr/compile.ts";
import { slopeOf } from "../../src/expr/derivative.ts";
import { type Binding, bindingsOf, number, type Tree } from "../../src/expr/tree.ts";
import type { Global } from "./global.ts";

const NO_ARGUMENTS = new Float64Array(0);

/** The right-hand sides of some globals, as functions of the present state of the world. */
export class GlobalRates {
  readonly evaluate: (out: Float64Array) => void;
  /** Row by row; NaN where the compiler cannot give a derivative. */
  readonly jacobian: (out: Float64Array) => void;

  constructor(readonly globals: readonly Global[]) {
    const rates = globals.map((global) => global.rate());
    this.evaluate = compileList(rates);
    // Explicit steps need none.
    let jacobian: GlobalRates["jacobian"] | undefined;
    this.jacobian = (out) => {
      jacobian ??= compileJacobian(rates, globals);
      jacobian(out);
    };
  }

  load(y: Float64Array, start: number = 0): void {
    let entry = start;
    for (const { value } of this.globals) for (let k = 0; k < value.length; k++) value[k] = y[entry++];
  }

  save(y: Float64Array, start: number = 0): void {
    let entry = start;
    for (const { value } of this.globals) for (let k = 0; k < value.length; k++) y[entry++] = value[k];
  }
}

/** Whether the trees read a variable inside a reduction, where `derivative` does not look. */
export function readsOutOfSight(roots: readonly Tree[], variable: Binding): boolean {
  const trees = new Set(roots);
  const hidden: Tree[] = [];
  for (const tree of trees) {
    if (tree.kind === "number") continue;
    hidden.push(...((tree.kind === "binding" ? tree.binding : tree.operation).reads ?? []));
    if (tree.kind === "call") for (const arg of tree.args) trees.add(arg);
  }
  return bindingsOf(hidden).has(variable);
}

/** Only the entries that can differ from zero are worked out, which in a large network are few. */
function compileJacobian(rates: readonly Tree[], globals: readonly Global[]): (out: Float64Array) => void {
  const columns = new Map(globals.map(({ binding }, column) => [binding, column]));
  const entries = rates.flatMap((rate, row) =>
    [...bindingsOf([rate])].flatMap((binding) => {
      const column = columns.get(binding);
      if (column === undefined) return [];
      const slope = readsOutOfSight([rate], binding) ? number(Number.NaN) : slopeOf(rate, binding);
      return { at: row * globals.length + column, slope };
    }),
  );
  const evaluate = compileList(entries.map(({ slope }) => slope));
  const slopes = new Float64Array(entries.length);
  return (out) => {
    evaluate(slopes);
    out.fill(0, 0, globals.length * globals.length);
    for (let k = 0; k < slopes.length; k++) out[entries[k].at] = slopes[k];
  };
}

function compileList(trees: readonly Tree[]): (out: Float64Array) => void {
  const prepare = compileSiteValues(trees);
  return (out) => prepare()(0, NO_ARGUMENTS, out);
}
