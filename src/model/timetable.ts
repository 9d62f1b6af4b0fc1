import { argumentBinding } from "../expr/binding.ts";
import { compileSiteValues } from "../expr/compile.ts";
import { apply } from "../expr/operations.ts";
import { bindingsOf, number, read, substitute, type Tree } from "../expr/tree.ts";
import type { Model } from "./model.ts";

/** Calls `advance` for each piece of an interval, in order. */
export type Timetable = (start: number, span: number, advance: (start: number, span: number) => void) => void;

/**
 * Cuts intervals wherever a term of time and parameters alone jumps, bends or peaks. Error control sees the rates only
 * at its stages, so it could step over a dose such as `if(mod(t, 12) < 0.1, k, 0)`.
 */
export function timetableOf(model: Model, rates: readonly Tree[]): Timetable {
  const markers = markersIn(model, rates);
  if (markers.length === 0) return (start, span, advance) => advance(start, span);
  const argument = read(argumentBinding("t", model.time.dimension, 0));
  const prepare = compileSiteValues(
    markers.map((marker) => substitute(marker, (binding) => (binding === model.time ? argument : undefined))),
  );
  const time = new Float64Array(1);
  const [first, later] = [0, 1].map(() => new Float64Array(markers.length));

  return (start, span, advance) => {
    const evaluate = prepare();
    const markAt = (t: number, out: Float64Array): Float64Array => {
      time[0] = t;
      evaluate(0, time, out);
      return out;
    };
    const isSamePiece = (t: number): boolean => markAt(t, later).every((m, k) => Object.is(m, first[k]));
    const end = start + span;
    for (let from = start; from < end; ) {
      markAt(from, first);
      if (isSamePiece(end)) return advance(from, from === start ? span : end - from);
      let [inside, beyond] = [from, end];
      while (beyond - inside > Number.EPSILON * end) {
        const middle = (inside + beyond) / 2;
        if (isSamePiece(middle)) inside = middle;
        else beyond = middle;
      }
      if (inside > from) advance(from, inside - from);
      from = beyond;
    }
  };
}

/** Step functions of time, which all stay as they are within a piece. */
export function markersIn(model: Model, roots: readonly Tree[]): Tree[] {
  const markers: Tree[] = [];
  const trees = new Set(roots);
  for (const tree of trees) {
    if (tree.kind === "number") continue;
    const inner = tree.kind === "binding" ? (tree.binding.reads ?? []) : tree.args;
    for (const part of inner) trees.add(part);
    const marker = tree.kind === "call" && markerOf(tree.operation.name, tree.args);
    if (marker && isForcing(model, marker)) markers.push(marker);
  }
  return markers;
}

/** Whether a tree is a function of time and parameters alone. */
export function isForcing(model: Model, tree: Tree): boolean {
  const others = [...bindingsOf([tree])].filter((binding) => !model.parameters.has(binding));
  return others.length === 1 && others[0] === model.time && isPure(tree);
}

function markerOf(operation: string, [a, b]: readonly Tree[]): Tree | undefined {
  if (["<", "<=", ">", ">="].includes(operation)) return apply(operation, a, b);
  if (["min", "max"].includes(operation)) return apply("<", a, b);
  if (["floor", "ceil", "round", "sign"].includes(operation)) return apply(operation, a);
  // The square in exp(-(t - t0)^2) turns at the top of the pulse.
  if (["abs", "^", "tanh", "cosh"].includes(operation) || (operation === "*" && a === b))
    return apply("<", a, number(0));
  if (["sin", "cos"].includes(operation)) return apply("floor", apply("/", a, number(Math.PI / 2)));
  return undefined;
}

/** Whether a tree neither draws nor reads the world. */
function isPure(root: Tree): boolean {
  const trees = new Set([root]);
  for (const tree of trees) {
    if (tree.kind !== "call") continue;
    if (!tree.operation.evaluate) return false;
    for (const arg of tree.args) trees.add(arg);
  }
  return true;
}
