import { add, subtract } from "../expr/operations.ts";
import { bindingsOf, number, type Tree } from "../expr/tree.ts";
import type { Model } from "./model.ts";
import type { Timetable } from "./timetable.ts";

/** The points of Gauss's rule of third degree, as shares of an interval. */
export const GAUSS = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];

/** The ends of ticks before and after the one that is measured. At the start and the end of the run, they are itself. */
export interface Surroundings {
  readonly before: number;
  readonly after: number;
}

export interface QuadratureVisitor {
  /** At the start of each piece in which nothing jumps, with the state's weight there. `side` is 0 before it and 1 after. */
  piece?(time: number, weight: number, side: number): void;
  point(time: number, weight: number): void;
}

/**
 * The points and weights of one state's share in an integral over time. The state counts for less and less towards the
 * ticks on either side, as in the trapezium rule. The time is followed through each jump, so a dose counts in full.
 */
export function visitShare(
  inPieces: Timetable,
  now: number,
  { before, after }: Surroundings,
  visitor: QuadratureVisitor,
): void {
  for (const [side, far] of [before, after].entries()) {
    if (far === now) continue;
    const weightAt = (time: number): number => (time - far) / (now - far);
    inPieces(Math.min(now, far), Math.abs(far - now), (start, span) => {
      visitor.piece?.(start, weightAt(start), side);
      for (const share of GAUSS) {
        const time = start + share * span;
        visitor.point(time, (weightAt(time) * span) / 2);
      }
    });
  }
}

/** A sum as two: of the terms that read the time, and of the others. */
export function splitByTime(model: Model, tree: Tree): [timed: Tree, untimed: Tree] {
  const name = tree.kind === "call" ? tree.operation.name : "";
  if (tree.kind !== "call" || !["+", "-"].includes(name))
    return bindingsOf([tree]).has(model.time) ? [tree, number(0)] : [number(0), tree];
  const [left, right] = tree.args.map((term) => splitByTime(model, term));
  const join = name === "+" ? add : subtract;
  return [join(left[0], right[0]), join(left[1], right[1])];
}
