import { plainName } from "../../src/io/readers/headings.ts";
import { type Data, isMap } from "../../src/model/loading/overlay.ts";
import type { CellRulesSettings } from "./schema.ts";

/** As pure numbers in PhysiCell's units. Its cells are balls, also in a plane. */
const BUILT_IN: readonly (readonly [RegExp, string])[] = [
  [/^pressure$/i, "pressure"],
  [/^volume$/i, "4 / 3 * pi * (radius / (1 um))^3"],
  [/^(current |global )?time$/i, "t / (1 min)"],
  [/^(is )?dead$/i, "not alive"],
  [/^contact with live cells?$/i, "neighbours(alive)"],
  [/^contact with dead cells?$/i, "neighbours(not alive)"],
];

/** What the words of a rules file mean in a scenario. */
export class Vocabulary {
  private readonly types: Data;

  constructor(
    private readonly scenario: Data,
    private readonly settings: CellRulesSettings,
  ) {
    this.types = mapIn(scenario, "cells");
  }

  typeOf(written: string): string | undefined {
    const { types = {} } = this.settings;
    const given = keyLike(types, written);
    return keyLike(this.types, given ? types[given] : written);
  }

  /** The expression for a signal, at a cell of the scenario's `type`. */
  signalOf(written: string, type: string): string | undefined {
    const { signals = {} } = this.settings;
    const given = keyLike(signals, written);
    if (given) return signals[given].text;

    const builtIn = BUILT_IN.find(([pattern]) => pattern.test(written));
    if (builtIn) return builtIn[1];

    const touched = /^contact with (.*)$/i.exec(written)?.[1];
    if (touched) {
      const other = this.typeOf(touched) ?? this.stateLike(touched.replace(/ cells?$/i, ""));
      return other && `neighbours(${other})`;
    }

    const fields = mapIn(this.scenario, "fields");
    const sloped = /^(?:(.*) gradient|gradient of (.*)|grad\((.*)\))$/i.exec(written)?.slice(1).join("");
    if (sloped) return keyLike(fields, sloped)?.replace(/.*/, "norm(gradient($&)) * (1 um)");

    const variables = mapIn(mapIn(this.types, type), "variables");
    return (
      keyLike(fields, written) ??
      keyLike(variables, written.replace(/^custom[: ]/i, "")) ??
      this.stateLike(written)
    );
  }

  private stateLike(written: string): string | undefined {
    const states = Object.keys(this.types).map((type) => mapIn(mapIn(this.types, type), "states"));
    return keyLike(Object.assign({}, ...states), written.replace(/^is_/i, ""));
  }
}

/** The key that differs from a name only in letter case, spaces and punctuation. */
export function keyLike(map: object, name: string): string | undefined {
  return Object.keys(map).find((key) => plainName(key) === plainName(name));
}

function mapIn(data: Data, key: string): Data {
  return isMap(data[key]) ? data[key] : {};
}
