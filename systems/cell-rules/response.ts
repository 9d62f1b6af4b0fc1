import type { CellRule } from "../../src/io/readers/cell-rules.ts";

/**
 * All the rules for one behaviour, as one expression:
 *
 *     b = (1 - D) (base + (highest - base) U) + D lowest
 *
 * where U = u / (1 + u), u sums (signal / half-max)^power over the rules that increase it, and D likewise.
 */
export function responseText(
  rules: readonly CellRule[],
  base: string,
  signalOf: (rule: CellRule) => string,
): string {
  const [up, down] = [true, false].map((increases) => rules.filter((rule) => rule.increases === increases));
  const b0 = `(${base})`;

  const limit = (extreme: "min" | "max", own: readonly CellRule[]): string => {
    const value = `(${Math[extreme](...own.map(({ saturation }) => saturation))} ${own[0].unit}`.trimEnd();
    // With rules both ways, each limit stays on its own side of the base.
    return up.length > 0 && down.length > 0 ? `${extreme}(${value}), ${b0})` : `${value})`;
  };
  const term = (rule: CellRule): string => {
    const strength = `(max(${signalOf(rule)}, 0) / ${rule.halfMax})^${rule.power}`;
    return rule.appliesToDead ? strength : `if(alive, ${strength}, 0)`;
  };
  // Written with 1 / (1 + u), which stays finite when a high power makes u overflow.
  const blend = (from: string, to: string, own: readonly CellRule[]): string => {
    const rest = `1 / (1 + ${own.map(term).join(" + ")})`;
    return `(${rest}) * ${from} + (1 - ${rest}) * ${to}`;
  };

  const raised = up.length > 0 ? `(${blend(b0, limit("max", up), up)})` : b0;
  return down.length > 0 ? blend(raised, limit("min", down), down) : raised;
}
