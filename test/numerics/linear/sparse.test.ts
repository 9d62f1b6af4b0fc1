import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Heap } from "../../../src/core/heap.ts";
import { Assembler } from "../../../src/numerics/linear/assembler.ts";
import { Gmres } from "../../../src/numerics/linear/gmres.ts";
import { Multigrid } from "../../../src/numerics/linear/multigrid.ts";
import { SparseLu } from "../../../src/numerics/linear/sparse-lu.ts";
import { buildMatrix } from "../../../src/numerics/linear/sparse-matrix.ts";
import { Workspace } from "../../../src/numerics/linear/workspace.ts";

const noise = (k, seed = 0) => (Math.sin(12.9898 * k + seed) * 43758.5453) % 1;
const vector = (space, length, seed) => space.float64(Array.from({ length }, (_, k) => noise(k, seed)));

/** -div(k grad u) + drift du/dx on an nx x ny grid, with u = 0 beyond it. */
function diffusion(space, nx, ny, { conductance = () => 1, drift = 0 } = {}) {
  return buildMatrix(space, nx * ny, nx * ny, (cell, row) => {
    const [i, j] = [cell % nx, Math.floor(cell / nx)];
    for (const [di, dj] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]) {
      const k = conductance((i + di / 2) / nx, (j + dj / 2) / ny, di !== 0);
      row.add(cell, k);
      if (i + di >= 0 && i + di < nx && j + dj >= 0 && j + dj < ny)
        row.add(cell + di + nx * dj, di * drift - k);
    }
  });
}

// Plain twins of the kernels.
function dense({ rows, width, starts, columns, values }) {
  return Array.from({ length: rows }, (_, row) => {
    const line = new Array(width).fill(0);
    for (let k = starts[row]; k < starts[row + 1]; k++) line[columns[k]] += values[k];
    return line;
  });
}
const dot = (x, y) => x.reduce((sum, value, k) => sum + value * y[k], 0);
function gaussianElimination(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  rows.forEach((pivot, k) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[k] / pivot[k];
      for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  });
  return rows.map((row, k) => row.at(-1) / row[k]);
}
const expectClose = (actual, expected) =>
  expect([...actual]).toEqual([...expected].map((value) => expect.closeTo(value, 9)));

const sizes = [fc.integer({ min: 1, max: 13 }), fc.integer({ min: 1, max: 13 })];
const coordinates = (nx, ny) =>
  [(k) => k % nx, (k) => Math.floor(k / nx)].map((along) =>
    Array.from({ length: nx * ny }, (_, k) => along(k)),
  );

describe("the kernels match their plain twins", () => {
  it("in products and sums of any length", () => {
    fc.assert(
      fc.property(...sizes, (nx, ny) => {
        const space = new Workspace(new Heap());
        const matrix = diffusion(space, nx, ny, { drift: 0.7 });
        const [x, y, out] = [1, 2, 3].map((seed) => vector(space, nx * ny, seed));
        expect(space.dot(x, y)).toBeCloseTo(dot(x, y), 10);
        space.combine(2, x, -3, y, out);
        expectClose(
          out,
          x.map((value, k) => 2 * value - 3 * y[k]),
        );
        matrix.multiply(x, out);
        expectClose(
          out,
          dense(matrix).map((row) => dot(row, x)),
        );
        matrix.times(matrix.transposed(space), space).multiply(x, out);
        expectClose(
          out,
          dense(matrix).map((row, _, rows) =>
            dot(
              rows.map((other) => dot(row, other)),
              x,
            ),
          ),
        );
      }),
      { numRuns: 15 },
    );
  });

  it("in Gauss-Seidel sweeps, which are all that a dominant diagonal needs", () => {
    const space = new Workspace(new Heap());
    const laplacian = diffusion(space, 5, 4);
    const matrix = buildMatrix(space, 20, 20, (cell, row) => {
      row.addRow(1, laplacian, cell);
      row.add(cell, 5);
    });
    const [b, x, twin] = [vector(space, 20, 1), space.float64(20), new Array(20).fill(0)];
    const rows = dense(matrix);
    for (const i of [...rows.keys(), ...[...rows.keys()].reverse()])
      twin[i] += (b[i] - dot(rows[i], twin)) / rows[i][i];
    new Multigrid(space, matrix).cycle(b, x);
    expectClose(x, twin);
    matrix.relax(matrix.diagonal(space.float64(20)), b, x.fill(0));
    expectClose(x, twin);
  });

  it("in LU factors, also after a local change", () => {
    fc.assert(
      fc.property(...sizes, (nx, ny) => {
        const space = new Workspace(new Heap());
        const matrix = diffusion(space, nx, ny, { drift: 3 });
        const factors = new SparseLu(space, matrix, coordinates(nx, ny));
        for (const change of [0, 2]) {
          matrix.values[matrix.starts[nx * ny - 1]] += change;
          const b = vector(space, nx * ny, 1);
          const expected = gaussianElimination(dense(matrix), b);
          factors.factorise(matrix);
          factors.solve(b);
          expectClose(b, expected);
        }
      }),
      { numRuns: 15 },
    );
  });
});

