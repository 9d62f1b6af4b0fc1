import type { ErrorScale } from "./error-scale.ts";
import type { LargeSystem, Step } from "./system.ts";

/** The relative size of the nudge. */
const NUDGE = 1e-5;
const POWER_ITERATIONS = 4;

/** out = J v at the start of a step, from the change in the rates when the state is nudged along v. */
export function differenceProduct(
  system: LargeSystem,
  { t, y, slope }: Step,
  scale: ErrorScale,
  v: Float64Array,
  nudged: Float64Array,
  out: Float64Array,
): void {
  const reach = NUDGE / (scale.tolerance * scale.measure(v));
  if (reach === Infinity) {
    out.fill(0);
    return;
  }
  for (let i = 0; i < scale.weights.length; i++) nudged[i] = y[i] + reach * v[i];
  system.rates(t, nudged, out);
  for (let i = 0; i < out.length; i++) out[i] = (out[i] - slope[i]) / reach;
}

/** The spectral radius of J by power iteration, from the latest error, in which any unstable mode stands out. */
export function measureRadius(system: LargeSystem, step: Step, scale: ErrorScale): number {
  const [v, nudged, product] = step.work;
  let [radius, previous] = [0, 0];
  product.set(step.error);
  for (let iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
    const length = scale.measure(product);
    if (!(length > 0 && length < Infinity)) return 0;
    for (let i = 0; i < v.length; i++) v[i] = product[i] / length;
    differenceProduct(system, step, scale, v, nudged, product);
    [previous, radius] = [radius, scale.measure(product)];
  }
  // The mean of two, as the length of an oscillating mode swings from one product to the next.
  return radius < Infinity ? Math.sqrt(previous * radius) : 0;
}
