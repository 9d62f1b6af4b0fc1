import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as exported from "../../src/core/maths/index.ts";

const maths = { ...exported };

/** Distance in units of the last place; zeros, infinities and NaN must match exactly. */
function ulps(actual, expected) {
  if (Object.is(actual, expected)) return 0;
  if (!Number.isFinite(actual) || !Number.isFinite(expected) || actual === expected) return Infinity;
  const [a, b] = new BigInt64Array(Float64Array.of(actual, expected).buffer);
  return Math.abs(Number(a - b));
}

/** Evenly spread, where `fc.double` favours tiny magnitudes. */
const between = (low, high) => fc.noBias(fc.nat()).map((n) => low + ((high - low) * n) / 2 ** 31);
const upTo = (max) =>
  fc.oneof(fc.double({ min: -max, max }), between(-1, 1), between(-30, 30), between(-750, 750));

function agreesWithMath(name, limit, ...inputs) {
  const close = (...args) => ulps(maths[name](...args), Math[name](...args)) <= limit;
  fc.assert(fc.property(...inputs, close), { numRuns: 3000 });
}

const SPECIAL = [
  0,
  5e-324,
  1e-310,
  0.5,
  1,
  2,
  3,
  709.7,
  710.4,
  745,
  1e300,
  Number.MAX_VALUE,
  Infinity,
  NaN,
].flatMap((x) => [x, -x]);

// Each limit covers the error of both sides.
const LIMITS = {
  ...{ exp: 1, expm1: 2, log: 1, log1p: 1, log2: 2, log10: 2, cbrt: 1 },
  ...{ sin: 1, cos: 1, tan: 3, asin: 2, acos: 2, atan: 2 },
  ...{ sinh: 3, cosh: 2, tanh: 4, asinh: 2, acosh: 2, atanh: 2 },
};

