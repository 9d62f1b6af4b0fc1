import { type Dimension, LENGTH, PRESSURE, power, quotient, TIME } from "../../src/expr/dimension.ts";

export const AREA: Dimension = power(LENGTH, 2);
export const VOLUME: Dimension = power(LENGTH, 3);
export const FLOW_RATE: Dimension = quotient(VOLUME, TIME);
export const RESISTANCE: Dimension = quotient(PRESSURE, FLOW_RATE);
export const COMPLIANCE: Dimension = quotient(VOLUME, PRESSURE);
