import { describe, expect, test } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { LineSolver } from "../../../src/numerics/diffusion/lines.ts";
import { Stencil } from "../../../src/numerics/diffusion/stencil.ts";
import { Sweeps } from "../../../src/numerics/diffusion/sweeps.ts";
import { Grid } from "../../../src/numerics/grid.ts";
import { Mask } from "../../../src/numerics/mask.ts";

const heap = new Heap();
const SHAPES = ["1", "2", "7", "3 8", "4 9", "2 1 2", "5 3 6", "19 17 3"];

function gridOf(text, wraps = false) {
  const given = text.split(" ").map(Number);
  const periodic = [0, 1, 2].map((axis) => wraps && axis < given.length);
  const box = { dimensions: given.length, origin: [0, 0, 0], size: [1, 2, 3], periodic };
  return new Grid(box, [given[0], given[1] ?? 1, given[2] ?? 1]);
}

function pattern(count, phase) {
  const values = heap.float64(count);
  values.set(values.map((_, i) => 1.5 + Math.sin(phase + i * i)));
  return values;
}

function expectClose(actual, expected) {
  const scale = Math.max(1, ...expected.map(Math.abs));
  expect(Math.max(...expected.map((value, i) => Math.abs(actual[i] - value)))).toBeLessThan(1e-12 * scale);
}

/** The plain twin of the stencil. */
function diffuse(grid, u, diffusivityBetween, axes = [0, 1, 2]) {
  return Array.from(u, (own, i) => {
    let sum = 0;
    for (const axis of axes) {
      for (const side of [-1, 1]) {
        const index = grid.indexAlong(axis, i);
        const j = i + (grid.fold(axis, index + side) - index) * grid.stride[axis];
        sum += (diffusivityBetween(i, j) * (u[j] - own)) / grid.spacing[axis] ** 2;
      }
    }
    return sum;
  });
}

describe.each(SHAPES)("on a grid of %s", (shape) => {
  test.each([false, true])("the stencil equals its twin (periodic: %s)", (wraps) => {
    const grid = gridOf(shape, wraps);
    const [u, d, out] = [1, 2, 3].map((phase) => pattern(grid.voxels, phase));
    const uniform = new Stencil(heap, grid);
    uniform.setUniform(0.7);
    uniform.apply(u, out);
    expectClose(
      out,
      diffuse(grid, u, () => 0.7),
    );

    const inside = Uint8Array.from(u, (_, i) => (i % 5 === 3 ? 0 : 1));
    const varying = new Stencil(heap, grid, new Mask(grid, inside));
    varying.setVarying(d, "harmonic");
    varying.apply(u, out);
    expectClose(
      out,
      diffuse(grid, u, (i, j) => (inside[i] * inside[j] * 2) / (1 / d[i] + 1 / d[j])),
    );
  });

  test.each([false, true])(
    "the plain line solver inverts one axis of the stencil (periodic: %s)",
    (wraps) => {
      const grid = gridOf(shape, wraps);
      const [b, d, own] = [1, 2, 3].map((phase) => pattern(grid.voxels, phase));
      const stencil = new Stencil(heap, grid);
      stencil.setVarying(d, "arithmetic");
      for (let axis = 0; axis < grid.dimensions; axis++) {
        const u = b.slice();
        new LineSolver(grid).solve(axis, own, stencil.conductances[axis], 0.1, u);
        const flow = diffuse(grid, u, (i, j) => (d[i] + d[j]) / 2, [axis]);
        expectClose(
          u.map((value, i) => own[i] * value - 0.1 * flow[i]),
          b,
        );
      }
    },
  );

  test("the sweeps equal the plain line solver", () => {
    const grid = gridOf(shape);
    const [stencil, sweeps] = [new Stencil(heap, grid), new Sweeps(heap, grid)];
    stencil.setUniform(0.7);
    for (let axis = 0; axis < grid.dimensions; axis++) {
      const u = pattern(grid.voxels, axis);
      const twin = u.slice();
      const own = twin.map((_, i) => {
        const index = grid.indexAlong(axis, i);
        return 1.2 + (index === 0 ? 0.3 : 0) + (index === grid.shape[axis] - 1 ? 5 : 0);
      });
      new LineSolver(grid).solve(axis, own, stencil.conductances[axis], 1, twin);
      sweeps.factorise(axis, 1.2, stencil.uniform[axis], 0.3, 5);
      if (axis === 0) expectClose([sweeps.solveAlongX(u)], [twin.reduce((a, b) => a + b)]);
      else sweeps.solveAcross(axis, u);
      expectClose(u, twin);
    }
  });

  test("the exchange kernel equals its twin", () => {
    const grid = gridOf(shape);
    const [u, source, sink, exposure] = [1, 2, 3, 4].map((phase) => pattern(grid.voxels, phase));
    const twin = u.map((value, i) => (value + 0.3 * source[i]) / (1 + 0.3 * sink[i]));
    const exposed = exposure.map((value, i) => value + 0.3 * twin[i]);
    const totals = new Sweeps(heap, grid).relax(u, source, sink, 0.3, exposure);
    expect([u, exposure]).toEqual([twin, exposed]);
    expectClose(totals, [
      source.reduce((a, b) => a + b),
      twin.reduce((sum, value, i) => sum + sink[i] * value, 0),
    ]);
  });
});