it("multiplies vectors entry by entry", () => {
  const space = new Workspace(new Heap());
  const [x, y] = [vector(space, 7, 1), vector(space, 7, 2)];
  const twin = x.map((value, k) => value * y[k]);
  space.product(x, y, x);
  expect(x).toEqual(twin);
});

it("assembles a matrix from its terms, afresh for each set of coefficients", () => {
  const space = new Workspace(new Heap());
  const assembler = new Assembler(space, 2, 2, (row, add) => {
    add(row, 0, 1);
    add(row, 1, 10);
    add(row + 1, 1, -1);
  });
  for (const [a, b] of [
    [1, 2],
    [3, 5],
  ])
    expect(dense(assembler.assemble(space.float64([a, b])))).toEqual([
      [a + 10 * b, -b],
      [0, a + 10 * b],
    ]);
});

it("factorises a matrix too large to keep its updates, twice", () => {
  const space = new Workspace(new Heap());
  const matrix = diffusion(space, 800, 40, { drift: 1 });
  const [x, b] = [vector(space, 32000, 1), space.float64(32000)];
  const factors = new SparseLu(space, matrix, coordinates(800, 40));
  for (const _ of [0, 1]) {
    matrix.multiply(x, b);
    factors.factorise(matrix);
    factors.solve(b);
    space.combine(1, x, -1, b, b);
    expect(space.norm(b)).toBeLessThan(1e-9);
  }
});

function solve(space, matrix, precondition, restart, limit) {
  const [b, x, image] = [
    vector(space, matrix.rows, 1),
    space.float64(matrix.rows),
    space.float64(matrix.rows),
  ];
  const result = new Gmres(space, matrix.rows, restart).solve(
    (v, out) => matrix.multiply(v, out),
    precondition,
    b,
    x,
    1e-8 * space.norm(b),
    limit,
  );
  matrix.multiply(x, image);
  space.combine(1, b, -1, image, image);
  return { ...result, left: space.norm(image) / space.norm(b) };
}

it("restarts GMRES, and says when it has not converged", () => {
  const space = new Workspace(new Heap());
  const matrix = diffusion(space, 12, 12, { drift: 0.8 });
  const identity = (x, out) => out.set(x);
  expect(solve(space, matrix, identity, 5, 500).left).toBeLessThan(1.1e-8);
  expect(solve(space, matrix, identity, 5, 7)).toMatchObject({ converged: false, iterations: 7 });
});

it.each([
  ["uniform", () => 1],
  ["jumping", (x, y) => (Math.sin(20 * x) * Math.sin(17 * y) > 0.2 ? 1e-6 : 1)],
  ["anisotropic", (x, _, alongX) => (alongX ? 10 ** (4 * x - 2) : 1)],
])("needs few multigrid cycles on any grid with a %s coefficient", (_, conductance) => {
  for (const n of [32, 128]) {
    const space = new Workspace(new Heap());
    const matrix = diffusion(space, n, n, { conductance });
    const multigrid = new Multigrid(space, matrix);
    expect(solve(space, matrix, (b, x) => multigrid.cycle(b, x), 30, 16).left).toBeLessThan(2e-8);
  }
});