describe("portable maths", () => {
  it.each(Object.entries(LIMITS))("%s is within %i ulp of Math", (name, limit) => {
    const max = ["sin", "cos", "tan"].includes(name) ? 1e13 : Infinity;
    agreesWithMath(name, limit, upTo(max));
    for (const x of SPECIAL.filter((x) => !Number.isFinite(x) || Math.abs(x) < max)) {
      expect(ulps(maths[name](x), Math[name](x)), `${name}(${x})`).toBeLessThanOrEqual(limit);
    }
  });

  it.each(["pow", "atan2", "hypot"])("%s agrees with Math, special cases included", (name) => {
    agreesWithMath(name, 3, upTo(Infinity), upTo(Infinity));
    for (const x of SPECIAL) {
      for (const y of SPECIAL) {
        expect(ulps(maths[name](x, y), Math[name](x, y)), `${name}(${x}, ${y})`).toBeLessThanOrEqual(2);
      }
    }
  });

  it("keeps pow accurate for large exponents", () => {
    agreesWithMath("pow", 2, between(0.99, 1.01), between(-7e4, 7e4));
    agreesWithMath("pow", 2, between(-3, 3), fc.integer({ min: -600, max: 600 }));
  });

  it("is exact where the result can be", () => {
    expect([maths.pow(2, 10), maths.pow(-2, 3), maths.pow(81, 0.25)]).toEqual([1024, -8, 3]);
    expect(maths.hypot(2, 3, 6)).toBe(7);
    for (let n = -22; n <= 22; n++) {
      expect(maths.pow(10, n)).toBe(Number(`1e${n}`));
      expect(maths.log10(Number(`1e${n}`))).toBe(n);
      expect(maths.cbrt(n * n * n)).toBe(n);
    }
    for (let n = -1074; n < 1024; n++) expect(maths.log2(maths.pow(2, n))).toBe(n);
    fc.assert(fc.property(fc.double(), (x) => Object.is(maths.pow(x, 1), x)));
  });

  it("reduces angles next to multiples of pi/2, and stays on the circle for any angle", () => {
    const nearAxis = fc.oneof(fc.nat(1e5), fc.nat()).map((k) => k * (Math.PI / 2));
    agreesWithMath("sin", 1, nearAxis);
    agreesWithMath("cos", 1, nearAxis);
    const onCircle = (x) => Math.abs(Math.hypot(maths.sin(x), maths.cos(x)) - 1) < 1e-15;
    fc.assert(fc.property(fc.double({ min: 1e13, max: Number.MAX_VALUE, noNaN: true }), onCircle));
  });

  // Independent solver: mpmath at 300 bits.
  it.each([
    ["erf", 1e-5, 1.1283791670579e-5],
    ["erf", -0.9, -0.7969082124228322],
    ["erf", 2.5, 0.999593047982555],
    ["erfc", -1.5, 1.9661051464753108],
    ["erfc", 0.5, 0.4795001221869535],
    ["erfc", 4, 1.541725790028002e-8],
    ["erfc", 25.1, 5.5149401896856385e-276],
    ["besselJ0", 1.5, 0.5118276717359181],
    ["besselJ0", -7, 0.3000792705195556],
    ["besselJ0", 22, -0.12065147570486719],
    ["besselJ0", 101, 0.07542139820029733],
    ["besselJ1", 0.001, 0.0004999999375000026],
    ["besselJ1", -5, 0.32757913759146523],
    ["besselJ1", 24, -0.15403806518312121],
    ["besselJ1", 27, 0.13658472451850767],
  ])("%s(%d) matches its reference value", (name, x, expected) => {
    expect(Math.abs(maths[name](x) / expected - 1)).toBeLessThan(2e-15);
  });

  it("gives the limits of the special functions", () => {
    const limits = [-Infinity, -0, Infinity, NaN];
    expect(limits.map(maths.erf)).toEqual([-1, -0, 1, NaN]);
    expect(limits.map(maths.erfc)).toEqual([2, 1, 0, NaN]);
    expect(limits.map(maths.besselJ0)).toEqual([0, 1, 0, NaN]);
    expect(limits.map(maths.besselJ1)).toEqual([-0, -0, 0, NaN]);
  });

  it("keeps its bits, on which saved runs depend", () => {
    const fingerprints = Object.entries(maths).map(([name, f]) => {
      const values = Float64Array.from({ length: 500 }, (_, i) => f((i * i) / 9973, 1.7) || 0);
      return [name, new BigUint64Array(values.buffer).reduce((a, b) => a ^ b).toString(16)];
    });
    expect(Object.fromEntries(fingerprints)).toMatchInlineSnapshot(`
      {
        "acos": "1345ec68d424f7",
        "acosh": "56d49786fbdc61",
        "asin": "3fb01edc04dda55f",
        "asinh": "407170e2717cbdf4",
        "atan": "3fb2112889171706",
        "atan2": "3f304aa4416d179f",
        "atanh": "404797f1761ab9e5",
        "besselJ0": "8046f2b1522ec872",
        "besselJ1": "bf110af0ceea0e19",
        "cbrt": "403ee62288db91ae",
        "cos": "3427c79417a588",
        "cosh": "7d391cd4158aab14",
        "erf": "3fb86303908d4f9a",
        "erfc": "394e7f616c3d229e",
        "exp": "1f2861c5ee90bfd",
        "expm1": "418c8c22b8294701",
        "hypot": "7ffbf78b2ca3d85a",
        "log": "40afebb2527e4674",
        "log10": "3fbeb5fcfb7245f2",
        "log1p": "400433575bacb3c7",
        "log2": "3f5c15f873c15cd9",
        "pow": "40a2ea7b453f7372",
        "sin": "3fd43e25aa222183",
        "sinh": "3d682cf4c723633b",
        "tan": "4068142091507fbc",
        "tanh": "3f8e193c7dadc6f1",
      }
    `);
  });
});
