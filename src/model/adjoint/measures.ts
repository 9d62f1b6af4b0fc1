import { compileValue } from "../../expr/compile.ts";
import { isNumber, type Tree } from "../../expr/tree.ts";
import type { ReverseSweep } from "../../numerics/graph/reverse-sweep.ts";
import { type Surroundings, splitByTime, visitShare } from "../quadrature.ts";
import { timetableOf } from "../timetable.ts";
import type { Adjoint } from "./adjoint.ts";
import { Switches } from "./switches.ts";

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

/** One state's share of an integral over time, as `visitShare` weighs it. */
export function shareOfIntegral(adjoint: Adjoint, owner: string, tree: Tree): Measure {
  const { model, tape } = adjoint;
  const { clock } = model.world;
  const [timed, untimed] = splitByTime(model, tree);
  const plain = valueNow(adjoint, owner, untimed);
  adjoint.requireSmooth(owner, [timed], true);
  const gauge = isNumber(timed, 0) ? undefined : new Gauge(adjoint, owner, timed);
  const inPieces = timetableOf(model, [timed]);
  const switches = [0, 1].map(() => new Switches(adjoint, [timed]));

  return {
    take({ before, after }, seed): number {
      const now = clock.time;
      const width = (after - before) / 2;
      let sum = width * plain.take({ before, after }, () => width * seed());
      if (!gauge) return sum;

      visitShare(
        inPieces,
        now,
        { before, after },
        {
          piece(time, weight, side) {
            tape.record(() => switches[side].pull(time, () => seed() * weight * gauge.value()));
          },
          point(time, weight) {
            clock.time = time;
            sum += weight * gauge.value();
            tape.record(() => gauge.pull(time, weight * seed()));
          },
        },
      );
      clock.time = now;
      tape.record(gauge.remember());
      return sum;
    },
  };
}
