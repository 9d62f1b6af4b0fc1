import { expect } from "vitest";
import { differentiate } from "../../../entry/api.ts";

type Options = Parameters<typeof differentiate>[1];
type Values = Record<string, number | number[]>;

export const costOf = (source: string | object, options: Options) =>
  differentiate(typeof source === "string" ? `${source}\nformat: 1\n` : source, options);

/** |J(p + h d) - J(p) - h grad J . d| over |h grad J . d|, for each h. The direction d moves each value by about itself. */
export function taylorRemainders(source: string | object, options: Options, at: Values, steps: number[]) {
  const cost = costOf(source, { ...options, by: Object.keys(at) });
  let count = 0;
  const direction = Object.entries(at).map(
    ([name, value]) =>
      [name, [value].flat().map((each) => (each || 1) * (1 + 0.5 * Math.sin(++count)))] as const,
  );
  const moved = (h: number) =>
    Object.fromEntries(
      direction.map(([name, d]) => [name, [at[name]].flat().map((value, k) => value + h * d[k])]),
    );

  const here = cost(at);
  const slope = direction
    .flatMap(([name, d]) => (here.levels[name] ?? [here.parameters[name]]).map((each, k) => each * d[k]))
    .reduce((a, b) => a + b);
  return steps.map((h) => Math.abs((cost(moved(h)).cost - here.cost) / (h * slope) - 1));
}

/** Taylor's test: halving h must quarter the remainder. */
export function expectTaylor(source: string | object, options: Options, at: Values, h = 0.005) {
  const remainders = taylorRemainders(source, options, at, [h, h / 2, h / 4]);
  for (const k of [0, 1]) expect(1 + Math.log2(remainders[k] / remainders[k + 1])).toBeCloseTo(2, 1);
}

/** Each derivative against a central difference. */
export function expectDifferences(
  source: string | object,
  options: Options,
  at: Values,
  tolerance = 1e-7,
  h = 1e-5,
) {
  const cost = costOf(source, { ...options, by: Object.keys(at) });
  const { parameters, levels } = cost(at);
  for (const [name, given] of Object.entries(at)) {
    const values = [given].flat();
    const slopes = levels[name] ?? [parameters[name]];
    const scale = Math.max(...slopes.map(Math.abs));
    for (const [k, slope] of slopes.entries()) {
      const step = h * (Math.abs(values[k]) || 1);
      const [up, down] = [step, -step].map(
        (d) => cost({ ...at, [name]: values.with(k, values[k] + d) }).cost,
      );
      const error = Math.abs((up - down) / (2 * step) - slope) / scale;
      expect.soft(error, `${name}[${k}] has the slope ${slope}`).toBeLessThan(tolerance);
    }
  }
}
