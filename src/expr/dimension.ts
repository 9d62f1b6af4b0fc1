/**
 * Exponents of length, time, mass and amount. A bare number, or a name declared without a unit, may be in any of
 * the scenario's units, so it gets an unknown of its own: a key that starts with "?". Two dimensions clash only
 * if their unknowns cancel, which still catches `D * u + r * u` without knowing what u is.
 * The key "!" marks what stems from a unit that the user wrote.
 */
export type Dimension = Readonly<Record<string, number>>;

export const NUMBER: Dimension = {};
export const LENGTH: Dimension = { length: 1 };
export const TIME: Dimension = { time: 1 };
export const MASS: Dimension = { mass: 1 };
export const AMOUNT: Dimension = { amount: 1 };
export const RATE: Dimension = { time: -1 };
export const SPEED: Dimension = { length: 1, time: -1 };
export const DIFFUSIVITY: Dimension = { length: 2, time: -1 };
export const PRESSURE: Dimension = { mass: 1, length: -1, time: -2 };
export const CONCENTRATION: Dimension = { amount: 1, length: -3 };

const DECLARED = "!";
let unknowns = 0;

/** Only declared dimensions are enforced: `sin(t)` and `rate: -y` are fine in a model written in bare numbers. */
export function declared(dimension: Dimension): Dimension {
  return { ...dimension, [DECLARED]: 0 };
}

export function isDeclared(dimension: Dimension): boolean {
  return DECLARED in dimension;
}

/** The exponents of the physical bases. */
export function exponentsOf(dimension: Dimension): [base: string, exponent: number][] {
  return Object.entries(dimension).filter(([base]) => base !== DECLARED && !base.startsWith("?"));
}

export function unknownDimension(): Dimension {
  return { [`?${unknowns++}`]: 1 };
}

export function product(a: Dimension, b: Dimension): Dimension {
  const result: Record<string, number> = { ...a };
  for (const [base, exponent] of Object.entries(b)) {
    result[base] = (result[base] ?? 0) + exponent;
    if (Math.abs(result[base]) < 1e-9 && base !== DECLARED) delete result[base];
  }
  return result;
}

export function power(dimension: Dimension, exponent: number): Dimension {
  if (exponent === 0) return NUMBER;
  return Object.fromEntries(Object.entries(dimension).map(([base, own]) => [base, own * exponent]));
}

export function quotient(a: Dimension, b: Dimension): Dimension {
  return product(a, power(b, -1));
}

export function countUnknowns(dimension: Dimension): number {
  return Object.keys(dimension).filter((base) => base.startsWith("?")).length;
}

export function isKnown(dimension: Dimension): boolean {
  return countUnknowns(dimension) === 0;
}

/** True if no choice of the unknowns makes the two equal. */
export function clash(a: Dimension, b: Dimension): boolean {
  const ratio = quotient(a, b);
  return isKnown(ratio) && exponentsOf(ratio).length > 0;
}

/** Such as "length^2/time"; unknowns are left out. */
export function describe(dimension: Dimension): string {
  const factors = exponentsOf(dimension);
  if (factors.length === 0) return "a pure number";
  const write = ([base, exponent]: [string, number]): string =>
    Math.abs(exponent) === 1 ? base : `${base}^${Math.abs(exponent)}`;
  const above = factors.filter(([, exponent]) => exponent > 0).map(write);
  const below = factors.filter(([, exponent]) => exponent < 0).map(write);
  return [above.join(" ") || "1", ...below].join("/");
}
