import {
  type Dimension,
  LENGTH,
  MASS,
  PRESSURE,
  power,
  product,
  quotient,
  TIME,
} from "../../src/expr/dimension.ts";
import type { Domain } from "../../src/model/domain.ts";

export const VISCOSITY: Dimension = product(PRESSURE, TIME);
export const DENSITY: Dimension = quotient(MASS, power(LENGTH, 3));
export const FORCE_PER_VOLUME: Dimension = quotient(PRESSURE, LENGTH);
export const PERMEABILITY: Dimension = power(LENGTH, 2);

/** The area of a section: a true area about an axis or in a slab, and a length in a plane. */
export function sectionDimension(domain: Domain): Dimension {
  return power(LENGTH, domain.volumeAxes - 1);
}
