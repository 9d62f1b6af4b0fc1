import { simulate } from "../../support.ts";

/** With these, a vessel of radius r has the pulse speed 1 / sqrt(r) at rest, and P = 2 (R - r) / r^2. */
export const PLAIN = {
  density: 1,
  viscosity: 0,
  momentum_factor: 1,
  modulus: 1.5,
  thickness: 1,
  cell_length: 0.05,
};

export function network(
  settings: object,
  observables: Record<string, string>,
  time: object,
  rest: object = {},
) {
  return simulate({ network: { ...PLAIN, ...settings }, observables, time, ...rest });
}

export function lastRow(...args: Parameters<typeof network>) {
  const { series } = network(...args).run();
  return Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1) as number]));
}

/** log2 of the ratios of successive errors. */
export function orders(errors: number[]) {
  return errors.slice(1).map((error, k) => Math.log2(Math.abs(errors[k] / error)));
}
