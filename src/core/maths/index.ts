/**
 * Mathematical functions that give the same bits in every JavaScript engine, which those of `Math` do not.
 * They use only operations whose result IEEE 754 fixes, and treat NaN, infinities and zeros as `Math` does.
 */
export { besselJ0, besselJ1 } from "./bessel.ts";
export { erf, erfc } from "./error-function.ts";
export { exp, expm1 } from "./exponential.ts";
export { acosh, asinh, atanh, cosh, sinh, tanh } from "./hyperbolic.ts";
export { cbrt, log, log1p, log2, log10, pow } from "./logarithm.ts";
export { acos, asin, atan, atan2, hypot } from "./polar.ts";
export { cos, sin, tan } from "./trigonometric.ts";
