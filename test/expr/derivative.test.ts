import fc from "fast-check";
import { expect, test } from "vitest";
import { derivative } from "../../src/expr/derivative.ts";
import { TRANSCENDENTAL } from "../../src/expr/operations.ts";
import { a, evaluate, treeOf } from "./support.ts";

function expectSlope(text: string, x: number, y: number) {
  const tree = treeOf(text);
  const h = 1e-6;
  const numeric = (evaluate(tree, x + h, y) - evaluate(tree, x - h, y)) / (2 * h);
  const scale = 1 + Math.abs(numeric) + Math.abs(evaluate(tree, x, y));
  expect(Math.abs(evaluate(derivative(tree, a), x, y) - numeric) / scale).toBeLessThan(1e-6);
}

test.each([
  ...TRANSCENDENTAL.map((name) => `${name}(${name === "acosh" ? "1 + " : ""}a * b)`),
  ...[
    "sqrt(a)",
    "cbrt(a)",
    "abs(-a)",
    "a^b",
    "b^a",
    "a^a",
    "a^2.5",
    "a^-3",
    "atan2(a, b)",
    "atan2(b, a)",
    "b / a",
  ],
  ...[
    "min(a, b)",
    "max(a, b)",
    "if(a < b, a^2, a)",
    "hill(a, b, 2.5)",
    "mod(5 * a, b)",
    "hypot(a, b)",
    "floor(a) + (a > b)",
  ],
])("the slope of %s matches a finite difference", (text) => {
  expectSlope(text, 0.4, 0.7);
  expectSlope(text, 0.9, 0.35);
});

test("so does that of any smooth composition", () => {
  const { smooth } = fc.letrec<{ smooth: string }>((tie) => ({
    smooth: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("a", "b", "1.5"),
      fc
        .tuple(tie("smooth"), fc.constantFrom("+", "-", "*"), tie("smooth"))
        .map((parts) => `(${parts.join(" ")})`),
      fc.tuple(fc.constantFrom("sin", "tanh", "atan", "-"), tie("smooth")).map(([f, x]) => `${f}(${x})`),
      fc.tuple(tie("smooth"), tie("smooth")).map(([x, y]) => `(${x} / (1 + (${y})^2))`),
    ),
  }));
  const value = fc.double({ min: -1, max: 1, noNaN: true });
  fc.assert(fc.property(smooth, value, value, expectSlope), { numRuns: 300 });
});

test("a linear term leaves a plain coefficient, and an absent one a plain zero", () => {
  expect(derivative(treeOf("5 - 10 * a + sin(b)"), a)).toEqual({ kind: "number", value: -10 });
  expect(derivative(treeOf("exp(b) / b"), a)).toEqual({ kind: "number", value: 0 });
});
