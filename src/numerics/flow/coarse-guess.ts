import { Axis } from "../axis.ts";
import { Mesh } from "./mesh.ts";
import type { FlowOptions, Sites } from "./options.ts";

/** Smaller meshes are solved quickly enough from rest. */
const LEAST_CELLS = 10_000;
/** An axis is not coarsened below this many cells. */
const LEAST_ALONG_AXIS = 32;

/** The same flow on a mesh with every other line left out, if there is anything to gain by solving that first. */
export function coarserFlow(fine: FlowOptions): FlowOptions | undefined {
  const options = { ...fine, walls: undefined, onCut: undefined };
  const { mesh, viscosity } = options;
  const coarse = new Mesh(halved(mesh.x), halved(mesh.y), mesh.axisymmetric);
  if (mesh.cells < LEAST_CELLS || coarse.cells === mesh.cells) return undefined;
  if (typeof viscosity === "number") return { ...options, mesh: coarse };
  const onFineMesh = ({ x, y, cell }: Sites): Sites => ({
    x,
    y,
    cell: cell.map((_, k) => mesh.cellAt(x[k], y[k])),
  });
  return {
    ...options,
    mesh: coarse,
    viscosity: (shearRate, out, sites, t) => viscosity(shearRate, out, onFineMesh(sites), t),
  };
}

/** Gives each cell of a coarser mesh the value at its centre. */
export function restrict(values: Float64Array, mesh: Mesh, out: Float64Array, { x, y }: Mesh): void {
  for (let cell = 0; cell < out.length; cell++) {
    out[cell] = values[mesh.cellAt(x.centres[cell % x.cells], y.centres[Math.floor(cell / x.cells)])];
  }
}

function halved(axis: Axis): Axis {
  if (axis.cells < 2 * LEAST_ALONG_AXIS) return axis;
  return new Axis(
    axis.edges.filter((_, edge) => edge % 2 === 0 || edge === axis.cells),
    axis.periodic,
  );
}
