import { Heap } from "../../../src/core/heap.ts";
import { Axis } from "../../../src/numerics/axis.ts";
import { Mesh } from "../../../src/numerics/flow/mesh.ts";
import { FlowSolver } from "../../../src/numerics/flow/solver.ts";
import { Workspace } from "../../../src/numerics/linear/workspace.ts";

/** Density and viscosity are 1 unless given. */
export const solverFor = (options) =>
  new FlowSolver(new Workspace(new Heap()), { density: 1, viscosity: 1, ...options });

export function steady(options) {
  const solver = solverFor(options);
  solver.solveSteady();
  return solver.solution;
}

export const boxMesh = (width, height, nx, ny, axisymmetric = false) =>
  new Mesh(Axis.uniform(0, width, nx), Axis.uniform(0, height, ny), axisymmetric);

export const along = (force) => [force, () => 0];
export const largest = (values) =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const difference = (a, b) => largest(a.map((value, k) => value - b[k]));
export const spaced = (from, to, count = 101) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
export const order = (coarse, fine) => Math.log2(coarse / fine);

/** The largest net outflow of any cell. */
export function imbalance(solution) {
  const [x, y] = solution.fluxes();
  const stride = solution.mesh.x.cells + 1;
  return largest(
    Array.from({ length: solution.mesh.cells }, (_, cell) => {
      const node = cell + Math.floor(cell / (stride - 1));
      return x[node + 1] - x[node] + y[node + stride] - y[node];
    }),
  );
}
