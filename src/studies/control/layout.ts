import { exp, log } from "../../core/maths/index.ts";
import type { Values } from "./controlled.ts";
import type { Control } from "./controls.ts";

/** One value of a control. An optimiser sees its share of the way between the bounds, times `reach`. */
interface Unknown {
  readonly control: Control;
  readonly index: number;
  readonly reach: number;
}

/** The values of the controls as one point of the box from 0 to `upper`. */
export class Layout {
  readonly upper: number[];
  private readonly unknowns: readonly Unknown[];

  /** Given the `end` of the run, each piece reaches as far as the root of its duration. Otherwise the box is a cube. */
  constructor(
    readonly controls: readonly Control[],
    end?: number,
  ) {
    this.unknowns = controls.flatMap((control) => unknownsOf(control, end));
    this.upper = this.unknowns.map(({ reach }) => reach);
  }

  get firstGuess(): Values {
    return firstGuessOf(this.controls);
  }

  /** Values beyond the bounds are brought back to them. */
  pointOf(values: Values): number[] {
    return this.unknowns.map(({ control, index, reach }) => {
      const [low, high, value] = [...control.bounds, values[control.name][index]].map((x) =>
        control.isLog ? log(x) : x,
      );
      return reach * Math.min(1, Math.max(0, (value - low) / (high - low) || 0));
    });
  }

  valuesAt(point: readonly number[]): Values {
    const values = Object.fromEntries(this.controls.map(({ name }): [string, number[]] => [name, []]));
    for (const [k, { control, reach }] of this.unknowns.entries()) {
      const [[low, high], share] = [control.bounds, point[k] / reach];
      const value = control.isLog ? low * exp(share * log(high / low)) : low + share * (high - low);
      values[control.name].push(share === 1 ? high : Math.min(high, value));
    }
    return values;
  }

  /** A gradient by the point, from that by the values. */
  slopesAt(values: Values, slopes: Readonly<Record<string, ArrayLike<number>>>): number[] {
    return this.unknowns.map(({ control: { name, bounds, isLog }, index, reach }) => {
      const [low, high] = bounds;
      return slopes[name][index] * ((isLog ? values[name][index] * log(high / low) : high - low) / reach);
    });
  }
}

export function firstGuessOf(controls: readonly Control[]): Values {
  return Object.fromEntries(controls.map(({ name, start }) => [name, start]));
}

/** With the root of its duration as its reach, a short piece is as quick to follow a gradient as a long one. */
function unknownsOf(control: Control, end?: number): Unknown[] {
  const { times = [0], joined = false, places = [0] } = control.course ?? {};
  const durations = times.map((time, k) => {
    if (end === undefined) return 1;
    const next = times[k + 1] ?? end;
    return joined ? (next - (times[k - 1] ?? 0)) / 2 : next - time;
  });
  const longest = durations.reduce((a, b) => Math.max(a, b));
  return control.start.map((_, index) => {
    return { control, index, reach: Math.sqrt(durations[Math.floor(index / places.length)] / longest) || 1 };
  });
}
