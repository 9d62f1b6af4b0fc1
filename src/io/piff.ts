import type { Frame } from "../model/frame.ts";

/** A frame's Potts cells as CompuCell3D's initial file, with a box for each run of sites along x. */
export function piffOf({ layers }: Frame): string | undefined {
  const lattice = layers.find((layer) => layer.kind === "lattice");
  if (!lattice) return undefined;

  const typeOf = new Map<number, string | undefined>();
  for (const layer of layers.filter((each) => each.kind === "cells")) {
    const [ids, types] = ["id", "type"].map((wanted) => layer.properties.find(({ name }) => name === wanted));
    for (const [k, id] of ids?.values.entries() ?? []) typeOf.set(id, types?.labels?.[types.values[k]]);
  }

  const { owners, shape } = lattice;
  const lines: string[] = [];
  for (let start = 0, end = 1; start < owners.length; start = end++) {
    const id = owners[start];
    while (end % shape[0] !== 0 && owners[end] === id) end++;
    if (!typeOf.has(id)) continue;
    const [x, row] = [start % shape[0], Math.floor(start / shape[0])];
    const [y, z] = [row % shape[1], Math.floor(row / shape[1])];
    lines.push(`${id} ${typeOf.get(id)} ${x} ${x + end - start - 1} ${y} ${y} ${z} ${z}\n`);
  }
  return lines.join("");
}
