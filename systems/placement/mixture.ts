import type { Random } from "../../src/core/random.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { type Expression, fail, type Place, pick } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";
import type { CellState, CellType } from "../cells/types.ts";
import type { PlacementSettings } from "./schema.ts";

/** The types and states that a placement hands out. */
export class Mixture {
  readonly types: readonly CellType[];
  /** Each list of shares sums to 1. */
  private readonly typeShares: readonly number[];
  private readonly stateShares: readonly number[];
  /** By type, then in the order of `stateShares`. */
  private readonly states: readonly CellState[][];

  constructor(cells: Cells, settings: Pick<PlacementSettings, "type" | "state">) {
    const weigh = (
      key: "type" | "state",
      given: string | Record<string, Expression>,
    ): [string, Place, number][] => {
      if (typeof given === "string") return [[given, [settings, key], 1]];
      const weights = Object.values(given).map((weight) =>
        cells.model.constant(weight, NUMBER, { must: "zero or more", timing: "start" }),
      );
      const total = weights.reduce((a, b) => a + b, 0);
      if (!(total > 0)) fail(given, "at least one weight must be above 0");
      return Object.keys(given).map((name, k) => [name, given[name], weights[k] / total]);
    };
    if (settings.type === undefined && cells.types.length !== 1) fail(settings, 'the key "type" is missing');
    const types = weigh("type", settings.type ?? cells.types[0].name);
    this.types = types.map(([name, place]) => pick(cells.types, name, "cell type", place));
    this.typeShares = types.map(([, , share]) => share);
    const states = settings.state === undefined ? undefined : weigh("state", settings.state);
    this.stateShares = states?.map(([, , share]) => share) ?? [1];
    this.states = this.types.map(
      (type) =>
        states?.map(([name, place]) => pick(type.states, name, `state of ${type.name}`, place)) ?? [
          type.states[0],
        ],
    );
  }

  /** The state of all its cells, if it names one type and one state. */
  get first(): CellState {
    return this.states[0][0];
  }

  /** A state for each of `count` cells, in random order. */
  deal(count: number, random: Random): CellState[] {
    const dealt: CellState[] = [];
    let share = 0;
    for (const [k, states] of this.states.entries()) {
      share += this.typeShares[k];
      while (dealt.length < Math.round(share * count))
        dealt.push(states[drawIndex(this.stateShares, random)]);
    }
    // Fisher-Yates shuffle.
    for (let k = dealt.length - 1; k > 0; k--) {
      const other = random.below(k + 1);
      [dealt[k], dealt[other]] = [dealt[other], dealt[k]];
    }
    return dealt;
  }
}

function drawIndex(shares: readonly number[], random: Random): number {
  let left = random.uniform();
  for (let k = 0; k < shares.length - 1; k++) {
    left -= shares[k];
    if (left < 0) return k;
  }
  return shares.length - 1;
}
