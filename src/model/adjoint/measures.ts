import { compileValue } from "../../expr/compile.ts";
import { add, subtract } from "../../expr/operations.ts";
import { bindingsOf, isNumber, number, type Tree } from "../../expr/tree.ts";
import type { ReverseSweep } from "../../numerics/graph/reverse-sweep.ts";
import { timetableOf } from "../timetable.ts";
import type { Adjoint } from "./adjoint.ts";
import { Switches } from "./switches.ts";

/** The points of Gauss's rule of third degree, as shares of an interval. */
export const GAUSS = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];

/** The ends of ticks before and after the one that is measured. At the start and the end of the run, they are itself. */
export interface Surroundings {
  readonly before: number;
  readonly after: number;
}

/** Numbers that are taken from a run. */
export interface Measure {
  /** Its value in the present state. The tape will hand back the cotangent that `seed` gives by then. */
  take(around: Surroundings, seed: () => number): number;
}

/** A tree that has one value, with its reverse. */
class Gauge {
  readonly value: () => number;
  readonly remember: () => () => void;
  private readonly sweep: ReverseSweep;

  constructor(
    private readonly adjoint: Adjoint,
    owner: string,
    tree: Tree,
  ) {
    this.value = compileValue(tree);
    this.sweep = adjoint.sweep(owner, [adjoint.nodeOf(tree)]);
    this.remember = adjoint.memoryOf([tree]);
  }

  pull(time: number, seed: number): void {
    this.adjoint.model.world.clock.time = time;
    this.sweep.linearise();
    this.sweep.pull([[seed]]);
  }
}

/** The value of a tree. */
export function valueNow(adjoint: Adjoint, owner: string, tree: Tree): Measure {
  adjoint.requireSmooth(owner, [tree], true);
  const gauge = new Gauge(adjoint, owner, tree);
  return {
    take(_, seed): number {
      const [{ time }, restore] = [adjoint.model.world.clock, gauge.remember()];
      adjoint.tape.record(() => {
        if (seed() === 0) return;
        restore();
        gauge.pull(time, seed());
      });
      return gauge.value();
    },
  };
}

/**
 * One state's share of an integral over time. The state counts for less and less towards the ticks on either side, as
 * in the trapezium rule. Terms that read the time are followed through each jump, so a dose counts in full.
 */
export function shareOfIntegral(adjoint: Adjoint, owner: string, tree: Tree): Measure {
  const { model, tape } = adjoint;
  const { clock } = model.world;
  const [timed, untimed] = byTime(tree, (term) => bindingsOf([term]).has(model.time));
  const plain = valueNow(adjoint, owner, untimed);
  adjoint.requireSmooth(owner, [timed], true);
  const gauge = isNumber(timed, 0) ? undefined : new Gauge(adjoint, owner, timed);
  const inPieces = timetableOf(model, [timed]);
  const [rising, falling] = [0, 1].map(() => new Switches(adjoint, [timed]));

  return {
    take({ before, after }, seed): number {
      const now = clock.time;
      const width = (after - before) / 2;
      let sum = width * plain.take({ before, after }, () => width * seed());
      if (!gauge) return sum;

      for (const [from, to, far, switches] of [
        [before, now, before, rising],
        [now, after, after, falling],
      ] as const) {
        const weightAt = (time: number): number => (time - far) / (now - far);
        if (to === from) continue;
        inPieces(from, to - from, (start, span) => {
          tape.record(() => switches.pull(start, () => seed() * weightAt(start) * gauge.value()));
          for (const share of GAUSS) {
            const time = start + share * span;
            const weight = (weightAt(time) * span) / 2;
            clock.time = time;
            sum += weight * gauge.value();
            tape.record(() => gauge.pull(time, weight * seed()));
          }
        });
      }
      clock.time = now;
      tape.record(gauge.remember());
      return sum;
    },
  };
}

/** A sum as two: of the terms that pass a test, and of the others. */
function byTime(tree: Tree, passes: (term: Tree) => boolean): [Tree, Tree] {
  const name = tree.kind === "call" ? tree.operation.name : "";
  if (tree.kind !== "call" || !["+", "-"].includes(name))
    return passes(tree) ? [tree, number(0)] : [number(0), tree];
  const [left, right] = tree.args.map((term) => byTime(term, passes));
  const join = name === "+" ? add : subtract;
  return [join(left[0], right[0]), join(left[1], right[1])];
}
