import type { Mesh } from "./mesh.ts";

/** A connected part that can move as a rigid body. */
export interface LoosePart {
  readonly nodes: readonly number[];
  readonly motion: "slide along x" | "slide along y" | "turn";
}

/** The first part that the held unknowns do not keep in place. A ring can only slide along its axis. */
export function findLoosePart(mesh: Mesh, held: ReadonlySet<number>): LoosePart | undefined {
  for (const nodes of mesh.parts) {
    const [inX, inY] = [0, 1].map((axis) => nodes.filter((node) => held.has(2 * node + axis)));
    if (inX.length === 0) return { nodes, motion: "slide along x" };
    if (mesh.depth === "circle") continue;
    if (inY.length === 0) return { nodes, motion: "slide along y" };

    // It turns about a point if x is held only level with that, and y only above and below it.
    const leverage = spread(inX, mesh.y) + spread(inY, mesh.x);
    if (leverage <= 1e-9 * (spread(nodes, mesh.x) + spread(nodes, mesh.y))) return { nodes, motion: "turn" };
  }
  return undefined;
}

export function extentOf(nodes: readonly number[], along: Float64Array): [low: number, high: number] {
  return [
    nodes.reduce((low, node) => Math.min(low, along[node]), Infinity),
    nodes.reduce((high, node) => Math.max(high, along[node]), -Infinity),
  ];
}

function spread(nodes: readonly number[], along: Float64Array): number {
  const [low, high] = extentOf(nodes, along);
  return high - low;
}
