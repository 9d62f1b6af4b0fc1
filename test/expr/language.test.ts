import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/core/errors.ts";
import { evaluate, treeOf } from "./support.ts";

test.each([
  ["-a^2", -9],
  ["-2^2", -4],
  ["(-a)^2", 9],
  ["2^3^2", 512],
  ["2^-b", 0.25],
  ["a^-2 * 9", 1],
  ["a**b", 9],
  ["a - b - 1", 0],
  ["a / b / 2", 0.75],
  ["a - -b", 5],
  ["1 + a * b", 7],
  ["1e-1 * 10 + .5 + 2.", 3.5],
  ["a > b and b > 5 or a == 3", 1],
  ["not a < b", 1],
  ["!(a != b) || 0", 0],
  ["(a >= 3) + (b <= 2)", 2],
  ["if(a > b, 10, sqrt(-1))", 10],
  ["min(a, b, 7) + max(a, b)", 5],
  ["clamp(a, 0, b) + hypot(a, 4)", 7],
  ["mod(-a, b) + floor(-0.5) + sign(b)", 1],
  ["hill(b, b, 3) + hill(-a, 1, 0.5)", 0.5],
  ["sech(ln(b))", 0.8],
  ["cos(pi) + ln(1) + pow(b, a)", 7],
  ["30 min + 1 day", 24.5],
  ["1 mm / 2 um", 500],
  ["2 /min", 120],
  ["3 um^2/min * b", 360],
  ["6 um/a", 2],
  ["50 % * b", 1],
  ["2 mm * min(a, b)", 4000],
  ["1 / min(a, b)", 0.5],
])("%s is %d", (text, value) => {
  expect(evaluate(text, 3, 2)).toBeCloseTo(value, 12);
});

test.each([
  ["", /empty/, 0],
  ["a +", /ends where a number or a name/, 3],
  ["a b", /expected an operator but found "b"/, 2],
  ["2 a", /not a unit; to multiply, write 2 \* a/, 2],
  ["(a + b", /never closed/, 0],
  ["a + b)", /found "\)"/, 5],
  ["a = b", /"=="/, 2],
  ["0 < a < 1", /cannot be chained/, 6],
  ["sine(a)", /did you mean "sin"/, 0],
  ["exp(a, b)", /takes 1 argument, not 2/, 0],
  ["a(b)", /not a function/, 0],
  ["1 um + 2 h", /cannot add length and time/, 5],
  ["a * 1 um > a * 1 h", /cannot compare/, 9],
  ["b + exp(2 h)", /expected a pure number but found time/, 8],
  ["constructor", /unknown name/, 0],
  ["a.constructor(b)", /unknown function/, 0],
  ["a; b", /found ";"/, 1],
])("%s is refused", (text, message, at) => {
  expect(() => treeOf(text)).toThrow(
    expect.objectContaining({ message: expect.stringMatching(message), at }),
  );
});

test("any text gives a tree or an input error", () => {
  const token = fc.constantFrom(
    ..."a b 1 2.5 ( ) , + - * / ^ < == and not if min um h /h % ' [ . e".split(" "),
    " ",
  );
  fc.assert(
    fc.property(fc.array(token, { maxLength: 10 }), (tokens) => {
      try {
        expect(typeof evaluate(tokens.join(""), 1, 2)).toBe("number");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 3000 },
  );
});

test("endless nesting and endless sums are refused", () => {
  expect(() => treeOf("(".repeat(1e5))).toThrow(/nested more than/);
  expect(() => treeOf(`a${"+a".repeat(1e4)}`)).toThrow(/1,000 operations/);
  expect(evaluate(`a${"+a".repeat(999)}`, 1)).toBe(1000);
});
