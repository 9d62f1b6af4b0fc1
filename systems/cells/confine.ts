import type { Region } from "../../src/numerics/geometry.ts";
import { AXES } from "../../src/numerics/grid.ts";
import type { Cells } from "./cells.ts";

/** What happens to a centre that has crossed a wall: it stops there, or comes back in by as much. */
export type Rebound = "stop" | "reflect";

const ATTEMPTS = 8;
const normal = new Float64Array(3);

/** Writes the unit vector along which the distance from a region's edge grows, with differences over `h`. */
export function outwardNormal(
  { distance }: Region,
  x: number,
  y: number,
  z: number,
  h: number,
  out: Float64Array,
): void {
  const gx = distance(x + h, y, z) - distance(x - h, y, z);
  const gy = distance(x, y + h, z) - distance(x, y - h, z);
  const gz = distance(x, y, z + h) - distance(x, y, z - h);
  const length = Math.sqrt(gx * gx + gy * gy + gz * gz) || 1;
  out[0] = gx / length;
  out[1] = gy / length;
  out[2] = gz / length;
}

/**
 * Brings a cell's centre back into the domain: round periodic edges, and inside the box and the domain's shape.
 * Returns false if it is still outside the shape, as in a sharp corner; the caller then undoes the move.
 */
export function confine(cells: Cells, entity: number, rebound: Rebound = "stop"): boolean {
  const { domain, position } = cells;
  const { region } = domain;
  const h = 1e-7 * domain.size[0];
  confineToBox(cells, entity, rebound);
  for (let attempt = 0; region; attempt++) {
    const x = position.x[entity];
    const y = position.y[entity];
    const z = position.z[entity];
    if (region.contains(x, y, z)) break;
    if (attempt === ATTEMPTS) return false;
    const depth = region.distance(x, y, z) * (rebound === "reflect" && attempt === 0 ? 2 : 1) + 0.01 * h;
    outwardNormal(region, x, y, z, h, normal);
    for (let axis = 0; axis < domain.dimensions; axis++) position[AXES[axis]][entity] -= depth * normal[axis];
    confineToBox(cells, entity, "stop");
  }
  return true;
}

function confineToBox({ domain, position, departure }: Cells, entity: number, rebound: Rebound): void {
  for (let axis = 0; axis < domain.dimensions; axis++) {
    const column = position[AXES[axis]];
    const size = domain.size[axis];
    const offset = column[entity] - domain.origin[axis];
    if (offset >= 0 && offset < size) continue;
    if (domain.periodic[axis]) {
      const shift = size * Math.floor(offset / size);
      column[entity] -= shift;
      departure[AXES[axis]][entity] -= shift;
    } else {
      // Any number of reflections fold the line with period 2 size.
      const folded = Math.abs(offset - 2 * size * Math.round(offset / (2 * size)));
      column[entity] =
        domain.origin[axis] + (rebound === "reflect" ? folded : Math.min(Math.max(offset, 0), size));
    }
  }
}
