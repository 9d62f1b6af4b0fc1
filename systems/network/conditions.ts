import { RunError } from "../../src/core/errors.ts";
import { type Dimension, PRESSURE } from "../../src/expr/dimension.ts";
import type { Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail, placeText } from "../../src/model/settings.ts";
import type { EndCondition } from "../../src/numerics/network/ends.ts";
import { notNegative, readWindkessel } from "../flow/windkessel.ts";
import { FLOW_RATE, RESISTANCE } from "./dimensions.ts";
import type { FreeEnd } from "./topology.ts";

/** Compiles the condition at a free end, and adds the flow or pressure that it prescribes to `forcing`. */
export function readCondition(model: Model, { condition, outward }: FreeEnd, forcing: Tree[]): EndCondition {
  if (condition === "closed") return { kind: "flow", outflow: () => 0 };
  if (condition === "non-reflecting") return { kind: condition };
  if ("fromFile" in condition) return { kind: "windkessel", elements: () => condition.fromFile };

  const { flow, pressure, resistance, windkessel } = condition;
  if ([flow, pressure ?? resistance, windkessel].filter(Boolean).length !== 1)
    fail(condition, 'give one of "flow", "windkessel", and "pressure" or "resistance" or both', "key");
  if (windkessel) return { kind: "windkessel", ...readWindkessel(model, windkessel, FLOW_RATE) };

  const prescribed = (written: Expression, dimension: Dimension): (() => number) => {
    const tree = model.formula(written, model.scope, dimension);
    const value = model.compileUniform(written, tree);
    forcing.push(tree);

    return () => {
      const now = value();
      if (Number.isFinite(now)) return now;
      throw new RunError(`${placeText(written)} is ${now} at t = ${model.world.clock.time}`);
    };
  };

  if (flow) {
    const along = prescribed(flow, FLOW_RATE);
    return { kind: "flow", outflow: () => outward * along() };
  }

  const beyond = pressure && prescribed(pressure, PRESSURE);
  const drop = resistance && notNegative(model, resistance, RESISTANCE);
  return { kind: "load", load: () => ({ pressure: beyond?.() ?? 0, resistance: drop?.() ?? 0 }) };
}
