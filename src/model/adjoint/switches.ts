import { compileValue } from "../../expr/compile.ts";
import { slopeOf } from "../../expr/derivative.ts";
import { divide, subtract } from "../../expr/operations.ts";
import { type Binding, bindingsOf, number, type Tree } from "../../expr/tree.ts";
import type { Node } from "../../numerics/graph/node.ts";
import { markersIn } from "../timetable.ts";
import type { Adjoint } from "./adjoint.ts";
import type { Variable } from "./contract.ts";

/** As shares of the time: how closely a timetable places a jump, and how far one is put off to see what went before. */
const [RESOLUTION, DELAY] = [8 * Number.EPSILON, 1e-11];

interface Switch {
  marker(): number;
  /** By parameter, the derivative of the time at which the marker changes. */
  readonly delays: ReadonlyMap<Binding, () => number>;
}

/**
 * The jumps in time that varied parameters move, such as the start of a dose. Putting one off by a moment keeps the
 * earlier rates for that long, so the cost changes by the moment times the drop in cotangent . rates.
 */
export class Switches {
  private readonly switches: Switch[];
  /** The piece that came before, so that a jump between two that all but coincide counts once. */
  private latest = Number.NaN;

  constructor(
    private readonly adjoint: Adjoint,
    trees: readonly Tree[],
  ) {
    const { model } = adjoint;
    const markers = markersIn(model, trees).filter((marker) => adjoint.isActive(marker));
    this.switches = markers.map((marker) => {
      const [a, b = number(0)] = marker.kind === "call" ? marker.args : [marker];
      const level = subtract(a, b);
      const delayBy = (parameter: Binding): (() => number) =>
        compileValue(divide(subtract(number(0), slopeOf(level, parameter)), slopeOf(level, model.time)));
      const varied = [...bindingsOf([marker])].filter((binding) => adjoint.cotangentOf(binding));
      return { marker: compileValue(marker), delays: new Map(varied.map((each) => [each, delayBy(each)])) };
    });
  }

  get isEmpty(): boolean {
    return this.switches.length === 0;
  }

  /** For the reverse pass, at the start of each piece of a timetable. `gain` is how fast the cost rises at present. */
  pull(start: number, gain: () => number): void {
    const { adjoint, latest } = this;
    const { clock } = adjoint.model.world;
    const scale = Math.max(start, clock.tickLength);
    if (this.isEmpty || (start < latest && latest - start <= RESOLUTION * scale)) return;
    this.latest = start;

    clock.time = start - RESOLUTION * scale;
    const before = this.switches.map(({ marker }) => marker());
    clock.time = start;
    const moving = this.switches
      .filter(({ marker }, k) => marker() !== before[k])
      .flatMap(({ delays }) => [...delays].map(([parameter, delay]) => [parameter, delay()] as const))
      .filter(([, delay]) => Number.isFinite(delay) && delay !== 0);
    if (moving.length === 0) return;

    adjoint.flush();
    const later = gain();
    for (const [parameter, delay] of new Map(moving)) {
      const earlier = adjoint.model.parameters.shifted(parameter, (DELAY * scale) / delay, gain);
      (adjoint.cotangentOf(parameter) as Float64Array)[0] += (earlier - later) * delay;
    }
  }
}

/**
 * Returns what a process calls at the start of each piece of its timetable. Its reverse steps must leave the variables
 * as they were at that time. `rates` has a node for each.
 */
export function followSwitches(
  adjoint: Adjoint,
  trees: readonly Tree[],
  variables: readonly Variable[],
  rates: () => readonly Node[],
): ((start: number) => void) | undefined {
  const switches = new Switches(adjoint, trees);
  if (switches.isEmpty) return undefined;
  const nodes = rates();
  const evaluate = adjoint.plan(nodes);

  const gain = (): number => {
    evaluate();
    let sum = 0;
    for (const [k, { binding }] of variables.entries()) {
      const cotangent = adjoint.cotangentOf(binding) as Float64Array;
      for (let i = 0; i < cotangent.length; i++) sum += cotangent[i] * nodes[k].values[i];
    }
    return sum;
  };
  return (start) => adjoint.tape.record(() => switches.pull(start, gain));
}
