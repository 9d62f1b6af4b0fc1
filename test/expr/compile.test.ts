import { expect, test } from "vitest";
import { arrayBinding, siteBinding, uniformBinding } from "../../src/expr/binding.ts";
import { compileFold, compileLoop } from "../../src/expr/compile.ts";
import { Scope } from "../../src/expr/scope.ts";
import { treeOf } from "./support.ts";

test("a fused loop reads shared parts once, and parameters afresh at each call", () => {
  const reads = { k: 0, u: 0 };
  let k = 2;
  const scope = new Scope("");
  scope.define(
    "k",
    "",
    uniformBinding("k", {}, () => ++reads.k && k),
  );
  scope.define(
    "u",
    "",
    siteBinding("u", {}, (site) => (++reads.u ? site : 0)),
  );
  const loop = compileLoop([treeOf("k * u", scope), treeOf("k * u + u", scope)]);
  const [first, second] = [new Float64Array(4), new Float64Array(4)];
  loop(4, first, second);
  expect([[...first], [...second], reads]).toEqual([[0, 2, 4, 6], [0, 3, 6, 9], { k: 1, u: 4 }]);
  k = 10;
  loop(Int32Array.of(1, 3), first, second);
  expect([...first]).toEqual([0, 10, 4, 30]);
});

test("an output may be an input", () => {
  const [u, v] = [Float64Array.of(1), Float64Array.of(2)];
  const scope = new Scope("");
  scope.define(
    "u",
    "",
    arrayBinding("u", {}, () => u),
  );
  scope.define(
    "v",
    "",
    arrayBinding("v", {}, () => v),
  );
  compileLoop([treeOf("v", scope), treeOf("u", scope)])(1, u, v);
  expect([u[0], v[0]]).toEqual([2, 1]);
});

test("sums do not drift, and folds pass on what is not finite", () => {
  expect(compileFold(treeOf("0.1"), "sum")(1e6)).toBe(1e5);
  expect(compileFold(treeOf("1 / 0"), "sum")(3)).toBe(Number.POSITIVE_INFINITY);
  expect(compileFold(treeOf("0 / 0"), "max")(3)).toBeNaN();
});
